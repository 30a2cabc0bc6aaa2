"""What each pass over one closed population caught, marked and removed."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

MOST_PASSES = 400
MOST_FISH = 100_000_000  # in one pass
SLIGHT_LOSS = 0.05  # of the fish seen. The textbook formulas ignore a few deaths in handling.


@dataclass(frozen=True)
class Passes:
    """Without recaptures, every fish was removed. With them, every fish went back with a mark,
    unless `marked` or `removed` says otherwise; either alone implies the other."""

    caught: Sequence[int]
    recaptured: Sequence[int] | None = None  # of those caught
    marked: Sequence[int] | None = None  # released with a mark, old or new
    removed: Sequence[int] | None = None
    effort: Sequence[float] | None = None

    def __len__(self) -> int:
        return len(self.caught)

    @property
    def recaptures(self) -> Sequence[int]:
        return self.recaptured or [0] * len(self)

    @property
    def releases(self) -> Sequence[int]:
        """The fish that went back with a mark."""
        if self.marked is not None:
            return self.marked
        if self.recaptured is None:
            return [0] * len(self)
        return _less(self.caught, self.removed or [0] * len(self))

    @property
    def removals(self) -> Sequence[int]:
        return _less(self.caught, self.releases) if self.removed is None else self.removed

    @property
    def unmarked(self) -> list[int]:
        return _less(self.caught, self.recaptures)

    @property
    def marks_at_large(self) -> list[int]:
        """As each pass began."""
        return before_each(_less(self.releases, self.recaptures))

    @property
    def losses(self) -> list[int]:
        """The fish removed before each pass, which a mark-recapture estimate must add back."""
        gone = before_each(self.removals)
        return gone if gone[-1] >= SLIGHT_LOSS * self.seen else [0] * len(self)

    @property
    def seen(self) -> int:
        """The fewest different fish that could have made these catches."""
        known = zip(before_each(self.removals), self.marks_at_large, self.unmarked, strict=True)
        return max(sum(counts) for counts in known)

    @property
    def uses_marks(self) -> bool:
        return any(self.releases[:-1]) or any(self.recaptures)

    @property
    def marking_pass(self) -> int | None:
        """The one pass that marked fish, if every later pass but the last removed all it caught."""
        marking = [place for place, fish in enumerate(self.releases[:-1]) if fish]
        if len(marking) != 1:
            return None
        later = slice(marking[0] + 1, -1)
        return marking[0] if list(self.removals[later]) == list(self.caught[later]) else None

    @property
    def effort_is_even(self) -> bool:
        return self.effort is None or min(self.effort) == max(self.effort)

    def capture_probability(self, fish: float) -> float:
        """The share of the fish present that an average pass caught."""
        return sum(self.caught) / sum(fish - gone for gone in before_each(self.removals))

    def fault(self) -> str:
        """Why no method could use these counts, or ''."""
        return self._misshapen() or self._impossible() or self._empty()

    def _misshapen(self) -> str:
        given = (self.caught, self.recaptured, self.marked, self.removed)
        counts = [column for column in given if column is not None]
        if any(len(column) != len(self) for column in (*counts, self.effort or self.caught)):
            return "Each pass needs all of its counts."
        if not 2 <= len(self) <= MOST_PASSES:
            return f"An estimate needs from 2 to {MOST_PASSES} passes, not {len(self):,}."
        if not all(0 <= fish <= MOST_FISH and fish % 1 == 0 for each in counts for fish in each):
            return f"A count of fish must be a whole number from 0 to {MOST_FISH:,}."
        if not all(1e-9 < effort < 1e12 for effort in self.effort or ()):
            return "Each pass needs an effort above 0."
        return ""

    def _impossible(self) -> str:
        columns = self.caught, self.recaptures, self.releases, self.removals, self.marks_at_large
        for number, counts in enumerate(zip(*columns, strict=True), 1):
            caught, recaptured, released, removed, at_large = counts
            if recaptured > caught:
                return f"Pass {number} has {recaptured:,} recaptures among {caught:,} fish caught."
            if min(released, removed) < 0 or released + removed > caught:
                return f"Pass {number} marked or removed more than the {caught:,} fish it caught."
            if recaptured > at_large:
                return f"Pass {number} has {recaptured:,} recaptures of {at_large:,} marked fish."
        return ""

    def _empty(self) -> str:
        if not any(self.caught):
            return "No fish were caught, which cannot tell an empty reach from gear that missed."
        if not self.uses_marks and list(self.removals[:-1]) != list(self.caught[:-1]):
            return "Fish went back unmarked, so a later pass may have caught them again."
        return ""


def before_each(counts: Sequence[int]) -> list[int]:
    return [0, *accumulate(counts[:-1])]


def _less(counts: Sequence[int], others: Sequence[int]) -> list[int]:
    return [count - other for count, other in zip(counts, others, strict=True)]
