"""What a run costs, in whatever currency its prices are in. Nothing is discounted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model.draws import Array
from ..model.inputs import Inputs
from ..model.survival import nests_spared
from ..parameters.effort import COSTS
from ..scenario.effort import HOURS_PER_UNIT, has_costs
from ..scenario.scenario import Scenario
from ..scenario.units import KM_PER_MILE
from .mean_effort import effort_by_season, in_an_average_year, multipliers, opens_after_spring


@dataclass(frozen=True, eq=False)
class Cost:
    """Means over the replicates, which differ where effort follows a rule."""

    by_year: Array  # with nothing for a spring that was over before the projection opened
    yearly: float  # in an average whole year
    unpriced: tuple[float, ...]  # how much removal and nest disturbance has no price, by reach

    @property
    def total(self) -> float:
        return float(self.by_year.sum())

    def is_comparable_with(self, other: "Cost") -> bool:
        """Whether what has no price is the same in both, so that the difference is all priced."""
        if len(self.unpriced) != len(other.unpriced):
            return not any(self.unpriced + other.unpriced)
        return bool(np.allclose(self.unpriced, other.unpriced))


def effort_price(reach: Scenario) -> float:
    """Of one pass over the reach, or one angler hour. Rates and numbers of fish have none."""
    prices = {
        "passes": reach["cost.pass_mile"] * reach.reach.length_rkm / KM_PER_MILE,
        "hours": reach["cost.angler_hours"] / HOURS_PER_UNIT,
    }
    return float(prices.get(reach["effort.method"], 0))


def cost_of(scenario: Scenario) -> Cost:
    """Of a scenario or a river. It runs the model only where there are rules."""
    by_year = _flow_releases(scenario)
    yearly, unpriced = float(by_year.mean()), []
    for reach, times in zip(scenario.reaches, multipliers(scenario), strict=True):
        price, effort = effort_price(reach), effort_by_season(reach, times)
        spent = np.sum(list(effort.values()), axis=0)
        if opens_after_spring(reach):
            spent[0] -= effort["spring"][0]
        by_year += price * spent
        usual = in_an_average_year(effort, reach)
        yearly += price * usual
        unpriced.append(0 if price else usual)
        unpriced.append(0 if reach["cost.nest_disturbance"] else float(_nests_lost(reach).mean()))
    return Cost(by_year, yearly, tuple(unpriced))


def priced_alike(plans: Sequence[Scenario]) -> list[Scenario]:
    """A plan with no prices takes those of the first reach that has some, so it is not free."""
    priced = [reach for plan in plans for reach in plan.reaches if has_costs(reach)]
    if not priced:
        return list(plans)
    prices = {price.key: priced[0][price.key] for price in COSTS}
    return [plan if has_costs(plan) else plan.with_values(prices) for plan in plans]


def _nests_lost(reach: Scenario) -> Array:
    return 1 - nests_spared(Inputs([reach], range(1), {}))[:, 0, 0]


def _flow_releases(scenario: Scenario) -> Array:
    """One release runs through every reach, so a year is charged once, at the highest price."""
    by_year = np.zeros(scenario["simulation.years"])
    for reach in scenario.reaches:
        is_disturbed = _nests_lost(reach) > 0
        by_year = np.maximum(by_year, is_disturbed * reach["cost.nest_disturbance"])
    return by_year
