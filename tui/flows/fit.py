"""Go from a history, by way of the hindcast, to a fit and the scenario that it gives."""

import re
from collections.abc import Awaitable, Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...catalogue.analyses import fit, hindcast
from ...catalogue.analyses.fit import (
    ANALYSIS,
    FUTURE_REMOVAL,
    IMMIGRATION,
    YEARLY_ERRORS,
    logistic_ends,
)
from ...catalogue.declaration import Analysis, Values
from ...catalogue.histories import with_file_history
from ...engine.analyses.fit.age_priors import ERRORS, LABELS
from ...engine.analyses.fit.logistic import KEYS, Logistic
from ...engine.errors import InputError
from ...engine.field.history import History, history_change
from ...engine.scenario.changes import full_label
from ...engine.scenario.scenario import Scenario
from ...engine.text import count, plain
from ...files.field.history import READER
from ...files.scenarios.presets import preset
from ...views.analyses.fit import SIMULATED
from ..dialogs.form import Ask, Form, FormText
from ..dialogs.page import TextPage
from ..dialogs.picker import Menu, MenuItem
from ..widgets.text_pane import for_the_app
from ..workspace import Workspace
from . import by_year
from .editing import ask_range, pick_parameter
from .field_files import Previewed, choose_table, preview
from .projections import start
from .saving import open_scenario

# Which values a fit may move, and how far.


_GO, _ADD = "go", "add"
_CHOICES = {  # by argument, with its key; the first choice of each is the default
    "immigration": (IMMIGRATION, "i"),
    "yearly_errors": (YEARLY_ERRORS, "y"),
    "future_removal": (FUTURE_REMOVAL, "r"),
}
_RANGE_SEPARATOR = re.compile(r"\s+to\s+|\s*:\s*|(?<=\d)\s*-\s*|\s+")


async def ask_age_ranges(workspace: Workspace) -> tuple[Scenario, Values] | None:
    """Ask what to fit. Return the scenario to fit, and the arguments that the user changed.

    The open scenario is left as it is. Return None if the user backs out.
    """
    scenario = opened = workspace.session.scenario
    turns = dict.fromkeys(_CHOICES, 0)
    while True:
        chosen = {name: _choice(name, turn) for name, turn in turns.items()}
        key = await workspace.ask(_ranges_menu(scenario, workspace.session.unit, chosen))
        if key is None:
            return None
        if key == _GO:
            break
        if key in turns:
            turns[key] += 1
        elif key := await _pick_value_to_fit(workspace) if key == _ADD else key:
            note = "Leave both empty to keep it out of the fit."
            scenario = await ask_range(workspace, scenario, key, note) or scenario
    values: dict[str, Any] = {
        name: each for name, each in chosen.items() if each != _choice(name, 0)
    }
    if scenario.uncertainty != opened.uncertainty:
        values["ranges"] = {**dict.fromkeys(opened.uncertainty), **scenario.uncertainty}
    return opened, values


def _choice(name: str, turn: int) -> str:
    choices = list(_CHOICES[name][0].choices)
    return choices[turn % len(choices)]


def _ranges_menu(scenario: Scenario, unit: str, chosen: dict[str, str]) -> Menu[str]:
    options = [MenuItem(_GO, "Fit", key="f")]
    for name, (option, letter) in _CHOICES.items():
        options.append(MenuItem(name, option.label, option.choices[chosen[name]], letter))
    for number, (key, ends) in enumerate(scenario.uncertainty.items(), 1):
        span = " to ".join(plain(end * scenario.factor(key, unit), 4) for end in ends)
        options.append(MenuItem(key, LABELS.get(key, full_label(key)), span, str(number)))
    options.append(MenuItem(_ADD, "Give a value a range", key="a"))
    intro = "It fits immigration, recruitment and the start. Give ranges to fit only those values."
    if scenario.uncertainty.keys() - ERRORS.keys():
        intro = "It fits the values with a range, and takes the rest as known."
    return Menu("Fit: which values?", options, intro)


async def _pick_value_to_fit(workspace: Workspace) -> str | None:
    first = [MenuItem(key, f"Size of the yearly error in {of}") for key, of in ERRORS.items()]
    return await pick_parameter(
        workspace, "Fit which value too?", lambda each: each.is_model_number, first=first
    )


