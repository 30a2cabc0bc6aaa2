"""Editors for what goes by year: schedules, the weather record and field estimates."""

import re
from collections.abc import Mapping, Sequence

from ...engine.errors import InputError, nearest
from ...engine.parameters import COVARIATES, PARAMETERS
from ...engine.reading import number_with, split_list
from ...engine.scenario.census import Census
from ...engine.scenario.changes import full_label
from ...engine.scenario.history import COLUMNS
from ...engine.scenario.scenario import Scenario, read_year
from ...engine.scenario.schedule import ENDINGS, split_ending
from ...engine.text import count, plain, quoted
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.schedule import ScheduleForm
from ..workspace import Workspace

_THEN = dict(
    zip(("hold the last value", "repeat them", "use the base value"), ENDINGS, strict=True)
)
_COMMA_IN_NUMBER = re.compile(r"\d,\d")
_TWO_NUMBERS_APART = re.compile(r"[\d%] +[\d.]")
_SPACED_THOUSANDS = re.compile(r"[1-9]\d{0,2}( \d{3})+([.,]\d*)?")
_UNIT = re.compile(r"[^\d.,]+$")
_YEAR = re.compile(r"(19|20)\d\d")


def _with_unit(density: str, unit: str) -> str:
    """A bare number is in the unit on show."""
    return f"{density}/{unit}" if density[-1].isdigit() else density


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
            values = [_with_unit(value, unit) for value in values]
        if present and answers["values"] == text:
            return scenario.with_schedule(key, present.values, _THEN[answers["then"]])
        return scenario.with_schedule(key, values or None, ending or _THEN[answers["then"]])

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
    then = next(label for label, ending in _THEN.items() if ending == present_ending)
    label = f"Values, fish/{unit}" if declared.is_density else "Values"
    asks = [Ask("then", "After the last", then, list(_THEN)), Ask("values", label, text, lines=8)]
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


def read_year_rows(text: str, names: Sequence[str]) -> dict[str, dict[int, str]]:
    """Typed or pasted rows of a year and its values. A header row may say which columns follow."""
    columns = list(names)
    found: dict[str, dict[int, str]] = {name: {} for name in names}
    for number, line in enumerate(text.splitlines(), 1):
        separator = next((mark for mark in "\t;," if mark in line), None)
        year, *cells = [cell.strip() for cell in line.split(separator)] or [""]
        try:
            if year.casefold() == "year":
                columns = _read_header(cells, names)
            elif (
                separator == ","
                and "min_length" in columns
                and ", " in line
                and _COMMA_IN_NUMBER.search(line)
            ):
                raise InputError("A comma is inside a number. Write 1283 or 9.5.")
            elif year or any(cells):
                _add_row(found, columns, year, cells)
        except InputError as fault:
            raise InputError(f"Line {number}: {fault}") from None
    return found


def _read_header(cells: list[str], names: Sequence[str]) -> list[str]:
    columns = [cell.casefold().replace(" ", "_") for cell in cells if cell]
    if names[0] == "density" and len(columns) <= 1:
        return list(names)  # a lone column of estimates may have any heading
    for column in columns:
        if column not in names:
            raise InputError(f"There is no column {quoted(column)}.{nearest(column, names)}")
    return columns


def _add_row(
    found: dict[str, dict[int, str]], columns: list[str], year: str, cells: list[str]
) -> None:
    if any(cells[len(columns) :]):
        raise InputError(f"It has more than a year and {count(len(columns), 'value')}.")
    calendar_year = read_year(year)
    for name, cell in zip(columns, cells, strict=False):
        if cell and found[name].setdefault(calendar_year, cell) != cell:
            raise InputError(f"{year} already has another {name}.")


def _in_full(value: float | str) -> str:
    return str(value).removesuffix(".0")


def _year_rows(columns: Mapping[str, Mapping[int, float | str]]) -> str:
    rows = [["year", *columns]]
    for year in sorted({year for column in columns.values() for year in column}):
        cells = [_in_full(column[year]) if year in column else "" for column in columns.values()]
        rows.append([str(year), *cells])
    return "".join(", ".join(row) + "\n" for row in rows)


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
    asks = [Ask("rows", "Record", _year_rows(scenario.record or used), lines=12)]
    form = Form("Weather record", asks, accept, intro, preview, memory=workspace.half_typed)
    if changed := await workspace.ask(form):
        workspace.parameters.go_to("environment.source")
        workspace.change(
            changed, f"The record is set. Weather comes from: {changed['environment.source']}."
        )


def _estimates_in_words(scenario: Scenario) -> str:
    counted = dict.fromkeys(str(Census.of_estimate(scenario, year)) for year in scenario.estimates)
    how_many = count(len(scenario.estimates), "estimate")
    return f"{how_many}, of {'; '.join(counted)}." if counted else f"{how_many}."


async def estimates(workspace: Workspace) -> None:
    scenario, unit = workspace.session.scenario, workspace.session.unit
    shown = {
        year: float(plain(value * scenario.reach.factor(unit)))
        for year, value in scenario.estimates.items()
    }

    def accept(answers: Answers) -> Scenario:
        columns = read_year_rows(answers["rows"], ["density", *COLUMNS])
        typed = columns.pop("density")
        return scenario.with_estimates(
            {year: density(year, text) for year, text in typed.items()}
        ).with_history({**scenario.history, **columns})

    def density(year: int, text: str) -> float | str:
        untouched = year in shown and text == _in_full(shown[year])
        return scenario.estimates[year] if untouched else _with_unit(text, unit)

    intro = (
        f"One row a year, in fish/{unit}. Add the least length counted, in mm, and 'before' or "
        "'after' removal, as in 2012, 9.5, 200, before. Without them it is ages 1 and up, at "
        "spawning. The Density chart draws each against the same fish."
    )
    counted = {column: scenario.history.get(column, {}) for column in COLUMNS}
    rows = _year_rows({"density": shown, **(counted if scenario.history else {})})
    asks = [Ask("rows", "Estimates", rows, lines=8)]
    form = Form(
        "Field estimates",
        asks,
        accept,
        intro,
        lambda answers: _estimates_in_words(accept(answers)),
        memory=workspace.half_typed,
    )
    if changed := await workspace.ask(form):
        workspace.runs.showing = "density"
        workspace.change(
            changed, f"The scenario has {count(len(changed.estimates), 'field estimate')}."
        )
