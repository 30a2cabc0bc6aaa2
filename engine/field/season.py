"""Derive starting densities, catchability and field estimates from a season's passes."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from ..model import size
from ..model.inputs import Inputs
from ..parameters import AGES
from ..scenario.effort import complete, in_passes
from ..scenario.scenario import Scenario
from ..text import Caution, count, percent, plain
from .abundance import Capture, count_passes
from .catch import (
    BY_SCENARIO,
    UNCORRECTED,
    CatchAges,
    CatchSample,
    Fish,
    ReachAbundance,
    Selectivity,
    age_edges,
    capture,
    listed,
    measured_by_age,
    removal_rates,
    weight_curve,
)
from .estimators import FEW_RECAPTURES, NAMES, Abundance, Estimate, abundance, added

WIDEST_CV = 0.3  # of a class that is estimated without marks


@dataclass(frozen=True)
class AgeClass:
    """A run of whole ages, just wide enough for a sound estimate."""

    ages: range
    captures: Sequence[Capture]
    found: Abundance

    @property
    def estimate(self) -> Estimate:
        if not self.found.best:
            raise InputError(self.found.reason)
        return self.found.best

    @property
    def is_sound(self) -> bool:
        passes, best = self.found.passes, self.found.best
        if best is None or best.cv is None:
            return False
        if passes.uses_marks:
            return sum(passes.recaptures) >= FEW_RECAPTURES
        return best.cv <= WIDEST_CV

    @property
    def seen(self) -> int:
        """The number of different fish caught."""
        return sum(capture.fish for capture in self.captures if not capture.recaptured)

    @property
    def removed(self) -> int:
        return sum(self.found.passes.removals)


def least_covered(scenario: Scenario, captures: Sequence[Capture], asked: float) -> float:
    """Find the shortest fish marked (or else caught), but no less than `asked` or age 1."""
    marked = [capture for capture in captures if capture.marked and not capture.removed]
    lengths = [each.length for each in marked or captures if each.length is not None]
    if not lengths:
        raise InputError("No fish in the passes has a length, so none can be given an age.")
    shortest = math.floor(min(lengths))
    return max(asked, shortest, age_edges(scenario)[0])


def age_classes(
    scenario: Scenario, captures: Sequence[Capture], passes: int, pooled: bool
) -> list[AgeClass]:
    """Group `captures` into classes of ages with sound estimates, or into one if `pooled`.

    They run from the youngest age caught. The oldest ages join the last sound class.
    """
    edges = age_edges(scenario)
    by_age: list[list[Capture]] = [[] for _ in AGES]
    for caught in captures:
        by_age[bisect_right(edges, caught.length or 0)].append(caught)
    uses_marks = count_passes(captures, passes).uses_marks

    def of(ages: range) -> AgeClass:
        fish = [capture for age in ages for capture in by_age[age]]
        return AgeClass(ages, fish, abundance(count_passes(fish, passes)))

    youngest = first = next(age for age in AGES if by_age[age])
    if pooled:
        return [of(range(youngest, len(AGES)))]
    classes = []
    for age in AGES[youngest:]:
        tried = of(range(first, age + 1))
        if tried.is_sound and tried.found.passes.uses_marks == uses_marks:
            classes.append(tried)
            first = age + 1
    while first < len(AGES):
        last = of(range(classes.pop().ages.start if classes else youngest, len(AGES)))
        if last.is_sound or not classes:
            return [*classes, last]
    return classes


HIGHEST_RATE = 0.99  # a season that seems to have taken every fish has not shown that it can
LEAST_SHARE = 0.5  # of an age that must be long enough to count, for the count to stand for it


@dataclass
class Season(CatchAges):
    """A catch by age, from a season's passes. `present` holds only the fish estimated."""

    classes: Sequence[AgeClass] = ()
    removal_passes: int = 0
    covered: list[float] = field(default_factory=list)  # the share of each age that is long enough

    @property
    def sampled(self) -> list[int]:
        """The ages that the season speaks for. The others keep the scenario's values."""
        return [age for age in AGES[1:] if self.covered[age] >= LEAST_SHARE]

    def _gaps(self) -> Iterator[str]:
        if unsampled := listed(age for age in AGES[1:] if age not in self.sampled):
            yield (
                f"Ages mostly under {plain(self.min_length, 4)} mm ({unsampled}) were not sampled. "
                "The catch left their density and removal as they were; check that those suit."
            )

    def rate(self, age: int) -> float | None:
        rate = super().rate(age) if age in self.sampled else None
        return rate and min(rate, HIGHEST_RATE)

    def catchability(self, age: int) -> float | None:
        rate = self.rate(age)
        cv = self.scenario["effort.catchability_cv"]
        return rate and complete(None, self.removal_passes, rate, cv=cv).capture

    def density(self, age: int, after_removal: bool = False) -> float | None:
        """Return the density of all of `age`, with its fish that were too short to count."""
        if age not in self.sampled:
            return None
        return (super().density(age, after_removal) or 0) / self.covered[age]

    def rows(self, unit: str) -> list[dict[str, Any]]:
        return [row | {"catchability": self.catchability(row["age"])} for row in super().rows(unit)]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        classes = [
            {
                "first_age": each.ages[0],
                "last_age": each.ages[-1],
                "method": each.estimate.method,
                "estimate": each.estimate.estimate,
                "low": each.estimate.low,
                "high": each.estimate.high,
            }
            for each in self.classes
        ]
        return super().summary(unit) | {"passes": self.removal_passes, "classes": classes}

    def apply(self, after_removal: bool = False) -> Scenario:
        """Return the scenario as the season left it. Its own timing says when year 1 opens."""
        scenario = self._with_removal(self.scenario) if self.removed else self.scenario
        start = [density * scenario["adjust.start"] for density in scenario["ages.start"]]
        for age in self.sampled:
            start[age] = self.density(age, self.wants_after_removal)
        values = self.weight_values() | {"ages.start": start, "adjust.start": 1}
        if self.year is None:
            return scenario.with_values(values)
        scenario = scenario.with_values(values | {"simulation.start_year": self.year})
        return self._with_estimate(scenario, self.year, after_removal=False)

    def _with_removal(self, scenario: Scenario) -> Scenario:
        measured = {"adjust.catchability": 1}  # what the passes took needs no multiplier
        scenario = scenario.with_schedule("adjust.catchability", None).with_values(measured)
        if scenario["effort.method"] not in ("rates", "passes"):
            rates = {"effort.method": "rates", "ages.exploitation": removal_rates(scenario)}
            scenario = scenario.with_values(rates | {"adjust.fall_exploitation": 1})
        if scenario["effort.method"] == "rates":
            one_fall_pass = {"ages.catchability.0": scenario["ages.exploitation.0"]}  # unrounded
            scenario = in_passes(scenario, self.removal_passes).with_values(one_fall_pass)
        values = self._rate_values() | {"effort.spring": self.removal_passes}
        for age in AGES:
            if (catchability := self.catchability(age)) is not None:
                values[f"ages.catchability.{age}"] = catchability
        if scenario["effort.density_power"]:  # catchability was measured at this density
            values["effort.reference_density"] = sum(self.density(age) or 0 for age in AGES)
        for key in scenario.schedules.keys() & values.keys():
            scenario = scenario.with_schedule(key, None)
        return scenario.with_values(values)

    def selectivity_by_class(self) -> Selectivity:
        """Make the selectivity that the classes imply, for an abundance from elsewhere."""
        # A plain catch counts a recaptured fish each time, and so must this.
        fish = [Fish(one.length, one.fish) for each in self.classes for one in each.captures]
        handled = measured_by_age(self.scenario, fish, lambda one: one.number)
        caught = [age for age in AGES if handled[age]]
        present = self.present or []

        def mix(sample: CatchSample) -> list[float]:
            nearest = [min(caught, key=lambda other: abs(other - age)) for age in AGES]
            return [
                number * present[like] / handled[like]
                for number, like in zip(sample.counts, nearest, strict=True)
            ]

        return Selectivity(self.selectivity.name, self.selectivity.sentence, mix)


