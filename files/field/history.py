"""Read a river's history from a table of years, which may have size classes."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import median
from typing import Any, TypeVar

from ...engine.errors import InputError
from ...engine.field.history import History, HistoryYear, cv_of_limits, cv_of_se, report_faults
from ...engine.parsing import read_number
from ...engine.scenario.census import Census
from ...engine.scenario.history import COLUMNS
from ...engine.scenario.units import read_least_length
from ...engine.text import Caution, fold, plain, quoted
from ..columns.findings import Column, Unclear
from ..columns.reader import FieldTable, Reader, sample
from ..columns.roles import (
    MEANS,
    MM_PER,
    NO_COLUMN,
    Role,
    Setting,
    is_amount,
    is_blank,
    is_number,
    mentions_total,
    says,
    spelled_out,
    split_unit,
    year_in,
)
from ..limits import check_limit
from ..tables.parser import SheetRow, join_quoted
from .size_classes import SizeClass, split_class, usual_lengths

# The columns of a history table.


_ERROR = r"se|s e|std ?err\w*|standard error|sd|cv|coefficient of variation"
_LOW = r"low|lower|lo|lcl\d*|lci\d*|(low|lower)\d+"
_HIGH = r"high|upper|hi|ucl\d*|uci\d*|(high|upper)\d+"
_UNCERTAINTY = f"{_ERROR}|{_LOW}|{_HIGH}"
_INDEX = "index|cpue|cpe|catch per|catch rate"
_PERCENT = "percent|pct"
_LEVEL = r"(80|90|95|99|2 5|97 5) (percent|pct)"
_ANY_UNIT = ".+"
_ANGLING = r"angl\w*|creel|rods?|sport|recreational|fishing|fishery|fishers?|harvest"
_CREW = r"electro\w*|e ?fishing|ef|shock\w*|crew|removal|survey|sampling|\w*net(s|ting)?|trap\w*"
_TIME_SPENT = r"total|annual|in|h|hrs?|hours?|days?|trips?|\d+"


def _is_share(text: str) -> bool:
    return is_number(text.removesuffix("%").strip())


def _first_year_of_season(text: str) -> int | None:
    """Parse a season that spans the new year, such as '2001-02' or '2001/2002'."""
    found = re.fullmatch(r"(?:[A-Za-z]+ )?(\d{4}) ?[-/\u2013] ?(\d\d|\d{4})", text)
    return int(found[1]) if found and str(int(found[1]) + 1).endswith(found[2]) else None


YEAR = Role(
    "year",
    "year",
    "The calendar year. A season such as 2001-02 is its first.",
    "year|yr|^time$",
    lambda text: (year_in(text) or _first_year_of_season(text)) is not None,
    required=True,
    hints="date|season",
)
ESTIMATE = Role(
    "estimate",
    "estimate",
    "Fish in the whole reach.",
    "estimate|est|abundance|population|pe|n ?hat|^n$|adults? n$|^n (sub ?)?adults?",
    is_number,
    hints="fish|number|count",
    unlike=f"{_UNCERTAINTY}|{_INDEX}|removed|removal|harvest|density|per|ha|r?km|r?mi|mile",
)
SE = Role(
    "se",
    "standard error",
    "The estimate's standard error.",
    r"se|s e|std ?err\w*|standard error",
    is_number,
    hints="sd|error",
    unlike=f"{_INDEX}|density|harvest|effort",
)
CV = Role(
    "cv",
    "CV",
    "The standard error as a share of the estimate.",
    "cv|coefficient of variation",
    _is_share,
    unlike=f"{_INDEX}|harvest|effort|flow",
    understands=_PERCENT,
)
LOW = Role(
    "low",
    "low limit",
    "The estimate's lower 95% limit.",
    _LOW,
    is_number,
    unlike=_INDEX,
    understands=_LEVEL,
)
HIGH = Role(
    "high",
    "high limit",
    "Its upper 95% limit.",
    _HIGH,
    is_number,
    unlike=_INDEX,
    understands=_LEVEL,
)
INDEX = Role(
    "index",
    "index",
    "Catch per effort.",
    _INDEX,
    is_number,
    unlike=_UNCERTAINTY,
    understands=_ANY_UNIT,
)
INDEX_CV = Role(
    "index_cv",
    "CV of the index",
    "The index's standard error as a share of it.",
    f"({_INDEX}) cv|cv (of )?({_INDEX})",
    _is_share,
    understands=_PERCENT,
)
REMOVED = Role(
    "removed",
    "number removed",
    "Fish removed, of the row's lengths.",
    "removed|removals?|cull(s|ed)?|euthani[sz]ed|destroyed|dispatched|^(total )?catch$",
    is_number,
    hints="caught|catch|killed",
    unlike=f"{_INDEX}|pass|passes|rate|percent|kg|effort",
)
PASSES = Role("passes", "number of passes", "Spring passes of removal.", "passes", is_number)
MIN_LENGTH = Role(
    "min_length",
    "least length",
    "The shortest fish that the row covers.",
    r"(min|minimum|least) ?(length|tl|size)",
    is_amount,
    units={"mm": "mm", "cm": "cm", "in": "in$|inch|inches"},
)
MAX_LENGTH = Role(
    "max_length",
    "greatest length",
    "The longest fish that the row covers; blank for no limit.",
    r"(max|maximum|greatest) ?(length|tl|size)",
    is_amount,
    units=MIN_LENGTH.units,
)
CLASS = Role(
    "class",
    "size class",
    "The fish that the row covers: 100-199, 200+, adult, sub-adult.",
    "class|stage|(size|length) (group|range|category|bin)",
    lambda text: bool(split_class(text)[0]),
    unlike="year|age",
    betrayed_by=lambda texts: all(split_class(text)[0] for text in texts),
)
TIMING = Role(
    "timing",
    "timing",
    "Whether the count was before removal or after.",
    "timing",
    meanings=("before", "after"),
)
HARVEST = Role(
    "harvest",
    "harvest",
    "Fish kept by anglers.",
    "harvest|harvested",
    is_number,
    unlike=f"{_UNCERTAINTY}|rate|percent|pct",
)
HARVEST_RATE = Role(
    "harvest_rate",
    "harvest rate",
    "The share of the fish that anglers kept.",
    "harvest (rate|percent|pct)",
    _is_share,
    understands=_PERCENT,
)
EFFORT = Role(
    "effort",
    "angling effort",
    "Angling effort, in any one unit.",
    f"({_ANGLING}) (.* )?effort|effort (.* )?({_ANGLING})|angler (hours|days|trips)|"
    f"^(({_TIME_SPENT}) )*effort( ({_TIME_SPENT}))*$",
    is_number,
    unlike=f"{_UNCERTAINTY}|{_INDEX}|{_CREW}",
    understands=_ANY_UNIT,
)
STOPPED = Role(
    "immigrants_stopped",
    "share of immigrants stopped",
    "The share of the year's immigrants that a screen kept out.",
    "(immigrants|share) stopped",
    _is_share,
    understands=_PERCENT,
)

ERRORS = (SE, CV, LOW, HIGH)
AS_STORED = (ESTIMATE, INDEX, INDEX_CV, REMOVED, PASSES, HARVEST, HARVEST_RATE, EFFORT, STOPPED)
SHARES = (CV, INDEX_CV, HARVEST_RATE, STOPPED)
ROLES = (YEAR, *AS_STORED[:1], *ERRORS, *AS_STORED[1:], MIN_LENGTH, MAX_LENGTH, CLASS, TIMING)
OF_A_CLASS = (ESTIMATE, *ERRORS, INDEX, INDEX_CV, REMOVED, HARVEST)
LEAST_LENGTH = Setting(
    "min_length",
    "Least length, mm",
    "The shortest fish counted, or the shortest adult, where the file does not say.",
    metavar="MM",
)


# Tables with a row a year.


Found = TypeVar("Found")


def keep_years(table: FieldTable, year: Column) -> None:
    table.keep(lambda row: not mentions_total(row.at(year.index), MEANS), "a total")
    table.keep(lambda row: row.cells != table.sheet.header.cells, "the header again")


def read_rows(table: FieldTable, read: Callable[[SheetRow], Found]) -> list[Found]:
    """Apply `read` to each row of `table`, and report the errors of all rows at once."""
    years, faults = [], []
    for row in table.rows:
        table.sheet.check_width(table.sheet.header, row)
        try:
            years.append(read(row))
        except Unclear:
            raise
        except InputError as fault:
            faults.append(f"Line {row.line}: {fault}")
    report_faults(faults)
    return years


def year_of_row(row: SheetRow, column: Column) -> int:
    text = row.at(column.index)
    if (year := year_in(text) or _first_year_of_season(text)) is None:
        raise InputError(f"{quoted(text)} is not a year." if text else "The year is blank.")
    return year


def number_reader(table: FieldTable, column: Column) -> Callable[[str], float]:
    read = table.number_reader(table.texts(column))

    def number(text: str) -> float:
        found = read(text)
        if found is None:
            raise InputError(f"{quoted(text)} under {quoted(column.name)} is not a number.")
        return found

    return number


# A river's history, from a table with a row a year.


MAX_ROWS = 1000

_LARGEST_BARE_SHARE = 2  # a CV of 5 is more likely 5% than 500%
_TIMINGS = {"before": "before", "pre": "before", "after": "after", "post": "after"}


def _interpret(table: FieldTable) -> History:
    rows = read_years(table)
    if table.reading.columns.keys().isdisjoint((ESTIMATE.name, INDEX.name)):
        question = (
            f"{table.name} has no estimate and no index. Which column is the number of fish in "
            "the whole reach?"
        )
        raise Unclear(question, ESTIMATE.column, table.reading.names)
    _account_for_the_rest(table)
    history = History(tuple(rows))
    history.check_fittable()
    return history


def _account_for_the_rest(table: FieldTable) -> None:
    """Set a crew's effort aside, and warn of unread counts that could be the missing removals."""
    reading = table.reading
    for index in table.unread():
        name, values = quoted(reading.names[index]), sample(table.rows, index)
        are_counts = len(values) > 1 and all(text.replace(",", "").isdigit() for text in values)
        if says("effort", name) and says(_CREW, name):
            table.note(f"{name} is not angling effort, so it is not used.")
            table.harmless(index)
        elif are_counts and REMOVED.name not in reading.columns:
            how = f"If it is the fish removed, say so ({REMOVED.column.flag})."
            table.note(Caution(f"The column {name} is not used. {how}"))
            table.harmless(index)


