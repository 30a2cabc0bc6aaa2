"""Passes, capture probability and exploitation: u = 1 - (1 - p)^n."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..parameters import AGES
from ..parameters.effort import COSTS
from ..text import plain
from .scenario import Scenario

LEAST_PASSES = 0.25  # with fewer, a high rate's catchability rounds to 1
HOURS_PER_UNIT = 1000  # Hansen (2020) states catchability per 1,000 angler hours
AFTER_CENSUS = ("surge", "summer")
SEASONS = ("spring", *AFTER_CENSUS, "fall")
RULES = tuple(f"rule.{when}_effort" for when in ("low", "high", "good", "poor"))


@dataclass(frozen=True)
class Effort:
    capture: float
    passes: float
    rate: float

    @property
    def whole_passes(self) -> int:
        """The fewest whole passes that give at least this rate."""
        return math.ceil(self.passes - 1e-9)


def check_capture(capture: float) -> float:
    if not 1e-9 <= capture < 1:
        raise InputError(
            f"The capture probability must be at least 1e-9 and below 1, not {plain(capture)}."
        )
    return capture


def complete(capture: float | None, passes: float | None, rate: float | None) -> Effort:
    """Solve for whichever one of `capture`, `passes` and `rate` is None."""
    if passes is not None and not 0 <= passes <= 1e6:
        raise InputError(f"Passes must be from 0 to 1,000,000, not {plain(passes)}.")
    if rate is not None and not 0 <= rate < 1:
        raise InputError(
            f"The rate must be at least 0 and below 1, not {plain(rate)}: "
            "no number of passes takes every fish."
        )
    if capture is not None and passes is not None and rate is None:
        return Effort(capture, passes, 1 - (1 - check_capture(capture)) ** passes)
    if capture is not None and rate is not None and passes is None:
        return Effort(capture, abs(math.log1p(-rate) / math.log1p(-check_capture(capture))), rate)
    if passes and rate is not None and capture is None:
        return Effort(1 - (1 - rate) ** (1 / passes), passes, rate)
    raise InputError("Give exactly two of capture probability, passes (above 0) and rate.")


def in_passes(scenario: Scenario, spring: float, fall: float = 1) -> Scenario:
    """Convert removal by rates to passes, given the `spring` and `fall` passes that they took.

    Each age gets the catchability that gives its rate, so no result changes. In a river,
    this is done to each reach whose removal is by rates.
    """
    methods = dict.fromkeys(reach["effort.method"] for reach in scenario.reaches)
    if "rates" not in methods:
        raise InputError(f"Removal is already set by {' or '.join(methods)}.")
    if not (spring > 0 and fall > 0):
        raise InputError("The passes that today's rates took must be above 0.")
    if min(spring, fall) < LEAST_PASSES:
        raise InputError(f"Give at least {LEAST_PASSES} passes, or one pass would take every fish.")
    return scenario.in_reaches("", lambda reach, _: _in_passes(reach, spring, fall))


def _in_passes(scenario: Scenario, spring: float, fall: float) -> Scenario:
    if scenario["effort.method"] != "rates":
        return scenario
    settings = {"effort.spring": spring, "effort.fall": fall, "effort.density_power": 0}
    settings |= {f"effort.{season}": 0 for season in AFTER_CENSUS}
    for key in (*settings, "ages.catchability"):
        scenario = scenario.with_schedule(key, None)
    for age in AGES:
        scenario = _with_catchability(scenario, age, spring if age else fall)
    return scenario.with_values({**settings, "effort.method": "passes"})


def _with_catchability(scenario: Scenario, age: int, passes: float) -> Scenario:
    def capture(rate: float) -> float:
        return float(1 - (1 - rate) ** (1 / passes))

    rate_key, key = f"ages.exploitation.{age}", f"ages.catchability.{age}"
    if rates := scenario.schedules.get(rate_key):
        scenario = scenario.with_schedule(key, map(capture, rates.values), rates.then)
    return scenario.with_values({key: capture(scenario[rate_key])})


def capped_ages(scenario: Scenario) -> list[int]:
    """List the ages at which, in some year and reach, an adjustment takes removal up to 100%."""
    return [
        age
        for age in AGES
        if any(
            _is_capped(reach, age, season)
            for reach in scenario.reaches
            for season in _seasons_fished(reach, age)
        )
    ]


def has_rules(scenario: Scenario, keys: Sequence[str] = RULES) -> bool:
    """Test whether any of the rules in `keys` changes effort in any reach."""
    return any(
        (reach[key] != 1 or key in reach.schedules or key in reach.draws) and not reach.unused(key)
        for reach in scenario.reaches
        for key in keys
    )


def _seasons_fished(scenario: Scenario, age: int) -> tuple[str, ...]:
    if not scenario[f"ages.exploited.{age}"]:
        return ()
    if not age:
        return ("fall",)
    by_effort = scenario["effort.method"] in ("passes", "hours")
    return ("spring", *AFTER_CENSUS) if by_effort else ("spring",)


def _is_capped(scenario: Scenario, age: int, season: str) -> bool:
    key = "adjust.spring_exploitation" if age else "adjust.fall_exploitation"
    if age and scenario["effort.method"] == "fish":
        return False  # the adjustment multiplies the number, which never takes every fish
    if scenario.peak(key) <= 1:
        return False
    by_year = list(zip(_rates(scenario, age, season), _by_year(scenario, key), strict=True))
    if season == "spring" and scenario["management.removal_timing"] == "before_spawning":
        del by_year[0]  # the first year opens after its spring removal
    return any(adjustment > 1 and rate * adjustment >= 1 for rate, adjustment in by_year)


def _rates(scenario: Scenario, age: int, season: str) -> Sequence[float]:
    """Return the removal rate of `age` by year, unadjusted and at the reference density."""
    method = scenario["effort.method"]
    if method in ("rates", "fish"):
        return _by_year(scenario, f"ages.exploitation.{age}")
    per_unit = HOURS_PER_UNIT if method == "hours" else 1
    captures = _by_year(scenario, f"ages.catchability.{age}")
    efforts = _by_year(scenario, f"effort.{season}")
    return [
        1 - (1 - capture) ** (effort / per_unit)
        for capture, effort in zip(captures, efforts, strict=True)
    ]


def _by_year(scenario: Scenario, key: str) -> Sequence[float]:
    years = scenario["simulation.years"]
    if key in scenario.schedules:
        return scenario.schedules[key].by_year(years, scenario[key])
    return [scenario[key] for _ in range(years)]


def has_costs(scenario: Scenario) -> bool:
    return any(reach[price.key] for reach in scenario.reaches for price in COSTS)


def fishes_after_census(scenario: Scenario) -> bool:
    """Test whether any reach has surge or summer effort, which comes after the count."""
    keys = [f"effort.{season}" for season in AFTER_CENSUS]
    reaches = scenario.reaches
    return any(reach.peak(key) and not reach.unused(key) for reach in reaches for key in keys)
