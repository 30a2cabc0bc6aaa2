"""Which fish count, and when. Densities, the goal and every sentence go by this."""

import math
from dataclasses import dataclass, field
from itertools import product
from typing import Self

from ..text import plain
from .history import upper_edge
from .scenario import Scenario
from .units import ADULT_MM as ADULT_MM

_PER = {"ha": "a hectare", "rkm": "a km", "rmi": "a mile"}


@dataclass(frozen=True)
class Census:
    min_length: float  # mm; the fish are of age 1 and up in any case
    before_removal: bool  # in spring
    max_length: float | None = field(default=None, kw_only=True)  # mm; None is no limit

    @classmethod
    def of(cls, scenario: Scenario) -> "Census":
        """Return the census of `scenario`. It is before any removal that follows spawning."""
        by_reach = tuple(
            cls(
                reach["census.min_length"],
                reach["census.before_removal"] or _removes_after_spawning(reach),
            )
            for reach in scenario.reaches
        )
        return by_reach[0] if len(set(by_reach)) == 1 else MixedCensus(0, False, by_reach)

    @classmethod
    def of_estimate(cls, scenario: Scenario, year: int) -> Self:
        """Return the census of the field estimate of `year`: by default, ages 1+ at spawning."""
        timing = scenario.history.get("timing", {}).get(year)
        before = timing == "before" if timing else _removes_after_spawning(scenario)
        return cls(scenario.history.get("min_length", {}).get(year, 0), before)

    @property
    def under(self) -> float:
        """The length in mm that these fish stop short of, which may be infinite."""
        return upper_edge(self.max_length)

    @property
    def is_all_sizes(self) -> bool:
        return not self.min_length and self.max_length is None

    @property
    def fish(self) -> str:
        if self.max_length is not None:
            if not self.min_length:
                return f"under {plain(self.under, 4)} mm"
            return f"{plain(self.min_length, 4)}-{plain(self.max_length, 4)} mm"
        return f"{plain(self.min_length, 4)} mm and over" if self.min_length else "ages 1 and up"

    @property
    def noun(self) -> str:
        """What a biologist calls these fish: 'adults', 'bass' or 'bass over 150 mm'."""
        if self.max_length is not None:
            return f"bass of {self.fish}" if self.min_length else f"bass {self.fish}"
        if self.min_length == ADULT_MM:
            return "adults"
        return f"bass over {plain(self.min_length, 4)} mm" if self.min_length else "bass"

    @property
    def timing(self) -> str:
        return "before removal" if self.before_removal else "after removal"

    @property
    def brief(self) -> str:
        """For the axis of a narrow chart: 'age 1+, after removal'."""
        if self.max_length is not None:
            return str(self)
        fish = f"{plain(self.min_length, 4)}+ mm" if self.min_length else "age 1+"
        return f"{fish}, {self.timing}"

    def __str__(self) -> str:
        return f"{self.fish}, {self.timing}"

    def uncounted_years(self, scenario: Scenario) -> int:
        """Return 1 if `scenario` opens after the removal that this count precedes, else 0."""
        return int(self.before_removal and not all(map(_removes_after_spawning, scenario.reaches)))


@dataclass(frozen=True)
class MixedCensus(Census):
    """The census of a river whose reaches count different fish, or at different times."""

    by_reach: tuple[Census, ...]

    @property
    def fish(self) -> str:
        return _shared({census.fish for census in self.by_reach}, "sizes vary by reach")

    @property
    def timing(self) -> str:
        return _shared({census.timing for census in self.by_reach}, "timing varies by reach")

    @property
    def brief(self) -> str:
        return "each reach's own count"

    def uncounted_years(self, scenario: Scenario) -> int:
        pairs = zip(self.by_reach, scenario.reaches, strict=True)
        return max(census.uncounted_years(reach) for census, reach in pairs)


def density_unit(scenario: Scenario, unit: str) -> str:
    """Name `unit` with the fish that `scenario` counts, as in 'adults a mile'."""
    whole = "in the river" if scenario.members else "in the reach"
    return f"{Census.of(scenario).noun} {_PER.get(unit, whole)}"


def goal_unit(scenario: Scenario) -> str:
    """Find the unit in which the goal of `scenario` is a round number, or else give hectares."""
    reaches = scenario.reaches
    if not all(each.reach.has_length for each in reaches):
        return "ha"
    goals = {
        unit: [each["management.goal"] * each.reach.factor(unit) for each in reaches]
        for unit in ("ha", "rmi", "rkm", "reach")
    }
    # A total comes last, since 25 a mile over 12 miles is a rounder 300 only by chance.
    for units in (("ha", "rmi", "rkm"), ("reach",)):
        for digits, unit in product((1, 2, 3), units):
            if all(_is_round(goal, digits) for goal in goals[unit]):
                return unit
    return "ha"


def _is_round(number: float, digits: int) -> bool:
    return math.isclose(number, float(f"{number:.{digits}g}"), rel_tol=1e-6)


def _shared(words: set[str], otherwise: str) -> str:
    return words.pop() if len(words) == 1 else otherwise


def _removes_after_spawning(scenario: Scenario) -> bool:
    return bool(scenario["management.removal_timing"] == "after_spawning")