def read_years(table: FieldTable) -> list[HistoryYear]:
    """Read a year from each row of `table`. Any cell that cannot be parsed is an error."""
    check_limit(table.name, len(table.rows), MAX_ROWS, "rows in a history")
    classes = _columns_by_class(table)
    if len(classes) < 2:
        return _read_class(table)
    known = [each for each in classes if each.lengths or usual_lengths(each.stage, None)]
    rows = []
    for size_class, headings in classes.items():
        if size_class in known or not known:
            rows += _read_columns(table, size_class, headings)
        else:
            _leave_out(table, headings)
    table.samples(table.reading.columns[YEAR.name])
    return rows


def _leave_out(table: FieldTable, places: Iterable[int]) -> None:
    """Do without the columns at `places`, whose class of fish has no known lengths."""
    for index in places:
        name = quoted(table.reading.names[index])
        how = "To use it, add them to its heading in the file, as in 100-199 mm."
        table.note(f"{name} is not used, since it gives no lengths. {how}")
        table.harmless(index)


def _read_class(table: FieldTable, size_class: SizeClass | None = None) -> list[HistoryYear]:
    """Read the rows of `table`, which are of `size_class`, or else of what its headings name."""
    _take_class_as_estimate(table)
    table.find(*ROLES)
    year = table.reading.columns[YEAR.name]
    keep_years(table, year)
    table.samples(year, table.column(CLASS), table.column(MIN_LENGTH), table.column(TIMING))
    _set_aside_errors_of_index(table)
    if season := next(filter(_first_year_of_season, table.texts(year)), None):
        first = _first_year_of_season(season)
        table.note(f"A season goes by its first year, so {quoted(season)} is {first}.")
    return read_rows(table, _RowReader(table, size_class or _class_in_headings(table)).year)


