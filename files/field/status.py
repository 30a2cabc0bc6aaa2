"""The monitoring of an endangered fish, from a table with a row a year."""

import re
from collections.abc import Callable, Mapping, Sequence
from statistics import NormalDist

from ...engine.errors import InputError
from ...engine.natives.status import Monitored
from ...engine.text import Caution, plain, quoted
from ..columns.findings import Column, Unclear
from ..columns.reader import FieldTable, Reader
from ..columns.roles import Role, class_middle, is_blank, is_number, says, spelled_out
from ..limits import check_limit
from ..tables.parser import SheetRow
from .history import YEAR, keep_years, number_reader, read_rows, year_of_row

MAX_ROWS = 1000
_SE = r"se|s e|std ?err\w*|standard error"
_CI = r"ci|c i|ci\d+|\d+ci|confidence|half ?width|margin"
_LOW = r"(low|lower|lcl|lci)\d*"
_HIGH = r"(high|upper|ucl|uci)\d*"
_LIMIT = f"{_LOW}|{_HIGH}"
_LEVEL = re.compile(r"(?<![\d.])(50|68|75|80|85|90|95|98|99)(?![\d.])(?: percent| pct)?")
_YOUNG = r"yoy|young|age ?0"
_CPE = r"cpe|cpue|catch (per )?effort"
_CLASS = re.compile(
    r"(?:(?:n|tl|len|length)[ _]?)?(\d+) ?(?:[-_\u2013]|to) ?(\d+)[ _]?\(?(mm|cm)?\)?"
)
_OPEN_CLASS = re.compile(
    r"(?:(?:n|tl|len|length)[ _]?)?"
    r"(?:(?P<below><=?|\u2264|under|below)|(?P<above>>=?|\u2265|over|above))?"
    r"[ _]?(?P<edge>\d+) ?(?P<plus>\+)?[ _]?\(?(?P<unit>mm|cm)?\)?"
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
    lambda text: is_number(text.removesuffix("%").strip()),
    unlike=f"{_LIMIT}|{_YOUNG}|{_CPE}",
    understands="percent|pct",
)
LOW, HIGH = (
    Role(
        end,
        f"{end} limit",
        f"The {end} end of the estimate's interval, where there is no margin.",
        names,
        is_number,
        unlike=f"{_YOUNG}|{_CPE}",
        understands=f"{_LEVEL.pattern}|(2|97) 5 percent",
    )
    for end, names in (("low", _LOW), ("high", _HIGH))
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
    understands=".+",
)
YOY_SE = Role(
    "yoy_se",
    "young error",
    "The standard error of that catch per effort.",
    f"({_YOUNG}) (.* )?({_SE})|({_SE}) (.* )?({_YOUNG})",
    is_number,
    hints=_SE,
    unlike="adults?|estimate",
    understands=r"per \w+",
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
    if margin := _margin_reader(table, measures.get(ESTIMATE.name, lambda row: None)):
        measures[CI.name] = margin

    def monitored(row: SheetRow) -> Monitored:
        found = {name: read(row) for name, read in measures.items()}
        return Monitored(year_of_row(row, year), **found, lengths=_lengths(row, classes))

    for index in table.unread():
        if classes and _OPEN_CLASS.fullmatch(name := table.reading.names[index].casefold()):
            table.note(Caution(f"The fish under {quoted(name)} are in no length class."))
    return read_rows(table, monitored)


def _margin_reader(table: FieldTable, estimate: Cell) -> Cell | None:
    """Make a reader of a row's 95% margin in fish, from a margin at any level or from limits."""
    if column := table.column(CI):
        number, scale = number_reader(table, column), _to_95(table, column)
        is_percent = says("percent|pct", _LEVEL.sub("", spelled_out(column.name)))
        note = f"{quoted(column.name)} is taken as a percentage of the estimate."
        if is_percent:
            table.note(note)
        elif any(text.endswith("%") for text in table.texts(column)):
            table.note(Caution(f"Where it has a % sign, {note}"))

        def margin(row: SheetRow) -> float | None:
            if is_blank(text := row.at(column.index)):
                return None
            found = scale * number(text.removesuffix("%").strip())
            if not (is_percent or text.endswith("%")):
                return found
            return None if (fish := estimate(row)) is None else found * fish / 100

        return margin
    if not table.column(ESTIMATE):
        return None
    table.find(LOW, HIGH)
    low, high = table.column(LOW), table.column(HIGH)
    if not (low and high):
        return None
    table.note(f"The margin is half the distance from {quoted(low.name)} to {quoted(high.name)}.")
    lower, upper, widening = _cell_reader(table, low), _cell_reader(table, high), _to_95(table, low)

    def half_width(row: SheetRow) -> float | None:
        least, most = lower(row), upper(row)
        return None if least is None or most is None else widening * (most - least) / 2

    return half_width


def _to_95(table: FieldTable, column: Column) -> float:
    """Find the factor that turns an interval at the level in `column`'s heading into a 95% one."""
    named = _LEVEL.search(spelled_out(column.name))
    if not named or named[1] == "95":
        return 1
    table.note(f"{quoted(column.name)} is of a {named[1]}% interval, and is converted to 95%.")
    quantile = NormalDist().inv_cdf
    return quantile(0.975) / quantile(0.5 + int(named[1]) / 200)


def _length_classes(table: FieldTable) -> dict[float, Cell]:
    """Find the columns headed like 400-450, by the midpoint of each class in mm."""
    classes = {}
    header = table.reading.header
    closed = sorted(filter(None, map(_middle, header)))
    for index, heading in enumerate(header):
        middle = _middle(heading) or _open_middle(heading, closed)
        if middle is None:
            continue
        if middle not in closed:
            table.note(f"For the mean length, fish of {quoted(heading)} are {plain(middle)} mm.")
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


def _open_middle(heading: str, closed: Sequence[float]) -> float | None:
    """Give a class like '<450' or '550+' a midpoint, by the width of the nearest `closed` one."""
    found = _OPEN_CLASS.fullmatch(heading.casefold())
    if not (closed and found and (found["below"] or found["above"] or found["plus"])):
        return None
    edge = int(found["edge"]) * (10 if found["unit"] == "cm" else 1)
    beside = closed[0] if found["below"] else closed[-1]
    is_beyond = edge < beside if found["below"] else edge > beside
    return 2 * edge - beside if is_beyond and 2 * edge > beside else None


def _cell_reader(table: FieldTable, column: Column) -> Cell:
    number = number_reader(table, column)
    return lambda row: None if is_blank(row.at(column.index)) else number(row.at(column.index))


def _lengths(row: SheetRow, classes: Mapping[float, Cell]) -> dict[float, float]:
    counts = {middle: read(row) for middle, read in classes.items()}
    return {middle: fish for middle, fish in counts.items() if fish is not None}


READER = Reader("status", (YEAR, *MEASURES, LOW, HIGH), (), _interpret)
