"""Laying a change over the schedule that a value already has."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .scenario import Scenario
from .schedule import MAX_LENGTH, Schedule


@dataclass(frozen=True)
class Made:
    scenario: Scenario
    said: str  # what was set, in words
    brief: str  # the same for a plan's name


def by_year(scenario: Scenario, key: str) -> dict[int, float]:
    """As far as any projection can run, so that a change outlasts a rise in the years."""
    schedule = scenario.schedules.get(key) or Schedule((scenario[key],))
    values = schedule.by_year(MAX_LENGTH, scenario[key])
    return dict(enumerate(values, scenario["simulation.start_year"]))


def changed(
    scenario: Scenario, key: str, years: Sequence[int], change: Callable[[float], float]
) -> Scenario:
    before = by_year(scenario, key)
    return with_years(scenario, key, {y: change(before[y]) for y in years if y in before})


def with_years(scenario: Scenario, key: str, values: Mapping[int, float]) -> Scenario:
    before = by_year(scenario, key)
    after = before | {year: float(f"{value:.12g}") for year, value in values.items()}
    if after == before:
        return scenario
    schedule = _shortest(tuple(after.values()), scenario[key])
    return scenario.with_schedule(key, schedule.values, schedule.then)


def _shortest(values: tuple[float, ...], base: float) -> Schedule:
    candidates = (
        Schedule(values[:length], then)
        for length in range(1, MAX_LENGTH + 1)
        for then in ("base", "hold", "repeat")
    )
    return next(each for each in candidates if each.by_year(MAX_LENGTH, base) == values)