def _is_estimate_of_class(headings: Sequence[str], index: int) -> bool:
    """Tell whether the heading at `index` is a bare class, 'Adults', with its error next to it."""
    size_class, rest = split_class(headings[index])
    if not size_class or rest or index + 1 == len(headings):
        return False
    return any(role.is_named(headings[index + 1]) for role in ERRORS)


def _take_class_as_estimate(table: FieldTable) -> None:
    """Take 'Adults, SE' as an estimate and its error, where no other column could be counted."""
    header = table.reading.header
    if any(table.answer(role.column) for role in (ESTIMATE, INDEX)):
        return
    if any(role.is_named(heading) for role in (ESTIMATE, INDEX) for heading in header):
        return
    found = [index for index in range(len(header)) if _is_estimate_of_class(header, index)]
    if len(found) == 1 and not table.is_taken(found[0]):
        table.use(ESTIMATE, found[0])


def _set_aside_errors_of_index(table: FieldTable) -> None:
    """Keep a bare SE or CV that follows the index from being taken as the estimate's."""
    estimate, index = table.column(ESTIMATE), table.column(INDEX)
    if not (estimate and index):
        return
    for role in (SE, CV):
        error = table.column(role)
        if not error or error.index != index.index + 1 or table.answer(role.column):
            continue
        if ESTIMATE.is_named(_without(role, error.name)):
            continue
        name, of_index = quoted(error.name), quoted(index.name)
        has_own = any(table.column(other) for other in ERRORS if other is not role)
        if has_own or (role is SE and _typical(table, error) < _typical(table, estimate) / 200):
            table.use(role, None)
            table.harmless(error.index)
            table.note(f"{name} follows {of_index}, so it is not the error of the estimate.")
            if role is CV and not table.column(INDEX_CV):
                table.use(INDEX_CV, error.index)
        else:
            doubt = f"{name} follows {of_index}, but is taken as the error of the estimate"
            table.note(Caution(f"{doubt} ({role.column.flag})."))


