"""Survey and catch files in the forms of real ones, with answers worked out in pandas."""

from pathlib import Path

import pytest

import smallmouth
from smallmouth.files.columns.findings import Unclear

CASES = Path(__file__).parent / "cases"


def case(name):
    return next(CASES.glob(f"{name}*"))


def by_reach(result):
    return {each.place.reach: each.estimate.estimate for each in result.totals}


def changed(write, name, *swaps):
    text = case(name).read_text()
    for old, new in swaps:
        assert old in text
        text = text.replace(old, new)
    return write("survey.csv", text)


@pytest.mark.parametrize(
    ("name", "answers", "expected"),
    [
        ("k1a", {}, {"A (10 May)": 27, "A (20 Sep)": 22}),
        ("k1a", {"reach": "a"}, {"A (10 May)": 27, "A (20 Sep)": 22}),
        ("k1a", {"reach": "A (20 Sep)"}, {"A (20 Sep)": 22}),
        ("k1b", {}, {"Mill Creek": 27, "Pine Creek": 22}),
        ("k1c", {}, {"Mill 1": 27, "Pine 1": 22}),
        ("k1c", {"reach_column": "site"}, {"Mill 1": 27, "Pine 1": 22}),
        ("k2a", {}, {"": 13 * 25 / 9 - 1}),
        ("k2b", {}, {"": 41}),
        ("k2c", {"marking": "every"}, {"": (40 * 60 + 25 * 92) / 17}),
        ("k2f", {}, {"": 72.5}),
        ("k2g", {}, {"": 15 * 22 / 8 - 1 + 6}),
        ("k2k", {}, {"": 14}),
        ("k6b", {}, {"": 1156}),
        ("k6b", {"date_column": "none"}, {"": 1156}),
        ("k7c", {}, {"": 139}),
        ("d5", {}, {"": 32.8}),
        ("d9", {}, {"": 272}),
    ],
)
def test_each_case_gives_its_right_answer_with_no_warning(name, answers, expected):
    result = smallmouth.estimate(case(name), **answers)
    assert by_reach(result) == pytest.approx(expected, abs=0.5)
    assert not result.file_warnings


@pytest.mark.parametrize(
    ("name", "swaps", "expected"),
    [
        ("k1a", [("2023-05-10", "5/10/2023"), ("2023-09-20", "9/11/2023")], [27, 22]),
        ("k1b", [("waterbody", "Pond name")], [27, 22]),
        ("k2a", [("clipped", "Fin clip given")], [35]),
        ("k2b", [("fish_id", "Individual")], [41]),
        ("k2f", [("tag_color", "Floy prefix")], [72.5]),
        ("k2g", [("mortality", "Died")], [46]),
        ("k2k", [("date", "Night ")], [14]),
        ("k6b", [("Jun2", "Dec 2"), ("Jun30", "Dec 30"), ("Jul1", "1 January")], [1156]),
    ],
)
def test_other_words_give_the_same_answer(write, name, swaps, expected):
    result = smallmouth.estimate(changed(write, name, *swaps))
    assert list(by_reach(result).values()) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize(
    ("name", "swaps", "named"),
    [
        ("k1a", [("2023-09-20", "2023-05-11")], "begin again"),
        ("k1b", [("waterbody", "zone")], "'zone'"),
        ("k1b", [("Pine Creek,3,242", ",3,242")], "'waterbody'"),
        ("k2b", [("length_mm", "recorder"), ("fish_id", "ID")], "'ID'"),
        ("k2f", [("tag_color", "crew"), (",3", ",9")], "'tag_number'"),
    ],
)
def test_a_doubt_is_a_warning(write, name, swaps, named):
    result = smallmouth.estimate(changed(write, name, *swaps), design="fish")
    assert any(named in warning for warning in result.file_warnings)


def test_passes_that_each_take_days_are_one_visit(write):
    days = [("05-01", 1, 20), ("05-02", 1, 18), ("05-20", 2, 26), ("06-15", 3, 12)]
    rows = "".join(f"\n2023-{day},{number},250" * fish for day, number, fish in days)
    result = smallmouth.estimate(write("survey.csv", "date,pass,length_mm" + rows))
    assert (by_reach(result), list(result.file_warnings)) == ({"": 91}, [])


def test_fish_numbered_afresh_on_each_pass_are_no_recaptures(write):
    catches = enumerate((38, 26, 12), 1)
    rows = "".join(f"\n{at},{n + 1},250" for at, fish in catches for n in range(fish))
    assert by_reach(smallmouth.estimate(write("survey.csv", "pass,fish_id,tl_mm" + rows))) == {
        "": 91
    }


@pytest.mark.parametrize(
    ("text", "caught"),
    [
        ("pass,catch\n1,38\n2,26\n3,12\n,76", [[38, 26, 12]]),
        ("year,pass,catch\n2020,1,38\n2020,2,26\n2020,Total,64", [[38, 26]]),
        ("site,pass,catch\nA,1,9\nA,2,3\nA,,12\nB,1,8\nB,2,2\nB,,10\n,,22", [[9, 3], [8, 2]]),
        ("site,pass1,pass2\nA,9,3\nB,8,2\nAll sites,17,5", [[9, 3], [8, 2]]),
        ("site,pass1,pass2\nA,9,3\nB,8,2\nC,17,5", [[9, 3], [8, 2], [17, 5]]),
        ("catch,effort\n30,1\n10,1\n40,9", [[30, 10, 40]]),
        ("pass,catch,effort\n1,30,1\n2,10,4\n3,40,5", [[30, 10, 40]]),
    ],
)
def test_a_total_is_known_by_its_sums(write, text, caught):
    result = smallmouth.estimate(write("survey.csv", text))
    assert [list(each.passes.caught) for each in result.samples] == caught


def test_deaths_among_totals_are_added_back(write):
    result = smallmouth.estimate(write("survey.csv", "caught,recaps,deaths\n20,0,6\n21,7,0"))
    assert by_reach(result) == by_reach(smallmouth.estimate(case("k2g")))


def test_a_pass_that_is_no_number_does_not_offer_to_go_without(write):
    with pytest.raises(Unclear) as doubt:
        smallmouth.estimate(changed(write, "d5", ("\nmark", "\nup"), ("\nrecap", "\ndown")))
    assert "none" not in doubt.value.choices


def test_a_remembered_marking_yields_to_the_recaptures(cli, write):
    cli("estimate", case("k5c_first"), "--marking", "first")
    alike = write("next.csv", "pass,caught,recaptured\n1,196,0\n2,50,5\n3,40,4")
    assert round(cli.json("estimate", alike)["totals"][0]["estimate"]) == 1792
    assert "--marking" in cli.error("estimate", case("k5c_second"))
    found = cli.json("estimate", case("k5c_second"), "--marking", "every")
    assert round(found["totals"][0]["estimate"]) == 689


@pytest.mark.parametrize("name", ["k5a", "k5f"])
def test_a_remembered_length_unit_yields_to_the_file(cli, name):
    into = ("--abundance", "100", "--into", "LYC_2010_Baseline")
    fresh = cli.json("catch", case(f"{name}_second"), *into)
    cli("catch", case(f"{name}_first"), "--length-unit", "cm", *into)
    again = cli.json("catch", case(f"{name}_second"), *into)
    assert again == fresh
