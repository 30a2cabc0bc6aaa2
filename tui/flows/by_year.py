"""Editors for what goes by year: schedules, the weather record and field estimates."""

import re
from collections.abc import Sequence

from ...engine.errors import InputError
from ...engine.field.history import history_change
from ...engine.parameters import COVARIATES, PARAMETERS
from ...engine.parsing import number_with, split_list
from ...engine.scenario.changes import full_label
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.schedule import ENDINGS, split_ending
from ...engine.text import count, plain, quoted
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.schedule import ScheduleForm
from ..workspace import Workspace
from .typed_history import history_in_words, history_text, with_typed_history
from .year_rows import read_year_rows, with_unit, year_rows

THEN = dict(zip(("hold the last value", "repeat them", "use the base value"), ENDINGS, strict=True))
_TWO_NUMBERS_APART = re.compile(r"[\d%] +[\d.]")
_SPACED_THOUSANDS = re.compile(r"[1-9]\d{0,2}( \d{3})+([.,]\d*)?")
_UNIT = re.compile(r"[^\d.,]+$")
_YEAR = re.compile(r"(19|20)\d\d")


def read_values(text: str) -> list[str]:
    """A schedule's values, one or several to a line. A lone 0,5 on a line is a half."""
    items = split_list(text)
    crowded = [item for item in items if _holds_several(item)]
    if any("," in item and " " not in item for item in crowded):
        _refuse_doubtful_commas([item for item in items if item not in crowded])
    rows = [split_list(item) if item in crowded else [item] for item in items]
    if len(rows) > 1 and all(len(row) == 2 and _YEAR.fullmatch(row[0]) for row in rows):
        years = [int(row[0]) for row in rows]
        if years == sorted(set(years)):
            raise InputError("The lines seem to begin with years. Give the values alone.")
    return [value for row in rows for value in row]


def _holds_several(item: str) -> bool:
    if _SPACED_THOUSANDS.fullmatch(item):
        raise InputError(
            f"{quoted(item)} could be one value or several. Close the gap, or put ; in it."
        )
    if _TWO_NUMBERS_APART.search(item):
        return True
    number = _UNIT.sub("", item)
    return "," in number and number_with(number, ".") is None and number_with(number, ",") is None


def _refuse_doubtful_commas(items: Sequence[str]) -> None:
    for item in items:
        if "," in item:
            raise InputError(
                f"{quoted(item)} could be one value or several. Put ; or a space between values."
            )


async def schedule(workspace: Workspace) -> None:
    key = workspace.parameters.key
    scenario, unit = workspace.session.scenario, workspace.session.unit
    declared, present = PARAMETERS[key], scenario.schedules.get(key)
    if not declared.takes_schedule:
        raise InputError(f"{full_label(key)} cannot change by year. Rates and migrants can.")
    factor = scenario.factor(key, unit)
    text = "\n".join(plain(value * factor, 15) for value in present.values) if present else ""

    def accept(answers: Answers) -> Scenario:
        typed, ending = split_ending(answers["values"])
        values = read_values(typed)
        if declared.is_density:
            values = [with_unit(value, unit) for value in values]
        if present and answers["values"] == text:
            return scenario.with_schedule(key, present.values, THEN[answers["then"]])
        return scenario.with_schedule(key, values or None, ending or THEN[answers["then"]])

    def preview(answers: Answers) -> str:
        if not (typed := accept(answers).schedules.get(key)):
            return f"No schedule: every year is {plain(scenario[key] * factor, 6)}."
        years = zip(scenario.calendar_years, typed.by_year(12, scenario[key]), strict=False)
        return "; ".join(f"{year}: {plain(value * factor, 4)}" for year, value in years) + " ..."

    start = scenario["simulation.start_year"]
    intro = (
        f"Type values from {start} on, or paste a column from a spreadsheet. Empty means no "
        "schedule. Shift+tab goes up to what follows the last. Migration, and removal before "
        f"spawning, first act in {start + 1}."
    )
    present_ending = present.then if present else "hold"
    then = next(label for label, ending in THEN.items() if ending == present_ending)
    label = f"Values, fish/{unit}" if declared.is_density else "Values"
    asks = [Ask("then", "After the last", then, list(THEN)), Ask("values", label, text, lines=8)]
    form: ScheduleForm[Scenario] = ScheduleForm(
        workspace.keyboard.next_in_burst,
        f"{full_label(key)}, year by year",
        asks,
        accept,
        intro,
        preview,
        start=1,
        memory=workspace.half_typed,
    )
    if changed := await workspace.ask(form):
        values = str(changed.schedules.get(key, "none"))
        workspace.change(changed, f"{full_label(key)} by year: {values[:120]}.")


async def record(workspace: Workspace) -> None:
    scenario = workspace.session.scenario

    def accept(answers: Answers) -> Scenario:
        return scenario.with_record(read_year_rows(answers["rows"], list(COVARIATES)))

    def preview(answers: Answers) -> str:
        held = (
            f"{name}: {count(len(years), 'year')}" for name, years in accept(answers).record.items()
        )
        return ", ".join(held) or "The record is empty."

    used: dict[str, dict[int, float]] = {
        name: {} for name, covariate in COVARIATES.items() if covariate.need.met(scenario.values)
    }
    intro = (
        f"One row a year; a winter goes under the year of its January. The header may name "
        f"{', '.join(COVARIATES)}. To use the record, set 'Weather comes from' on the Survival tab."
    )
    asks = [Ask("rows", "Record", year_rows(scenario.record or used), lines=12)]
    form = Form("Weather record", asks, accept, intro, preview, memory=workspace.half_typed)
    if changed := await workspace.ask(form):
        workspace.parameters.go_to("environment.source")
        workspace.change(
            changed, f"The record is set. Weather comes from: {changed['environment.source']}."
        )


async def estimates(workspace: Workspace) -> None:
    scenario, unit = workspace.session.scenario, workspace.session.unit

    def accept(answers: Answers) -> Scenario:
        return with_typed_history(scenario, answers["rows"], unit)

    intro = (
        f"One row a year. Under density, fish/{unit}; the least mm and 'before' or 'after' removal "
        "may follow, as in 2012, 9.5, 200, before (else ages 1 and up, at spawning). For a fit, "
        "type or paste a table headed year, estimate (fish in the reach), se or cv, and removed "
        "or passes."
    )
    asks = [Ask("rows", "Estimates", history_text(scenario, unit), lines=8)]
    form = Form(
        "Field estimates and history",
        asks,
        accept,
        intro,
        lambda answers: history_in_words(scenario, accept(answers)),
        memory=workspace.half_typed,
    )
    if changed := await workspace.ask(form):
        workspace.runs.showing = "density"
        held = f"The scenario has {count(len(changed.estimates), 'field estimate')}."
        workspace.change(changed, f"{held} {history_change(scenario, changed).summary}".strip())
