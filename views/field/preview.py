"""How a field file was read, in words."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...engine.field.history import history_change
from ...engine.scenario.changes import changes
from ...engine.scenario.scenario import Scenario
from ...engine.text import count, quoted
from ...files.columns.findings import Column, TableReading
from ...files.columns.reader import Reader
from ...files.columns.roles import DIALECT
from ...files.tables.parser import join_quoted
from ..listings import change_lines


def reading_lines(reader: Reader[Any], reading: TableReading) -> list[str]:
    """The columns, units, codes and settings that were used, and then what was left out."""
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


def answers_in_words(reader: Reader[Any], answers: Mapping[str, str]) -> str:
    """Such as: length unit 'cm', species 'SMB'."""
    answered = (each for each in reader.all_settings if each.name in answers)
    return ", ".join(f"{each.label.lower()} {quoted(answers[each.name])}" for each in answered)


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