def season(
    scenario: Scenario,
    captures: Sequence[Capture],
    passes: int,
    *,
    weighed: Sequence[Fish] = (),
    selectivity: Selectivity | None = None,
    min_length: float = 0,
    year: int | None = None,
) -> Season:
    """Estimate the fish at each age from `captures`, which have been `matched`.

    With no `selectivity`, each length class is estimated separately. `weighed` gives the length-
    weight curve, and fish under `min_length` mm are left out.
    """
    least = least_covered(scenario, captures, min_length)
    measured = [each for each in captures if each.length is not None and each.length >= least]
    if not measured:
        raise InputError(f"No fish in the passes is {plain(least)} mm or over.")
    classes = age_classes(scenario, measured, passes, pooled=selectivity is not None)
    notes = list(_set_aside(captures, least))
    unmeasured = sum(each.fish for each in captures if each.length is None and not each.recaptured)
    times = 1 + unmeasured / sum(each.seen for each in classes)
    selectivity = selectivity or _by_classes(scenario, classes)
    counts, taken, present = _by_age(scenario, classes, selectivity, times)
    removal_passes = _removal_passes(measured, passes)
    covered = size.share_at_least(Inputs([scenario], range(1), {}), least)[0, :, 0, 0]
    found = Season(
        scenario,
        _total(classes, times),
        counts,
        taken if removal_passes else None,
        present,
        weight_curve(scenario, weighed, notes),
        selectivity,
        least,
        year,
        notes=notes,
        classes=classes,
        removal_passes=removal_passes,
        covered=covered.tolist(),
    )
    notes[:0] = [*_what_it_sets(found), *_what_it_leaves(found)]
    return found


