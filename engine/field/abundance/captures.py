"""Single fish, counted into passes and length classes."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .methods import Abundance, abundance
from .passes import Passes

CLASS_EDGES = (100.0, 200.0)  # mm: the upper Colorado program's juveniles, subadults and adults


class Capture(NamedTuple):
    """One fish in the hand, or a batch of fish that are alike."""

    place: int  # of its pass in the season's order, from 0
    length: float | None = None  # mm
    tag: str = ""
    recaptured: bool | None = None  # None leaves it to the tag
    removed: bool = False
    marked: bool = False  # whether it went back with a mark, old or new
    fish: int = 1


class LengthClass(NamedTuple):
    shortest: float  # mm
    under: float | None  # None for the longest fish
    abundance: Abundance


def matched(captures: Iterable[Capture]) -> list[Capture]:
    """One season's captures, with each recapture known from its tag.

    A tag from another season is no recapture, a fish counts once in a pass, and it keeps its
    first length so that it cannot grow into a class where it was never marked.
    """
    latest: dict[str, Capture] = {}
    kept: list[Capture | None] = []
    position: dict[str, int] = {}
    for capture in sorted(captures, key=lambda each: each.place):
        if not capture.tag:
            kept.append(capture)
            continue
        known = capture._replace(recaptured=False)
        if earlier := latest.get(capture.tag):
            again = earlier.place == capture.place
            recaptured = earlier.recaptured if again else True
            known = capture._replace(recaptured=recaptured, length=earlier.length or capture.length)
            if again:
                kept[position[capture.tag]] = None
        latest[capture.tag], position[capture.tag] = known, len(kept)
        kept.append(known)
    return [capture for capture in kept if capture]


def count_passes(captures: Iterable[Capture], passes: int) -> Passes:
    """The totals of captures that have been `matched`."""
    caught, recaptured, marked, removed = ([0] * passes for _ in range(4))
    for capture in captures:
        caught[capture.place] += capture.fish
        if capture.recaptured:
            recaptured[capture.place] += capture.fish
        if capture.removed:
            removed[capture.place] += capture.fish
        elif capture.marked:
            marked[capture.place] += capture.fish
    return Passes(caught, recaptured, marked, removed)


def by_length(
    captures: Iterable[Capture], passes: int, edges: Sequence[float] = CLASS_EDGES
) -> list[LengthClass]:
    """An estimate for each class that had fish, from captures that have been `matched`.

    The classes' capture probabilities are the gear's selectivity. Unmeasured fish are left out.
    """
    classes: list[list[Capture]] = [[] for _ in range(len(edges) + 1)]
    for capture in captures:
        if capture.length is not None:
            classes[bisect_right(edges, capture.length)].append(capture)
    return [
        LengthClass(shortest, under, abundance(count_passes(fish, passes)))
        for shortest, under, fish in zip([0.0, *edges], [*edges, None], classes, strict=True)
        if fish
    ]
