"""What it is to meet the goal. Every analysis and sentence goes by this.

A census is shaped (year, ...), and years count the start as 1. A year with no count is NaN, which
is never at the goal.
"""

from dataclasses import dataclass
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

    def touched_by_year(self, census: Array) -> Met:
        return np.logical_or.accumulate(self.met_by_year(census))

    def touched(self, census: Array) -> Met:
        touched: Met = self.touched_by_year(census)[self.year - 1]
        return touched

    def held(self, census: Array) -> Met:
        held: Met = np.logical_and.reduce(self.met_by_year(census[self.year - 1 : self.last_year]))
        return held

    def years_to_touch(self, census: Array) -> Array:
        """The first year at the goal in the whole run; infinity where there is none."""
        met = self.met_by_year(census)
        return np.where(met.any(axis=0), met.argmax(axis=0) + 1, np.inf)
