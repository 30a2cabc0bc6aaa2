"""The analyses in the menus, and using an answer. Both follow from the catalogue's declarations."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import Any

from ...catalogue.analyses import ANALYSES
from ...catalogue.declaration import Analysis, Applied, Stage, Takes, Values
from ...db.entries import Entry
from ...engine.analyses.uncertainty import ranges_of
from ...engine.errors import InputError
from ...engine.results import Result
from ...engine.scenario.scenario import Scenario
from ..dialogs.page import Page
from ..dialogs.picker import Menu, Option
from ..keyboard import Action
from ..workspace import Workspace
from .analysis_form import ask_values
from .catch import import_catch
from .editing import go_to_value
from .fitting import FLOWS
from .gauge import import_gauge
from .plans import pick_plans
from .previewing import Previewed
from .ranges import set_range
from .reading import choose_table, preview, would_change
from .running import run_pmg, start
from .saving import open_scenario, save_copy

Flow = Callable[[Workspace], Awaitable[None]]

# The analyses that ask more, or less, than their declared form.
_OWN_FLOWS: dict[str, Flow] = {
    **FLOWS,
    "catch": import_catch,
    "gauge": import_gauge,
    "pmg": run_pmg,
}


def flow_of(analysis: Analysis[Any]) -> Flow:
    """Return the flow that asks for the inputs of `analysis` and starts it."""
    return _OWN_FLOWS.get(analysis.name) or partial(analyse, analysis)


def menu_actions(stage: Stage) -> list[Action[[Workspace]]]:
    """This stage's analyses, with their shortcuts. Ranges are set above the first to need them."""
    ranges = Action("r", "Range of uncertainty for a parameter", set_range)
    actions: list[Action[[Workspace]]] = []
    for analysis in (each for each in ANALYSES.values() if each.stage is stage and each.in_menu):
        if analysis.needs_ranges and ranges not in actions:
            actions.append(ranges)
        label = f"{analysis.title}: {analysis.question}"
        actions.append(Action(analysis.key, label, flow_of(analysis)))
        for key, label, values in analysis.shortcuts:
            actions.append(Action(key, label, partial(analyse, analysis, values=values)))
    return actions


async def analyse(
    analysis: Analysis[Any], workspace: Workspace, values: Values | None = None
) -> None:
    """Ask for what the analysis takes, and for its values unless they are given. Then run it."""
    inputs = await _ask_inputs(workspace, analysis)
    if inputs is None:
        return
    subject, of_file = inputs
    if values is None:
        reads_file = analysis.takes is Takes.FILE or bool(of_file)
        values = await ask_values(workspace, analysis, subject, reads_file)
    if values is not None:
        _start(workspace, analysis, subject, {**values, **of_file}, analysis.takes.scenarios)


async def _ask_inputs(
    workspace: Workspace, analysis: Analysis[Any]
) -> tuple[object, Values] | None:
    """The function's first argument, and its keywords about a file. None if the user backs out."""
    if analysis.takes is Takes.FILE:
        return await _ask_file(workspace, analysis)
    subject = None
    if analysis.takes.scenarios and not (subject := await _ask_scenarios(workspace, analysis)):
        return None
    of_file = await _ask_file_option(workspace, analysis)
    return None if of_file is None else (subject, of_file)


async def _ask_file(workspace: Workspace, analysis: Analysis[Any]) -> tuple[Path, Values] | None:
    assert analysis.reader
    path = await choose_table(workspace, f"{analysis.title}: which file?")
    if path is None:
        return None
    read: Previewed[object] | None = await preview(workspace, analysis.title, analysis.reader, path)
    return (path, read.answers) if read else None


async def _ask_file_option(workspace: Workspace, analysis: Analysis[Any]) -> Values | None:
    argument = analysis.file_option
    if argument is None:
        return {}
    if not argument.required:
        without = f"No file: {argument.option.blank}" if argument.option.blank else "No file"
        options = [Option(True, "Read it from a file", key="f"), Option(False, without, key="n")]
        wanted = await workspace.ask(Menu(f"{analysis.title}: {argument.option.label}", options))
        if not wanted:
            return None if wanted is None else {}
    chosen = await _ask_file(workspace, analysis)
    return {argument.name: chosen[0], **chosen[1]} if chosen else None


async def _ask_scenarios(
    workspace: Workspace, analysis: Analysis[Any]
) -> Scenario | list[Scenario] | None:
    session = workspace.session
    if analysis.needs_ranges and not ranges_of(session.whole):
        await set_range(workspace)
        if not ranges_of(session.whole):
            return None
    if _takes_one_reach(workspace, analysis):
        return [session.scenario] if analysis.takes.plans else session.scenario
    if not analysis.takes.plans:
        return session.whole
    title = f"{analysis.title}: this scenario against"
    return await pick_plans(workspace, title, analysis.takes is Takes.ONE_OR_MORE_PLANS)


