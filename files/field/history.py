"""A river's history, from a table with a row a year."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from ...engine.errors import InputError
from ...engine.field.history import History, Year, cv_of_limits, cv_of_se
from ...engine.text import fold, plain, quoted
from ..columns.cells import MM_PER, is_blank, split_unit
from ..columns.findings import Column, Unclear
from ..columns.reader import Reader
from ..columns.roles import says
from ..columns.table import FieldTable
from ..limits import check_limit
from ..tables.reading import Row
from .history_roles import (
    AS_STORED,
    CV,
    ERRORS,
    ESTIMATE,
    HIGH,
    INDEX,
    LOW,
    MIN_LENGTH,
    REMOVED,
    ROLES,
    SE,
    SHARES,
    TIMING,
    YEAR,
)
from .yearly import keep_years, number_reader, read_rows, year_of_row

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


def read_years(table: FieldTable) -> list[Year]:
    """Each row as it stands. A cell that cannot be read is a fault, since every one counts."""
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
            table.note(f"{quoted(removed.name)} is taken as fish removed, with none released.")

    def year(self, row: Row) -> Year:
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
        return Year(year, line=row.line, **found)

    def _cv(self, count: float, errors: Mapping[str, float]) -> float | None:
        """From the first that the row has of a CV, a standard error, and limits."""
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
