"""What the app opens on, its first tab, and the advice by the chart."""

import threading

import pytest
from driver import workbench

from smallmouth import load
from smallmouth.catalogue.analyses.advise import quick_advice
from smallmouth.cli.main import run
from smallmouth.engine.scenario.basics import starting_count

FIRST = "Little_Yampa_Canyon"


@pytest.fixture
def start(monkeypatch):
    """Run the command, and give the name and the unit that it would open the app on."""
    opened = []
    monkeypatch.setattr("smallmouth.cli.app.run_app", lambda *given: opened.append(given) or 0)
    monkeypatch.setattr("smallmouth.cli.app.sys", type("Terminal", (), {}))
    terminal = type("Stream", (), {"isatty": lambda: True})
    for stream in ("stdin", "stdout"):
        monkeypatch.setattr(f"smallmouth.cli.app.sys.{stream}", terminal, raising=False)

    def start(*arguments):
        assert run(list(arguments)) == 0
        scenario, _, unit, *_ = opened.pop()
        return scenario.name, unit

    return start


async def test_the_last_scenario_reopens_through_a_rename_until_it_is_gone(start):
    assert start() == (FIRST, "rmi")
    async with workbench("HM07_Figure_5") as user:
        assert start()[0] == "HM07_Figure_5"
        await user.press("m", "+", "S", "ctrl+u", "Mine", "enter")
        assert user.workspace.session.entry.name == "Mine"
    assert start() == ("Mine", "rkm")
    assert run(["rename", "Mine", "Cedar"]) == 0
    assert start()[0] == "Cedar"
    assert start("open", "LYC_2010_Baseline")[0] == "LYC_2010_Baseline"
    assert run(["delete", "Cedar"]) == 0
    assert start() == (FIRST, "rkm")


async def test_the_first_tab_takes_the_field_s_terms():
    async with workbench(FIRST, first_screen=True) as user:
        tabs = (await user.words("tabs")).split()
        assert (tabs[0], tabs[1], tabs[-1]) == ("Basics", "Density", "Simulation")
        await user.press("++")
        assert user.scenario == load(FIRST).with_values({"effort.spring": 11})
        await user.press("u", "down", "12%", "down", "500", "down", "50", "enter")
        words = await user.words("parameters")
        assert "passes saved 9 10* Catch per pass saved 6.52% 12%*" in words
        assert "arriving a year 500* > Share stopped saved 0% 50%*" in words
        await user.press("home", "80/mile", "enter")
        assert starting_count(user.scenario) * user.scenario.reach.factor("rmi") == pytest.approx(
            80
        )
        await user.press("x", "down", "down", "down", "7", "enter")
        assert "Catch per pass saved 6.52% 7%*" in await user.words("parameters")
        assert user.scenario["adjust.start"] == 0.75


async def test_passes_on_a_river_in_rates_are_for_the_reach_on_show():
    async with workbench("Yampa_River", first_screen=True) as user:
        before = user.whole
        await user.press("enter", "+")
        assert user.scenario["effort.method"] == "passes"
        pairs = zip(before.reaches, user.whole.reaches, strict=True)
        assert [new.name for old, new in pairs if old != new] == [user.scenario.name]


async def test_the_advice_follows_an_edit_and_says_when_it_is_behind():
    def advice_on(scenario):
        return quick_advice(scenario, "ha").verdict[:90]

    async def chart_row():
        return next(y for y, row in enumerate((await user.screen()).splitlines()) if "┤" in row)

    async with workbench("HM07_Figure_5", first_screen=True, advice=True) as user:
        before, row = advice_on(user.scenario), await chart_row()
        await user.settle()
        assert f"allowing for error: {before}" in await user.words("results")

        asked, may_answer = [], threading.Event()

        def slow(scenario, unit, progress):
            asked.append(scenario["management.goal"])
            may_answer.wait(30)
            return quick_advice(scenario, unit, progress)

        user.workspace.runs.advice.adviser = slow
        await user.press("up", "5", "enter", "9", "enter", wait=False)
        assert f"is updating. It was: {before}" in await user.words("results")
        may_answer.set()
        await user.settle()
        words = await user.words("results")
        assert f"allowing for error: {advice_on(user.scenario)}" in words and before not in words
        assert asked[-1] == 9 and "Chance of staying" not in words
        assert await chart_row() == row


async def test_the_projections_verdict_does_not_stand_in_for_the_advice():
    async with workbench(FIRST, first_screen=True, advice=True) as user:
        await user.settle()
        advice = user.workspace.runs.advice
        advice.adviser = None
        advice.forget()
        user.workspace.redraw()
        words = await user.words("results")
        assert "Working out the advice" in words and "reached" not in words


async def test_undo_on_the_first_tab_names_the_value_on_show():
    async with workbench(FIRST, first_screen=True) as user:
        await user.press("down", "down", "enter", "5", "enter", "u")
        assert "Undone: Adults arriving a year is" in await user.words("status")
        assert user.workspace.parameters.tab == "Basics"


async def test_the_first_tab_holds_the_deadline_and_the_crews_limit():
    async with workbench(FIRST, first_screen=True) as user:
        assert "Goal due in 2020 Most passes a year 20" in await user.words("parameters")
        await user.press("end", "8", "enter")
        assert "The plan already has 9 passes" in await user.words()
        await user.press("ctrl+u", "12 passes a year", "up", "2010", "enter")
        assert "Give a calendar year after 2010" in await user.words()
        await user.press("escape", "-")
        asked = {"management.goal_year": 2019, "management.most_passes": 12}
        assert user.scenario == load(FIRST).with_values(asked)
        await user.press("x", "down", "x")
        assert user.scenario == load(FIRST)
