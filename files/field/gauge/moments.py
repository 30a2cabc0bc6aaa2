"""When each row of a gauge file was measured."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, tzinfo
from typing import NamedTuple

from ....engine.errors import InputError
from ....engine.text import count, quoted
from ...columns.findings import Unclear
from ...columns.roles import NO_COLUMN, Role, Setting, says
from ...columns.table import FieldTable
from ...tables.dates import ORDERS, Stamp, UnclearOrder, read_column, why_no_date
from ...tables.reading import Row
from . import clock, roles
from .roles import DATE, DATE_ORDER, DAY, FILE_ZONE, MONTH, TIME, TIME_ZONE, YEAR, ZONE

_PARTS = (YEAR, MONTH, DAY)
_DIGIT = re.compile(r"\d")
_MIDNIGHT = clock.Time(0, None)


class Moment(NamedTuple):
    day: int  # as an ordinal
    seconds: int = 0
    zone: tzinfo | None = None  # which tells apart the hours that repeat when clocks go back


def are_few(odd: int, total: int) -> bool:
    """Whether these are slips in a sound file, and no sign that it is being misread."""
    return odd <= max(3, 0.05 * total) and 2 * odd < total


def find_dated_rows(table: FieldTable) -> int:
    """Finds the columns that date a row. Leaves out rows such as a total, and says how many."""
    has_date = table.answer(DATE.column) or roles.fitting(table, DATE, DATE.names)
    has_parts = all(roles.fitting(table, part, part.names) for part in _PARTS)
    if any(_is_answered(table, part) for part in _PARTS) or (has_parts and not has_date):
        index = _find_parts(table)
    else:
        others = [] if has_date else ["^time", "^day$"]
        index = roles.preferred(table, DATE, "^date ?time$", "^date$", *others)
    table.find(TIME, ZONE)
    before = len(table.rows)
    table.rows = [row for row in table.rows if _DIGIT.search(row.at(index))]
    return before - len(table.rows)


def _is_answered(table: FieldTable, role: Role) -> bool:
    return (table.answer(role.column) or NO_COLUMN) != NO_COLUMN


def _find_parts(table: FieldTable) -> int | None:
    """Finds the year, the month and the day, and gives the day's column."""
    for part in _PARTS:
        if table.column(part) is None:
            question = f"Which column of {table.name} is the {part.label}?"
            raise Unclear(question, part.column, table.reading.names)
    return table.reading.columns[DAY.name].index


def read_moments(table: FieldTable) -> dict[int, Moment]:
    """The moment of each row, by line. Rows that have none are left out."""
    stamps = _stamps(table)
    columns = table.reading.columns
    headings = [columns[name].name for name in ("time", "date") if name in columns]
    usual = next(filter(None, map(clock.zone_in, headings)), None) or _zone(table, FILE_ZONE)
    time_of = table.values(table.column(TIME), clock.read_time, "a time")
    zone_of = _zones_by_row(table)
    times = {text: clock.read_time(text) for text in {text for _, text in stamps.values()}}
    moments = {}
    for row in table.rows:
        day, text = stamps[row.line]
        time = time_of(row) or times[text] or _MIDNIGHT
        moments[row.line] = Moment(day, time.seconds, time.zone or zone_of.get(row.line, usual))
    return moments


def in_river_time(table: FieldTable, readings: dict[Moment, float]) -> dict[Moment, float]:
    """Readings within the day, by the river's clock. Daily values have their day already."""
    river = _zone(table, TIME_ZONE)
    if len({moment.day for moment in readings}) == len(readings):
        return readings
    zones = {moment.zone for moment in readings}
    if river is None:
        if zones == {UTC}:
            table.note(
                "The times are in UTC, so readings were averaged by UTC day. For the river's own "
                f"days, give its time zone ({TIME_ZONE.flag}, such as America/Denver)."
            )
        return readings
    if None in zones:
        table.note(f"Times that name no zone were taken as the river's own ({FILE_ZONE.flag}).")
    return {
        Moment(*clock.moved(day, seconds, zone, river)) if zone else Moment(day, seconds): value
        for (day, seconds, zone), value in readings.items()
    }


def _zone(table: FieldTable, setting: Setting) -> tzinfo | None:
    name = table.answer(setting)
    zone = clock.read_zone(name) if name else None
    if name and zone is None:
        question = f"{quoted(name)} is not a time zone, such as America/Denver, MST or UTC-7."
        raise Unclear(question, setting, ())
    return zone


def _zones_by_row(table: FieldTable) -> dict[int, tzinfo]:
    column = table.column(ZONE)
    if column is None:
        return {}
    zones = {text: clock.read_zone(text) for text in table.texts(column)}
    return {row.line: zone for row in table.rows if (zone := zones[row.at(column.index)])}


def _stamps(table: FieldTable) -> dict[int, Stamp]:
    columns = table.reading.columns
    names = ["date"] if "date" in columns else ["year", "month", "day"]
    indexes = [columns[name].index for name in names]
    texts = ["-".join(map(row.at, indexes)) for row in table.rows]
    if says("unix|epoch|posix|sec|seconds", columns[names[0]].name):
        texts = list(map(_from_unix_time, texts))
    try:
        stamps, order = read_column(texts, table.answer(DATE_ORDER), table.reading.notes)
    except UnclearOrder as fault:
        where = table.sheet.where(table.rows[fault.index])
        raise Unclear(f"{where}: {fault.doubt}", DATE_ORDER, fault.orders) from None
    if order:
        table.settle(DATE_ORDER, order, ORDERS)
    dated = list(zip(table.rows, texts, stamps, strict=True))
    if odd := [(row, text) for row, text, stamp in dated if stamp is None]:
        _note_odd_dates(table, odd, order)
    table.rows = [row for row, _, stamp in dated if stamp]
    return {row.line: stamp for row, _, stamp in dated if stamp}


def _from_unix_time(text: str) -> str:
    """Only a heading can show that ten digits are seconds since 1970, and no run-on date."""
    if not re.fullmatch(r"1\d{9}", text, re.ASCII):
        return text
    return datetime.fromtimestamp(int(text), UTC).strftime("%Y-%m-%d %H:%M:%SZ")


def _note_odd_dates(table: FieldTable, odd: Sequence[tuple[Row, str]], order: str | None) -> None:
    row, text = odd[0]
    fault = f"{table.sheet.where(row)}: {why_no_date(text)}"
    if are_few(len(odd), len(table.rows)):
        table.note(f"{fault} Left out {count(len(odd), 'such row')}.")
    elif order:
        question = f"{fault} Read as {order}, {len(odd):,} of {len(table.rows):,} are not."
        raise Unclear(question, DATE_ORDER, ORDERS)
    else:
        raise InputError(f"{fault} If another column has the dates, name it ({DATE.column.flag}).")
