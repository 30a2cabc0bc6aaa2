import pytest
from made_up_surveys import fish_rows

import smallmouth
from smallmouth.catalogue.analyses.estimate import ANALYSIS
from smallmouth.engine.errors import InputError
from smallmouth.files.columns.findings import Unclear


@pytest.fixture
def estimate(write):
    return lambda text, **options: smallmouth.estimate(write("survey.csv", text), **options)


def best(result):
    return [(each.estimate.method, round(each.estimate.estimate)) for each in result.totals]


def repeated(header, **rows):
    return header + "".join(f"\n{row[1:].replace('_', ',')}" * n for row, n in rows.items())


@pytest.mark.parametrize(
    "text",
    [
        "pass,catch\n1,38\n2,26\n3,12",
        "Run;Fish caught\nRun 3;12\nRun 1;38\nRun 2;26\nTotal;76",
        "catch\n38\n26\n12",
        "date,catch\n2024-06-03,12\n2024-06-01,38\n2024-06-02,26",
        "pass1,pass2,pass3,pass4\n38,26,12,",
        "third,second,first\n12,26,38",
        "Catch by pass\n\nP1,P2,P3\n38,26,12",
        "pass,length_mm,count\n1,210,38\n2,230,26\n3,220,12",
        repeated("pass,length_mm", r1_250=38, r2_250=26, r3_250=11, r3_=1),
    ],
)
def test_every_form_of_the_same_removals_gives_the_same_estimate(estimate, text):
    assert best(estimate(text, classes="none")) == [("carle_strub", 91)]


@pytest.mark.parametrize(
    "text",
    [
        "marked,caught,recaptured\n196,90,9",
        "pass,caught,recaptured\n1,196,\n2,90,9",
        "caught,recaps,removed\n196,0,0\n50,5,50\n40,4,40",
        "caught,recaps,marked\n196,0,196\n50,5,0\n40,4,0",
        repeated("first,second", r1_0=187, r0_1=81, r1_1=9),
        "ch,freq\n10,187\n1,81\n11,9",
        repeated("pass,recap", r1_N=196, r2_N=81, r2_Y=9),
        "\n".join(
            ["pass,tag", *(f"1,00{n}" for n in range(1, 197)), *(f"2,{n}" for n in range(1, 10))]
            + ["2,NT"] * 41
            + ["3,"] * 40
        ),
    ],
)
def test_every_form_of_the_same_marks_gives_the_same_estimate(estimate, text):
    assert best(estimate(text)) == [("chapman", 1792)]


@pytest.mark.parametrize(
    ("text", "option", "answer", "expected"),
    [
        ("caught,recaps\n196,0\n50,5\n40,4", "marking", "first", 1792),
        ("caught,recaps,marked\n50,0,50\n60,10,50\n40,15,0", "marked_means", "new", 280),
        ("caught,recaps,marked\n50,0,0\n60,10,50\n40,15,100", "marked_means", "at-large", 280),
        ("species,pass,catch\nSM,1,9\nSM,2,0\nNP,1,4\nNP,2,1", "species", "SM", 9),
        ("pass,length_mm,fate\n1,250,RA\n1,250,RA\n2,250,XX", "fate_codes", None, None),
        (repeated("pass,tl_mm,fate", r1_250_RA=9, r2_250_RA=1), "removed_column", "none", 10),
        ("plot,pass,catch\nA,1,9\nA,2,0\nB,1,9\nB,2,0", "reach_column", "plot", 9),
        ("pass1,pass2,pass3 (late)\n9,0,0", "pass_columns", "1,2,3", 9),
        ("a,b\n9,0", "design", None, None),
        ("pass1,pass3\n9,0", "pass_columns", "pass1,pass3", 9),
    ],
)
def test_a_doubt_is_a_question(estimate, text, option, answer, expected):
    with pytest.raises(Unclear) as doubt:
        estimate(text)
    assert doubt.value.option == option
    if answer:
        assert best(estimate(text, **{option: answer}))[0][1] == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pass,catch\n1,100\n2,75\n3,240", "do not fall"),
        ("pass,catch\n1,38\n2,26\n4,12", "Pass 3 is missing"),
        ("pass,catch\n1,38\n2,2b\n3,12", "'2b'"),
        ("pass,catch\n1,38\n2,\n3,12", "Line 3 has no catch"),
        ("pass,catch\n1,38\n,26\n3,12", "needs its pass"),
        ("pass1,pass2,pass3\n38,,12", "Pass 2 has no catch"),
        ("pass1,pass2,recaptures\n196,90,9", "without 'recaptures'"),
        (repeated("first,second", r1_0=20, r1_x=1), "line 22 needs a 1 or a 0"),
        ("pass,tag\n1,9.85121E+14\n2,9.85121E+14", "rounded the tags"),
        ("size class,pass1,pass2\n100-250,9,1\n200+,9,1", "overlap"),
    ],
)
def test_a_fault_is_named(estimate, text, cause):
    with pytest.raises(InputError, match=cause):
        estimate(text)


