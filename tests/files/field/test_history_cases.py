"""Histories, monitoring tables and remembered answers that were once misread."""

from pathlib import Path

import pytest

from smallmouth.engine.text import Caution
from smallmouth.files.columns.findings import Unclear
from smallmouth.files.field import history, status

CASES = Path(__file__).parent / "cases"
INTO = ("--abundance", 100, "--into", "LYC_2010_Baseline")


def warnings(reading):
    return [note for note in reading.notes if isinstance(note, Caution)]


@pytest.mark.parametrize("case", ["k2e_culled", "k4a_crew_effort", "d6_season_years"])
def test_a_history_reads_as_the_clean_one(case):
    found, reading = history.READER.read(CASES / f"{case}.csv", {})
    assert found == history.READER.read(CASES / "history_clean.csv", {})[0]
    assert not warnings(reading)


def test_the_error_of_an_index_is_not_the_estimates():
    path = CASES / "k4b_se_of_cpue.csv"
    found = history.READER.read(path, {})[0]
    assert found == history.READER.read(path, {"se_column": "none"})[0]
    assert found != history.READER.read(path, {"se_column": "SE"})[0]


def test_a_density_is_not_a_number_of_fish():
    path = CASES / "k4f_per_acre.csv"
    with pytest.raises(Unclear, match="whole reach") as asked:
        history.READER.read(path, {})
    assert not asked.value.others
    assert "'per acre'" in warnings(history.READER.read(path, {"estimate_column": "2"})[1])[0]


@pytest.mark.parametrize(
    ("headings", "named"), [("sacrificed,spare", "sacrificed"), ("effort,removed", "effort")]
)
def test_a_doubtful_count_is_named(write, headings, named):
    rows = "".join(f"{2015 + year},2900,0.2,{900 - year},1\n" for year in range(5))
    reading = history.READER.read(write("h.csv", f"year,estimate,cv,{headings}\n{rows}"), {})[1]
    assert f"'{named}'" in warnings(reading)[0]


@pytest.mark.parametrize(
    ("case", "margin"),
    [("k4c_ci_90", 210 * 1.959964 / 1.644854), ("k4d_ci_percent", 240), ("d8_status_limits", 250)],
)
def test_a_margin_is_of_95_percent_and_in_fish(case, margin):
    record, reading = status.READER.read(CASES / f"{case}.csv", {})
    assert record[1].ci == pytest.approx(margin)
    assert not warnings(reading)


def test_open_length_classes_count():
    record = status.READER.read(CASES / "k2h_open_classes.csv", {})[0]
    assert [year.sample_size for year in record] == [30, 27, 22]
    assert list(record[0].lengths) == [425, 475, 525, 575]


@pytest.mark.parametrize(
    ("case", "command", "answer"),
    [
        ("k5a", ("catch", *INTO), ("--length-unit", "cm")),
        ("k5b", ("gauge",), ("--flow-unit", "cms")),
        ("k5d", ("gauge",), ("--decimal", ",")),
        ("k5e", ("gauge",), ("--temperature-unit", "f")),
        ("k5f", ("catch", *INTO), ("--length-unit", "cm")),
    ],
)
def test_the_file_outranks_a_remembered_answer(cli, case, command, answer):
    second = CASES / f"{case}_second.csv"
    fresh = cli.json(*command, second)
    cli(*command, CASES / f"{case}_first.csv", *answer)
    assert cli.json(*command, second) == fresh
    assert "Not used" in cli.err


def test_a_remembered_answer_stays_with_the_result(cli):
    command, said = ("gauge", CASES / "k5b_first.csv"), "headings: flow unit 'cms'"
    cli(*command, "--flow-unit", "cms")
    assert said in str(cli.json(*command))
    cli(*command, "--into", "LYC_2010_Baseline", "--save", "Gauged")
    shown = " ".join(cli("show", "Gauged").split())
    assert said in shown
    assert "flow 'flow' in cms" in shown


def test_a_remembered_unit_outranks_an_assumed_one(cli, write):
    winter = write("t.csv", "date,temp\n" + "".join(f"2021-06-{d:02},38\n" for d in range(1, 31)))
    cli("gauge", winter, "--temperature-unit", "f")
    assert "averaged 3.33 C" in " ".join(cli("gauge", winter).split())


@pytest.mark.parametrize("kind", ["csv", "json"])
def test_an_export_has_the_reading(cli, write, kind):
    path = write("s.csv", "year,a,estimate,ci\n1995,500,600,250\n1996,510,600,250\n")
    cli("status", path, "--baseline", 1996, "--estimate-column", "a")
    assert "Remembered from" in cli("status", path, "--baseline", 1996, "--format", kind)
