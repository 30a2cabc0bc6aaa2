"""The commands and Python functions that follow from the declarations."""

import json
from dataclasses import replace

import pytest

import smallmouth
from smallmouth import load
from smallmouth.catalogue.analyses import ANALYSES
from smallmouth.cli import results
from smallmouth.engine.scenario.census import goal_unit

SOLVE = ("solve", "HM07_Figure_5", "--key", "ages.exploitation", "--within", 20)


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_is_a_public_function_and_a_command_with_every_option(cli, name):
    function = ANALYSES[name].function
    assert ANALYSES[name].name == name
    assert function.__name__ in smallmouth.__all__
    if not ANALYSES[name].is_projection:  # in Python, those take a Decrement for four flags
        assert getattr(smallmouth, function.__name__) is function
    helped = cli(name, "--help")
    assert "--details" in helped
    assert all(argument.flag in helped for argument in ANALYSES[name].arguments)


def test_the_command_and_the_function_give_one_answer(cli):
    printed = cli.json(*SOLVE, "--low", 0.5, "--confidence", "80%", "--replicates", 40)
    called = smallmouth.solve(
        load("HM07_Figure_5"), "ages.exploitation", 20, low=0.5, confidence=0.8, replicates=40
    )
    assert json.loads(json.dumps(called.summary())).items() <= printed.items()
    assert printed["answer"] == smallmouth.answer(called).summary()
    assert printed["tried"][0]["value"] == 0.5


def test_a_solved_value_can_be_saved(cli):
    solved = cli.json(*SOLVE, "--replicates", 40, "--save", "Enough")
    assert load("Enough")["ages.exploitation.5"] == solved["value"]


def test_a_bad_option_is_named(cli):
    assert "--objective" in cli.error("optimize", "HM07_BH75", "--objective", "least")
    assert "--within" in cli.error(*SOLVE[:-1], "soon")


def test_the_report_of_a_held_goal_gives_the_years_that_were_run(cli, tmp_path):
    cli(*SOLVE, "--hold", 5, "--replicates", 20, "--output", "solved.html")
    assert "2004 to 2027" in (tmp_path / "solved.html").read_text("utf-8")


def test_a_price_is_idle_under_rates_except_where_the_plan_is_of_passes(cli):
    priced = ["LYC_2010_Baseline", "--set", "cost.pass_mile=400", "--years", "2"]
    cli("p0", *priced)
    assert "no effect" in cli.err
    cli("optimize", *priced, "--passes", "2", "--budgets", "2", "--replicates", "2")
    assert "no effect" not in cli.err
    idle = cli("p0", "LYC_2010_Baseline", "--decrement", "effort.spring", "--years", 5)
    assert idle.startswith("Spring effort changes nothing here")


def test_warnings_are_said_once_and_details_wait_for_their_flag(cli, monkeypatch):
    build, warnings = results._view, ["One.", "Two.", "Three."]
    answer = smallmouth.Answer("It holds.", warnings, details={"Method": "By hand."})
    monkeypatch.setattr(results, "_view", lambda *given: replace(build(*given), answer=answer))
    run = ("p0", "Yampa_River", "--years", 3, "--replicates", 2)  # a river prints two views
    brief, full = cli(*run), cli(*run, "--details")
    assert [brief.count(text) for text in (*warnings, "By hand.", "--details")] == [1, 1, 0, 0, 1]
    assert [full.count(text) for text in (*warnings, "By hand.", "--details")] == [1, 1, 1, 1, 0]
    for flags in (("--format", "csv"), ("--output", "out.txt"), ("--output", "out.json")):
        assert "Warning" not in cli(*run, *flags)
        assert cli.err.count("Warning: Three.") == 1


@pytest.mark.parametrize(("asked", "cause"), [({"unit": "x"}, "unit"), ({"chart": "x"}, "chart")])
def test_an_answer_names_what_it_cannot_give(asked, cause):
    result = smallmouth.p0(load().with_values({"simulation.years": 2}))
    with pytest.raises(smallmouth.InputError, match=f"no {cause}"):
        smallmouth.answer(result, **asked)


@pytest.mark.parametrize(
    ("goal", "unit"),
    [("25/rmi", "rmi"), ("20/rkm", "rkm"), ("4/ha", "ha"), ("500/reach", "reach"), (2.7183, "ha")],
)
def test_the_goal_has_the_unit_in_which_it_was_typed(goal, unit):
    assert goal_unit(load().with_values({"management.goal": goal})) == unit


def test_advice_is_worded_in_the_unit_of_the_goal_but_its_data_are_not(cli):
    advise = ("advise", "LYC_Program_Goal", "--replicates", 8, "--most-passes", 2)
    assert "adults a mile in 2020" in " ".join(cli(*advise).split())
    assert "a mile" not in cli(*advise, "--unit", "ha")
    assert cli.json(*advise) == cli.json(*advise, "--unit", "ha")


def test_two_estimates_of_a_year_are_not_called_reaches(cli, write):
    rows = [f"{site},2024,{n},{400 // 2**n}" for site in ("May", "July") for n in (1, 2, 3)]
    said = cli("estimate", write("visits.csv", "\n".join(["site,year,pass,catch", *rows])))
    assert "That is the largest of 2 estimates." in " ".join(said.split())
