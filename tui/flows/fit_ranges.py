"""Which values a fit may move, and how far."""

import re
from dataclasses import replace

from ...catalogue.analyses.fit import ANALYSIS, logistic_ends
from ...catalogue.declaration import Values
from ...engine.analyses.fit.age_structured import ERRORS, LABELS, Priors
from ...engine.analyses.fit.logistic import KEYS, Logistic
from ...engine.errors import InputError
from ...engine.field.history import History
from ...engine.scenario.changes import full_label
from ...engine.scenario.scenario import Scenario
from ...engine.text import plain
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.picker import Menu, Option
from ..workspace import Workspace
from .editing import pick_parameter
from .ranges import ask_range

_GO, _ADD, _IMMIGRATION, _ERRORS = "go", "add", "immigration", "yearly errors"
_BETWEEN = re.compile(r"\s+to\s+|\s*:\s*|(?<=\d)\s*-\s*|\s+")


async def ask_age_ranges(workspace: Workspace) -> tuple[Scenario, Values] | None:
    """The scenario to fit, and any ranges that the user changed. The open one is left as it is."""
    opened = workspace.session.scenario
    priors = Priors(opened.with_draws({}), History.of(opened))
    offered = _ranged(priors)
    whose = "the fit's own" if any(r.chosen for r in priors.ranges) else "the scenario's"
    intro = f"Each may move within its range. These are {whose}; choose one to change it."
    scenario = offered
    while (chosen := await workspace.ask(_menu(scenario, workspace.session.unit, intro))) != _GO:
        if chosen is None:
            return None
        if chosen in (_IMMIGRATION, _ERRORS):
            more = Priors(scenario, priors.history, chosen == _IMMIGRATION, chosen == _ERRORS)
            scenario = _ranged(more)
            continue
        key = await _pick(workspace) if chosen == _ADD else chosen
        if key:
            note = "Leave both empty to keep it out of the fit."
            scenario = await ask_range(workspace, scenario, key, note) or scenario
    if scenario == offered:
        return opened, {}
    return scenario, {"ranges": {**dict.fromkeys(opened.uncertainty), **scenario.uncertainty}}


def _ranged(priors: Priors) -> Scenario:
    scenario = priors.scenario
    for span in priors.ranges:
        scenario = scenario.with_uncertainty(span.key, (span.low, span.high))
    return scenario


def _menu(scenario: Scenario, unit: str, intro: str) -> Menu[str]:
    options = [Option(_GO, "Fit these" if scenario.uncertainty else "Let the fit choose", key="f")]
    for number, (key, ends) in enumerate(scenario.uncertainty.items(), 1):
        span = " to ".join(plain(end * scenario.factor(key, unit), 4) for end in ends)
        options.append(Option(key, LABELS.get(key, full_label(key)), span, str(number)))
    if "adjust.immigrants" not in scenario.uncertainty:
        options.append(Option(_IMMIGRATION, "Fit immigration too", key="i"))
    if not ERRORS.keys() & scenario.uncertainty.keys():
        options.append(Option(_ERRORS, "Fit the size of the yearly errors too", key="y"))
    options.append(Option(_ADD, "Add another value", key="a"))
    return Menu("Fit: which values?", options, intro)


async def _pick(workspace: Workspace) -> str | None:
    first = [Option(key, f"Size of the yearly error in {of}", key) for key, of in ERRORS.items()]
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

    def accept(answers: Answers) -> tuple[Scenario, Values]:
        typed = {key: answers[f"range {key}"].strip() for key in blanks}
        ranges = logistic_ends({key: _ends(text) for key, text in typed.items() if text})
        values = {**ANALYSIS.read_form(answers, unit), "model": "logistic", "ranges": ranges}
        ANALYSIS.check(scenario, values)
        workspace.last_answers |= {f"fit {name}": text for name, text in answers.items()}
        return scenario, values

    intro = "Give a range, as in 0.1 to 0.8, or one number to fix it. Empty takes the one shown."
    return await workspace.ask(Form("Fit: the logistic model", asks, accept, intro))


def _usual_ranges(history: History) -> dict[str, str]:
    """For each key that this history has a use for, what leaving it empty means."""
    try:
        usual = Logistic(history, {}).ranges
    except InputError:  # the form is where K gets its range, and any other fault is named
        return dict.fromkeys(("r", "K", "start"), "")
    blanks = {span.key: f"{plain(span.low)} to {plain(span.high)}" for span in usual}
    if "q" in blanks:
        blanks["retention"] = "1"
    return {**blanks, "harvest_rate": "0"}


def _ends(text: str) -> list[str]:
    ends = _BETWEEN.split(text)
    return ends * 2 if len(ends) == 1 else ends
