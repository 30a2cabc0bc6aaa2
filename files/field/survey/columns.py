"""The columns of a survey file, and what their cells hold."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from ....engine.errors import InputError
from ....engine.field.abundance import Lengths
from ....engine.text import quoted
from ...columns.cells import is_amount, is_blank, is_number
from ...columns.findings import Column
from ...columns.roles import Role, Setting, says
from ...columns.table import FieldTable
from ...tables.reading import Row, words
from ..catch.roles import LENGTH, PASS, TAG

ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_PASS = "pass|run|removal|catch|caught|occasion|occ|sample|visit|event|day|trip|p|c|t"
_NO_TAG = re.compile(r"0+|n|no|nt|no tag|not tagged|untagged|unmarked", re.I)
_YES, _NO = "y|yes|t|true|1|r|recap|recapture|recaptured", "n|no|f|false|0|new"


def whole_in(text: str) -> int | None:
    """The number of a pass: '2', '2.0', 'Pass 2', '2nd' or 'second'."""
    if text.casefold() in ORDINALS:
        return ORDINALS.index(text.casefold()) + 1
    found = re.fullmatch(r"[a-z #]*(\d{1,4})(?:[.,]0+|st|nd|rd|th)?", text.casefold(), re.ASCII)
    return int(found[1]) if found else None


def pass_in_heading(heading: str) -> int | None:
    """The pass whose catch a column holds: 'pass2', 'Catch, pass 2', '2nd run' or 'second'."""
    rest = re.sub(r"\b(?:no|n|number|of|fish|count)\b", " ", " ".join(words(heading)))
    named = rf"(?:(?:{_PASS}) *)"
    number = "|".join([r"\d+(?:st|nd|rd|th)?", *ORDINALS])
    found = re.fullmatch(rf"{named}*({number})(?: +{named}+)?", rest.strip())
    return whole_in(found[1]) if found and not is_number(heading) else None


def lengths_in(text: str) -> Lengths | None:
    """A length class in mm: '100-199', '<100', '200+' or '>=200'."""
    text = text.casefold().replace(" ", "").removesuffix("mm")
    if found := re.fullmatch(r"(\d{1,4})(?:-|\u2013|to)(\d{1,4})", text, re.ASCII):
        shortest, last = map(float, found.groups())
        return Lengths(shortest, last + 1 if last % 5 == 4 else last) if last > shortest else None
    if found := re.fullmatch(r"(?:<|under)(\d{1,4})", text, re.ASCII):
        return Lengths(0, float(found[1]))
    found = re.fullmatch(r"(?:>=?|\u2265|over)(\d{1,4})|(\d{1,4})(?:mm)?\+", text, re.ASCII)
    return Lengths(float(found[1] or found[2])) if found else None


def tag_in(text: str) -> str:
    """A tag as it is matched. A spreadsheet drops the zeros in front of one."""
    if is_blank(text) or _NO_TAG.fullmatch(text):
        return ""
    return re.sub(r"\W", "", text.casefold().removesuffix(".0")).lstrip("0")


def usual_recapture(text: str) -> str | None:
    if re.fullmatch(_YES, text, re.I):
        return "recaptured"
    return "new" if re.fullmatch(_NO, text, re.I) else None


FISH_LENGTH = replace(LENGTH, required=False, fits=is_amount)
REACH = Role(
    "reach",
    "reach",
    "The reach or site. Each gets its own estimate.",
    "reach|site|station|section|stream|river|lake|location",
    unlike="length|len|width|area|mile|miles|mi|km|m|ha|start|end",
)
CATCH = Role(
    "catch",
    "catch",
    "The fish caught in the pass, marked or not.",
    "catch|caught|captured|captures|^(?:total )?(?:fish|count|number|n|c)$",
    is_number,
    unlike="per|cpue|rate|cumulative|cum|marked|unmarked|new|kg|weight|date",
)
EFFORT = Role(
    "effort",
    "effort",
    "The effort of the pass, in any one unit.",
    "effort",
    is_number,
    hints="hours|hrs|seconds|secs|minutes|nets|traps|time",
    unlike="per|cpue|cumulative|cum",
)
MARKED = Role(
    "marked",
    "number marked",
    "The fish released with a mark, old or new.",
    "marked|marks|ret ?marks|tagged",
    is_number,
    hints=r"released|returned|^m$",
)
LENGTH_CLASS = Role(
    "class",
    "length class",
    "The lengths that a row of totals covers, in mm: 100-199, 200+.",
    "(?:length|size|tl) (?:class|group|bin|range)|^(?:class|size)$",
    lambda text: lengths_in(text) is not None,
    betrayed_by=lambda values: all(map(lengths_in, values)),
)
HISTORY = Role(
    "history",
    "capture history",
    "A 1 or a 0 for each pass, such as 0110.",
    "history|^ch$|caphist",
    lambda text: bool(re.fullmatch("[01]+", text)),
)

DESIGN = Setting(
    "design",
    "A row holds",
    "What a row holds: a pass's totals, a column of catch for each pass, a fish, or its history.",
    ("totals", "columns", "fish", "histories"),
)
PASS_COLUMNS = Setting(
    "pass_columns",
    "Columns of passes",
    "The column of each pass in order, with commas between.",
    metavar="C,C",
)
MARKING = Setting(
    "marking",
    "Fish were marked on",
    "Where the file does not say: the first pass, with all removed after it, or every pass.",
    ("first", "every"),
)
MARKED_MEANS = Setting(
    "marked_means",
    "Marked counts",
    "All the fish released with a mark, only the new marks, or those at large before the pass.",
    ("released", "new", "at-large"),
)
DATE_ORDER = Setting(
    "date_order", "Order of dates", "Where dates tell the passes apart.", ("mdy", "dmy", "ymd")
)
ONE_REACH = Setting("reach", "Reach", "Only this reach.", remembered=False)


def is_header(cells: Sequence[str]) -> bool:
    named = any(role.is_named(cell) for cell in cells for role in (PASS, CATCH, TAG, HISTORY))
    filled = [cell for cell in cells if cell]
    if len(filled) == 1:  # a title may well speak of a catch or a pass
        return says("^(?:catch|caught|ch|(?:capture )?history)$", filled[0])
    numbered = [cell for cell in filled if pass_in_heading(cell) is not None]
    return (named and not any(map(is_number, filled))) or len(numbered) > 1


def fish_counts(table: FieldTable, column: Column) -> Callable[[Row], int | None]:
    """Each row's number of fish, or None for a blank. No estimate could do without an odd cell."""
    number = table.numbers(column)

    def read(row: Row) -> int | None:
        fish, text = number(row), row.at(column.index)
        if is_blank(text):
            return None
        if fish is None or fish < 0 or fish % 1:
            raise InputError(
                f"Line {row.line} has {quoted(text)} for {quoted(column.name)}, "
                "which is not a number of fish."
            )
        return int(fish)

    return read
