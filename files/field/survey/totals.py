"""Surveys that were counted already: a row for each pass, or a column for each."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ....engine.errors import InputError
from ....engine.field.abundance import Lengths, Place, Sample
from ....engine.field.estimators import Passes
from ....engine.text import fold, quoted
from ...columns.findings import Column, Unclear
from ...columns.roles import NO_COLUMN
from ...columns.table import FieldTable
from ...tables.reading import Row
from ..catch.roles import FATE, RECAPTURE
from .columns import (
    CATCH,
    EFFORT,
    LENGTH_CLASS,
    MARKED,
    MARKED_MEANS,
    MARKING,
    REACH,
    fish_counts,
    lengths_in,
)
from .rows import PassOrder, PlaceOf, by_place, needed, pass_order

Group = tuple[Place, Lengths | None, list[Row]]


def _groups(table: FieldTable, place_of: PlaceOf) -> Iterator[Group]:
    """The rows of each place and length class."""
    column = table.column(LENGTH_CLASS)
    for place, rows in by_place(table.rows, place_of).items():
        if column is None:
            yield place, None, rows
            continue
        classes = defaultdict(list)
        for row in rows:
            if (lengths := lengths_in(row.at(column.index))) is None:
                raise needed(table, row, column)
            classes[lengths].append(row)
        ordered = sorted(classes, key=lambda lengths: lengths.shortest)
        for shorter, longer in pairwise(ordered):
            if shorter.under is None or shorter.under > longer.shortest:
                raise InputError(f"The length classes {shorter} and {longer} overlap.")
        yield from ((place, lengths, classes[lengths]) for lengths in ordered)


def _twice(table: FieldTable, first: Row, second: Row, or_by_line: bool = False) -> Unclear:
    question = (
        f"Lines {first.line} and {second.line} of {table.name} give the same pass. "
        "Which column tells them apart, as a reach does?"
    )
    if or_by_line:
        question += f" With '{NO_COLUMN}', each line gets its own estimate."
        return Unclear(question, REACH.column, [NO_COLUMN, *table.reading.names])
    return Unclear(question, REACH.column, table.reading.names)


def _told_apart(table: FieldTable, place_of: PlaceOf) -> PlaceOf:
    """Where the user says that no column names the sites, their lines do."""
    has_no_names = fold(table.answer(REACH.column) or "") == NO_COLUMN
    are_apart = len(set(map(place_of, table.rows))) == len(table.rows)
    if are_apart or not has_no_names or table.column(LENGTH_CLASS):
        return place_of
    return lambda row: Place(place_of(row).year, f"line {row.line}")


def in_columns(table: FieldTable, place_of: PlaceOf, columns: Sequence[Column]) -> list[Sample]:
    """A row whose last cells are blank had fewer passes."""
    readers = [fish_counts(table, column) for column in columns]
    samples = []
    for place, lengths, rows in _groups(table, _told_apart(table, place_of)):
        if len(rows) > 1:
            raise _twice(table, rows[0], rows[1], or_by_line=lengths is None)
        catches = [read(rows[0]) for read in readers]
        while catches and catches[-1] is None:
            catches.pop()
        fault = f"Pass {catches.index(None) + 1} has no catch given." if None in catches else ""
        samples.append(Sample(place, Passes([fish or 0 for fish in catches]), lengths, fault))
    return samples


def in_rows(table: FieldTable, place_of: PlaceOf) -> list[Sample]:
    if table.column(CATCH) is None:
        question = f"Which column of {table.name} is the catch?"
        raise Unclear(question, CATCH.column, table.reading.names)
    order = pass_order(table, rows_are_passes=True)
    totals = _Totals(table, order)
    if order is None:
        table.note("The rows are taken as passes, in their order.")
    return [totals.sample(*group) for group in _groups(table, place_of)]


class _Totals:
    def __init__(self, table: FieldTable, order: PassOrder | None) -> None:
        self.table, self.order = table, order
        self.counts: dict[str, Callable[[Row], int | None]] = {
            role.name: fish_counts(table, column)
            for role in (CATCH, RECAPTURE, MARKED, FATE)
            if (column := table.column(role))
        }
        if MARKED.name in self.counts and RECAPTURE.name not in self.counts:
            question = f"{table.name} has marked fish. Which column is the recaptures?"
            raise Unclear(question, RECAPTURE.column, table.reading.names)
        effort = None if RECAPTURE.name in self.counts else table.column(EFFORT)
        self.effort = table.numbers(effort) if effort else None

    def sample(self, place: Place, lengths: Lengths | None, rows: list[Row]) -> Sample:
        if self.order:
            rows = sorted(rows, key=self.order.of)
        found = {name: [read(row) or 0 for row in rows] for name, read in self.counts.items()}
        passes = Passes(
            found[CATCH.name],
            found.get(RECAPTURE.name),
            found.get(MARKED.name),
            found.get(FATE.name),
            [self.effort(row) or 0 for row in rows] if self.effort else None,
        )
        return Sample(place, self._with_marks(passes), lengths, self._missing(rows))

    def _missing(self, rows: Sequence[Row]) -> str:
        if self.order:
            for first, second in pairwise(rows):
                if self.order.of(first) == self.order.of(second):
                    raise _twice(self.table, first, second)
            if absent := set(self.order.passes(rows)) - set(map(self.order.of, rows)):
                return f"Pass {min(absent)} is missing. If it caught nothing, give it a row with 0."
        for row in rows:
            if self.counts[CATCH.name](row) is None:
                return f"Line {row.line} has no catch given."
        if RECAPTURE.name in self.counts:
            for row in rows[1:]:
                if self.counts[RECAPTURE.name](row) is None:
                    return f"Line {row.line} has no recaptures given. Write 0 for none."
        return ""

    def _with_marks(self, passes: Passes) -> Passes:
        if passes.recaptured is None:
            return passes
        if passes.marked is not None:
            if len(passes) == 1:  # the three numbers of a two-sample study, on one row
                return Passes([*passes.marked, *passes.caught], [0, *passes.recaptured])
            return replace(passes, marked=self._released(passes, passes.marked))
        if passes.removed is not None or len(passes) < 3:
            return passes
        question = f"On which passes of {self.table.name} did the fish go back with a mark?"
        if self.table.choose(MARKING, MARKING.choices, question) == "every":
            return passes
        return replace(passes, removed=[0, *passes.caught[1:]])

    def _released(self, passes: Passes, marked: Sequence[int]) -> Sequence[int]:
        """The fish that went back with a mark, whichever of three things the column counts."""
        means = self.table.answer(MARKED_MEANS)
        new_only = list(marked[:-1]) == passes.unmarked[:-1] and any(passes.recaptures[:-1])
        at_large = (
            marked[0] == 0
            and 0 < marked[1] <= passes.caught[0]
            and (passes.recaptures[1] > 0 or marked[1] == passes.caught[0])
        )
        if not means and (new_only or at_large):
            name = quoted(self.table.reading.columns[MARKED.name].name)
            raise Unclear(f"What does {name} count?", MARKED_MEANS, MARKED_MEANS.choices)
        if means == "at-large":
            marked = [*(after - before for before, after in pairwise(marked)), 0]
        if means in ("new", "at-large"):
            return [new + old for new, old in zip(marked, passes.recaptures, strict=True)]
        return marked
