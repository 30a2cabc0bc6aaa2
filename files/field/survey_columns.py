"""A survey file's columns, and the place and pass of each row."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import pairwise

from ...engine.errors import InputError
from ...engine.field.abundance import Lengths, Place
from ...engine.field.estimators import MOST_PASSES
from ...engine.parsing import read_flag
from ...engine.text import Caution, fold, one_line, quoted
from ..columns.findings import Column, Unclear
from ..columns.reader import FieldTable, sample
from ..columns.roles import NO_COLUMN, Role, Setting, is_amount, is_blank, is_number, says
from ..tables.dates import UnclearOrder, is_date, read_column
from ..tables.parser import SheetRow, cells_of, words
from .fish_rows import DATE, LENGTH, PASS, TAG, YEAR, day_of_year, keep_year

# The columns of a survey file, and what their cells hold.


ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_PASS = "pass|run|removal|catch|caught|occasion|occ|sample|visit|event|day|trip|p|c|t"
_NO_TAG = re.compile(r"0+|n|no|nt|no tag|not tagged|untagged|unmarked", re.I)
_TWO_RUNS = {"m|mark|marking": 1, r"r|recap\w*": 2}
_WATERS = (
    "stream|river|lake|water ?body|creek|brook|pond|reservoir|tributary|drainage|watershed|basin"
    "|^water(?: name| id| code)?$"
)
_YES, _NO = "y|yes|t|true|1|r|recap|recapture|recaptured", "n|no|f|false|0|new"


def whole_in(text: str) -> int | None:
    """Parse `text` as the number of a pass: '2', '2.0', 'Pass 2', '2nd', 'second' or 'recap'."""
    for name, number in _TWO_RUNS.items():
        if re.fullmatch(f"(?:{name})(?: run| pass)?", text, re.I):
            return number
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
WATER = Role(
    "water",
    "water",
    "The stream or lake, where sites on different waters share a name.",
    _WATERS,
    unlike=rf"{REACH.unlike}|rm|rkm|temp\w*|depth|flow|level|stage|type|order|side|bank|trout",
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
# Where a row is a fish, the same role is a yes or a no.
GIVEN_MARK = replace(
    MARKED,
    names=r"mark(?:ed)?|(?:fin ?)?clip(?:ped)?|tagged|punch(?:ed)?|dyed|branded",
    hints="",
    unlike=r"recap\w*|prev\w*|prior|old|already|un|not|lost|loss",
    fits=lambda text: read_flag(text) is not None,
)
DIED = Role(
    "died",
    "deaths",
    "Whether a fish died in handling, or how many did.",
    r"morts?|mortalit(?:y|ies)|died|dead|deaths?",
    lambda text: text.isdecimal() or read_flag(text) is not None,
    unlike="rate|percent|pct|date|cause|natural",
)
TAG_SERIES = Role(
    "series",
    "tag series",
    "The tag's colour or prefix, where tags share a number.",
    r"(?:tag|floy) ?(?:colou?r|prefix|series|type)|^(?:colou?r|prefix)$",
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


def unused_columns(table: FieldTable, is_wanted: Callable[[str], bool]) -> list[int]:
    """List the columns of `table` that have no role yet, and whose heading `is_wanted`."""
    used = {column.index for column in table.reading.columns.values()}
    return [i for i, name in enumerate(table.reading.header) if i not in used and is_wanted(name)]


def clear_column(table: FieldTable, role: Role) -> Column | None:
    """Find the column for a `role` that most files lack, without asking about a doubtful one."""
    if table.answer(role.column):
        return table.column(role)
    named = {index: sample(table.rows, index) for index in unused_columns(table, role.is_named)}
    fitting = [index for index, values in named.items() if values and all(map(role.fits, values))]
    return table.use(role, fitting[0]) if len(fitting) == 1 else None


def _holds_years(table: FieldTable, column: Column) -> bool:
    """Tell whether `column` has only years, and is headed so or counts up through them."""
    texts = sample(table.rows, column.index)
    if not texts or not all(re.fullmatch(r"(19|20)\d\d", text) for text in texts):
        return False
    steps = [int(later) - int(earlier) for earlier, later in pairwise(texts)]
    return YEAR.is_named(column.name) or (len(steps) > 1 and set(steps) == {1})


def fish_counts(table: FieldTable, column: Column) -> Callable[[SheetRow], int | None]:
    """Make a function for a row's fish in `column`, or None if blank. An odd cell is an error."""
    if _holds_years(table, column):
        raise InputError(
            f"{quoted(column.name)} holds years, not numbers of fish. A table with a row a year "
            "is a history: give it to Fit, or to Add this season."
        )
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
DAYS_BETWEEN_VISITS = 7  # any fewer, and a crew may be working its way along one reach

PlaceOf = Callable[[SheetRow], Place]


