"""The plan that was found, beside the plans that it is judged against."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...model.draws import Array
from ...progress import Progress
from ...results import Result, Table
from ...scenario.cautions import cautions
from ...scenario.census import Census
from ...scenario.scenario import MAX_NAME, Scenario
from ...text import count
from . import gear
from .budget import Budget, by_season
from .plans import Planner


class Reading(NamedTuple):
    """The mean density in one calendar year."""

    year: int
    density: float


@dataclass(frozen=True, eq=False)
class Optimum(Result):
    scenario: Scenario
    budget: Budget
    plan: Array
    paths: dict[str, Array]  # by year, on fresh draws, for none, equal, optimal and current
    scoring_seed: int
    densities: dict[str, Array]  # the same in fish/ha, whatever the objective

    @cached_property
    def planner(self) -> Planner:
        return Planner(self.scenario, self.budget)

    @property
    def plan_scenario(self) -> Scenario:
        """The plan as a scenario to save. It ends at the last census that was scored."""
        passes = count(self.passes, "pass")
        years = count(self.budget.years, "year")
        return self.planner.planned(self.plan).described(
            f"{self.scenario.name[: MAX_NAME - 5]} plan",
            f"{passes} over {years}, spread to minimise {self.budget.aim.words} in "
            f"{self.scenario.name}. Removal stops after {self.plan_years[-1]}.",
        )

    @property
    def passes(self) -> int:
        return int(self.plan.sum())

    @property
    def crash_passes(self) -> int:
        """Those spent before the plan, and not out of its budget."""
        return self.budget.years_crashing * self.budget.max_per_year

    @cached_property
    def current_passes(self) -> float | None:
        """What the scenario's own removal comes to in the plan's years, where that can be known."""
        if self.catchability_source is gear.Source.ASSUMED:
            return None
        planner = self.planner
        return gear.passes_to_match(planner.current, planner.unfished, planner.budget_years)

    @property
    def catchability_source(self) -> gear.Source:
        return gear.source(self.scenario, self.budget)

    @property
    def years(self) -> range:
        """The calendar years of the paths."""
        return self.planner.current.calendar_years

    @property
    def plan_years(self) -> range:
        return self.years[self.planner.budget_years]

    @property
    def census_years(self) -> range:
        """Those whose census is the first to show each of the plan's springs."""
        return self.years[-self.budget.years :]

    @property
    def cautions(self) -> list[str]:
        return cautions(self.planner.current)

    def scores(self, unit: str) -> dict[str, float]:
        per_ha = self.budget.aim.score(np.array(list(self.paths.values())), self.budget.years)
        scores = per_ha * self.scenario.reach.factor(unit)
        return dict(zip(self.paths, scores.tolist(), strict=True))

    def opening(self, unit: str) -> Reading:
        """The last census before the budget is spent."""
        return self._reading("optimal", self.census_years[0] - 1, unit)

    def peak(self, unit: str, name: str = "optimal") -> Reading:
        """The highest of the plan's censuses."""
        highest = int(self.densities[name][-self.budget.years :].argmax())
        return self._reading(name, self.census_years[highest], unit)

    def _reading(self, name: str, year: int, unit: str) -> Reading:
        per_ha = float(self.densities[name][self.years.index(year)])
        return Reading(year, per_ha * self.scenario.reach.factor(unit))

    def rows(self) -> list[dict[str, int]]:
        seasons = by_season(self.plan)
        return [
            {"year": year, **{season: int(passes[t]) for season, passes in seasons.items()}}
            for t, year in enumerate(self.plan_years)
        ]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        scored = self.census_years[-1:] if self.budget.aim.final else self.census_years
        return {
            "plan": self.rows(),
            "objective": self.scores(unit),
            "minimised": self.budget.objective,
            "capture": gear.single_capture(self.planner.unfished),
            "scoring_seed": self.scoring_seed,
            "counted": str(Census.of(self.scenario)),
            "scored_years": [scored[0], scored[-1]],
            "opening": self.opening(unit)._asdict(),
            "peak": {name: self.peak(unit, name)._asdict() for name in self.densities},
            "current_passes": self.current_passes,
            "crash_passes": self.crash_passes,
            "catchability": gear.catchability(self.planner.unfished),
            "catchability_source": self.catchability_source.value,
            "cautions": self.cautions,
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        scores = {f"{self.budget.objective}_{name}": s for name, s in self.scores(unit).items()}
        return Table.of([{**row, **scores} for row in self.rows()])