async def ask_logistic(workspace: Workspace) -> tuple[Scenario, Values] | None:
    scenario, unit = workspace.session.scenario, workspace.session.unit
    blanks = _usual_ranges(History.of(scenario))
    asks = [Ask(f"range {key}", KEYS[key].label, blank=blank) for key, blank in blanks.items()]
    for each in ANALYSIS.arguments:
        option = each.option
        if option.only_with:
            choices = list(option.choices.values())
            asks.append(Ask(each.name, option.label, each.first_answer, choices, option.blank))
    earlier = workspace.last_answers
    asks = [replace(ask, value=earlier.get(f"fit {ask.name}", ask.value)) for ask in asks]

    def accept(answers: FormText) -> tuple[Scenario, Values]:
        typed = {key: answers[f"range {key}"].strip() for key in blanks}
        ranges = logistic_ends({key: _split_range(text) for key, text in typed.items() if text})
        values = {**ANALYSIS.read_form(answers, unit), "model": "logistic", "ranges": ranges}
        ANALYSIS.check(scenario, values)
        workspace.last_answers |= {f"fit {name}": text for name, text in answers.items()}
        return scenario, values

    intro = "Give a range, as in 0.1 to 0.8, or one number to fix it. Empty takes the one shown."
    return await workspace.ask(Form("Fit: the logistic model", asks, accept, intro))


def _usual_ranges(history: History) -> dict[str, str]:
    """Return the default range, as text, of each logistic parameter that `history` needs."""
    try:
        usual = Logistic(history, {}).ranges
    except InputError:  # the form is where K gets its range, and any other fault is named
        return dict.fromkeys(("r", "K", "start"), "")
    blanks = {
        span.key: f"{'about ' if span.log_sd else ''}{plain(span.low, 2)} to {plain(span.high, 2)}"
        for span in usual
    }
    if "q" in blanks:
        blanks["retention"] = "1"
    return {**blanks, "harvest_rate": "0"}


def _split_range(text: str) -> list[str]:
    ends = _RANGE_SEPARATOR.split(text)
    return ends * 2 if len(ends) == 1 else ends


# The menus that lead from a history to a hindcast or a fit.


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
    options: list[MenuItem[Step]] = [
        MenuItem(_read_history, "Read it from a file", key="r"),
        MenuItem(_type_history, "Type or paste it", key="t"),
        MenuItem(_open_example, "Open a worked example, with simulated data", key="x"),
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
    """Build the Fit menu, with the cursor on the hindcast until this history has had one."""
    history, seen = _history(workspace), workspace.runs.results.get("hindcast")
    has_looked = seen is not None and History.of(seen.scenario) == history
    options: list[MenuItem[Step]] = [
        MenuItem(_hindcast, "First, the hindcast: this scenario against the counts", key="h"),
        MenuItem(_by_ages, "Fit this scenario, by ages", key="f"),
        MenuItem(_logistic, "Fit the logistic model: counts, but no ages", key="l"),
        MenuItem(_type_history, "See or edit the history", key="t"),
        MenuItem(_read_history, "Read another history from a file", key="r"),
    ]
    counts = history.observed
    kind = "simulated counts" if SIMULATED in workspace.session.scenario.tags else "counts"
    span = f"{counts[0].year} to {counts[-1].year}"
    intro = f"The stored history has {count(len(counts), 'year')} of {kind}, {span}."
    return Menu(f"Fit: {fit.ANALYSIS.question}", options, intro, cursor=int(has_looked))


async def _read_history(workspace: Workspace) -> bool:
    path = await choose_table(workspace, "History: which file?")
    if path and (stored := await with_history_at(workspace, workspace.session.scenario, path)):
        take_history(workspace, stored)
    return False


def take_history(workspace: Workspace, stored: Scenario) -> None:
    """Make `stored`, which has a new history, the reach on show."""
    summary = history_change(workspace.session.scenario, stored).summary
    workspace.change(stored, f"{summary} u undoes that." if summary else _NO_CHANGE)


async def with_history_at(workspace: Workspace, scenario: Scenario, path: Path) -> Scenario | None:
    """Preview the table of years at `path`, and what it does to any history of `scenario`.

    Return the result, or None if the user backs out.
    """
    read: Previewed[History] | None = await preview(workspace, "History", READER, path)
    if not read:
        return None
    file, notes = Path(read.reading.file).name, read.reading.notes
    joined, alone = (
        with_file_history(scenario, read.found, replace, file, notes) for replace in (False, True)
    )
    if not History.of(scenario).rows:
        return joined
    title, replace = f"Put the file's history into {scenario.name}?", False
    while True:
        stored = alone if replace else joined
        choices = {"enter": "apply"}
        if joined != alone:
            choices["r"] = "keep the other years" if replace else "replace the whole history"
        lines = history_change(scenario, stored).lines or [_NO_CHANGE]
        key = await workspace.ask(TextPage(title, lines, choices=choices))
        if key != "r":
            return stored if key else None
        replace = not replace


async def _type_history(workspace: Workspace) -> bool:
    await by_year.estimates(workspace, to_fit=True)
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
        first = for_the_app(str(fault)).splitlines()[0]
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
        start(workspace, view, analysis.title, work, True, then, one_reach=True)
    return asked is not None


FLOWS = {hindcast.ANALYSIS.name: run_hindcast, fit.ANALYSIS.name: run_fit}