def places(table: FieldTable) -> PlaceOf:
    """Keep the year and the reach asked for, and make a function for a row's place."""
    year_of, years = keep_year(table)
    if years:
        dated = table.reading.columns.get(YEAR.name) or table.reading.columns.get(DATE.name)
        if dated and (row := next((row for row in table.rows if not year_of(row)), None)):
            raise needed(table, row, dated)
    reach_of = _reaches(table)
    when, passes = _named_column(table, DATE), _named_column(table, PASS)
    used = [table.reading.columns.get(role.name) for role in (YEAR, REACH, WATER)]
    indexes = [column.index for column in used if column]
    indexes += [index for index in (when, passes) if index is not None]
    if not indexes and not table.answer(ONE_REACH):
        return lambda row: Place(year_of(row))
    # Rows alike in these columns have one place, so it is worked out once.
    keys = list(zip(*(cells_of(table.rows, index) for index in indexes), strict=True))
    distinct = dict(zip(keys, table.rows, strict=False))

    def site_of(row: SheetRow) -> Place:
        return Place(year_of(row), reach_of(row))

    visit_of: PlaceOf = site_of
    if when is not None and passes is not None and when != passes:
        visit_of = _by_visit(table, distinct.values(), site_of, when, passes)
    by_key = {key: visit_of(row) for key, row in distinct.items()}
    by_line = {row.line: by_key[key] for row, key in zip(table.rows, keys, strict=False)}
    if table.answer(ONE_REACH):
        _keep_reach(table, reach_of, visit_of)
    return lambda row: by_line[row.line]


def _reaches(table: FieldTable) -> Callable[[SheetRow], str]:
    """Make a function for a row's reach, with the name of its water where that is needed."""
    column = _reach_column(table)
    reach_of = _names(table, column) if column else lambda row: ""
    if water := _water_column(table, column):
        water_of = _names(table, water)
        return lambda row: f"{water_of(row)} {reach_of(row)}".strip()
    return reach_of


def _names(table: FieldTable, column: Column) -> Callable[[SheetRow], str]:
    if "" in table.texts(column):
        raise needed(table, next(row for row in table.rows if not row.at(column.index)), column)
    name_of, as_line = table.names(column), cache(one_line)
    return lambda row: as_line(name_of(row))


def _reach_column(table: FieldTable) -> Column | None:
    """Find the column of reaches. A site is preferred to the water that it lies on."""
    if not table.answer(REACH.column) and REACH.name not in table.reading.columns:
        named = unused_columns(table, REACH.is_named)
        sites = [index for index in named if not WATER.is_named(table.reading.header[index])]
        if len(sites) == 1 and all(cells_of(table.rows, sites[0])):
            return table.use(REACH, sites[0])
    return table.column(REACH)


def _water_column(table: FieldTable, reach: Column | None) -> Column | None:
    """Find a column of waters that tells apart rows with the same `reach`."""
    if table.answer(WATER.column) or WATER.name in table.reading.columns:
        return table.column(WATER)
    if _pools_reaches(table) or (reach and WATER.is_named(reach.name)):
        return None
    for index in unused_columns(table, WATER.is_named):
        pairs = {(row.at(reach.index) if reach else "", row.at(index)) for row in table.rows}
        named = {(fold(site), fold(water)) for site, water in pairs if water}
        if len(named) == len({site for site, _ in named}):
            continue
        if all(water for _, water in pairs):
            return table.use(WATER, index)
        name = quoted(table.reading.names[index])
        table.note(Caution(f"The waters in {name} are pooled, as some rows name none. Fill it in."))
        table.harmless(index)
    return None


def _pools_reaches(table: FieldTable) -> bool:
    return fold(table.answer(REACH.column) or "") == NO_COLUMN


def _keep_reach(table: FieldTable, reach_of: Callable[[SheetRow], str], place_of: PlaceOf) -> None:
    """Keep the reach that was asked for, or the one visit to it."""
    wanted = table.answer(ONE_REACH) or ""
    is_reach = fold(wanted) in map(fold, set(map(reach_of, table.rows)))
    name_of = reach_of if is_reach else lambda row: place_of(row).reach
    names = sorted(filter(None, set(map(name_of, table.rows))))
    if not names:
        question = f"{table.name} has no column in which to find {quoted(wanted)}."
        raise Unclear(question, REACH.column, table.reading.names)
    chosen = table.choose(ONE_REACH, names, "")
    table.keep(lambda row: name_of(row) == chosen, "another reach")


