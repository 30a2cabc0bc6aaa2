"""A season's fish in classes of whole ages, each just wide enough for a sound estimate."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError
from ...parameters import AGES
from ...scenario.scenario import Scenario
from ..abundance.captures import Capture, count_passes
from ..abundance.interval import Estimate
from ..abundance.methods import FEW_RECAPTURES, Abundance, abundance
from .fish import age_edges

WIDEST_CV = 0.3  # of a class that is estimated without marks


@dataclass(frozen=True)
class AgeClass:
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
        """Different fish."""
        return sum(capture.fish for capture in self.captures if not capture.recaptured)

    @property
    def removed(self) -> int:
        return sum(self.found.passes.removals)


def least_covered(scenario: Scenario, captures: Sequence[Capture], asked: float) -> float:
    """The least length that an estimate can cover: no shorter fish were marked, or caught."""
    marked = [capture for capture in captures if capture.marked and not capture.removed]
    lengths = [each.length for each in marked or captures if each.length is not None]
    if not lengths:
        raise InputError("No fish in the passes has a length, so none can be given an age.")
    shortest = math.floor(min(lengths))
    return max(asked, shortest, age_edges(scenario)[0])


def age_classes(
    scenario: Scenario, captures: Sequence[Capture], passes: int, pooled: bool
) -> list[AgeClass]:
    """From the youngest age caught, up. The oldest ages join the last sound class."""
    edges = age_edges(scenario)
    by_age: list[list[Capture]] = [[] for _ in AGES]
    for capture in captures:
        by_age[bisect_right(edges, capture.length or 0)].append(capture)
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
