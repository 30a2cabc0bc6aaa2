"""The slots that passes can be spent in, and the simple ways to fill them.

A plan is one flat array of passes: by reach, then by season, then by year.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.draws import Array
from .budget import Budget
from .search import Limits


@dataclass(frozen=True, eq=False)
class Slots:
    budget: Budget
    shares: Array  # what a pass over each reach takes of the budget; they sum to 1

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.shares), len(self.budget.seasons), self.budget.years

    @cached_property
    def limits(self) -> Limits:
        """The budget, then the yearly cap of each reach."""
        reaches, seasons, years = self.shape
        prices = np.repeat(self.shares, seasons * years)
        in_each_year = np.kron(np.eye(reaches), np.tile(np.eye(years), seasons))
        cap = self.budget.max_per_year
        most = np.array([self.budget.passes] + [cap] * len(in_each_year), float)
        return Limits(np.vstack([prices, in_each_year]), most, cap)

    def by_reach(self, plan: Array) -> Array:
        """The passes over each reach."""
        passes: Array = plan.reshape(self.shape).sum(axis=(1, 2))
        return passes

    def spent(self, plan: Array) -> float:
        return round(float(self.shares @ self.by_reach(plan)), 6)

    def along_the_river(self, plan: Array) -> Array:
        """The same effort in each season and year, shared evenly along the river."""
        everywhere = self.shares @ plan.reshape(len(self.shares), -1)
        return np.tile(everywhere, len(self.shares))

    def equal(self, season: int = 0) -> Array:
        each_year = min(self.budget.passes / self.budget.years, self.budget.max_per_year)
        return self._only(slice(None), season, each_year)

    def only_in(self, reach: int) -> Array:
        """Equal effort in one reach, as far as its yearly cap allows."""
        each_year = self.budget.passes / self.shares[reach] / self.budget.years
        return self._only(reach, 0, min(each_year, self.budget.max_per_year))

    @property
    def first_guesses(self) -> list[Array]:
        """Equal effort, the cap spent as early and as late as can be, and each other place."""
        budget = self.budget
        left = budget.passes - budget.max_per_year * np.arange(budget.years, dtype=float)
        early = np.clip(left, 0, budget.max_per_year)
        guesses = [self.equal(), *(self._only(slice(None), 0, at) for at in (early, early[::-1]))]
        if "surge" in budget.seasons[1:]:
            guesses.append(self.equal(budget.seasons.index("surge")))
        if len(self.shares) > 1:
            guesses += map(self.only_in, range(len(self.shares)))
        return guesses

    def _only(self, reaches: int | slice, season: int, passes: Array | float) -> Array:
        plan = np.zeros(self.shape)
        plan[reaches, season] = passes
        return plan.ravel()
