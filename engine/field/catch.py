"""Starting densities, exploitation and the length-weight curve, from a catch."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import linear_regression
from typing import Any, NamedTuple

from ..errors import InputError
from ..parameters import AGES, PARAMETERS
from ..results import Table
from ..scenario.scenario import Scenario
from ..text import count, figure, plain

FEWEST_WEIGHTS = 5


class Fish(NamedTuple):
    length: float | None  # mm; None for fish that were counted but not measured
    number: int = 1
    weight: float | None = None  # g
    removed: float | None = None  # how many of them were taken out


def chapman(marked: int, caught: int, recaptured: int) -> int:
    """Chapman's mark-recapture estimate of abundance."""
    if not (marked > 0 and caught > 0 and 0 <= recaptured <= min(marked, caught)):
        raise InputError(
            f"Marked ({marked}) and caught ({caught}) must be above 0, and recaptured "
            f"({recaptured}) from 0 to the smaller of them."
        )
    return round((marked + 1) * (caught + 1) / (recaptured + 1) - 1)


def abundance_from(given: float | None, marks: Sequence[int | None]) -> float | None:
    """The estimate given, or Chapman's from marked, caught and recaptured."""
    known = [number for number in marks if number is not None]
    if known and (given is not None or len(known) < 3):
        raise InputError(
            "Give an abundance, or all of marked, caught and recaptured, but not both."
        )
    if given is not None and not 0 < given <= 1e12:
        raise InputError(f"The abundance must be above 0 and at most 1e12, not {plain(given)}.")
    return chapman(*known) if known else given


def age_edges(scenario: Scenario) -> list[float]:
    """The least length of ages 1 to 10: their bounds, or halfway between their means."""
    lengths = scenario["ages.length"]
    if scenario["size.lengths_are"] == "lower_bounds":
        return list(lengths[1:])
    return [(younger + older) / 2 for younger, older in pairwise(lengths)]


@dataclass
class CatchAges:
    scenario: Scenario
    abundance: float | None
    counts: list[float]
    removed: list[float] | None
    weight_curve: tuple[float, float] | None
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, int] = field(default_factory=dict)  # rows, by reason

    @property
    def wants_after_removal(self) -> bool:
        """Whether removals are known, and the scenario's first census comes after them."""
        return (
            bool(self.removed and self.abundance)
            and self.scenario["management.removal_timing"] == "before_spawning"
        )

    def in_reach(self, age: int) -> float | None:
        return self.abundance and self.abundance * self.counts[age] / sum(self.counts)

    def rate(self, age: int) -> float | None:
        present = self.in_reach(age)
        return min(self.removed[age] / present, 1) if present and self.removed else None

    def density(self, age: int, after_removal: bool = False) -> float | None:
        present = self.in_reach(age)
        if present is None:
            return None
        left = 1 - (self.rate(age) or 0) if after_removal else 1
        return present * left / self.scenario.reach.factor("reach")

    def rows(self, unit: str) -> list[dict[str, Any]]:
        def in_unit(density: float | None) -> float | None:
            return density and density * self.scenario.reach.factor(unit)

        return [
            {
                "age": age,
                "count": self.counts[age],
                "density": in_unit(self.density(age)),
                "exploitation": self.rate(age),
                "density_after_removal": in_unit(self.density(age, True)) if self.removed else None,
            }
            for age in AGES
        ]

    def table(self, unit: str) -> Table:
        return Table.of(self.rows(unit))

    def summary(self, unit: str) -> dict[str, Any]:
        a, b = self.weight_curve or (None, None)
        return {
            "abundance": self.abundance,
            "ages": self.rows(unit),
            "weight_a": a,
            "weight_b": b,
            "left_out": [{"reason": why, "rows": rows} for why, rows in self.left_out.items()],
            "notes": self.notes,
        }

    def _densities(self, after_removal: bool) -> list[float]:
        if self.abundance is None:
            raise InputError("Densities need an abundance, or marked, caught and recaptured.")
        if after_removal and not self.removed:
            raise InputError("Densities after removal need the fish removed.")
        return [self.density(age, after_removal) or 0 for age in AGES]

    def apply(self, after_removal: bool = False) -> Scenario:
        """The scenario with whatever the catch gives. What was measured is not adjusted."""
        values: dict[str, object] = {}
        if self.abundance is not None or not self.weight_curve:
            values = {"ages.start": self._densities(after_removal), "adjust.start": 1}
        for age in AGES:
            if (rate := self.rate(age)) is not None:
                values[f"ages.exploitation.{age}"] = rate
                values[f"adjust.{'spring' if age else 'fall'}_exploitation"] = 1
                if rate:
                    values[f"ages.exploited.{age}"] = True
        if self.weight_curve:
            values["size.weight_a"], values["size.weight_b"] = self.weight_curve
        return self.scenario.with_values(values)

    def as_estimate(self, year: int | None, after_removal: bool = False) -> Scenario:
        """The scenario with this catch's density of ages 1 and up as one year's field estimate."""
        if year is None:
            raise InputError("A field estimate needs its year.")
        total = sum(self._densities(after_removal)[1:])
        return self.scenario.with_estimates({**self.scenario.estimates, year: total})


