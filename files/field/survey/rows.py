"""The place and the pass to which each row of a survey file belongs."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from ....engine.errors import InputError
from ....engine.field.abundance import Place
from ....engine.field.estimators import MOST_PASSES
from ....engine.text import fold, one_line, quoted
from ...columns.cells import is_blank
from ...columns.findings import Column, Unclear
from ...columns.roles import NO_COLUMN, says
from ...columns.table import FieldTable
from ...tables.dates import UnclearOrder, is_date, read_column
from ...tables.reading import Row
from ..catch.roles import DATE, PASS, YEAR
from ..catch.rows import keep_year
from .columns import DATE_ORDER, ONE_REACH, REACH, whole_in

MOST_PLACES = 2000

PlaceOf = Callable[[Row], Place]


def places(table: FieldTable) -> PlaceOf:
    """Keeps the year and the reach that were asked for."""
    year_of, years = keep_year(table)
    if years:
        when = table.reading.columns.get(YEAR.name) or table.reading.columns.get(DATE.name)
        if when and (row := next((row for row in table.rows if not year_of(row)), None)):
            raise needed(table, row, when)
    reach_of = _reaches(table)
    return lambda row: Place(year_of(row), reach_of(row))


def _reaches(table: FieldTable) -> Callable[[Row], str]:
    column, wanted = table.column(REACH), table.answer(ONE_REACH)
    if column is None:
        if wanted:
            question = f"{table.name} has no column in which to find {quoted(wanted)}."
            raise Unclear(question, REACH.column, table.reading.names)
        return lambda row: ""
    spelled: dict[str, str] = {}
    names = {text: spelled.setdefault(fold(text), one_line(text)) for text in table.texts(column)}
    if row := next((row for row in table.rows if not row.at(column.index)), None):
        raise needed(table, row, column)
    if wanted:
        chosen = table.choose(ONE_REACH, sorted(spelled.values()), "")
        table.keep(lambda row: names[row.at(column.index)] == chosen, "another reach")
    return lambda row: names[row.at(column.index)]


def needed(table: FieldTable, row: Row, column: Column) -> InputError:
    """Leaving a row out would change its pass's catch, so each must be placed."""
    text = row.at(column.index)
    found = f"has {quoted(text)}" if text else "is blank"
    return InputError(
        f"{table.sheet.where(row)}: {quoted(column.name)} {found}, "
        f"but each row needs its {column.role.label}."
    )


def by_place(rows: Sequence[Row], place_of: PlaceOf) -> dict[Place, list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[place_of(row)].append(row)
    if len(grouped) > MOST_PLACES:
        raise InputError(
            f"The file has over {MOST_PLACES:,} reaches and years. Choose one of them."
        )
    return dict(sorted(grouped.items(), key=lambda item: (item[0].reach, item[0].year or 0)))


class PassOrder:
    """Passes are numbered, so that a gap is a pass, or else only ordered, as days are."""

    def __init__(self, table: FieldTable, column: Column) -> None:
        texts = list(table.texts(column))
        self.index = column.index
        by_date = any(map(is_date, texts))
        self.numbered = not by_date and not says("day|t|date|week|trip|sample|event", column.name)
        self.numbers = _days(table, texts) if by_date else {text: whole_in(text) for text in texts}
        if all(number is None for number in self.numbers.values()):
            question = (
                f"{quoted(column.name)} holds {quoted(texts[0])}, which is neither a pass's number "
                f"nor a whole date. Which column is the pass? With '{NO_COLUMN}', rows of totals "
                "are taken in their order."
            )
            raise Unclear(question, PASS.column, [NO_COLUMN, *table.reading.names])
        for row in table.rows:
            if self.numbers[row.at(self.index)] is None:
                raise needed(table, row, column)

    def of(self, row: Row) -> int:
        return self.numbers[row.at(self.index)] or 0

    def passes(self, rows: Sequence[Row]) -> list[int]:
        found = sorted({self.of(row) for row in rows})
        if self.numbered:
            found = list(range(min(found[0], 1), found[-1] + 1))
        if len(found) > MOST_PASSES:
            raise InputError(f"The passes run to {found[-1]:,}. The most is {MOST_PASSES}.")
        return found


def _days(table: FieldTable, texts: Sequence[str]) -> dict[str, int | None]:
    try:
        stamps = read_column(texts, table.answer(DATE_ORDER), table.reading.notes).stamps
    except UnclearOrder as doubt:
        raise Unclear(doubt.doubt, DATE_ORDER, doubt.orders) from None
    return {text: stamp[0] if stamp else None for text, stamp in zip(texts, stamps, strict=True)}


def pass_order(table: FieldTable, rows_are_passes: bool) -> PassOrder | None:
    """Rows of totals need no column of passes, and a day or a date will do for one."""
    header = table.reading.header
    if not table.answer(PASS.column) and not any(map(PASS.is_named, header)):
        times = [i for i, heading in enumerate(header) if says("^(day|t)$|date", heading)]
        filled = [i for i in times if not all(is_blank(row.at(i)) for row in table.rows)]
        if rows_are_passes and len(filled) == 1 and not any(says("month", h) for h in header):
            table.use(PASS, filled[0])
    column = table.column(PASS)
    if column is None and not rows_are_passes:
        choices = [name for name in table.reading.names if name != NO_COLUMN]
        raise Unclear(f"Which column of {table.name} is the pass?", PASS.column, choices)
    return PassOrder(table, column) if column else None
