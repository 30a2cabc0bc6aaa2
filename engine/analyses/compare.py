"""Plans side by side, under the same weather."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from scipy.special import stdtrit

from ..errors import InputError
from ..model.draws import Array
from ..model.simulation import simulate
from ..progress import Progress, portion, quiet
from ..projections import measures
from ..projections.level import Level, project
from ..results import Result, Table
from ..scenario.scenario import Scenario

PAIRED = ("simulation.seed", "simulation.years", "simulation.replicates")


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


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    scenario: Scenario
    plans: tuple[Level, ...]
    removed: tuple[float, ...]  # mean fish/ha over all the years

    @property
    def scenarios(self) -> Sequence[Scenario]:
        return [plan.scenario for plan in self.plans]

    def rows(self, unit: str) -> list[dict[str, Any]]:
        """A row for each plan. Its difference is from the first plan, replicate by replicate."""
        first = _replicate_means(self.plans[0], unit)
        rows = []
        for plan, removed in zip(self.plans, self.removed, strict=True):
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
                    "removed": removed * factor,
                }
            )
        return rows

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        pairs = zip(self.rows(unit), self.plans, strict=True)
        return {"scenarios": [{**row, "years": plan.years(unit)} for row, plan in pairs]}

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of(self.rows(unit))

    def more_tables(self, unit: str) -> dict[str, Table]:
        return {"by_year": year_table(self.plans, unit)}


def compare(plans: Sequence[Scenario], *, progress: Progress = quiet) -> Comparison:
    plans = paired(plans)
    levels = project(plans, portion(progress, 0, 2))
    by_year = simulate(plans, measures.removed, portion(progress, 1, 2))
    removed = tuple(float(each.sum(axis=0).mean()) for each in by_year)
    return Comparison(plans[0], levels, removed)
