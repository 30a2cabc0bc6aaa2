"""A catch, from one row for each fish or from lengths with counts."""

import re
from dataclasses import dataclass, replace
from functools import partial

from ....engine.errors import InputError
from ....engine.field.catch import Fish
from ....engine.parsing import read_number
from ....engine.text import count, plain
from ...columns.cells import is_blank, is_number, is_total
from ...columns.findings import Unclear
from ...columns.matching import sample
from ...columns.reader import Reader
from ...columns.table import FieldTable
from ...tables.reading import Row, listing, words
from .roles import (
    BLANK_COUNT,
    COUNT,
    DATE,
    FATE,
    LENGTH,
    MIN_LENGTH,
    ONE_SPECIES,
    ONE_YEAR,
    SPECIES,
    WEIGHT,
    YEAR,
)
from .rows import keep_records, keep_species, keep_year
from .values import LONGEST_MM, Measure, counts, lengths_mm, removals, weights_g


@dataclass
class Catch:
    fish: list[Fish]
    years: list[int]
    left_out: dict[str, int]
    notes: list[str]

    @property
    def year(self) -> int | None:
        return self.years[0] if len(self.years) == 1 else None


def _catch(table: FieldTable, year_may_label: bool = False) -> Catch:
    keep_records(table)
    _ask_if_pass_totals(table)
    table.find(LENGTH, WEIGHT, COUNT, FATE)
    keep_species(table)
    _, years = keep_year(table, year_may_label)
    if len(years) > 1:
        table.note(f"The years {years[0]} to {years[-1]} are pooled.")
    fish = fish_in(table)
    used = {column.index for column in table.reading.columns.values()}
    header = table.reading.header
    if unread := [heading for index, heading in enumerate(header) if heading and index not in used]:
        table.note(f"Columns not read: {listing(unread, 8)}.")
    return Catch(fish, years, dict(table.reading.left_out), table.reading.notes)


def _ask_if_pass_totals(table: FieldTable) -> None:
    """Beside the totals of passes, a length is probably that of the reach."""
    passes = [
        index
        for index, heading in enumerate(table.reading.header)
        if re.fullmatch(r"(pass|run|catch)\d", "".join(words(heading)))
    ]
    totals = {value for index in passes for value in sample(table.rows, index)} - {"0", "1"}
    if len(passes) > 1 and any(map(is_number, totals)) and not table.answer(LENGTH.column):
        question = (
            f"{table.name} seems to hold the totals of passes, which are for 'estimate'. "
            "If it lists fish, which column is their length?"
        )
        raise Unclear(question, LENGTH.column, table.reading.names)


def fish_in(table: FieldTable) -> list[Fish]:
    """The fish in the rows kept. Those counted but not measured come last, as one."""
    length = lengths_mm(table, table.column(LENGTH))
    if not any(map(length, table.rows)):
        raise InputError(f"{table.name} has no fish with a length.")
    _leave_out_totals(table, length)
    number = counts(table, length)
    removed = removals(table, number)

    def is_counted(row: Row) -> bool:
        return bool(number(row)) or (number(row) is None and removed(row) is not None)

    table.keep(lambda row: length(row) or is_counted(row), "no length")
    table.keep(lambda row: (length(row) or 0) <= LONGEST_MM, f"over {LONGEST_MM} mm")
    share_long_enough = _keep_long_enough(table, length, number)
    table.keep(lambda row: number(row) is not None or not length(row), "no count")
    weight = weights_g(table, length)
    fish = [Fish(length(row), _whole(number(row)), weight(row), removed(row)) for row in table.rows]
    if table.column(FATE) and (blank := sum(each.removed is None for each in fish)):
        table.note(f"Counted as released, for lack of a fate: {count(blank, 'row')}.")
    measured = [each for each in fish if each.length]
    return measured + _unmeasured([each for each in fish if not each.length], share_long_enough)


def _whole(number: float | None) -> int:
    return 1 if number is None else int(number)


def _leave_out_totals(table: FieldTable, length: Measure) -> None:
    """A total has a count but no length, and must not be taken for a batch of fish."""
    table.keep(lambda row: length(row) or not any(map(is_total, row.cells)), "a total")
    column, last = table.column(COUNT), table.rows[-1]
    if column is None or length(last):
        return
    if all(is_blank(cell) or is_number(cell) for cell in last.cells):
        texts = [row.at(column.index) for row in table.rows]
        numbers = [float(text) if text.isdecimal() else 0 for text in texts]
        if numbers[-1] == sum(numbers[:-1]) > 0:
            table.keep(lambda row: row is not last, "a total")


def _keep_long_enough(table: FieldTable, length: Measure, number: Measure) -> float:
    """Leaves out the fish under the least length. Gives the share of measured fish that remain."""
    least = read_number(table.answer(MIN_LENGTH) or "0", ".")
    if least <= 0:
        return 1

    def measured() -> float:
        return sum(number(row) or 0 for row in table.rows if length(row))

    before = measured()
    table.keep(lambda row: (length(row) or least) >= least, f"under {plain(least)} mm")
    if not any(map(length, table.rows)):
        raise InputError(f"{table.name} has no fish of {plain(least)} mm or more.")
    return measured() / before if before else 1


def _unmeasured(batches: list[Fish], share: float) -> list[Fish]:
    """As many of them are taken to be long enough as the measured fish suggest."""
    number = round(share * sum(batch.number for batch in batches))
    fates = [batch.removed for batch in batches if batch.removed is not None]
    removed = min(share * sum(fates), number) if fates else None
    return [Fish(None, number, None, removed)] if number else []


CATCH = Reader(
    "catch",
    (LENGTH, COUNT, WEIGHT, FATE, SPECIES, YEAR, DATE),
    (ONE_SPECIES, ONE_YEAR, MIN_LENGTH, BLANK_COUNT),
    _catch,
)
# A field estimate needs a year, which the user may give for a file that has none.
CATCH_AS_ESTIMATE = replace(CATCH, interpret=partial(_catch, year_may_label=True))
