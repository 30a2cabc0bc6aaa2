"""The fish of a catch, and their ages by a scenario's lengths."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...errors import InputError
from ...parameters import AGES
from ...scenario.scenario import Scenario


class Fish(NamedTuple):
    length: float | None  # mm; None for fish that were counted but not measured
    number: int = 1
    weight: float | None = None  # g
    removed: float | None = None  # how many of them were taken out


def age_edges(scenario: Scenario) -> list[float]:
    """The least length of ages 1 to 10: their bounds, or halfway between their means."""
    lengths = scenario["ages.length"]
    if scenario["size.lengths_are"] == "lower_bounds":
        return list(lengths[1:])
    return [(younger + older) / 2 for younger, older in pairwise(lengths)]


def measured_by_age(
    scenario: Scenario, catch: Sequence[Fish], amount: Callable[[Fish], float]
) -> list[float]:
    """The sum of some amount over the measured fish of each age."""
    edges = age_edges(scenario)
    sums: list[float] = [0 for _ in AGES]
    for fish in catch:
        if fish.length is not None:
            sums[bisect_right(edges, fish.length)] += amount(fish)
    return sums


def tally(
    scenario: Scenario, catch: Sequence[Fish], notes: list[str]
) -> tuple[list[float], list[float]]:
    """The fish caught and the fish removed at each age."""
    counts = measured_by_age(scenario, catch, lambda fish: fish.number)
    taken = measured_by_age(scenario, catch, lambda fish: fish.removed or 0)
    unmeasured = [fish for fish in catch if fish.length is None]
    number, measured = sum(fish.number for fish in unmeasured), sum(counts)
    if not measured:
        why = "none was measured" if number else "every count is 0"
        raise InputError(f"The catch has no fish to give ages to: {why}.")
    if number:
        notes.append(
            f"Not measured: {number:,} fish, shared among ages as the {measured:,} measured are."
        )
        removed = sum(fish.removed or 0 for fish in unmeasured)
        for age in AGES:
            share = counts[age] / measured
            counts[age] += number * share
            taken[age] += removed * share
    return counts, taken


def listed(ages: Iterable[int]) -> str:
    return ", ".join(map(str, ages))