def _without(role: Role, heading: str) -> str:
    return re.sub(rf"\b(?:{role.names})\b", "", spelled_out(heading)).strip()


def _typical(table: FieldTable, column: Column) -> float:
    texts = table.texts(column)
    return median([*filter(None, map(table.number_reader(texts), texts))] or [0])


def _class_in_headings(table: FieldTable) -> SizeClass:
    """Find the one size class that the headings of the columns in use name, if they name any."""
    names = [column.name for role in OF_A_CLASS if (column := table.column(role))]
    named = {name: found for name in names if (found := split_class(name)[0])}
    classes = {_in_full(each, named.values()) for each in named.values()}
    if len(classes) > 1:
        raise InputError(f"{join_quoted(named)} are of different fish. Choose columns of one size.")
    return classes.pop() if classes else SizeClass()


def _in_full(size_class: SizeClass, others: Collection[SizeClass]) -> SizeClass:
    """Complete `size_class` from `others`: 'Adult SE' goes with 'Adults (>=200 mm)'."""
    for other in others:
        if all(other) and size_class in ((other.stage, None), ("", other.lengths)):
            return other
    usual = SizeClass(lengths=usual_lengths(size_class.stage, None))
    if usual and not size_class.lengths and usual in others:
        return usual
    return size_class


def _columns_by_class(table: FieldTable) -> dict[SizeClass, dict[int, str]]:
    """Group the columns of `table` by the class that they name, each with the rest of its heading.

    An error that names none goes with the column before it. Naming the column of anything that
    has a class chooses one class.
    """
    answers = {role: table.answer(role.column) for role in OF_A_CLASS}
    if answers[ESTIMATE] or answers[INDEX] or set(filter(None, answers.values())) - {NO_COLUMN}:
        return {}
    split = [split_class(heading) for heading in table.sheet.header.cells]
    classes: dict[SizeClass, dict[int, str]] = {}
    last = SizeClass()
    for index, (named, rest) in enumerate(split):
        if not named and says(_UNCERTAINTY, rest):
            named = last
        if _is_estimate_of_class(table.sheet.header.cells, index):
            rest = ESTIMATE.name
        last = _in_full(named, [each for each, _ in split])
        if last and (not rest or any(r.is_named(rest) or r.is_hinted(rest) for r in OF_A_CLASS)):
            classes.setdefault(last, {})[index] = rest
    return classes