def test_a_reach_length_is_no_fish_length_and_a_bad_row_stops_no_other(estimate):
    result = estimate(
        "reach,year,reach_length,pass1,pass2,pass3\n"
        "A,2021,180,38,26,12\nB,2021,200,100,75,240\nA,2022,180,9,0,0"
    )
    found = result.summary()
    assert [(row["reach"], row["year"], row["estimate"]) for row in found["estimates"]] == [
        ("A", 2021, 91),
        ("A", 2022, 9),
    ]
    assert [row["reach"] for row in found["refused"]] == ["B"]
    with pytest.raises(InputError, match="several reaches"):
        ANALYSIS.apply(result, smallmouth.Scenario())


def test_fish_that_move_between_reaches_are_noted(estimate):
    result = estimate("site,pass,tag\nA,1,11\nA,1,12\nA,2,11\nB,1,13\nB,2,12")
    assert any("1 tagged fish moved" in line for line in result.file.lines)


def test_a_total_covers_only_the_classes_that_have_estimates(estimate):
    result = estimate("size,pass1,pass2,pass3\n<100,5,9,9\n100-199,38,26,12\n200+,9,0,0")
    assert (result.totals[0].min_length, best(result)) == (100, [("sum", 100)])


def test_length_classes_undo_the_bias_of_selective_gear(estimate):
    result = estimate("\n".join(fish_rows([2024], small=6000, large=4000)))
    pooled, small, large = (stratum.abundance.best for stratum in result.strata)
    assert small.holds(6000)
    assert large.holds(4000)
    assert large.capture_probability == pytest.approx(0.2, abs=0.02)
    assert result.totals[0].estimate.holds(10_000)
    assert not pooled.holds(10_000)


def test_the_command_keeps_each_year_in_a_scenario(cli, write):
    path = write("fish.csv", "\n".join(fish_rows([2011, 2012], small=600, large=800)))
    totals = cli.json("estimate", path, "--min-length", "200")["totals"]
    cli("estimate", path, "--min-length", "200", "--into", "LYC_2010_Baseline", "--save", "Mine")
    kept = smallmouth.load("Mine")
    for total in totals:
        year = total["year"]
        assert kept.estimates[year] * kept.reach.factor("reach") == pytest.approx(total["estimate"])
        assert kept.history["cv"][year] == pytest.approx(total["cv"], abs=1e-4)
        assert (kept.history["min_length"][year], kept.history["timing"][year]) == (200, "before")
    assert len(totals) == 2


def test_rickers_correction_is_an_option(cli, write):
    catches = "".join(f"\n{fish},7" for fish in (131, 69, 99, 78, 56, 76, 49, 42, 63, 47))
    path = write("bass.csv", "catch,effort" + catches)
    found = cli.json("estimate", path, "--correction", "ricker")["estimates"]
    assert (found[0]["method"], round(found[0]["estimate"])) == ("leslie", 1078)
