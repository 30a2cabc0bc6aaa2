"""Rows of a year and its values, as they are typed and shown."""

import re
from collections.abc import Mapping, Sequence

from ...engine.errors import InputError, nearest
from ...engine.scenario.validation import read_year
from ...engine.text import count, quoted

_COMMA_IN_NUMBER = re.compile(r"\d,\d")


def with_unit(density: str, unit: str) -> str:
    """A bare number is in the unit on show."""
    return f"{density}/{unit}" if density[-1].isdigit() else density


def separator_of(line: str) -> str | None:
    """None for spaces."""
    return next((mark for mark in "\t;," if mark in line), None)


def check_commas(line: str) -> None:
    if separator_of(line) == "," and ", " in line and _COMMA_IN_NUMBER.search(line):
        raise InputError("A comma is inside a number. Write 1283 or 9.5.")


def read_year_rows(
    text: str, names: Sequence[str], unheaded: int | None = None
) -> dict[str, dict[int, str]]:
    """Typed or pasted rows of a year and its values. A header row may say which columns follow.

    Without one they are the first `unheaded` of the names.
    """
    columns = usual = list(names[:unheaded])
    found: dict[str, dict[int, str]] = {name: {} for name in names}
    for number, line in enumerate(text.splitlines(), 1):
        separator = separator_of(line)
        year, *cells = [cell.strip() for cell in line.split(separator)] or [""]
        try:
            if year.casefold() == "year":
                columns = _read_header(cells, names, usual)
            elif year or any(cells):
                if "min_length" in names:
                    check_commas(line)
                _add_row(found, columns, year, cells)
        except InputError as fault:
            raise InputError(f"Line {number}: {fault}") from None
    return found


def _read_header(cells: list[str], names: Sequence[str], usual: list[str]) -> list[str]:
    columns = [cell.casefold().replace(" ", "_") for cell in cells if cell]
    if names[0] == "density" and len(columns) <= 1:
        return usual  # a lone column of estimates may have any heading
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


def in_full(value: float | str) -> str:
    return str(value).removesuffix(".0")


def year_rows(columns: Mapping[str, Mapping[int, float | str]]) -> str:
    rows = [["year", *columns]]
    for year in sorted({year for column in columns.values() for year in column}):
        cells = [in_full(column[year]) if year in column else "" for column in columns.values()]
        rows.append([str(year), *cells])
    return "".join(", ".join(row) + "\n" for row in rows)
