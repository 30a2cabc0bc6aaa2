"""A column of dates, as USGS writes them and as spreadsheets rewrite them."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ...engine.errors import InputError
from ...engine.text import quoted

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = r"(?:[T ,]+(\d{1,2})[:.](\d\d.*))?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.]?(\d\d|(?<=\D)\d)[-/.]?(\d\d|(?<=\D)\d)" + _TIME, re.ASCII)
_YEAR_LAST = re.compile(r"(\w+)[-/. ]+(\w+)[-/., ]+(\d{4}|\d\d)" + _TIME, re.ASCII)
_EXCEL_EPOCH = date(1899, 12, 30).toordinal()


class Parts(NamedTuple):
    year: int
    month: int
    day: int
    time: str = ""
    may_swap: bool = False  # whether the month may be the day


class BadDate(InputError):
    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


def read_dates(
    texts: Sequence[str], order: str | None, notes: list[str], today: date | None = None
) -> list[tuple[int, str]]:
    """Each date as its ordinal, with its time of day as 'HH:MM...' or ''."""
    parts = [_split(index, text) for index, text in enumerate(texts)]
    undecided = [(index, part) for index, part in enumerate(parts) if part.may_swap]
    if undecided and (order or _order(undecided, texts)) == "dmy":
        parts = [_day_first(part) for part in parts]
    years = _full_years([part[:3] for part in parts], today or date.today(), notes)
    found = []
    for index, (year, (_, month, day, time, _)) in enumerate(zip(years, parts, strict=True)):
        try:
            if not 1800 <= year <= 2200:
                raise ValueError
            found.append((date(year, month, day).toordinal(), time))
        except (ValueError, OverflowError):
            raise BadDate(index, f"{quoted(texts[index])} is not a real date.") from None
    shifts = [_to_utc_midnight(time) for _, time in found]
    if None not in shifts:  # daily values, which dataretrieval stamps at midnight UTC
        return [(day + (shift or 0), "") for (day, _), shift in zip(found, shifts, strict=True)]
    return found


def _day_first(parts: Parts) -> Parts:
    return parts._replace(month=parts.day, day=parts.month) if parts.may_swap else parts


@lru_cache(maxsize=256)
def _to_utc_midnight(time: str) -> int | None:
    """The days to add to a local date if its time, such as 19:00:00-05:00, is midnight UTC."""
    found = re.fullmatch(r"(\d\d):(\d\d)[:.0]* ?([+-]\d\d):?(\d\d)?", time)
    if not found:
        return None
    offset = int(found[3]) * 60 + int(found[3][0] + (found[4] or "0"))
    days, minutes = divmod(int(found[1]) * 60 + int(found[2]) - offset, 24 * 60)
    return None if minutes else days


def year_of(text: str) -> int:
    """The year of a date, for which the order of day and month does not matter."""
    return _full_years([_split(0, text)[:3]], date.today(), [])[0]


def _split(index: int, text: str) -> Parts:
    if found := _YEAR_FIRST.fullmatch(text):
        return Parts(int(found[1]), int(found[2]), int(found[3]), _time(found))
    if len(text) < 60 and (found := _YEAR_LAST.fullmatch(text)):
        first, second, year = found[1].lower(), found[2].lower(), int(found[3])
        if first.isdigit() and second.isdigit():
            return Parts(year, int(first), int(second), _time(found), may_swap=True)
        for name, day in ((first, second), (second, first)):
            if name[:3] in _MONTHS and day.isdigit():
                return Parts(year, _MONTHS.index(name[:3]) + 1, int(day), _time(found))
    if re.fullmatch(r"[1-6]\d{4}(\.0+)?", text, re.ASCII):  # a date cell that lost its format
        serial = date.fromordinal(_EXCEL_EPOCH + int(text[:5]))
        return Parts(serial.year, serial.month, serial.day)
    raise BadDate(index, f"{quoted(text)} is not a date. Write dates as 2011-06-30.")


def _time(found: re.Match[str]) -> str:
    return f"{found[4]:0>2}:{found[5]}" if found[4] else ""


def _order(undecided: list[tuple[int, Parts]], texts: Sequence[str]) -> str:
    for _, (_, first, second, _, _) in undecided:
        if max(first, second) > 12:
            return "dmy" if first > 12 else "mdy"
    for index, (_, first, second, _, _) in undecided:
        if first != second:
            raise BadDate(
                index,
                f"{quoted(texts[index])} could be month first or day first. "
                "Say which (--date-order mdy or dmy).",
            )
    return "mdy"


def _full_years(dates: list[tuple[int, int, int]], today: date, notes: list[str]) -> list[int]:
    """A two-digit year is the latest that is not in the future, unless row order says otherwise."""
    years = [_latest_year(*parts, today) for parts in dates]
    if all(year > 99 for year, _, _ in dates):
        return years
    full = [(year, month, day) for year, (_, month, day) in zip(years, dates, strict=True)]
    if oldest_first := _across_a_century(full):
        years = oldest_first
    elif newest_first := _across_a_century(full[::-1]):
        years = newest_first[::-1]
    notes.append(f"Two-digit years were read as {min(years)} to {max(years)}.")
    return years


def _latest_year(year: int, month: int, day: int, today: date) -> int:
    if year > 99:
        return year
    full = today.year // 100 * 100 + year
    in_the_future = (full, month, day) > (today.year, today.month, today.day)
    return full - 100 if in_the_future else full


def _across_a_century(dates: list[tuple[int, int, int]]) -> list[int] | None:
    """Rows in order, but for a drop of a century, are a record that began over 100 years ago."""
    drops = [i for i, (before, after) in enumerate(pairwise(dates), 1) if after < before]
    if len(drops) != 1 or len(dates) <= 2:
        return None
    years, cut = [year for year, _, _ in dates], drops[0]
    if years[cut - 1] - years[cut] < 98:
        return None
    return [year - 100 for year in years[:cut]] + years[cut:]