def _read_columns(
    table: FieldTable, size_class: SizeClass, headings: Mapping[int, str]
) -> list[HistoryYear]:
    """Read `size_class` from its columns, whose `headings` are by index, and from the year's."""
    header, names = table.sheet.header, table.reading.names
    classed = {index for each in _columns_by_class(table).values() for index in each}
    cells = []
    for index, heading in enumerate(header.cells):
        is_a_total = index not in classed and any(role.is_named(heading) for role in OF_A_CLASS)
        if is_a_total:
            _note_once(table, Caution(f"{quoted(heading)} names no size class, so it is not used."))
            table.harmless(index)
        if index in headings and not any(role.is_named(headings[index]) for role in OF_A_CLASS):
            raise InputError(f"Add estimate or removed to the heading {quoted(heading)}.")
        is_shared = not (is_a_total or index in classed or split_class(heading)[0])
        cells.append(headings.get(index, heading if is_shared else ""))
    sheet = replace(table.sheet, header=SheetRow(header.line, cells), notes=[])
    own = FieldTable(sheet, ROLES, table.answers)
    try:
        rows = _read_class(own, size_class)
    finally:
        for name, column in own.reading.columns.items():
            is_first = table.reading.columns.get(name, column).index == column.index
            key = name if is_first else f"{name} #{column.index + 1}"
            table.reading.columns[key] = replace(column, name=names[column.index])
        for note in own.reading.notes:
            _note_once(table, note)
    table.reading.left_out = own.reading.left_out
    return rows


def _note_once(table: FieldTable, note: str) -> None:
    if note not in table.reading.notes:
        table.note(note)