def _total(classes: Sequence[AgeClass], times: float) -> ReachAbundance:
    estimates = [each.estimate for each in classes]
    methods = " and ".join(dict.fromkeys(NAMES[each.method] for each in estimates))
    cautions = dict.fromkeys(caution for each in classes for caution in each.found.cautions)
    return ReachAbundance.of(added(estimates), methods, tuple(cautions), times)


def _by_age(
    scenario: Scenario, classes: Sequence[AgeClass], within: Selectivity, times: float
) -> tuple[list[float], list[float], list[float]]:
    """Count the fish seen, removed and present at each age, scaled by `times`.

    A few old fish would give a wild rate of their own, so each age takes its class's share removed.
    """
    counts, taken, present = ([0.0 for _ in AGES] for _ in range(3))
    for each in classes:
        fish = [Fish(one.length, one.fish) for one in each.captures if not one.recaptured]
        seen = measured_by_age(scenario, fish, lambda one: one.number)
        in_reach = within.in_reach(CatchSample(scenario, fish, seen, each.estimate.estimate))
        for age in each.ages:
            counts[age] = seen[age] * times
            taken[age] = counts[age] * each.removed / each.seen
            present[age] = in_reach[age] * times
    return counts, taken, present


def _removal_passes(captures: Sequence[Capture], passes: int) -> int:
    """Count the passes that removed most of their catch, and not just a few in handling."""
    totals = count_passes(captures, passes)
    pairs = zip(totals.removals, totals.caught, strict=True)
    return sum(removed > caught / 2 for removed, caught in pairs)


def _by_classes(scenario: Scenario, classes: Sequence[AgeClass]) -> Selectivity:
    """Choose the selectivity within `classes`: that of `scenario`, if it takes every age."""
    takes_all = all(capture(scenario)[classes[0].ages.start :])
    within = BY_SCENARIO if takes_all else UNCORRECTED
    if len(classes) == 1:
        ages = (
            "follow the scenario's own catch" if takes_all else "are not corrected for selectivity"
        )
        warning = Caution(
            "The catch had too few fish for estimates by length class, so its abundance may be "
            f"low. Its ages {ages}."
        )
        return Selectivity(within.name, warning, within.mix)
    sentence = f"Corrected for selectivity by separate estimates for {len(classes)} length classes."
    if takes_all and any(len(each.ages) > 1 for each in classes):
        sentence += " Within a class, ages differ as the scenario's own catch does."
    return Selectivity("classes", sentence, within.mix)


def _set_aside(captures: Sequence[Capture], least: float) -> Iterator[str]:
    if short := sum(each.fish for each in captures if each.length and each.length < least):
        yield (
            f"Not in the estimate: {short:,} fish under {plain(least, 4)} mm, which are age 0, "
            "shorter than any marked, or under the least length asked for."
        )
    if unmeasured := sum(each.fish for each in captures if each.length is None):
        yield f"Not measured: {unmeasured:,} fish, shared among ages as the measured ones are."


def _what_it_sets(found: Season) -> Iterator[str]:
    opens = "after" if found.wants_after_removal else "before"
    if found.year:
        yield f"The projection starts in {found.year}, from the fish {opens} this season's removal."
    else:
        yield (
            f"The projection starts from the fish {opens} this season's removal. With no year "
            "(--year), the start year stays and no field estimate is stored."
        )
    if found.removed:
        passes = count(found.removal_passes, "pass")
        yield f"Spring removal is set to this season's {passes}. Fall removal keeps its rate."
    else:
        yield "No pass removed most of its catch, so the scenario's removal stays as it is."
    if (
        found.year not in (None, found.scenario["simulation.start_year"])
        and found.scenario.schedules
    ):
        yield "Schedules count from the start year, so they move with it."


def _what_it_leaves(found: Season) -> Iterator[str]:
    least = plain(found.min_length, 4)
    youngest = found.sampled[0] if found.sampled else 0
    if youngest and found.covered[youngest] < 0.995:
        yield (
            f"Age {youngest} is scaled up, since the model has "
            f"{percent(found.covered[youngest])} of it at {least} mm and over."
        )
    if empty := listed(age for age in found.sampled if not found.counts[age]):
        yield f"Ages with no fish in the catch ({empty}) start at 0, and keep their removal."
    if len(found.classes[0].ages) > 1 and len(found.classes) > 1:
        yield (
            f"Ages {listed(found.classes[0].ages)} had to share one estimate, which runs low if "
            "the youngest are much harder to catch."
        )
