"""A survey file's columns, and the place and pass of each row."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from ...engine.errors import InputError
from ...engine.field.abundance import Lengths, Place
from ...engine.field.estimators import MOST_PASSES
from ...engine.text import fold, one_line, quoted
from ..columns.findings import Column, Unclear
from ..columns.reader import FieldTable
from ..columns.roles import NO_COLUMN, Role, Setting, is_amount, is_blank, is_number, says
from ..tables.dates import UnclearOrder, is_date, read_column
from ..tables.parser import SheetRow, words
from .fish_rows import DATE, LENGTH, PASS, TAG, YEAR, keep_year

# The columns of a survey file, and what their cells hold.


ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_PASS = "pass|run|removal|catch|caught|occasion|occ|sample|visit|event|day|trip|p|c|t"
_NO_TAG = re.compile(r"0+|n|no|nt|no tag|not tagged|untagged|unmarked", re.I)
_YES, _NO = "y|yes|t|true|1|r|recap|recapture|recaptured", "n|no|f|false|0|new"


def whole_in(text: str) -> int | None:
    """Parse `text` as the number of a pass: '2', '2.0', 'Pass 2', '2nd' or 'second'."""
    if text.casefold() in ORDINALS:
        return ORDINALS.index(text.casefold()) + 1
    found = re.fullmatch(r"[a-z #]*(\d{1,4})(?:[.,]0+|st|nd|rd|th)?", text.casefold(), re.ASCII)
    return int(found[1]) if found else None


def pass_in_heading(heading: str) -> int | None:
    """Parse the pass in a `heading` such as 'pass2', 'Catch, pass 2', '2nd run' or 'second'."""
    rest = re.sub(r"\b(?:no|n|number|of|fish|count)\b", " ", " ".join(words(heading)))
    named = rf"(?:(?:{_PASS}) *)"
    number = "|".join([r"\d+(?:st|nd|rd|th)?", *ORDINALS])
    found = re.fullmatch(rf"{named}*({number})(?: +{named}+)?", rest.strip())
    return whole_in(found[1]) if found and not is_number(heading) else None


def lengths_in(text: str) -> Lengths | None:
    """Parse `text` as a length class in mm: '100-199', '<100', '200+' or '>=200'."""
    text = text.casefold().replace(" ", "").removesuffix("mm")
    if found := re.fullmatch(r"(\d{1,4})(?:-|\u2013|to)(\d{1,4})", text, re.ASCII):
        shortest, last = map(float, found.groups())
        return Lengths(shortest, last + 1 if last % 5 == 4 else last) if last > shortest else None
    if found := re.fullmatch(r"(?:<|under)(\d{1,4})", text, re.ASCII):
        return Lengths(0, float(found[1]))
    found = re.fullmatch(r"(?:>=?|\u2265|over)(\d{1,4})|(\d{1,4})(?:mm)?\+", text, re.ASCII)
    return Lengths(float(found[1] or found[2])) if found else None


def tag_in(text: str) -> str:
    """Normalise the tag in `text` for matching, since a spreadsheet drops leading zeros."""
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


def fish_counts(table: FieldTable, column: Column) -> Callable[[SheetRow], int | None]:
    """Make a function for a row's fish in `column`, or None if blank. An odd cell is an error."""
    number = table.numbers(column)

    def read(row: SheetRow) -> int | None:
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


# The place and the pass to which each row of a survey file belongs.


MOST_PLACES = 2000

PlaceOf = Callable[[SheetRow], Place]


def places(table: FieldTable) -> PlaceOf:
    """Keep the year and the reach asked for, and make a function for a row's place."""
    year_of, years = keep_year(table)
    if years:
        when = table.reading.columns.get(YEAR.name) or table.reading.columns.get(DATE.name)
        if when and (row := next((row for row in table.rows if not year_of(row)), None)):
            raise needed(table, row, when)
    reach_of = _reaches(table)
    return lambda row: Place(year_of(row), reach_of(row))


def _reaches(table: FieldTable) -> Callable[[SheetRow], str]:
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


def needed(table: FieldTable, row: SheetRow, column: Column) -> InputError:
    """Make the error for a `row` with no usable `column`. Dropping it would change the catch."""
    text = row.at(column.index)
    found = f"has {quoted(text)}" if text else "is blank"
    return InputError(
        f"{table.sheet.where(row)}: {quoted(column.name)} {found}, "
        f"but each row needs its {column.role.label}."
    )


def by_place(rows: Sequence[SheetRow], place_of: PlaceOf) -> dict[Place, list[SheetRow]]:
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

    def of(self, row: SheetRow) -> int:
        return self.numbers[row.at(self.index)] or 0

    def passes(self, rows: Sequence[SheetRow]) -> list[int]:
        found = sorted({self.of(row) for row in rows})
        if self.numbered:
            found = list(range(min(found[0], 1), found[-1] + 1))
        if len(found) > MOST_PASSES:
            raise InputError(f"The passes run to {found[-1]:,}. The most is {MOST_PASSES}.")
        return found


def _days(table: FieldTable, texts: Sequence[str]) -> dict[str, int | None]:
    try:
        stamps = read_column(texts, table.answer(DATE_ORDER), table.reading.notes).stamps
    except UnclearOrder as unclear:
        raise Unclear(unclear.ambiguity, DATE_ORDER, unclear.orders) from None
    return {text: stamp[0] if stamp else None for text, stamp in zip(texts, stamps, strict=True)}


def pass_order(table: FieldTable, rows_are_passes: bool) -> PassOrder | None:
    """Find the order of the passes. If `rows_are_passes`, a day, a date or nothing will do."""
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
