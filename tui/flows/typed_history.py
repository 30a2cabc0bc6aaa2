"""A scenario's history as typed text: densities by year, or the table that a history file holds."""

import csv
from dataclasses import dataclass, field

from ...engine.errors import InputError
from ...engine.field.history import History, Year, history_change
from ...engine.scenario.census import Census
from ...engine.scenario.history import COLUMNS, OF_AN_ESTIMATE
from ...engine.scenario.scenario import Scenario
from ...engine.text import count, figure, fold, plain
from ...files.columns.findings import Unclear
from ...files.columns.reader import FieldTable
from ...files.field.history import ROLES, YEAR, read_years
from ...files.tables.parser import Row, Sheet, listing
from .year_rows import check_commas, in_full, read_year_rows, separator_of, with_unit, year_rows


def history_text(scenario: Scenario, unit: str) -> str:
    """Densities, unless there are removals or an index, which go with numbers of fish."""
    if set(scenario.history) <= set(OF_AN_ESTIMATE):
        about = {name: scenario.history.get(name, {}) for name in OF_AN_ESTIMATE}
        return year_rows({"density": _shown(scenario, unit), **(about if scenario.history else {})})
    history = History.of(scenario)
    observed = history.observed
    columns = {name: history.column(name) for name in ("estimate", "cv", *COLUMNS)}
    columns["min_length"] = {row.year: row.min_length for row in history.rows if row.min_length}
    del columns["timing"]
    if any(row.timing != "before" for row in observed):
        columns["timing"] = {row.year: row.timing for row in observed}
    for name in ("estimate", "cv", "index_cv"):
        columns[name] = {year: plain(number, 6) for year, number in columns[name].items()}
    return year_rows({name: by_year for name, by_year in columns.items() if by_year})


def _shown(scenario: Scenario, unit: str) -> dict[int, float]:
    factor = scenario.reach.factor(unit)
    return {year: float(plain(value * factor)) for year, value in scenario.estimates.items()}


@dataclass
class _Block:
    """A header, and the lines under it."""

    header: Row
    separator: str | None = None
    lines: dict[int, str] = field(default_factory=dict)

    @property
    def holds_densities(self) -> bool:
        headings = [fold(cell) for cell in self.header.cells[1:] if cell]
        is_lone = len(headings) <= 1 and COLUMNS.keys().isdisjoint(headings)
        return is_lone or "density" in headings


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return line.split()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError("A cell is too long to be part of a history.") from None
    return [cell.strip() for cell in cells]


def _blocks(text: str) -> list[_Block]:
    """A table pasted below another brings its own header."""
    blocks = [_Block(Row(0, []))]
    for number, line in enumerate(text.splitlines(), 1):
        cells = _cells(line, separator_of(line))
        if any(map(YEAR.is_named, cells)) and not line.lstrip()[:1].isdigit():
            blocks.append(_Block(Row(number, cells), separator_of(line)))
        elif any(cells):
            blocks[-1].lines[number] = line
    return [block for block in blocks if block.lines]


def with_typed_history(scenario: Scenario, text: str, unit: str) -> Scenario:
    if text == history_text(scenario, unit):
        return scenario  # with the digits that are not shown
    blocks = _blocks(text)
    if all(block.holds_densities for block in blocks):
        return _with_densities(scenario, text, unit)
    years: dict[int, Year] = {}
    for block in blocks:  # a table pasted below another replaces the years that it gives again
        rows = _density_years(scenario, block, unit) if block.holds_densities else _years(block)
        years |= {row.year: row for row in History(tuple(rows)).rows}
    history = History(tuple(years.values()))
    history.check_possible()
    return history.stored_in(scenario)


def _with_densities(scenario: Scenario, text: str, unit: str) -> Scenario:
    shown = _shown(scenario, unit)

    def density(year: int, typed: str) -> float | str:
        untouched = year in shown and typed == in_full(shown[year])
        return scenario.estimates[year] if untouched else with_unit(typed, unit)

    columns = read_year_rows(text, ["density", *COLUMNS], 1 + len(OF_AN_ESTIMATE))
    estimates = {year: density(year, typed) for year, typed in columns.pop("density").items()}
    changed = scenario.with_estimates(estimates).with_history(columns)
    History.of(changed).check_possible()
    return changed


def _density_years(scenario: Scenario, block: _Block, unit: str) -> list[Year]:
    lines = {block.header.line: ", ".join(block.header.cells), **block.lines}
    in_place = "\n".join(lines.get(number, "") for number in range(1, max(lines) + 1))
    return list(History.of(_with_densities(scenario, in_place, unit)).rows)


def _years(block: _Block) -> list[Year]:
    rows = []
    for number, line in block.lines.items():
        try:
            check_commas(line)
        except InputError as fault:
            raise InputError(f"Line {number}: {fault}") from None
        rows.append(Row(number, _cells(line, separator_of(line))))
    table = FieldTable(Sheet("The table", block.header, rows, block.separator or " "), ROLES, {})
    try:
        years = read_years(table)
    except Unclear as doubt:
        raise InputError(f"{doubt.question} {_remedy(doubt)}") from None
    used = table.reading.headings.values()
    if unused := [name for name in table.reading.names if name not in used and name[0] != "#"]:
        known = ", ".join(role.name for role in ROLES)
        raise InputError(f"A history has no column {listing(unused)}. It takes {known}.")
    return years


def _remedy(doubt: Unclear) -> str:
    """There are no flags here, so the text itself must settle a doubt."""
    if doubt.option.endswith("_column"):
        return f"Head it {doubt.option.removesuffix('_column')}, or take it out."
    if doubt.codes:
        return f"Write {' or '.join(doubt.choices)}."
    return "Write it without thousands marks, as in 1283 or 1.2830."


def history_in_words(stored: Scenario, scenario: Scenario) -> str:
    """Describe the history typed into `scenario`, or what it would cost the `stored` one."""
    change = history_change(stored, scenario)
    if change.dropped or change.replaced:
        return " ".join(change.lines)
    counted = dict.fromkeys(str(Census.of_estimate(scenario, year)) for year in scenario.estimates)
    how_many = count(len(scenario.estimates), "estimate")
    words = [f"{how_many}, of {'; '.join(counted)}." if counted else f"{how_many}."]
    history = History.of(scenario)
    if fish := history.column("estimate"):
        words.append(f"In {max(fish)}, {figure(fish[max(fish)])} fish in the reach.")
    if history.rows:
        words.append(_readiness(history))
    return " ".join(words)


def _readiness(history: History) -> str:
    try:
        history.check_fittable()
    except InputError as fault:
        return f"Not ready to fit. {str(fault).splitlines()[0]}"
    return "Ready to fit."
