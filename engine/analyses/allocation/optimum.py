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
from ...scenario.effort import SEASONS, fishes_after_census, has_rules
from ...scenario.scenario import MAX_NAME, Scenario
from ...text import count
from . import gear
from .budget import USUAL_SEASONS, Budget
from .curve import Curve, Step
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
    curve: Curve | None = None  # where several budgets were compared; the plan is the largest's

    @cached_property
    def planner(self) -> Planner:
        return Planner(self.scenario, self.budget)

    @property
    def plan_scenario(self) -> Scenario:
        """The plan as a scenario to save. It ends at the last census that was scored."""
        years = count(self.budget.years, "year")
        return self.planner.planned(self.plan).described(
            f"{self.scenario.name[: MAX_NAME - 5]} plan",
            f"{self.passes_in_words} over {years}, spread to minimise {self.budget.aim.words} in "
            f"{self.scenario.name}. Removal stops after {self.plan_years[-1]}.",
        )

    @property
    def passes(self) -> float:
        return int(self.plan.sum())

    @property
    def passes_in_words(self) -> str:
        return count(int(self.passes), "pass")

    @property
    def seasons(self) -> list[str]:
        """Those that the plan's rows give."""
        return [each for each in SEASONS if each in (*USUAL_SEASONS, *self.budget.seasons)]

    @property
    def replaces_later_passes(self) -> bool:
        """Whether the scenario has surge or summer effort of its own."""
        return fishes_after_census(self.scenario)

    @property
    def replaces_rules(self) -> bool:
        return has_rules(self.scenario)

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
        by_reach = [
            gear.passes_to_match(today, unfished, planner.budget_years)
            for today, unfished in zip(
                planner.current.reaches, planner.unfished.reaches, strict=True
            )
        ]
        if None in by_reach:
            return None
        return round(float(planner.slots.shares @ np.array(by_reach)), 6)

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
    def scored_years(self) -> range:
        return self.years[self.planner.scored_years]

    @property
    def cautions(self) -> list[str]:
        return cautions(self.planner.current)

    def scores(self, unit: str) -> dict[str, float]:
        per_ha = self.planner.score(np.array(list(self.paths.values())))
        scores = per_ha * self.scenario.reach.factor(unit)
        return dict(zip(self.paths, scores.tolist(), strict=True))

    def opening(self, unit: str) -> Reading:
        """The last census before the budget is spent."""
        return self._reading(self.densities["optimal"], self.census_years[0] - 1, unit)

    def peak(self, unit: str, name: str = "optimal") -> Reading:
        """The highest of the plan's censuses."""
        return self.peak_of(self.densities[name], unit)

    def peak_of(self, densities: Array, unit: str) -> Reading:
        highest = int(densities[-self.budget.years :].argmax())
        return self._reading(densities, self.census_years[highest], unit)

    def _reading(self, densities: Array, year: int, unit: str) -> Reading:
        per_ha = float(densities[self.years.index(year)])
        return Reading(year, per_ha * self.scenario.reach.factor(unit))

    @cached_property
    def by_season(self) -> dict[str, Array]:
        """The passes of each of `seasons`, shaped (reach, year)."""
        allowed = self.plan.reshape(self.planner.slots.shape).swapaxes(0, 1)
        unused = dict.fromkeys(self.seasons, 0 * allowed[0])
        return unused | dict(zip(self.budget.seasons, allowed, strict=True))

    @property
    def spent_by_season(self) -> dict[str, float]:
        shares = self.planner.slots.shares
        return {name: float((shares @ passes).sum()) for name, passes in self.by_season.items()}

    def rows(self) -> list[dict[str, Any]]:
        return self.reach_rows(0)

    def reach_rows(self, place: int) -> list[dict[str, Any]]:
        return [
            {"year": year, **{name: int(of[place, t]) for name, of in self.by_season.items()}}
            for t, year in enumerate(self.plan_years)
        ]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        scored = self.scored_years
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
            "catchability": self._catchability(),
            "catchability_source": self.catchability_source.value,
            "cautions": self.cautions,
            "seasons": list(self.budget.seasons),
            **({"budgets": self.budget_rows(unit), "enough": self._enough()} if self.curve else {}),
        }

    def _catchability(self) -> list[float] | None:
        """By age, unless the reaches differ."""
        first, *others = map(gear.catchability, self.planner.unfished.reaches)
        return first if all(other == first for other in others) else None

    def _enough(self) -> int | None:
        step = self.curve.enough if self.curve else None
        return step.passes if step else None

    def cost(self, passes: float) -> float | None:
        """What so much of the budget comes to, where budgets are compared in money."""
        return passes * float(self.planner.prices.sum()) if self.planner.in_money else None

    def spent_by(self, step: Step) -> float:
        """A plan leaves passes unspent where more would not better its score."""
        return self.planner.slots.spent(step.plan)

    def budget_rows(self, unit: str) -> list[dict[str, Any]]:
        factor = self.scenario.reach.factor(unit)
        return [
            {
                "passes": step.passes,
                "cost": self.cost(step.passes),
                "spent": self.spent_by(step),
                "objective": step.score * factor,
                "cost_spent": self.cost(self.spent_by(step)),
                "peak_density": self.peak_of(step.densities, unit).density,
            }
            for step in (self.curve.steps if self.curve else ())
        ]

    def more_tables(self, unit: str) -> dict[str, Table]:
        return {"plan": Table.of(self.rows())} if self.curve else {}

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        if self.curve:
            return Table.of(self.budget_rows(unit))
        scores = {f"{self.budget.objective}_{name}": s for name, s in self.scores(unit).items()}
        return Table.of([{**row, **scores} for row in self.rows()])
