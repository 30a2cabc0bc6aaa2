"""Lays a plan's passes on a scenario's years, and says which censuses judge it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.draws import Array
from ...model.simulation import Observer, simulate
from ...progress import Progress
from ...projections.cost import effort_price
from ...scenario.census import Census
from ...scenario.scenario import Scenario
from ...scenario.schedule import Schedule
from .budget import Budget
from .gear import by_passes
from .slots import Slots


@dataclass(frozen=True)
class Planner:
    scenario: Scenario
    budget: Budget

    @cached_property
    def idle_years(self) -> int:
        """Where removal comes before spawning, year 1's is over when the projection opens."""
        timings = {reach["management.removal_timing"] for reach in self.scenario.reaches}
        return int("before_spawning" in timings)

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
        lag = int(any(Census.of(reach).before_removal for reach in self.scenario.reaches))
        return self.scenario.with_values({"simulation.years": self.budget_years.stop + lag})

    @property
    def scored_years(self) -> slice:
        """Prey is eaten after the same year's spring removal, whenever the census comes."""
        if self.budget.aim.of_prey:
            return self.budget_years
        return slice(-1 if self.budget.aim.final else -self.budget.years, None)

    def score(self, paths: Array) -> Array:
        """Of paths shaped (plan, year)."""
        scores: Array = paths[:, self.scored_years].mean(axis=1)
        return scores

    @cached_property
    def unfished(self) -> Scenario:
        return by_passes(self.current, self.budget)

    @cached_property
    def length_shares(self) -> Array:
        lengths = np.array([reach.reach.length_rkm for reach in self.scenario.reaches])
        shares: Array = lengths / lengths.sum()
        return shares

    @cached_property
    def prices(self) -> Array:
        """What a pass over each reach costs in money, or 0."""
        return np.array([effort_price(reach) for reach in self.unfished.reaches])

    @property
    def in_money(self) -> bool:
        """Budgets are compared in money where every reach has a price."""
        return self.budget.budgets > 1 and bool(self.prices.all())

    @cached_property
    def slots(self) -> Slots:
        shares = self.prices / self.prices.sum() if self.in_money else self.length_shares
        return Slots(self.budget, shares)

    def planned(self, plan: Array) -> Scenario:
        return self.unfished.with_reaches(self._fished_reaches(plan))

    def trial(self, plan: Array) -> Scenario:
        """Lay out `plan` as `planned` does, but faster, and fit only to be simulated."""
        return self.unfished.with_reaches_unchecked(self._fished_reaches(plan))

    def _fished_reaches(self, plan: Array) -> tuple[Scenario, ...]:
        by_reach = np.maximum(plan, 0).reshape(self.slots.shape).tolist()
        return tuple(map(self._fished, self.unfished.reaches, by_reach))

    def _fished(self, reach: Scenario, passes: Sequence[Sequence[float]]) -> Scenario:
        schedules = dict(reach.schedules)
        by_season = {"spring": (), **dict(zip(self.budget.seasons, passes, strict=True))}
        for season, planned in by_season.items():
            if by_year := (*self._before_the_budget(season), *planned):
                schedules[f"effort.{season}"] = Schedule(by_year, "base")
        return reach.with_checked_schedules(schedules)

    def _before_the_budget(self, season: str) -> list[float]:
        crash = float(self.budget.max_per_year) if season == "spring" else 0.0
        return [0.0] * self.idle_years + [crash] * self.budget.years_crashing


def mean_paths(runs: Sequence[Scenario], observer: Observer, progress: Progress) -> Array:
    """The mean over replicates, shaped (run, year). A river's is over its whole area."""
    return np.array([seen.mean(axis=1) for seen in simulate(runs, observer, progress)])
