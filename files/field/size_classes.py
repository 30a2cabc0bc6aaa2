"""Find the size class that a heading or a cell names, such as 'Adults (>=200 mm)'."""

import re
from typing import NamedTuple

from ...engine.scenario.census import ADULT_MM
from ..columns.roles import MM_PER
from ..tables.parser import words

SUB_ADULT_MM = 100  # as the Recovery Program has it
_LEAST_BARE_MM = 50  # a smaller number with no unit may be an age, or inches

_NUMBER = r"(?<![\d.])(\d{1,3}(?:\.\d+)?)(?![\d%])"
_UNIT = r"(?: ?(mm|cm|inch(?:es)?|in)(?![a-z]))?"
_AMOUNT = _NUMBER + _UNIT
_FROM = r"(?:>=?|=>|\u2265|\b(?:over|above|from|at least|ge|gte?)) ?"
_AND_UP = r" ?(?:\+|plus\b|(?:and|or|&) (?:over|up|above|longer|larger|more|greater)\b)"
_LENGTHS = {
    "between": rf"{_AMOUNT} ?(?:-|\u2013|to) ?{_AMOUNT}",
    "from": rf"{_FROM}{_AMOUNT}",
    "and up": rf"{_AMOUNT}{_AND_UP}{_UNIT}",
    "up to": rf"(?:<=|\u2264|\bup to) ?{_AMOUNT}",
    "under": rf"(?:<|\b(?:under|below|less than|lt)) ?{_AMOUNT}",
}
_STAGE = re.compile(r"\b(sub ?adult|adult|juvenile|juv|yoy|yearling|small|medium|large)s?\b")


class SizeClass(NamedTuple):
    """A stage of life, the lengths that were stated in mm, or both."""

    stage: str = ""
    lengths: tuple[float, float | None] | None = None

    def __bool__(self) -> bool:
        return bool(self.stage or self.lengths)


def split_class(text: str) -> tuple[SizeClass, str]:
    """Split `text` into the size class that it names, which may be empty, and the rest of it."""
    rest = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text[:200]).casefold()
    lengths = None
    for kind, pattern in _LENGTHS.items():
        if (found := re.search(pattern, rest)) and (lengths := _lengths(kind, found)):
            rest = rest.replace(found[0], " ")
            break
    percent = " %" if "%" in rest else ""
    rest = " ".join(words(rest))
    stage = found[1].replace(" ", "") if (found := _STAGE.search(rest)) else ""
    if not (stage or lengths):
        return SizeClass(), text
    others = (word for word in _STAGE.sub("", rest).split() if word != "tl")
    return SizeClass(stage, lengths), " ".join(others) + percent


def _lengths(kind: str, found: re.Match[str]) -> tuple[float, float | None] | None:
    parts = [part for part in found.groups() if part]
    numbers = [float(part) for part in parts if part[0].isdigit()]
    units = [part[:2] for part in parts if part.isalpha()]
    if not units and numbers[-1] < _LEAST_BARE_MM:
        return None
    mm = [round(number * MM_PER[units[-1] if units else "mm"], 6) for number in numbers]
    if kind == "between":
        return mm[0], mm[1]
    if kind == "under":
        return 0, last_under(mm[0])
    return (0, mm[0]) if kind == "up to" else (mm[0], None)


def last_under(length: float) -> float:
    """Give the max_length of a class that stops short of `length`: 199 for 200."""
    return length - 1 if length % 5 == 0 else length


def usual_lengths(stage: str, adult_mm: float | None) -> tuple[float, float | None] | None:
    """Give the lengths of `stage` if adults begin at `adult_mm`, or None if none are usual."""
    adults = ADULT_MM if adult_mm is None else adult_mm
    return {"adult": (adults, None), "subadult": (SUB_ADULT_MM, last_under(adults))}.get(stage)
