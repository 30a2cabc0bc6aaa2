"""From a history, by way of the hindcast, to a fit and the scenario that it gives."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from ...catalogue.analyses import fit, hindcast
from ...catalogue.declaration import Analysis, Values
from ...catalogue.histories import with_file_history
from ...engine.errors import InputError
from ...engine.field.history import History, history_change
from ...engine.scenario.scenario import Scenario
from ...engine.text import count
from ...files.field.history import READER
from ...files.scenarios.presets import preset
from ...views.analyses.fit import SIMULATED
from ..dialogs.page import Page
from ..dialogs.picker import Menu, Option
from ..workspace import Workspace
from . import by_year
from .fit_ranges import ask_age_ranges, ask_logistic
from .previewing import Previewed
from .reading import choose_table, preview
from .running import start
from .saving import open_scenario

EXAMPLE = "Simulated_River"
_NO_CHANGE = "The scenario already has these years, with the same figures."

Step = Callable[[Workspace], Awaitable[bool]]  # true if it began a run, which ends the flow


async def run_hindcast(workspace: Workspace) -> None:
    if _history(workspace).observed or await _get_history(workspace, "Hindcast"):
        await _hindcast(workspace)


async def run_fit(workspace: Workspace) -> None:
    while _history(workspace).observed or await _get_history(workspace, "Fit"):
        step = await workspace.ask(_fit_menu(workspace))
        if step is None or await step(workspace):
            return


def _history(workspace: Workspace) -> History:
    return History.of(workspace.session.scenario)


async def _get_history(workspace: Workspace, title: str) -> bool:
    options: list[Option[Step]] = [
        Option(_read, "Read it from a file", key="r"),
        Option(_type, "Type or paste it", key="t"),
        Option(_open_example, "Open a worked example, with simulated data", key="x"),
    ]
    intro = (
        "This scenario has no history yet. That is a table with a row a year: year, estimate (fish "
        "in the reach), se or cv, and removed or passes. Estimate (i, then e) can build one up."
    )
    while not _history(workspace).observed:
        step = await workspace.ask(Menu(f"{title}: the river's record", options, intro))
        if step is None:
            return False
        await step(workspace)
    return True


def _fit_menu(workspace: Workspace) -> Menu[Step]:
    """The cursor is on the hindcast until one has been seen of this history."""
    history, seen = _history(workspace), workspace.runs.results.get("hindcast")
    has_looked = seen is not None and History.of(seen.scenario) == history
    options: list[Option[Step]] = [
        Option(_hindcast, "First, the hindcast: this scenario against the counts", key="h"),
        Option(_by_ages, "Fit this scenario, by ages", key="f"),
        Option(_logistic, "Fit the logistic model: counts, but no ages", key="l"),
        Option(_type, "See or edit the history", key="t"),
        Option(_read, "Read another history from a file", key="r"),
    ]
    counts = history.observed
    kind = "simulated counts" if SIMULATED in workspace.session.scenario.tags else "counts"
    span = f"{counts[0].year} to {counts[-1].year}"
    intro = f"The stored history has {count(len(counts), 'year')} of {kind}, {span}."
    return Menu(f"Fit: {fit.ANALYSIS.question}", options, intro, cursor=int(has_looked))


async def _read(workspace: Workspace) -> bool:
    path = await choose_table(workspace, "History: which file?")
    read: Previewed[History] | None = None
    if path:
        read = await preview(workspace, "History", READER, path)
    if read and (stored := await _confirm_history(workspace, read.found)):
        summary = history_change(workspace.session.scenario, stored).summary
        workspace.change(stored, f"{summary} u undoes that." if summary else _NO_CHANGE)
    return False


async def _confirm_history(workspace: Workspace, history: History) -> Scenario | None:
    """Show what a file's `history` does to the stored one. None if the user backs out."""
    scenario = workspace.session.scenario
    joined, alone = (with_file_history(scenario, history, replace) for replace in (False, True))
    if not _history(workspace).rows:
        return joined
    title, replace = f"Put the file's history into {scenario.name}?", False
    while True:
        stored = alone if replace else joined
        choices = {"enter": "apply"}
        if joined != alone:
            choices["r"] = "keep the other years" if replace else "replace the whole history"
        lines = history_change(scenario, stored).lines or [_NO_CHANGE]
        key = await workspace.ask(Page(title, lines, choices=choices))
        if key != "r":
            return stored if key else None
        replace = not replace


async def _type(workspace: Workspace) -> bool:
    await by_year.estimates(workspace)
    return False


async def _open_example(workspace: Workspace) -> bool:
    await open_scenario(workspace, preset(EXAMPLE), None)
    return False


async def _hindcast(workspace: Workspace) -> bool:
    return _begin(workspace, hindcast.ANALYSIS, (workspace.session.scenario, {}))


async def _by_ages(workspace: Workspace) -> bool:
    _check_fittable(workspace)
    return _begin(workspace, fit.ANALYSIS, await ask_age_ranges(workspace))


async def _logistic(workspace: Workspace) -> bool:
    _check_fittable(workspace)
    asked = await ask_logistic(workspace)
    return _begin(workspace, fit.ANALYSIS, asked, "t has the whole answer; n shows its checks.")


def _check_fittable(workspace: Workspace) -> None:
    try:
        _history(workspace).check_fittable()
    except InputError as fault:
        first = str(fault).splitlines()[0]
        raise InputError(f"{first} Press i, then f, to edit the history.") from None


def _begin(
    workspace: Workspace,
    analysis: Analysis[Any],
    asked: tuple[Scenario, Values] | None,
    then: str = "",
) -> bool:
    if asked:
        scenario, values = asked
        work = partial(analysis.run, scenario, values)
        view = analysis.views[0].name
        then = then or analysis.afterwards
        start(workspace, view, analysis.title, work, True, then, values, one_reach=True)
    return asked is not None


FLOWS = {hindcast.ANALYSIS.name: run_hindcast, fit.ANALYSIS.name: run_fit}
