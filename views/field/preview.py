"""How a field file was read, and the words that the views of field data share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...engine.field.history import history_change
from ...engine.scenario.changes import changes
from ...engine.scenario.scenario import Scenario
from ...engine.text import Caution, count, quoted
from ...files.columns.findings import Column, TableReading
from ...files.columns.reader import Reader
from ...files.columns.roles import DIALECT
from ...files.tables.parser import join_quoted
from ..listings import change_lines

NO_UPPER_LIMIT = "The estimate has no upper limit, so there may be far more fish."


def fish_interval(low: float, high: float | None) -> str:
    """Write the interval from `low` to `high` fish, which may have no upper limit."""
    return f"{low:,.0f} or more" if high is None else f"{low:,.0f} to {high:,.0f}"


def warnings_among(notes: Iterable[str]) -> list[str]:
    """Pick those of `notes` that could change a decision."""
    return [str(note) for note in notes if isinstance(note, Caution)]


def lesser_notes(notes: Iterable[str]) -> dict[str, str]:
    """Gather those of `notes` that are not warnings, as one of an answer's details."""
    lesser = dict.fromkeys(note for note in notes if not isinstance(note, Caution))
    return {"Notes": " ".join(lesser)}


def reading_lines(reader: Reader[Any], reading: TableReading) -> list[str]:
    """List the columns, units, codes and settings of `reading`, and then what was left out."""
    columns = reading.columns.values()
    lines = [f"Columns of {Path(reading.file).name}: {', '.join(map(_column, columns))}."]
    lines += [_codes(column) for column in columns if column.codes]
    settled = [each for each in (*reader.settings, *DIALECT) if reading.values.get(each.name)]
    if settled:
        lines.append(" ".join(f"{each.label}: {reading.values[each.name]}." for each in settled))
    return [*lines, *remarks(reading)]


def remarks(reading: TableReading) -> list[str]:
    left_out = [f"{count(rows, 'row')} ({why})" for why, rows in reading.left_out.items()]
    return [f"Left out: {', '.join(left_out)}.", *reading.notes] if left_out else [*reading.notes]


def _column(column: Column) -> str:
    unit = f" in {column.unit}" if column.unit else ""
    return f"{column.role.label} {quoted(column.name)}{unit}"


def _codes(column: Column) -> str:
    by_meaning: dict[str, list[str]] = {}
    for code, meaning in column.codes.items():
        by_meaning.setdefault(meaning, []).append(code or "(blank)")
    meanings = (f"{meaning} {join_quoted(codes)}" for meaning, codes in by_meaning.items())
    return f"Codes in {quoted(column.name)}: {'; '.join(meanings)}."


def effect_lines(old: Scenario, new: Scenario, unit: str, *headings: str) -> list[str]:
    """List how `new` differs from `old`: the history by year, then the values under `headings`."""
    history = history_change(old, new).lines
    found = changes(old, new, unit)
    if not history:
        return change_lines(found, *headings)
    values = [each for each in found if each.key.partition(".")[0] not in ("estimates", "history")]
    return [*history, "", *change_lines(values, *headings)] if values else history
