"""The effort that a run spends, by season and year, and in one number."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..model.draws import Array
from ..model.inputs import Inputs
from ..model.simulation import each_reach, simulate
from ..parameters import AGES
from ..scenario.effort import AFTER_CENSUS, has_rules
from ..scenario.scenario import Scenario
from . import measures

BySeason = Mapping[str, Array]  # an amount in each year


def multipliers(scenario: Scenario) -> Sequence[Array]:
    """For each reach, what its rules multiplied effort by, shaped (year, replicate)."""
    if not has_rules(scenario):
        return [np.ones((scenario["simulation.years"], 1)) for _ in scenario.reaches]
    (by_reach,) = simulate([scenario], measures.effort_multiplier, combine=each_reach)
    return list(by_reach)


def effort_by_season(reach: Scenario, times: Array) -> BySeason:
    """Passes, hours or fish; with rates, the mean spring rate by age. Replicates are averaged.

    An adjustment of 0 calls a season off.
    """
    inputs, method = Inputs([reach], range(1), {}), reach["effort.method"]
    ages = [age for age in AGES[1:] if reach[f"ages.exploited.{age}"]]
    adjustment = inputs["adjust.spring_exploitation"][:, 0] * bool(ages)
    if method == "rates":
        rates = [inputs[f"ages.exploitation.{age}"][:, 0] * adjustment for age in ages or AGES]
        spent = {"spring": np.mean([1 - np.maximum(1 - u, 0) ** times for u in rates], axis=0)}
    elif method == "fish":
        spent = {"spring": inputs["effort.spring"][:, 0] * adjustment * times}
    else:
        is_on = dict.fromkeys(("spring", *AFTER_CENSUS), adjustment > 0)
        is_on["fall"] = (inputs["adjust.fall_exploitation"][:, 0] > 0) & reach["ages.exploited.0"]
        spent = {name: inputs[f"effort.{name}"][:, 0] * on * times for name, on in is_on.items()}
    return {season: amounts.mean(axis=1) for season, amounts in spent.items()}


def opens_after_spring(reach: Scenario) -> bool:
    return bool(reach["management.removal_timing"] == "before_spawning")


def in_an_average_year(by_season: BySeason, reach: Scenario) -> float:
    """A first year that opens after its spring removal is left out, but for its fall."""
    total = 0.0
    for season, by_year in by_season.items():
        is_partial = season != "fall" and opens_after_spring(reach) and len(by_year) > 1
        total += float(by_year[int(is_partial) :].mean())
    return total


def reach_efforts(scenario: Scenario) -> list[float]:
    """Each reach's effort in an average year, in the terms of its own method."""
    pairs = zip(scenario.reaches, multipliers(scenario), strict=True)
    return [in_an_average_year(effort_by_season(reach, times), reach) for reach, times in pairs]


def mean_effort(scenario: Scenario) -> float:
    """Passes, hours or fish in an average year; with rates, the mean spring rate by age.

    A river's hours and fish add up. Its passes and rates count by each reach's share of the length.
    """
    efforts = reach_efforts(scenario)
    if scenario["effort.method"] in ("hours", "fish"):
        return sum(efforts)
    shares = [reach.reach.length_rkm / scenario.reach.length_rkm for reach in scenario.reaches]
    return float(np.dot(efforts, shares))
