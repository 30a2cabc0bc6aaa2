"""Lays a plan's passes on a scenario's years, and says which censuses judge it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.draws import Array
from ...model.simulation import Observer, simulate
from ...progress import Progress
from ...scenario.census import Census
from ...scenario.scenario import Scenario
from ...scenario.schedule import Schedule
from .budget import Budget, by_season
from .gear import by_passes


@dataclass(frozen=True)
class Planner:
    scenario: Scenario
    budget: Budget

    @property
    def idle_years(self) -> int:
        """Where removal comes before spawning, year 1's is over when the projection opens."""
        return int(self.scenario["management.removal_timing"] == "before_spawning")

    @property
    def budget_years(self) -> slice:
        """The places, among the projection's years, of those that the budget is spent in."""
        first = self.idle_years + self.budget.years_crashing
        return slice(first, first + self.budget.years)

    @cached_property
    def current(self) -> Scenario:
        """The scenario as it is, ending at the first census that shows the plan's last spring.

        A count before removal shows it a year later. A count after removal shows it at once, and
        the next would be of a spring that nobody fished.
        """
        lag = int(Census.of(self.scenario).before_removal)
        return self.scenario.with_values({"simulation.years": self.budget_years.stop + lag})

    @cached_property
    def unfished(self) -> Scenario:
        return by_passes(self.current, self.budget)

    def planned(self, plan: Array) -> Scenario:
        schedules = dict(self.unfished.schedules)
        for season, passes in by_season(np.maximum(plan, 0)).items():
            by_year = (*self._before_the_budget(season), *passes.tolist())
            schedules[f"effort.{season}"] = Schedule(by_year, "base")
        return self.unfished.with_checked_schedules(schedules)

    def _before_the_budget(self, season: str) -> list[float]:
        crash = float(self.budget.max_per_year) if season == "spring" else 0.0
        return [0.0] * self.idle_years + [crash] * self.budget.years_crashing


def mean_paths(runs: Sequence[Scenario], observer: Observer, progress: Progress) -> Array:
    """The mean over replicates, shaped (run, year)."""
    return np.array([seen.mean(axis=1) for seen in simulate(runs, observer, progress)])
