"""What one pass of a plan catches, and how many such passes today's removal stands for."""

from enum import StrEnum
from itertools import product

import numpy as np

from ...errors import InputError
from ...model.conditions import Conditions
from ...model.draws import Array
from ...model.inputs import Inputs
from ...model.simulation import padded
from ...parameters import AGES
from ...scenario.effort import AFTER_CENSUS, RULES, SEASONS, has_rules, in_passes
from ...scenario.scenario import Scenario
from .budget import Budget

_MULTIPLIERS = ("adjust.spring_exploitation", "adjust.fall_exploitation", *RULES)


class Source(StrEnum):
    """Where a plan's catchability comes from."""

    GIVEN = "given"
    RATES = "rates"  # and the passes that they took
    SCENARIO = "scenario"
    HOURS = "hours"  # the scenario's, which is for 1,000 angler hours
    ASSUMED = "assumed"  # the scenario's, which its own removal does not use


def source(scenario: Scenario, budget: Budget) -> Source:
    """Of a river, the least sure of its reaches'."""
    if budget.capture is not None:
        return Source.GIVEN
    if budget.current_passes is not None:
        return Source.RATES
    by_method = {"passes": Source.SCENARIO, "hours": Source.HOURS}
    found = {by_method.get(reach["effort.method"], Source.ASSUMED) for reach in scenario.reaches}
    return max(found, key=list(Source).index)


def by_passes(scenario: Scenario, budget: Budget) -> Scenario:
    """The scenario with passes as its only removal, and none of them spent yet."""
    if not any(map(_exploited, scenario.reaches)):
        raise InputError("No age from 1 up is exploited, so spring passes would catch nothing.")
    some_by_rates = any(reach["effort.method"] == "rates" for reach in scenario.reaches)

    def unfished(reach: Scenario, _: str) -> Scenario:
        has_own_gear = some_by_rates and reach["effort.method"] in ("passes", "hours")
        keeps_gear = has_own_gear and budget.capture is None
        return _without_effort(reach if keeps_gear else _with_catchability(reach, budget))

    scenario = scenario.in_reaches("", unfished)
    if not any(map(catches_in_spring, scenario.reaches)):
        raise InputError(
            "Every exploited age from 1 up has a catchability of 0, so spring passes would "
            "catch nothing. Give a capture per pass."
        )
    return scenario


def _exploited(reach: Scenario) -> list[int]:
    return [age for age in AGES[1:] if reach[f"ages.exploited.{age}"]]


def catches_in_spring(reach: Scenario) -> bool:
    return any(reach.peak(f"ages.catchability.{age}") for age in _exploited(reach))


def _without_effort(reach: Scenario) -> Scenario:
    settings = dict.fromkeys(_MULTIPLIERS, 1) | {f"effort.{season}": 0 for season in SEASONS}
    for key in settings:
        reach = reach.with_schedule(key, None)
    return reach.with_values({**settings, "effort.method": "passes", "ages.exploited.0": True})


def _with_catchability(scenario: Scenario, budget: Budget) -> Scenario:
    if budget.capture is not None:
        steady = scenario.with_schedule("ages.catchability", None)
        return steady.with_values({"ages.catchability": budget.capture})
    if budget.current_passes is None:
        return scenario
    # A year off in a schedule of rates is a year without passes, not one of useless gear.
    steady = scenario.with_schedule("ages.exploitation", None)
    fished = in_passes(steady, budget.current_passes, budget.current_fall_passes)
    if scenario["ages.exploited.0"]:
        return fished
    return fished.with_values({"ages.catchability.0": scenario["ages.catchability.0"]})


def catchability(start: Scenario) -> list[float]:
    """By age, with 0 for an age that is not exploited."""
    pairs = zip(start["ages.catchability"], start["ages.exploited"], strict=True)
    return [capture if exploited else 0.0 for capture, exploited in pairs]


def catchability_is_steady(start: Scenario) -> bool:
    scheduled = (key for reach in start.reaches for key in reach.schedules)
    return not any(key.startswith("ages.catchability.") for key in scheduled)


def single_capture(start: Scenario) -> float | None:
    """The share that a pass takes, if that is the same for every exploited age, year and reach."""
    shares = {
        reach[f"ages.catchability.{age}"]
        for reach in start.reaches
        for age in (0, *_exploited(reach))
    }
    return shares.pop() if len(shares) == 1 and catchability_is_steady(start) else None


def passes_to_match(current: Scenario, start: Scenario, years: slice) -> float | None:
    """The passes that would take what one reach does in these years, if any number would."""
    if has_rules(current):
        return None
    if current["effort.method"] == "fish":
        return None  # its share changes with the fish that are there
    one_pass = start.with_values({f"effort.{season}": 1 for season in SEASONS})
    total = 0.0
    for today, by_one in zip(_spared(current, years), _spared(one_pass, years), strict=True):
        passes = _passes_sparing(today, by_one)
        if passes is None:
            return None
        total += passes
    return round(total, 6)


def _spared(scenario: Scenario, years: slice) -> list[Array]:
    """The share of each age that is spared, season by season."""
    conditions = Conditions(Inputs([scenario], padded(range(1)), {}))
    spared = [*conditions.spring_spared[years, :, 0, 0], *conditions.fall_spared[years, :1, 0]]
    for season, t in product(AFTER_CENSUS, range(years.start, years.stop)):
        later = conditions.removal.spared_after_census(season, conditions.start, t)
        spared.append(np.ones(len(AGES)) if later is None else later[:, 0, 0])
    return spared


def _passes_sparing(spared: Array, by_one_pass: Array) -> float | None:
    """The n for which `by_one_pass ** n` is `spared` at every age."""
    telling = (spared > 0) & (by_one_pass > 0) & (by_one_pass < 1)
    by_age = np.log(spared[telling]) / np.log(by_one_pass[telling])
    passes = float(by_age.mean()) if by_age.size else 0.0
    return passes if np.allclose(by_one_pass**passes, spared) else None
