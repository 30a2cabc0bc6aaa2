"""The monitoring of an endangered fish, from a table with a row a year."""

import re
from collections.abc import Callable, Mapping

from ...engine.errors import InputError
from ...engine.natives.status import Monitored
from ...engine.text import plain, quoted
from ..columns.findings import Column, Unclear
from ..columns.reader import FieldTable, Reader
from ..columns.roles import Role, class_middle, is_blank, is_number
from ..limits import check_limit
from ..tables.parser import SheetRow
from .history import YEAR, keep_years, number_reader, read_rows, year_of_row

MAX_ROWS = 1000
_SE = r"se|s e|std ?err\w*|standard error"
_CI = r"ci|c i|ci\d+|\d+ci|confidence|half ?width|margin"
_LIMIT = r"low|lower|high|upper|lcl|ucl"
_YOUNG = r"yoy|young|age ?0"
_CPE = r"cpe|cpue|catch (per )?effort"
_CLASS = re.compile(
    r"(?:(?:n|tl|len|length)[ _]?)?(\d+) ?(?:[-_\u2013]|to) ?(\d+)[ _]?\(?(mm|cm)?\)?"
)

ESTIMATE = Role(
    "estimate",
    "estimate",
    "Wild adults in the population.",
    "estimate|est|abundance|population|adults?|n ?hat",
    is_number,
    hints="^n$|number",
    unlike=f"{_SE}|{_CI}|{_LIMIT}|{_YOUNG}|{_CPE}",
)
CI = Role(
    "ci",
    "95% margin",
    "Half the width of the estimate's 95% interval.",
    _CI,
    is_number,
    unlike=f"{_LIMIT}|{_YOUNG}|{_CPE}",
)
# The criteria tabulate a CPE and an SE for adults too, so a bare one is asked about.
YOY_CPE = Role(
    "yoy_cpe",
    "young catch",
    "Catch per effort of young of the year.",
    _YOUNG,
    is_number,
    hints=_CPE,
    unlike=f"{_SE}|{_CI}|{_LIMIT}|sd|adults?",
)
YOY_SE = Role(
    "yoy_se",
    "young error",
    "The standard error of that catch per effort.",
    f"({_YOUNG}) (.* )?({_SE})|({_SE}) (.* )?({_YOUNG})",
    is_number,
    hints=_SE,
    unlike="adults?|estimate",
)
MEASURES = (ESTIMATE, CI, YOY_CPE, YOY_SE)

Cell = Callable[[SheetRow], float | None]


def _interpret(table: FieldTable) -> list[Monitored]:
    check_limit(table.name, len(table.rows), MAX_ROWS, "rows of monitoring")
    table.find(YEAR, *MEASURES)
    year = table.reading.columns[YEAR.name]
    keep_years(table, year)
    table.samples(year)
    classes = _length_classes(table)
    if not (classes or table.column(ESTIMATE) or table.column(YOY_CPE)):
        question = (
            f"{table.name} has no adult estimate and no catch per effort of young. Which column "
            "is the estimate?"
        )
        raise Unclear(question, ESTIMATE.column, table.reading.names)
    columns = filter(None, map(table.column, MEASURES))
    measures = {column.role.name: _cell_reader(table, column) for column in columns}

    def monitored(row: SheetRow) -> Monitored:
        found = {name: read(row) for name, read in measures.items()}
        return Monitored(year_of_row(row, year), **found, lengths=_lengths(row, classes))

    return read_rows(table, monitored)


def _length_classes(table: FieldTable) -> dict[float, Cell]:
    """Find the columns headed like 400-450, by the midpoint of each class in mm."""
    classes = {}
    for index, heading in enumerate(table.reading.header):
        if (middle := _middle(heading)) is None:
            continue
        if middle in classes:
            raise InputError(f"{table.name} has the length class {quoted(heading)} twice.")
        label = f"{plain(middle)} mm"
        role = Role(label, label, "The fish in a length class.", "")
        column = table.reading.columns[label] = Column(role, index, table.reading.names[index])
        classes[middle] = _cell_reader(table, column)
    return classes


def _middle(heading: str) -> float | None:
    if not (found := _CLASS.fullmatch(heading.casefold())):
        return None
    low, high, unit = found.groups()
    middle = class_middle(f"{low}-{high}")
    return middle * 10 if middle and unit == "cm" else middle


def _cell_reader(table: FieldTable, column: Column) -> Cell:
    number = number_reader(table, column)
    return lambda row: None if is_blank(row.at(column.index)) else number(row.at(column.index))


def _lengths(row: SheetRow, classes: Mapping[float, Cell]) -> dict[float, float]:
    counts = {middle: read(row) for middle, read in classes.items()}
    return {middle: fish for middle, fish in counts.items() if fish is not None}


READER = Reader("status", (YEAR, *MEASURES), (), _interpret)
