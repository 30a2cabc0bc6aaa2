"""What a solved value asks of one reach's crew: whole passes in each season."""

import math
from collections.abc import Collection
from statistics import fmean

from ...parameters import AGES
from ...projections.levels import tidy
from ...scenario.effort import AFTER_CENSUS, SEASONS, Effort, complete
from ...scenario.scenario import Scenario

ONE_RATE = "ages.exploitation"  # solves for one rate on every exploited age, as PMG applies it
RATE_SEASONS = ("spring", "fall")  # the others take passes or hours only
EFFORT_KEYS = {f"effort.{season}": season for season in SEASONS}

Passes = dict[str, int]  # by season; one that no number of passes describes is left out


def counts_passes(scenario: Scenario, key: str) -> bool:
    return key in EFFORT_KEYS and scenario["effort.method"] == "passes"


def sets_rates(solved: Scenario, key: str) -> bool:
    return "exploitation" in key and solved["effort.method"] == "rates"


def season_of(key: str) -> str:
    """The season whose removal a key sets: spring, where it sets both."""
    if key in EFFORT_KEYS:
        return EFFORT_KEYS[key]
    return "fall" if "fall" in key or key.endswith(".0") else "spring"


def fished_ages(scenario: Scenario, season: str) -> list[int]:
    ages = [0] if season == "fall" else AGES[1:]
    return [age for age in ages if scenario[f"ages.exploited.{age}"]]


def later_seasons(scenario: Scenario) -> list[str]:
    """Those between the census and the fall that have effort."""
    keys = {season: f"effort.{season}" for season in AFTER_CENSUS}
    return [each for each, key in keys.items() if scenario.peak(key) and not scenario.unused(key)]


def mean_effort(solved: Scenario, key: str, capture: float) -> Effort | None:
    """The mean rate really applied to the ages that the key sets, as passes."""
    if not sets_rates(solved, key):
        return None
    rates = [_applied_rate(solved, age) for age in _ages_affected(solved, key)]
    rate = tidy(fmean(rates)) if rates else 1
    return complete(capture, None, rate) if rate < 1 else None


def whole_passes(solved: Scenario, key: str, capture: float, ranged: Collection[str]) -> Passes:
    """The fewest passes a year that remove at least as much, in each season where some do."""
    varying = {*solved.schedules, *ranged}
    if counts_passes(solved, key):
        seasons = {*RATE_SEASONS, season_of(key), *later_seasons(solved)}
        passes = {each: _passes_set(solved, each, varying) for each in SEASONS if each in seasons}
    elif sets_rates(solved, key):
        passes = {each: _passes_for_rate(solved, each, capture, varying) for each in RATE_SEASONS}
    else:
        return {}
    if passes[season_of(key)] is None:
        return {}  # the other season's passes would pass for the answer
    return {season: number for season, number in passes.items() if number is not None}


def with_passes(solved: Scenario, passes: Passes, capture: float) -> Scenario:
    """The scenario of a crew that makes just these passes."""
    changes: dict[str, float] = {}
    for season, number in passes.items():
        if solved["effort.method"] == "passes":
            changes[f"effort.{season}"] = number
            continue
        rate = 1 - (1 - capture) ** number
        changes |= {f"{ONE_RATE}.{age}": rate for age in fished_ages(solved, season)}
        changes[f"adjust.{season}_exploitation"] = 1
    return solved.with_values(changes)


def without_more_in_fall(solved: Scenario, today: Scenario) -> Scenario:
    """The solved spring with today's fall rate, or with none where today's is not a rate."""
    if today["effort.method"] not in ("rates", "fish"):
        return solved.with_values({f"{ONE_RATE}.0": 0})
    for key in (f"{ONE_RATE}.0", "adjust.fall_exploitation"):
        solved = solved.with_values({key: today[key]})
        if schedule := today.schedules.get(key):
            solved = solved.with_schedule(key, schedule.values, schedule.then)
    return solved


def _passes_set(solved: Scenario, season: str, varying: set[str]) -> int | None:
    if not fished_ages(solved, season):
        return 0
    key = f"effort.{season}"
    return None if key in varying else math.ceil(solved[key])


def _passes_for_rate(
    solved: Scenario, season: str, capture: float, varying: set[str]
) -> int | None:
    ages = fished_ages(solved, season)
    if not ages:
        return 0
    keys = {f"adjust.{season}_exploitation", *(f"{ONE_RATE}.{age}" for age in ages)}
    rates = {tidy(_applied_rate(solved, age)) for age in ages}
    if keys & varying or len(rates) > 1 or 1 in rates:
        return None
    return complete(capture, None, rates.pop()).whole_passes


def _ages_affected(scenario: Scenario, key: str) -> list[int]:
    """The ages whose rate an exploitation key sets, in one season: spring, where it sets both."""
    if key[-1].isdigit():
        return [int(key.rpartition(".")[2])]
    if season_of(key) == "fall":
        return [0]
    return fished_ages(scenario, "spring") or fished_ages(scenario, "fall")


def _applied_rate(scenario: Scenario, age: int) -> float:
    season = "spring" if age else "fall"
    rate = scenario.peak(f"{ONE_RATE}.{age}") * scenario.peak(f"adjust.{season}_exploitation")
    return min(rate, 1)
