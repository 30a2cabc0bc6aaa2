"""What it is to meet the goal. Every analysis and sentence goes by this.

A census is shaped (year, ...), and years count the start as 1. A year with no count is NaN, which
is never at the goal. A river is at its goal in a year when every reach is at its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..model.draws import Array
from ..scenario.census import Census
from ..scenario.scenario import Scenario

Met = NDArray[np.bool_]


@dataclass(frozen=True)
class Goal:
    """Touched: at or below the density once, by `year`. Held: in each of `hold` years from then."""

    density: float  # fish/ha
    year: int
    hold: int

    @classmethod
    def at_the_end(cls, scenario: Scenario) -> Self:
        """Held through the last years of the scenario's run."""
        years = scenario["simulation.years"]
        counted = years - Census.of(scenario).uncounted_years(scenario)
        hold = min(scenario["management.hold_years"], counted)
        return cls(scenario["management.goal"], years - hold + 1, hold)

    @property
    def last_year(self) -> int:
        return self.year + self.hold - 1

    def calendar_years(self, scenario: Scenario) -> range:
        """Those in which it must be held."""
        first = scenario["simulation.start_year"] + self.year - 1
        return range(first, first + self.hold)

    def met_by_year(self, census: Array) -> Met:
        return census <= self.density

    @staticmethod
    def met_in_every_reach(river: Scenario, by_reach: Sequence[Array] | Array) -> Met:
        """By year, from the census of each reach."""
        pairs = zip(river.reaches, by_reach, strict=True)
        met: Met = reduce(and_, (census <= reach["management.goal"] for reach, census in pairs))
        return met

    def touched(self, census: Array) -> Met:
        return self.touched_in(self.met_by_year(census))

    def held(self, census: Array) -> Met:
        return self.held_in(self.met_by_year(census))

    def touched_in(self, met: Met) -> Met:
        touched: Met = np.logical_or.reduce(met[: self.year])
        return touched

    def held_in(self, met: Met) -> Met:
        held: Met = np.logical_and.reduce(met[self.year - 1 : self.last_year])
        return held

    def years_to_touch(self, census: Array) -> Array:
        return first_year(self.met_by_year(census))


def first_year(met: Met) -> Array:
    """The first year that is true in the whole run; infinity where there is none."""
    return np.where(met.any(axis=0), met.argmax(axis=0) + 1, np.inf)
