"""Scenarios as a key,value table, with a value column for each scenario."""

import re
from collections.abc import Sequence
from typing import Any

from ..engine.changes import full_label
from ..engine.errors import InputError, raise_faults
from ..engine.parameters import PARAMETERS
from ..engine.results import Table
from ..engine.scenario import Scenario, ScenarioSet
from .documents import FORMAT, Item, flatten, to_document
from .tables import Sheet
from .writing import unguard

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
    about, faults = [], []
    for row in sheet.rows:
        key = row.at(key_column).casefold()
        if key.startswith("#") or is_header(row.cells):
            continue
        try:
            sheet.check_width(sheet.header, row)
        except InputError as fault:
            faults.append(str(fault))
            continue
        for column, items in scenarios.items():
            text = unguard(row.at(column)) if sheet.delimiter else row.at(column)
            if key.startswith("set.") and text:
                about.append(Item(key, text, row.line))
            elif text or key == "reach.name" or (len(scenarios) == 1 and key in PARAMETERS):
                items.append(Item(key, text, row.line))  # a lone blank is reported, not skipped
    raise_faults(faults)
    if not any(scenarios.values()):
        raise InputError(f"{sheet.name} has no values under its header.")
    return about, [items for items in scenarios.values() if items]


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
