"""Scenarios as a key,value table, with a value column for each scenario."""

import re
from collections.abc import Sequence
from typing import Any

from ...engine.errors import InputError, raise_faults
from ...engine.parameters import AGE_VECTORS, PARAMETERS
from ...engine.parameters.declaration import DENSITY, MULTIPLIER, SHARE
from ...engine.reading import number_with, split_list
from ...engine.results import Table
from ...engine.scenario.changes import full_label
from ...engine.scenario.scenario import Scenario, ScenarioSet
from ...engine.scenario.units import split_unit
from ...engine.text import fold, quoted
from ..tables.reading import Sheet, listing
from ..tables.writing import unguard
from .documents import FORMAT, Item, flatten, to_document

WANTED = "the columns key and value"

_KEYS = ("key", "parameter")
_VALUE = re.compile(r"value[ _]?\d*")
_COMMENTARY = ("label", "unit", "units", "help", "note", "notes", "comment", "comments", "source")


def is_header(cells: Sequence[str]) -> bool:
    headings = [cell.casefold() for cell in cells if cell]
    if len(headings) < 2 or {"seed", "version"} <= set(headings):  # the latter heads results
        return False
    return headings[0] in _KEYS or ("value" in headings and not set(_KEYS).isdisjoint(headings))


def read_items(sheet: Sheet) -> tuple[list[Item], list[list[Item]]]:
    """The items about the file as a whole, and the items of each scenario in it."""
    headings = [heading.casefold() for heading in sheet.header.cells]
    key_column = next(column for column, heading in enumerate(headings) if heading in _KEYS)
    columns = [column for column, heading in enumerate(headings) if _VALUE.fullmatch(heading)]
    scenarios: dict[int, list[Item]] = {column: [] for column in columns}
    if not columns:  # each column is headed by its scenario's name
        scenarios = {
            column: [Item("name", sheet.header.cells[column], sheet.header.line)]
            for column, heading in enumerate(headings)
            if column > key_column and heading and heading not in _COMMENTARY
        }
    unit_column = next((i for i, name in enumerate(headings) if name in ("unit", "units")), None)
    unread = [
        heading
        for column, heading in enumerate(sheet.header.cells)
        if column not in (key_column, *scenarios) and heading.casefold() not in ("", *_COMMENTARY)
    ]
    if unread:
        sheet.notes.append(f"Columns not read: {listing(unread)}. Head another scenario 'value 2'.")
    after = max(scenarios, default=key_column) + 1
    spill = after if sheet.header.at(after).casefold() in ("", *_COMMENTARY) else None
    about, faults = [], []
    for row in sheet.rows:
        key = row.at(key_column).casefold()
        if key.startswith("#") or is_header(row.cells):
            continue
        try:
            sheet.check_width(sheet.header, row)
            if number_with(row.at(spill), ".") is not None:
                raise InputError(
                    f"{sheet.where(row)}: {quoted(row.at(spill))} stands beside the value. Keep a "
                    "list or a decimal comma in one cell."
                )
            for column, items in scenarios.items():
                text = unguard(row.at(column)) if sheet.delimiter else row.at(column)
                if key.startswith("set.") and text:
                    about.append(Item(key, text, row.line))
                elif text or key == "reach.name" or (len(scenarios) == 1 and key in PARAMETERS):
                    # A lone blank goes through, to be reported and not skipped.
                    text = _with_unit(key, text, row.at(unit_column), sheet.where(row))
                    items.append(Item(key, text, row.line))
        except InputError as fault:
            faults.append(str(fault))
    raise_faults(faults)
    if not any(scenarios.values()):
        raise InputError(f"{sheet.name} has no values under its header.")
    return about, [items for items in scenarios.values() if items]


def _with_unit(key: str, text: str, unit: str, where: str) -> str:
    """The value with the unit in its row, which must be one that the parameter can take."""
    declared = PARAMETERS.get(key) or PARAMETERS.get(f"{key}.0")
    own = DENSITY if key.startswith("estimates.") else declared.unit if declared else ""
    if not (unit and text[-1:].isdigit()) or fold(unit) == fold(own):
        return text
    single = key not in AGE_VECTORS or len(split_list(text)) == 1
    if unit == "%" and own in (SHARE, MULTIPLIER) and single:
        return f"{text}%"
    if own == DENSITY and single and (per := split_unit(f"1 {unit}", "")[1]):
        return f"{text}/{per}"
    if unit.startswith(("%", "fish/")) or own in (DENSITY, "mm", "cfs", "C", "rkm", "ha/rkm"):
        raise InputError(f"{where}: {key} cannot be in {quoted(unit)}. Use {own or 'no unit'}.")
    return text


def write(scenarios: Sequence[Scenario], group: ScenarioSet | None) -> Table:
    columns = [_cells(scenario) for scenario in scenarios]
    if group:
        about = {
            "set.name": group.name,
            "set.notes": group.notes,
            "set.tags": ", ".join(group.tags),
        }
        columns[0] = {"format": FORMAT, **about, **columns[0]}
    rows = []
    for key in dict.fromkeys(key for column in columns for key in column):
        described = (full_label(key), PARAMETERS[key].unit) if key in PARAMETERS else (None, None)
        rows.append([key, *(column.get(key) for column in columns), *described])
    values = ["value", *(f"value {n}" for n in range(2, len(columns) + 1))]
    return Table(["key", *values, "label", "unit"], rows)


def _cells(scenario: Scenario) -> dict[str, Any]:
    def cell(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return "; ".join([*map(repr, value["values"]), value["then"]])
        if isinstance(value, list):
            return (", " if key == "tags" else "; ").join(map(str, value))
        return value

    return {k.removeprefix("values."): cell(k, v) for k, v, _ in flatten(to_document(scenario))}