class _RowReader:
    def __init__(self, table: FieldTable, size_class: SizeClass) -> None:
        self.table, self.columns, self.size_class = table, table.reading.columns, size_class
        self.least = _least_length(table)
        numeric = (table.column(role) for role in (*AS_STORED, *ERRORS, MIN_LENGTH, MAX_LENGTH))
        self.numbers = {each.role.name: self._number_reader(each) for each in numeric if each}
        timing = table.column(TIMING)
        self.timings = table.codes(timing, _usual_timing) if timing else {}
        if table.column(ESTIMATE) and table.column(REMOVED) and not timing:
            _note_once(table, "With no timing column, estimates are taken as before removal.")
        self.level = self._level_of_limits()
        removed = table.column(REMOVED)
        if removed and says("catch", removed.name):
            table.note(
                Caution(f"{quoted(removed.name)} is taken as fish removed, with none released.")
            )
        effort = table.column(EFFORT)
        is_bare = effort and not says(_ANGLING, effort.name) and not table.answer(EFFORT.column)
        if effort and is_bare and removed and not table.column(HARVEST):
            how = f"If it is the removal crew's, leave it out ({EFFORT.column.flag} {NO_COLUMN})."
            _note_once(table, Caution(f"{quoted(effort.name)} is taken as angling effort. {how}"))

    def year(self, row: SheetRow) -> HistoryYear:
        year = year_of_row(row, self.columns[YEAR.name])
        found: dict[str, Any] = {}
        for name, read in self.numbers.items():
            if not is_blank(cell := row.at(self.columns[name].index)):
                found[name] = read(cell)
        errors = {role.name: found.pop(role.name) for role in ERRORS if role.name in found}
        if ESTIMATE.name in found:
            found["cv"] = self._cv(found[ESTIMATE.name], errors)
        elif INDEX.name in found and ESTIMATE.name not in self.columns:
            found.setdefault("index_cv", self._cv(found[INDEX.name], errors))
        if timing := self.columns.get(TIMING.name):
            found["timing"] = self.timings.get(row.at(timing.index), "before")
        found[MIN_LENGTH.name], found[MAX_LENGTH.name] = self._lengths(row, found)
        return HistoryYear(year, line=row.line, **found)

    def _lengths(self, row: SheetRow, found: Mapping[str, Any]) -> tuple[float, float | None]:
        """Find the lengths of `row`: those `found` in its columns, or else those of its class."""
        size_class, label = self.size_class, ""
        if (column := self.columns.get(CLASS.name)) and not is_blank(row.at(column.index)):
            label = row.at(column.index)
            size_class = split_class(label)[0]
        least, most = found.get(MIN_LENGTH.name), found.get(MAX_LENGTH.name)
        if size_class.lengths:
            stated = size_class.lengths
            if least is not None and abs(least - stated[0]) > 1:
                raise InputError(
                    f"The least length is {plain(least)} mm, but the class is {_in_words(stated)}."
                )
            return stated[0] if least is None else least, most or stated[1]
        usual = usual_lengths(size_class.stage, self.least)
        if least is not None and (most is not None or not usual or usual[1] is None):
            return least, most
        if usual:
            lengths = usual[0] if least is None else least, most or usual[1]
            stage = size_class.stage.replace("sub", "sub-").capitalize()
            how = "If not, give the least length (--min-length)."
            _note_once(self.table, f"{stage}s are taken as {_in_words(lengths)}. {how}")
            return lengths
        if (size_class or label) and most is None and self.least is None:
            raise InputError(
                f"How long are {quoted(label or size_class.stage)} fish? In the file, write the "
                "lengths beside that word, as in 100-199 mm, or add the columns min_length and "
                "max_length."
            )
        return self.least or 0, most

    def _cv(self, count: float, errors: Mapping[str, float]) -> float | None:
        """Find the CV of `count` from the first in `errors`: a CV, standard error or limits."""
        if CV.name in errors:
            return errors[CV.name]
        if SE.name in errors:
            return cv_of_se(count, errors[SE.name])
        if LOW.name in errors and HIGH.name in errors:
            return cv_of_limits(count, errors[LOW.name], errors[HIGH.name], self.level)
        return None

    def _level_of_limits(self) -> float:
        names = [self.columns[role.name].name for role in (LOW, HIGH) if role.name in self.columns]
        limits = [split_class(name)[1] for name in names]
        named = re.search(r"(?<![\d.])(80|90|99)(?![\d.])", " ".join(limits))
        percent = int(named[1]) if named else 95
        if limits and self.columns.keys().isdisjoint((CV.name, SE.name)):
            self.table.note(f"The low and high limits are taken as a {percent}% interval.")
        return percent / 100

    def _number_reader(self, column: Column) -> Callable[[str], float]:
        number = number_reader(self.table, column)
        if column.role in SHARES:
            return lambda text: _share(number, text, column.name)
        if column.role in (MIN_LENGTH, MAX_LENGTH):
            unit = self.table.unit(column) or self.table.use_unit(column, "mm")
            return lambda text: _millimetres(number, text, unit)
        return number


def _least_length(table: FieldTable) -> float | None:
    if not (answer := table.answer(LEAST_LENGTH)):
        return None
    least = -1.0
    with suppress(InputError):
        least = read_least_length(answer)
    with suppress(InputError):  # a bare number is mm, however small
        least = _millimetres(read_number, answer, "mm")
    if not 0 <= least <= COLUMNS[MIN_LENGTH.name].high:
        raise InputError(f"This takes a length of 0-3,000 mm (--min-length), not {quoted(answer)}.")
    return least


def _in_words(lengths: tuple[float, float | None]) -> str:
    return Census(lengths[0], True, max_length=lengths[1]).fish


def _usual_timing(text: str) -> str | None:
    return _TIMINGS.get(re.sub(r"[ _-]?removal$", "", fold(text)))


def _share(number: Callable[[str], float], text: str, heading: str) -> float:
    share = number(text.removesuffix("%").strip())
    if text.endswith("%") or "%" in heading or says("percent|pct", heading):
        return share / 100
    if share > _LARGEST_BARE_SHARE:
        raise InputError(
            f"{quoted(heading)} is {plain(share)}. Write {plain(share / 100)} or {plain(share)}% "
            f"for a percentage, or {plain(share * 100)}% if it is so large."
        )
    return share


def _millimetres(number: Callable[[str], float], text: str, unit: str) -> float:
    amount, suffix = split_unit(text)
    if own := MIN_LENGTH.unit_in(suffix):
        text, unit = amount, own
    return round(number(text) * MM_PER[unit], 6)


READER = Reader("history", ROLES, (LEAST_LENGTH,), _interpret)
