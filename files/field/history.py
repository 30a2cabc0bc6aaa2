"""Read a river's history from a table with a row a year."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ...engine.errors import InputError
from ...engine.field.history import History, HistoryYear, cv_of_limits, cv_of_se, report_faults
from ...engine.text import Caution, fold, plain, quoted
from ..columns.findings import Column, Unclear
from ..columns.reader import FieldTable, Reader
from ..columns.roles import (
    MEANS,
    MM_PER,
    Role,
    is_amount,
    is_blank,
    is_number,
    mentions_total,
    says,
    split_unit,
    year_in,
)
from ..limits import check_limit
from ..tables.parser import SheetRow

# The columns of a history table.


_ERROR = r"se|s e|std ?err\w*|standard error|sd|cv|coefficient of variation"
_LOW = r"low|lower|lo|lcl\d*|lci\d*|(low|lower)\d+"
_HIGH = r"high|upper|hi|ucl\d*|uci\d*|(high|upper)\d+"
_UNCERTAINTY = f"{_ERROR}|{_LOW}|{_HIGH}"
_INDEX = "index|cpue|cpe|catch per|catch rate"


def _is_share(text: str) -> bool:
    return is_number(text.removesuffix("%").strip())


YEAR = Role(
    "year",
    "year",
    "The calendar year, one row for each.",
    "year|yr|^time$",
    lambda text: year_in(text) is not None,
    required=True,
    hints="date|season",
)
ESTIMATE = Role(
    "estimate",
    "estimate",
    "Fish in the whole reach.",
    "estimate|est|abundance|population|n ?hat|^n$",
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
)
LOW = Role("low", "low limit", "The estimate's lower 95% limit.", _LOW, is_number, unlike=_INDEX)
HIGH = Role("high", "high limit", "Its upper 95% limit.", _HIGH, is_number, unlike=_INDEX)
INDEX = Role("index", "index", "Catch per effort.", _INDEX, is_number, unlike=_UNCERTAINTY)
INDEX_CV = Role(
    "index_cv",
    "CV of the index",
    "The index's standard error as a share of it.",
    f"({_INDEX}) cv|cv (of )?({_INDEX})",
    _is_share,
)
REMOVED = Role(
    "removed",
    "number removed",
    "Fish removed, of the least length and over.",
    "removed|removals?|^(total )?catch$",
    is_number,
    hints="caught|catch|killed",
    unlike=f"{_INDEX}|pass|passes|rate|percent|kg",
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
)
EFFORT = Role(
    "effort",
    "angling effort",
    "Angling effort, in any one unit.",
    "effort|angler hours",
    is_number,
    unlike=f"{_UNCERTAINTY}|{_INDEX}",
)

ERRORS = (SE, CV, LOW, HIGH)
AS_STORED = (ESTIMATE, INDEX, INDEX_CV, REMOVED, PASSES, HARVEST, HARVEST_RATE, EFFORT)
SHARES = (CV, INDEX_CV, HARVEST_RATE)
ROLES = (YEAR, *AS_STORED[:1], *ERRORS, *AS_STORED[1:], MIN_LENGTH, TIMING)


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
    if (year := year_in(text)) is None:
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
    if not (table.column(ESTIMATE) or table.column(INDEX)):
        question = (
            f"{table.name} has no estimate and no index. Which column is the number of fish in "
            "the whole reach?"
        )
        raise Unclear(question, ESTIMATE.column, table.reading.names)
    history = History(tuple(rows))
    history.check_fittable()
    return history


def read_years(table: FieldTable) -> list[HistoryYear]:
    """Read a year from each row of `table`. Any cell that cannot be parsed is an error."""
    check_limit(table.name, len(table.rows), MAX_ROWS, "rows in a history")
    table.find(*ROLES)
    keep_years(table, table.reading.columns[YEAR.name])
    return read_rows(table, _RowReader(table).year)


class _RowReader:
    def __init__(self, table: FieldTable) -> None:
        self.table, self.columns = table, table.reading.columns
        numeric = (table.column(role) for role in (*AS_STORED, *ERRORS, MIN_LENGTH))
        self.numbers = {each.role.name: self._number_reader(each) for each in numeric if each}
        timing = table.column(TIMING)
        self.timings = table.codes(timing, _usual_timing) if timing else {}
        self.level = self._level_of_limits()
        removed = table.column(REMOVED)
        if removed and says("catch", removed.name):
            table.note(
                Caution(f"{quoted(removed.name)} is taken as fish removed, with none released.")
            )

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
        return HistoryYear(year, line=row.line, **found)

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
        limits = [self.columns[role.name].name for role in (LOW, HIGH) if role.name in self.columns]
        named = re.search(r"(?<![\d.])(80|90|99)(?![\d.])", " ".join(limits))
        percent = int(named[1]) if named else 95
        if limits and self.columns.keys().isdisjoint((CV.name, SE.name)):
            self.table.note(f"The low and high limits are taken as a {percent}% interval.")
        return percent / 100

    def _number_reader(self, column: Column) -> Callable[[str], float]:
        number = number_reader(self.table, column)
        if column.role in SHARES:
            return lambda text: _share(number, text, column.name)
        if column.role is MIN_LENGTH:
            unit = self.table.unit(column) or self.table.use_unit(column, "mm")
            return lambda text: _millimetres(number, text, unit)
        return number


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


READER = Reader("history", ROLES, (), _interpret)
