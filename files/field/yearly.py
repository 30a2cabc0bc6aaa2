"""Tables with a row a year. A cell that cannot be read is a fault, since every one counts."""

from collections.abc import Callable
from typing import TypeVar

from ...engine.errors import InputError
from ...engine.field.history import report_faults
from ...engine.text import quoted
from ..columns.cells import MEANS, mentions_total, year_in
from ..columns.findings import Column, Unclear
from ..columns.table import FieldTable
from ..tables.reading import Row

Found = TypeVar("Found")


def keep_years(table: FieldTable, year: Column) -> None:
    table.keep(lambda row: not mentions_total(row.at(year.index), MEANS), "a total")
    table.keep(lambda row: row.cells != table.sheet.header.cells, "the header again")


def read_rows(table: FieldTable, read: Callable[[Row], Found]) -> list[Found]:
    """Reports the faults of all rows at once."""
    years, faults = [], []
    for row in table.rows:
        table.sheet.check_width(table.sheet.header, row)
        try:
            years.append(read(row))
        except Unclear:
            raise
        except InputError as fault:
            faults.append(f"Line {row.line}: {fault}")
    report_faults(faults)
    return years


def year_of_row(row: Row, column: Column) -> int:
    text = row.at(column.index)
    if (year := year_in(text)) is None:
        raise InputError(f"{quoted(text)} is not a year." if text else "The year is blank.")
    return year


def number_reader(table: FieldTable, column: Column) -> Callable[[str], float]:
    read = table.number_reader(table.texts(column))

    def number(text: str) -> float:
        found = read(text)
        if found is None:
            raise InputError(f"{quoted(text)} under {quoted(column.name)} is not a number.")
        return found

    return number