def _weight_curve(catch: Sequence[Fish], notes: list[str]) -> tuple[float, float] | None:
    # The weight of a row of several fish could be their mean or their total.
    weighed = [
        (math.log(f.length), math.log(f.weight))
        for f in catch
        if f.length and f.weight and f.number == 1
    ]
    if len(weighed) < FEWEST_WEIGHTS or len({length for length, _ in weighed}) < 3:
        if any(fish.weight for fish in catch):
            notes.append(f"A length-weight curve takes {FEWEST_WEIGHTS} single fish of 3 lengths.")
        return None
    b, log_a = linear_regression(*zip(*weighed, strict=True))
    power, scale = PARAMETERS["size.weight_b"], PARAMETERS["size.weight_a"]
    if not (power.low <= b <= power.high and math.log(scale.low) <= log_a <= 0):
        notes.append(f"The weights are not used: they give an unlikely power of {figure(b)}.")
        return None
    notes.append(f"The length-weight curve is fitted to {count(len(weighed), 'weight')}.")
    return math.exp(log_a), b


def _listed(ages: Iterable[int]) -> str:
    return ", ".join(map(str, ages))


def _cautions(found: CatchAges) -> Iterator[str]:
    counts = found.counts
    if counts[0] > 0.9 * sum(counts):
        yield "Nearly every fish is age 0. Check the unit of the lengths."
    if not found.abundance:
        return
    if found.abundance < sum(counts):
        yield "The abundance is below the number of fish in the catch."
    if empty := _listed(age for age in AGES[1:] if not counts[age]):
        rates = ", and keep their exploitation rates" if found.removed else ""
        yield f"Ages with no fish in the catch ({empty}) start at 0{rates}."
    if found.removed:
        yield from _rate_cautions(found)


def _rate_cautions(found: CatchAges) -> Iterator[str]:
    counts = found.counts
    if few := _listed(age for age in AGES if 0 < counts[age] < 10):
        yield f"These ages' rates rest on fewer than 10 fish: {few}."
    if counts[0]:
        yield "The model applies the rate of age 0 in the fall."
    if found.scenario["effort.method"] != "rates":
        yield "The rates will have no effect while removal is set by effort."
    elif any(key.startswith("ages.exploitation") for key in found.scenario.schedules):
        yield "Where a rate has a schedule, that schedule still applies."


def _by_age(
    scenario: Scenario, catch: Sequence[Fish], notes: list[str]
) -> tuple[list[float], list[float]]:
    """The fish caught and the fish removed at each age."""
    edges = age_edges(scenario)
    counts: list[float] = [0 for _ in AGES]
    taken = [0.0 for _ in AGES]
    for fish in catch:
        if fish.length is not None:
            age = bisect_right(edges, fish.length)
            counts[age] += fish.number
            taken[age] += fish.removed or 0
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


def catch_ages(
    scenario: Scenario, catch: Sequence[Fish], abundance: float | None, removed: float | None = None
) -> CatchAges:
    """Ages by the scenario's lengths. `removed`, a total, is shared out as the catch is."""
    notes: list[str] = []
    counts, taken = _by_age(scenario, catch, notes)
    if removed is not None:
        if removed < 0:
            raise InputError(f"The fish removed cannot be {plain(removed)}.")
        taken = [removed * number / sum(counts) for number in counts]
    known = removed is not None or any(fish.removed is not None for fish in catch)
    found = CatchAges(
        scenario, abundance, counts, taken if known else None, _weight_curve(catch, notes), notes
    )
    for age in AGES:
        if (present := found.in_reach(age)) and taken[age] > present * (1 + 1e-9):
            raise InputError(
                f"{figure(taken[age])} fish of age {age} were removed, but the abundance leaves "
                f"only {figure(present)} of that age in the reach. Check the abundance."
            )
    notes += _cautions(found)
    return found
