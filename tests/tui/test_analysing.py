from typing import Annotated

from driver import workbench

from smallmouth.catalogue.analyses import ANALYSES
from smallmouth.catalogue.declaration import Analysis, Applied
from smallmouth.catalogue.options import Option
from smallmouth.engine.parsing import read_whole
from smallmouth.tui import actions
from smallmouth.tui.flows import analyses


async def test_a_form_checks_before_it_closes_and_remembers_its_answers():
    async with workbench("HM07_Figure_5") as user:
        await user.press("as", "enter", "12", "up", "up", "up", "0.3", "up", "0.7", "enter")
        assert user.app.screen.alarm and not user.workspace.runs.results.get("solve")
        await user.press("backspace", "2", "enter")
        assert user.workspace.runs.results["solve"].best.value <= 0.3
        await user.press("as", "enter")
        answers = user.app.screen.answers
        assert (answers["within"], answers["low"], answers["high"]) == ("12", "0.2", "0.3")
        await user.press("escape", "m", "as", "D1", "enter")
        answers = user.app.screen.answers
        assert (answers["within"], answers["low"], answers["high"]) == ("12", "", "")
        assert "Lowest to try, fish a km" in await user.words()


async def test_a_declaration_is_all_that_the_menu_the_form_and_w_need(monkeypatch):
    asked, growth = [], ANALYSES["growth"].function

    def census(
        scenario, years: Annotated[int, Option("How long", "", read_whole)] = 3, *, progress
    ):
        progress(0)
        asked.append(years)
        return growth(scenario)

    def apply(result, scenario):
        return Applied(scenario.with_values({"adjust.start": 2}), "adjust.start", "Doubled.")

    declared = Analysis(
        census,
        "Census",
        "how many?",
        "n",
        1,
        ANALYSES["growth"].views,
        apply=apply,
        command="growth",
    )
    monkeypatch.setitem(ANALYSES, "growth", declared)
    actions_of_stage = analyses.menu_actions(declared.stage)
    (action,) = [each for each in actions_of_stage if each.label == "Census: how many?"]
    monkeypatch.setitem(actions.KEYMAP.actions, "N", action)
    async with workbench("HM07_Figure_5") as user:
        await user.press("N", "7", "enter")
        await user.press("w")
        assert (asked, user.scenario["adjust.start"]) == ([7], 2)