def _takes_one_reach(workspace: Workspace, analysis: Analysis[Any]) -> bool:
    """Whether a river is open, of which the analysis takes only the reach on show."""
    return workspace.session.river is not None and not analysis.takes_river


def _start(
    workspace: Workspace,
    analysis: Analysis[Any],
    subject: object,
    values: Values,
    follows: bool = True,
) -> None:
    work = partial(analysis.run, subject, values)
    view, wide = analysis.views[0].name, analysis.takes.plans
    then, one_reach = analysis.afterwards, follows and _takes_one_reach(workspace, analysis)
    start(workspace, view, analysis.title, work, follows, then, values, wide, one_reach)


def run_together(workspace: Workspace, plans: list[Scenario]) -> None:
    """Run stored scenarios through the first analysis that takes plans."""
    analysis = next(each for each in ANALYSES.values() if each.takes is Takes.PLANS)
    _start(workspace, analysis, plans, {}, follows=False)


async def use_answer(workspace: Workspace) -> None:
    runs = workspace.runs
    await runs.caught_up()
    analysis, result = ANALYSES.get(runs.shown.run), runs.results.get(runs.shown.run)
    if analysis and result and analysis.plan:
        await _save_plan(workspace, analysis, result)
    elif analysis and result and analysis.apply:
        if runs.out_of_date(analysis.name):
            raise InputError(f"The values have changed since. Run {analysis.title} again first.")
        await _apply(workspace, analysis, result)
    else:
        usable = [each for each in ANALYSES.values() if each.apply or each.plan]
        titles = " or ".join(each.title for each in usable)
        keys = " or ".join(sorted({each.stage.menu for each in usable}))
        raise InputError(f"This is for when {titles} is on show. Press {keys} to run one.")


async def _apply(workspace: Workspace, analysis: Analysis[Any], result: Result) -> None:
    assert analysis.apply
    session, one_reach = workspace.session, _takes_one_reach(workspace, analysis)
    applied = analysis.apply(result, session.scenario if one_reach else session.whole)
    if not result.scenarios and not await _confirmed(workspace, analysis, applied):
        return
    workspace.runs.showing = "density"
    change = workspace.change if one_reach else workspace.change_whole
    change(applied.scenario, f"{applied.message or 'The answer is in.'} u undoes that.")
    go_to_value(workspace, applied.key)


async def _save_plan(workspace: Workspace, analysis: Analysis[Any], result: Result) -> None:
    assert analysis.plan
    plan, is_fit = analysis.plan(result), analysis.stage is Stage.FIT
    if warning := analysis.warning(result):
        options = [Option(False, "Do not save it", key="n"), Option(True, "Save it", key="y")]
        if not await workspace.ask(Menu("Save it even so?", options, warning)):
            return
    if is_fit and workspace.session.river:
        return await _fit_into_river(workspace, plan, result.scenario.name)
    title = f"Save the {'fit' if is_fit else 'plan'} as a scenario"
    source = result.scenario.name if result.scenarios else ""
    if entry := await save_copy(workspace, title, plan, source):
        workspace.say(f"Saved {entry.name}. It is in the library (l).")
        if is_fit:
            await _offer_to_open(workspace, plan, entry)


async def _fit_into_river(workspace: Workspace, plan: Scenario, reach: str) -> None:
    """A fit starts from its last year's fish, and all the reaches start in the same year."""
    session = workspace.session
    if reach != session.scenario.name:
        raise InputError(f"This fit is of {reach}. Step back to that reach with < or >.")
    intro = ""
    if (start := plan["simulation.start_year"]) != session.whole["simulation.start_year"]:
        intro = (
            f"The whole river will start in {start}. Check the other reaches' starting fish, and "
            "any schedules, which count from the start."
        )
    options = [Option(True, "Put it in", key="y"), Option(False, "Leave it as it is", key="n")]
    if await workspace.ask(Menu(f"Put the fit into {reach}?", options, intro)):
        workspace.runs.showing = "density"
        workspace.change(plan, f"{reach} has the fitted values. c lists them; u undoes that.")


async def _offer_to_open(workspace: Workspace, plan: Scenario, entry: Entry) -> None:
    options = [Option(True, "Open it", key="o"), Option(False, "Stay with the fit", key="s")]
    intro = (
        f"It starts from the fish of {plan['simulation.start_year']}, and every projection and "
        "analysis of it carries the fit's doubt."
    )
    if await workspace.ask(Menu(f"Saved {entry.name}", options, intro)):
        saved = plan.described(entry.name, entry.notes, entry.tag_list)
        await open_scenario(workspace, saved, entry)


async def _confirmed(workspace: Workspace, analysis: Analysis[Any], applied: Applied) -> bool:
    """An answer from outside the scenario may change much of it, so the changes are shown first."""
    title = f"{analysis.title}: put the answer into {workspace.session.scenario.name}?"
    lines = would_change(workspace, applied.scenario)
    return await workspace.ask(Page(title, lines, applied.message, {"enter": "apply"})) == "enter"
