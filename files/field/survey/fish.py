"""Surveys with a row for each fish caught, or for each fish's history of captures."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

from ....engine.errors import InputError
from ....engine.field.abundance import Capture, Season
from ....engine.text import quoted
from ...columns.findings import Column, Unclear
from ...columns.roles import NO_COLUMN
from ...columns.table import FieldTable
from ...tables.reading import Row
from ..catch.roles import COUNT, FATE, PASS, RECAPTURE, TAG
from ..catch.rows import keep_species
from ..catch.values import LONGEST_MM, Measure, counts, lengths_mm, removals
from .columns import FISH_LENGTH, HISTORY, MARKING, REACH, tag_in, usual_recapture
from .rows import PassOrder, PlaceOf, by_place, needed

MOST_CATCHES_IN_A_PASS = 5  # of one tag; any more, and it is a mark that many fish share
_OF_A_FISH = (PASS, RECAPTURE, FISH_LENGTH, COUNT, FATE)
_ROUNDED_TAG = re.compile(r"\d[.,]\d+E\+\d+", re.I)


def _lengths(table: FieldTable) -> Measure:
    length = lengths_mm(table, table.column(FISH_LENGTH))
    return lambda row: mm if (mm := length(row)) and mm <= LONGEST_MM else None


def _numbers(table: FieldTable, length: Measure) -> Callable[[Row], int]:
    """A row is one fish, measured or not, unless it has a count."""
    number = counts(table, length)
    return lambda row: 1 if (fish := number(row)) is None else int(fish)


def one_row_a_fish(table: FieldTable, place_of: PlaceOf, order: PassOrder) -> list[Season]:
    # A pass that caught only other species was a pass all the same.
    every_row, grouped = len(table.rows), by_place(table.rows, place_of)
    passes = {place: order.passes(rows) for place, rows in grouped.items()}
    keep_species(table)
    if len(table.rows) < every_row:
        grouped = by_place(table.rows, place_of)
    fish = _Fish(table, order)
    seasons = []
    for place, rows in grouped.items():
        if empty := sorted(set(passes[place]) - set(map(order.of, rows))):
            table.note(f"{place} Pass {empty[0]} has no fish, so its catch counts as 0.".strip())
        seasons.append(Season(place, list(fish.captures(rows, passes[place])), len(passes[place])))
    _note_movers(table, seasons)
    return seasons


def _note_movers(table: FieldTable, seasons: Sequence[Season]) -> None:
    reaches: Counter[tuple[int | None, str]] = Counter()
    for season in seasons:
        reaches.update({(season.place.year, each.tag) for each in season.captures if each.tag})
    if moved := sum(times > 1 for times in reaches.values()):
        table.note(
            f"{moved:,} tagged fish moved between reaches and count as new, so the estimates run "
            f"high. To take the reaches as one, use {REACH.column.flag} {NO_COLUMN}."
        )


class _Fish:
    def __init__(self, table: FieldTable, order: PassOrder) -> None:
        self.table, self.order = table, order
        self.tag_column, flag = table.column(TAG), table.column(RECAPTURE)
        self.length = _lengths(table)
        self.number = _numbers(table, self.length)
        self.removed = removals(table, self.number)
        self.tags = self._tags(self.tag_column) if self.tag_column else {}
        self.flags = table.codes(flag, usual_recapture) if flag else {}
        self.tag_index = self.tag_column.index if self.tag_column else None
        self.flag_index = flag.index if flag else None
        self.uses_marks = any(self.tags.values()) or flag is not None
        if any(self.tags.values()) and flag:
            table.note("A tagged fish is a recapture only if its tag was seen earlier that year.")

    def _tags(self, column: Column) -> dict[str, str]:
        tags = {text: tag_in(text) for text in self.table.texts(column)}
        if rounded := next(filter(_ROUNDED_TAG.fullmatch, tags), None):
            raise InputError(
                f"A spreadsheet has rounded the tags in {quoted(column.name)}, as in {rounded}. "
                "Save that column as text, from the original."
            )
        return tags

    def _tag(self, row: Row) -> str:
        return self.tags.get(row.at(self.tag_index), "")

    def captures(self, rows: Sequence[Row], passes: list[int]) -> Iterator[Capture]:
        places = {number: place for place, number in enumerate(passes)}
        alike = self._alike(rows)
        distinct = [row for row, *_ in alike]
        self._refuse_shared_tags(distinct)
        marking = self._marking(distinct, passes)
        for row, *others in alike:
            place, tag, fish = places[self.order.of(row)], self._tag(row), self.number(row)
            recaptured = self.flags.get(row.at(self.flag_index)) == "recaptured"
            removed = self.removed(row)
            if removed is None:
                removed = 0 if place in marking else fish
            marked = bool(tag) or recaptured or not self.tags
            known, times = (place, self.length(row), tag, recaptured), 1 + len(others)
            if removed:
                yield Capture(*known, removed=True, fish=int(removed) * times)
            if released := (fish - int(removed)) * times:
                yield Capture(*known, marked=marked and self.uses_marks, fish=released)

    def _alike(self, rows: Sequence[Row]) -> list[list[Row]]:
        """Rows that say the same are read once, which makes a large file quick."""
        used = self.table.reading.columns.values()
        indexes = [column.index for column in used if column.role in _OF_A_FISH]
        groups = defaultdict(list)
        for row in rows:
            tagged = row.line if self._tag(row) else None  # a tagged fish is like no other
            groups[tagged, *map(row.at, indexes)].append(row)
        return list(groups.values())

    def _refuse_shared_tags(self, rows: Sequence[Row]) -> None:
        times = Counter((self.order.of(row), self._tag(row)) for row in rows if self._tag(row))
        for (_, tag), often in times.most_common(1):
            if self.tag_column and often > MOST_CATCHES_IN_A_PASS:
                question = f"{quoted(tag)} is the tag of {often:,} fish. Which column is the tag?"
                raise Unclear(question, TAG.column, [NO_COLUMN, *self.table.reading.names])

    def _marking(self, rows: Sequence[Row], passes: list[int]) -> range:
        """The passes on which a fish with no fate given went back."""
        fate = self.table.reading.columns.get(FATE.name)
        if not self.uses_marks:
            if fate:
                self._ask_if_held(rows, passes, fate)
            return range(0)
        if fate:
            unsaid = (row for row in rows if self.removed(row) is None)
            if row := next((row for row in unsaid if self.order.of(row) != passes[-1]), None):
                raise needed(self.table, row, fate)
            return range(0)
        marking = self.table.answer(MARKING) or self._marking_shown(rows, passes)
        self.table.settle(MARKING, marking)
        return range(1 if marking == "first" else len(passes))

    def _ask_if_held(self, rows: Sequence[Row], passes: list[int], fate: Column) -> None:
        """Crews often hold unmarked fish in a pen, and release them after the last pass."""
        early = (row for row in rows if self.order.of(row) != passes[-1])
        if any(self.removed(row) == 0 for row in early) and not self.table.answer(FATE.column):
            question = (
                f"Some fish were released with no mark. If they were held until the last pass, "
                f"choose '{NO_COLUMN}'. Which column says that a fish went straight back?"
            )
            raise Unclear(question, FATE.column, [NO_COLUMN, fate.name])

    def _marking_shown(self, rows: Sequence[Row], passes: list[int]) -> str:
        if len(passes) < 3:
            return "every"
        if not any(self.tags.values()):
            question = f"On which passes of {self.table.name} did the fish go back with a mark?"
            raise Unclear(question, MARKING, MARKING.choices)
        first = {self._tag(row) for row in rows if self.order.of(row) == passes[0]}
        seen = {(self.order.of(row), self._tag(row)) for row in rows if self._tag(row)}
        later = [tag for number, tag in seen if number != passes[0]]
        only_first = first.issuperset(later) and len(later) == len(set(later))
        went_back = "only on the first pass" if only_first else "on every pass"
        note = f"No fates are given. From the tags, fish went back {went_back} ({MARKING.flag})."
        if note not in self.table.reading.notes:
            self.table.note(note)
        return "first" if only_first else "every"


def histories(table: FieldTable, place_of: PlaceOf, columns: Sequence[Column]) -> list[Season]:
    """The passes are a column each, or else the digits of one column."""
    history_of = _history_reader(table, columns)
    length = _lengths(table)
    number = _numbers(table, length)
    seasons = []
    for place, rows in by_place(table.rows, place_of).items():
        found = [history_of(row) for row in rows]
        passes = max(map(len, found))
        captures = []
        for row, history in zip(rows, found, strict=True):
            # A spreadsheet drops the zeros in front.
            caught = [at for at, digit in enumerate(history.zfill(passes)) if digit == "1"]
            each = Capture(0, length(row), marked=True, fish=number(row))
            captures += [each._replace(place=at, recaptured=at > caught[0]) for at in caught]
        seasons.append(Season(place, captures, passes))
    return seasons


def _history_reader(table: FieldTable, columns: Sequence[Column]) -> Callable[[Row], str]:
    whole = None if columns else table.column(HISTORY)
    if not columns and whole is None:
        question = f"Which column of {table.name} is the capture history?"
        raise Unclear(question, HISTORY.column, table.reading.names)

    def history(row: Row) -> str:
        if whole:
            text = row.at(whole.index)
        else:
            text = "".join(history_digit(row.at(column.index)) or "?" for column in columns)
        if not HISTORY.fits(text):
            raise InputError(f"{table.sheet.where(row)} needs a 1 or a 0 for each pass.")
        return text

    return history


def history_digit(text: str) -> str | None:
    found = re.fullmatch(r"([01])(?:[.,]0+)?", text or "0")
    return found[1] if found else None
