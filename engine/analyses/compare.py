"""Plans side by side, under the same weather."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import stdtrit

from ..errors import InputError
from ..model.draws import Array
from ..progress import Progress, portion, quiet
from ..projections.cost import Cost, cost_of, priced_alike
from ..projections.level import Level, project
from ..projections.prey import Prey, prey_of, without_removal
from ..results import Result, Table
from ..scenario.census import Census
from ..scenario.effort import has_costs
from ..scenario.scenario import Scenario

PAIRED = ("simulation.seed", "simulation.years", "simulation.replicates")
ALIKE = 0.1  # a mean within this share of the first plan's is back with it


def paired(plans: Sequence[Scenario]) -> list[Scenario]:
    """The plans with the first one's seed, years and replicates, so that draws match."""
    if not plans:
        raise InputError("There are no scenarios to compare.")
    return [plan.with_values({key: plans[0][key] for key in PAIRED}) for plan in plans]


def year_table(plans: Sequence[Level], unit: str) -> Table:
    return Table.of([{"name": p.scenario.name, **year} for p in plans for year in p.years(unit)])


def _replicate_means(plan: Level, unit: str) -> Array:
    return plan.replicate_means * plan.scenario.reach.factor(unit)


def _interval(differences: Array) -> tuple[float, float] | tuple[None, None]:
    """The 95% interval of their mean."""
    n = len(differences)
    if n < 2:
        return None, None
    mean = float(differences.mean())
    half_width = float(stdtrit(n - 1, 0.975) * differences.std(ddof=1) / math.sqrt(n))
    return mean - half_width, mean + half_width


def count_alike(plans: Sequence[Scenario]) -> bool:
    """Whether the plans count the same fish, without which their densities cannot be ranked."""
    return len({Census.of(plan) for plan in plans}) == 1


def _yearly_means(plan: Level, unit: str) -> Array:
    return plan.mean * plan.scenario.reach.factor(unit)


def _peaks(plan: Level, first: Level, unit: str) -> dict[str, Any]:
    """The plan's highest mean, its widest gap from the first plan, and when that has closed."""
    years = plan.scenario.calendar_years
    means, firsts = _yearly_means(plan, unit), _yearly_means(first, unit)
    gaps = np.nan_to_num(means - firsts)
    widest = int(np.abs(gaps).argmax())
    apart = np.flatnonzero(np.abs(gaps) > ALIKE * firsts)
    closes = len(apart) > 0 and widest <= apart[-1] < len(years) - 1
    return {
        "peak_density": float(np.nanmax(means)),
        "peak_year": years[int(np.nanargmax(means))],
        "widest_difference": float(gaps[widest]),
        "widest_year": years[widest] if gaps[widest] else None,
        "back_by_year": years[apart[-1] + 1] if closes else None,
    }


def _value_for_money(
    row: Mapping[str, Any], cost: Cost, first: Cost, alike: bool
) -> dict[str, Any]:
    """What the plan costs, and how far each unit of extra yearly cost lowers the mean density."""
    extra = None
    if cost.is_comparable_with(first):
        is_same = math.isclose(cost.total, first.total)
        extra = 0.0 if is_same else (cost.total - first.total) / len(cost.by_year)
    return {
        "cost": cost.total,
        "yearly_cost": cost.yearly,
        "cost_is_complete": not any(cost.unpriced),
        "extra_yearly_cost": extra,
        "fall_per_cost": -row["difference"] / extra if alike and extra and extra > 0 else None,
    }


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    scenario: Scenario
    plans: tuple[Level, ...]
    prey: Sequence[Prey]  # by plan, as is the next
    prey_without_removal: Sequence[Prey]

    @property
    def scenarios(self) -> Sequence[Scenario]:
        return [plan.scenario for plan in self.plans]

    @cached_property
    def costs(self) -> list[Cost]:
        """One for each plan, or none if no price is set."""
        is_priced = any(map(has_costs, self.scenarios))
        return [cost_of(plan) for plan in priced_alike(self.scenarios)] if is_priced else []

    def rivals(self, best: int, unit: str) -> list[Level]:
        """The other plans that chance in the weather leaves level with this one."""
        lowest = _replicate_means(self.plans[best], unit)
        others = [plan for index, plan in enumerate(self.plans) if index != best]
        return [
            plan
            for plan in others
            if (_interval(_replicate_means(plan, unit) - lowest)[0] or 0) <= 0
        ]

    def rows(self, unit: str) -> list[dict[str, Any]]:
        """A row for each plan. Its difference is from the first plan, replicate by replicate."""
        first = _replicate_means(self.plans[0], unit)
        rows = []
        for plan in self.plans:
            factor = plan.scenario.reach.factor(unit)
            differences = _replicate_means(plan, unit) - first
            low, high = _interval(differences)
            rows.append(
                {
                    "name": plan.scenario.name,
                    "mean_density": plan.mean_density * factor,
                    "difference": float(differences.mean()),
                    "difference_low": low,
                    "difference_high": high,
                    "share_reached": float(plan.reached_by_year[-1]),
                    "extinct_share": float(plan.extinct_by_year[-1]),
                    "removed": plan.mean_removed * factor,
                    "share_held": plan.held_share,
                    **_peaks(plan, self.plans[0], unit),
                    "counted": str(Census.of(plan.scenario)),
                }
            )
        for row, cost in zip(rows, self.costs, strict=False):
            row |= _value_for_money(row, cost, self.costs[0], row["counted"] == rows[0]["counted"])
        return [row | self._prey_columns(place, unit) for place, row in enumerate(rows)]

    def _prey_columns(self, place: int, unit: str) -> dict[str, float | None]:
        prey = self.prey[place]
        return {
            "mean_prey_fish_kg": prey.mean_kg(unit),
            "prey_ratio_to_no_removal": prey.ratio_to(self.prey_without_removal[place]),
            "prey_ratio_to_first": prey.ratio_to(self.prey[0], unit),
        }

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        pairs = zip(self.rows(unit), self.plans, strict=True)
        return {"scenarios": [{**row, "years": plan.years(unit)} for row, plan in pairs]}

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of(self.rows(unit))

    def more_tables(self, unit: str) -> dict[str, Table]:
        return {"by_year": year_table(self.plans, unit)}


def compare(plans: Sequence[Scenario], *, progress: Progress = quiet) -> Comparison:
    plans = paired(plans)
    levels = project(plans, portion(progress, 0, 3))
    prey = prey_of(plans, portion(progress, 1, 3))
    unfished = prey_of(list(map(without_removal, plans)), portion(progress, 2, 3))
    return Comparison(plans[0], levels, prey, unfished)