def _by_visit(
    table: FieldTable, rows: Collection[SheetRow], place_of: PlaceOf, when: int, passes: int
) -> PlaceOf:
    """Split each place of `rows` whose passes begin again later, and name the visits by date.

    `when` and `passes` are the indexes of those columns.
    """
    fished: dict[Place, set[tuple[str, str]]] = defaultdict(set)
    for row in rows:
        fished[place_of(row)].add((row.at(when), row.at(passes)))
    calendars = _calendars(table, list(dict.fromkeys(row.at(when) for row in rows)))
    numbers = {text: whole_in(text) for text in {row.at(passes) for row in rows}}
    heading = quoted(table.reading.names[when])
    visits: dict[tuple[Place, str], Place] = {}
    doubtful = []
    for place, pairs in fished.items():
        numbered = {(text, number) for text, cell in pairs if (number := numbers[cell]) is not None}
        days, found = min(
            ((days, _visits(numbered, days)) for days in calendars), key=lambda each: len(each[1])
        )
        if len(found) < 2:
            continue
        if _pools_reaches(table) or not _are_apart(found) or not all(days[t] for t, _ in pairs):
            doubtful.append(str(place) or table.name)
            continue
        for visit in found:
            texts = sorted(text for text, _ in pairs if days[text] in visit)
            began = date.fromordinal(min(visit))
            label = f"{began.day} {began:%b}" if len(calendars) == 1 else texts[0]
            name = f"{place.reach} ({label})" if place.reach else label
            visits |= {(place, text): place._replace(reach=name) for text in texts}
    if doubtful:
        table.note(
            Caution(
                f"By {heading}, the passes of {doubtful[0]} begin again, but are pooled as one "
                "sample. If they were separate visits, give each its own site name."
            )
        )
    if not visits:
        return place_of
    table.use(DATE, when)
    table.note(f"By {heading}, the passes begin again, so each visit has its own estimate.")
    return lambda row: visits.get((place := place_of(row), row.at(when)), place)


def _named_column(table: FieldTable, role: Role) -> int | None:
    """Return the index of the column that has `role`, or else of the first headed like it."""
    if table.answer(role.column) or role.name in table.reading.columns:
        column = table.column(role)
        return column.index if column else None
    return next(iter(unused_columns(table, role.is_named)), None)


def _calendars(table: FieldTable, texts: Sequence[str]) -> list[dict[str, int]]:
    """Number the days of `texts`, with 0 for no date, in each order that they might be written."""

    def days(order: str | None) -> dict[str, int]:
        stamps = read_column(texts, order, []).stamps
        return {text: stamp[0] if stamp else 0 for text, stamp in zip(texts, stamps, strict=True)}

    if any(map(day_of_year, texts)):
        return [{text: day_of_year(text) or 0 for text in texts}]
    try:
        return [days(table.answer(DATE_ORDER))]
    except UnclearOrder as unclear:
        return [days(order) for order in unclear.orders]
    except InputError:
        return [dict.fromkeys(texts, 0)]


Visit = dict[int, set[int]]  # the passes fished on each day


def _visits(fished: set[tuple[str, int]], days: dict[str, int]) -> list[Visit]:
    """Group the dates and passes `fished` into visits. One ends where the first pass recurs."""
    by_day: Visit = defaultdict(set)
    for text, number in fished:
        if days[text]:
            by_day[days[text]].add(number)
    first = min((number for _, number in fished), default=1)
    visits: list[Visit] = []
    latest = first
    for day, passes in sorted(by_day.items()):
        if not visits or (first in passes and latest > first):
            visits.append({})
        visits[-1][day], latest = passes, max(passes)
    return visits


def _are_apart(visits: Sequence[Visit]) -> bool:
    """Tell whether each of `visits` has a full run of passes, well after the one before."""
    runs = [set().union(*visit.values()) for visit in visits]
    are_whole = all(len(run) == max(run) - min(run) + 1 > 1 for run in runs)
    gaps = [min(later) - max(earlier) for earlier, later in pairwise(visits)]
    return are_whole and min(gaps) >= DAYS_BETWEEN_VISITS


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

    def __init__(self, table: FieldTable, column: Column, rows_are_passes: bool) -> None:
        texts = list(table.texts(column))
        self.index = column.index
        days = _days_of_no_year(texts) or (_days(table, texts) if any(map(is_date, texts)) else {})
        self.numbered = not days and not says("day|t|date|week|trip|sample|event", column.name)
        self.numbers = days or {text: whole_in(text) for text in texts}
        if all(number is None for number in self.numbers.values()):
            question = (
                f"{quoted(column.name)} holds {quoted(texts[0])}, which is neither a pass's number "
                "nor a date. Number the passes from 1, or say which column does."
            )
            others = [name for name in table.reading.names if name != column.name]
            if not rows_are_passes:
                raise Unclear(question, PASS.column, others)
            question += f" With '{NO_COLUMN}', the rows are taken in their order."
            raise Unclear(question, PASS.column, [NO_COLUMN, *others])
        if None in self.numbers.values():
            row = next(row for row in table.rows if self.numbers[row.at(self.index)] is None)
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


def _days_of_no_year(texts: Sequence[str]) -> dict[str, int | None]:
    """Number `texts` such as 'Jun24' by day. The survey began after the year's longest gap."""
    days = {text: day for text in texts if (day := day_of_year(text))}
    if not days:
        return {}
    ordered = sorted(set(days.values()))
    gaps = {day: (day - ordered[at - 1]) % 366 for at, day in enumerate(ordered)}
    first = max(gaps, key=gaps.__getitem__)
    return {text: (days[text] - first) % 366 + 1 if text in days else None for text in texts}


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
    return PassOrder(table, column, rows_are_passes) if column else None
