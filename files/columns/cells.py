"""Tests of single cells, by which a column is judged."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ...engine.errors import InputError
from ...engine.parsing import number_with
from ..tables.dates import year_of
from ..tables.reading import NO_VALUE, words

MM_PER = {"mm": 1.0, "cm": 10.0, "in": 25.4}
MEANS = ("mean", "average")

_TOTALS = ("total", "totals", "sum")
_TOTAL_LABEL = re.compile(rf"(grand |sub ?-?)?({'|'.join(_TOTALS)})\s*:?", re.IGNORECASE)
_CLASS = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:-|\u2013|to) ?(\d+(?:[.,]\d+)?)", re.ASCII)


def is_blank(text: str) -> bool:
    return text.casefold() in NO_VALUE


def is_total(text: str, others: Sequence[str] = ()) -> bool:
    """Tell whether all of `text` is a total's label, such as 'Subtotal:', or one of `others`."""
    return bool(_TOTAL_LABEL.fullmatch(text)) or text.casefold() in others


def mentions_total(text: str, others: Sequence[str] = ()) -> bool:
    """Tell whether any word of `text` is a total's label, or one of `others`."""
    return any(word in _TOTALS or word in others for word in words(text))


def anything(text: str) -> bool:
    return True


def is_number(text: str) -> bool:
    return number_with(text, ".") is not None or number_with(text, ",") is not None


def split_unit(text: str) -> tuple[str, str]:
    """'150 mm' as its number and its unit."""
    found = re.fullmatch(r"(.{0,30}\d) ?([A-Za-z]{1,12})\.?", text)
    return (found[1], found[2]) if found else (text, "")


def is_amount(text: str) -> bool:
    return is_number(split_unit(text)[0])


def class_middle(text: str) -> float | None:
    """The middle of a length class written as '100-120'."""
    if not (found := _CLASS.fullmatch(text)):
        return None
    low, high = (number_with(end.replace(",", "."), ".") or 0 for end in found.groups())
    return (low + high) / 2 if low < high <= 2 * low + 50 else None


def is_date(text: str) -> bool:
    return _year_of_date(text) is not None


def year_in(text: str) -> int | None:
    """The year in a cell that holds a year or a date."""
    if whole := re.fullmatch(r"(1|2),?([089]\d\d)([.,]0+)?", text, re.ASCII):
        return int(whole[1] + whole[2])
    return _year_of_date(text)


@lru_cache(maxsize=20_000)
def _year_of_date(text: str) -> int | None:
    try:
        year = year_of(text)
    except InputError:
        return None
    return year if 1800 <= year <= 2200 else None
