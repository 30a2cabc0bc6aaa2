"""Projections, and the ranking of plans, when parameters are only roughly known."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.draws import Array
from ..model.simulation import check_work, with_enough_replicates, work
from ..progress import Progress, portion, quiet
from ..projections.level import Level, project
from ..results import Result, Table
from ..scenario.census import Census
from ..scenario.scenario import Scenario
from ..scenario.units import REACH_SIZE
from .compare import paired, year_table

Ranges = Mapping[str, tuple[float, float]]


def sample(ranges: Ranges, replicates: int, seed: int) -> dict[str, Array]:
    """Draw a value from each of `ranges` for each replicate, by a scrambled Sobol sequence."""
    from scipy.stats import qmc  # slow to import

    keys = sorted(ranges)
    power = (replicates - 1).bit_length()  # Sobol points come in powers of 2
    points = qmc.Sobol(len(keys), rng=seed).random_base2(power)[:replicates]
    values = {}
    for key, shares in zip(keys, points.T, strict=True):
        low, high = ranges[key]
        values[key] = low + (high - low) * shares
    return values


@dataclass(frozen=True, eq=False)
class Uncertainty(Result):
    scenario: Scenario
    ranges: Ranges
    fixed: tuple[Level, ...]  # each plan at its own values
    sampled: tuple[Level, ...]

    @property
    def scenarios(self) -> Sequence[Scenario]:
        return [plan.scenario for plan in self.fixed]

    @property
    def ranking(self) -> list[int]:
        """The plans from lowest mean density to highest, at their own values."""
        return sorted(range(len(self.fixed)), key=lambda plan: self.fixed[plan].mean_density)

    @property
    def _means(self) -> Array:
        return np.array([plan.replicate_means for plan in self.sampled])

    @property
    def ranking_holds(self) -> float:
        """Share of replicates in which no two plans change places."""
        gaps = np.diff(self._means[self.ranking], axis=0)
        in_order = (gaps >= 0).all(axis=0)
        return float(in_order.mean())

    def rows(self, unit: str) -> list[dict[str, Any]]:
        means, ranking = self._means, self.ranking
        is_best = means <= means.min(axis=0)
        rows = []
        for index, (fixed, sampled) in enumerate(zip(self.fixed, self.sampled, strict=True)):
            factor = fixed.scenario.reach.factor(unit)
            rows.append(
                {
                    "name": fixed.scenario.name,
                    "rank": ranking.index(index) + 1,
                    "mean_density": sampled.mean_density * factor,
                    "final_p10": float(sampled.band[0, -1] * factor),
                    "final_p90": float(sampled.band[2, -1] * factor),
                    "fixed_final_p10": float(fixed.band[0, -1] * factor),
                    "fixed_final_p90": float(fixed.band[2, -1] * factor),
                    "share_reached": float(sampled.reached_by_year[-1]),
                    "share_best": float(is_best[index].mean()),
                    "share_held": sampled.held_share,
                    "counted": str(Census.of(fixed.scenario)),
                }
            )
        return rows

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        pairs = zip(self.rows(unit), self.sampled, strict=True)
        return {
            "ranges": {key: list(span) for key, span in self.ranges.items()},
            "ranking_holds": self.ranking_holds,
            "scenarios": [{**row, "years": plan.years(unit)} for row, plan in pairs],
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of([{**row, "ranking_holds": self.ranking_holds} for row in self.rows(unit)])

    def more_tables(self, unit: str) -> dict[str, Table]:
        return {"by_year": year_table(self.sampled, unit)}


def _setting(plan: Scenario, address: str) -> Hashable:
    (reach,), key = plan.addressed(address)
    return reach[key], reach.schedules.get(key), reach.draws.get(key)


def ranges_of(plan: Scenario) -> Ranges:
    """Collect the ranges of `plan`. A river's are by REACH:KEY, so each is sampled separately."""
    if any(key in REACH_SIZE for reach in plan.members for key in reach.uncertainty):
        raise InputError("In a river, the size of a reach cannot take a range. Clear that range.")
    return {
        plan.address_of(reach, key): span
        for reach in plan.reaches
        for key, span in reach.uncertainty.items()
    }


def no_ranges(plans: Sequence[Scenario]) -> InputError:
    """Build the error for `plans` that have no range of uncertainty."""
    message = "No parameter has a range of uncertainty. Give at least one a range."
    if any(reach.draws for plan in plans for reach in plan.reaches):
        message += " Fitted values need none: every projection already carries their uncertainty."
    return InputError(message)


def _shared_ranges(plans: Sequence[Scenario]) -> Ranges:
    if len({bool(plan.members) for plan in plans}) > 1:
        raise InputError("Uncertainty takes rivers or scenarios, but not both at once.")
    ranges: dict[str, tuple[float, float]] = {}
    for plan in plans:
        for key, span in ranges_of(plan).items():
            if ranges.setdefault(key, span) != span:
                raise InputError(f"The scenarios give {key} different ranges; they must share one.")
            if len({_setting(other, key) for other in plans}) > 1:
                raise InputError(
                    f"The scenarios differ in {key}, and a range would hide that difference. "
                    "Give ranges only to values that they share."
                )
    if not ranges:
        raise no_ranges(plans)
    return ranges


def uncertainty(
    plans: Sequence[Scenario], *, replicates: int | None = None, progress: Progress = quiet
) -> Uncertainty:
    """Project `plans` at their own values, and at values sampled from their shared ranges."""
    plans = paired([with_enough_replicates(plan, replicates) for plan in plans])
    ranges = _shared_ranges(plans)
    check_work(len(plans), sum(map(work, plans)))
    progress(0)
    values = sample(ranges, plans[0]["simulation.replicates"], plans[0]["simulation.seed"])
    fixed = project(plans, portion(progress, 0, 2))
    sampled = project(plans, portion(progress, 1, 2), values)
    return Uncertainty(plans[0], ranges, fixed, sampled)
