"""The Analyse menu, and using an answer. Both follow from the catalogue's declarations."""

from functools import partial
from typing import Any

from ...catalogue.analyses import ANALYSES
from ...catalogue.declaration import Analysis, Takes, Values
from ...engine.errors import InputError
from ...engine.scenario.scenario import Scenario
from ..keyboard import Action
from ..workspace import Workspace
from .analysis_form import ask_values
from .plans import pick_plans
from .ranges import set_range
from .running import start
from .saving import save_copy


def menu_actions() -> list[Action[[Workspace]]]:
    """Each analysis with its shortcuts. Ranges are set just above the first that needs them."""
    ranges = Action("r", "Range of uncertainty for a parameter", set_range)
    actions: list[Action[[Workspace]]] = []
    for analysis in ANALYSES.values():
        if analysis.needs_ranges and ranges not in actions:
            actions.append(ranges)
        label = f"{analysis.title}: {analysis.question}"
        actions.append(Action(analysis.key, label, partial(analyse, analysis)))
        for key, label, values in analysis.shortcuts:
            actions.append(Action(key, label, partial(analyse, analysis, values=values)))
    return actions


async def analyse(
    analysis: Analysis[Any], workspace: Workspace, values: Values | None = None
) -> None:
    """Ask for what the analysis takes, and for its values unless they are given. Then run it."""
    subject = await _ask_subject(workspace, analysis)
    if not subject:
        return
    if values is None:
        values = await ask_values(workspace, analysis, subject)
    if values is not None:
        _start(workspace, analysis, subject, values)


async def _ask_subject(
    workspace: Workspace, analysis: Analysis[Any]
) -> Scenario | list[Scenario] | None:
    session = workspace.session
    if analysis.needs_ranges and not session.scenario.uncertainty:
        await set_range(workspace)
        if not session.scenario.uncertainty:
            return None
    if analysis.takes is Takes.SCENARIO:
        return session.scenario
    title = f"{analysis.title}: this scenario against"
    return await pick_plans(workspace, title, analysis.takes is Takes.ONE_OR_MORE_PLANS)


def _start(
    workspace: Workspace,
    analysis: Analysis[Any],
    subject: object,
    values: Values,
    follows: bool = True,
) -> None:
    work = partial(analysis.run, subject, values)
    view, wide = analysis.views[0].name, analysis.takes is not Takes.SCENARIO
    start(workspace, view, analysis.title, work, follows, analysis.afterwards, values, wide)


def run_together(workspace: Workspace, plans: list[Scenario]) -> None:
    """Run stored scenarios through the first analysis that takes plans."""
    analysis = next(each for each in ANALYSES.values() if each.takes is Takes.PLANS)
    _start(workspace, analysis, plans, {}, follows=False)


async def use_answer(workspace: Workspace) -> None:
    runs = workspace.runs
    await runs.caught_up()
    analysis, result = ANALYSES.get(runs.shown.run), runs.results.get(runs.shown.run)
    if analysis and result and analysis.plan:
        title = "Save the plan as a scenario"
        if entry := await save_copy(workspace, title, analysis.plan(result), result.scenario.name):
            workspace.say(f"Saved {entry.name}. It is in the library (l).")
    elif analysis and result and analysis.apply:
        if runs.out_of_date(analysis.name):
            raise InputError(f"The values have changed since. Run {analysis.title} again first.")
        applied = analysis.apply(result, workspace.session.scenario)
        runs.showing = "density"
        workspace.parameters.go_to(applied.key)
        workspace.change(applied.scenario, f"{applied.message} u undoes that.")
    else:
        usable = " or ".join(each.title for each in ANALYSES.values() if each.apply or each.plan)
        raise InputError(f"This is for when {usable} is on show. Press a to run one.")
