"""The few numbers that answer a what-if, each beside the saved scenario's."""

from dataclasses import replace

from ..engine.projections.level import Level
from ..engine.projections.mean_effort import mean_effort
from ..engine.projections.yearly_catch import yearly_catch
from ..engine.scenario.census import Census
from ..engine.scenario.scenario import Scenario
from ..engine.text import figure, percent
from .density_marks import mean_of
from .goal_words import held_years
from .view import KeyNumber


def key_numbers(level: Level, saved: Level | None, unit: str) -> list[KeyNumber]:
    """A saved number is given only where it measures the same thing."""
    numbers = _numbers(level, unit)
    if not saved or Census.of(saved.scenario) != Census.of(level.scenario):
        return numbers
    numbers[0] = replace(numbers[0], change=_change(mean_of(level, unit), mean_of(saved, unit)))
    return [
        replace(ours, saved=theirs.now) if ours.label == theirs.label else ours
        for ours, theirs in zip(numbers, _numbers(saved, unit), strict=True)
    ]


def _change(now: float, saved: float) -> str:
    """Nothing where it would round to no change or to no fish, or is too large to read."""
    ratio = now / saved if saved else 0
    if abs(ratio - 1) <= 0.005 or not 0.005 < ratio < 10:
        return ""
    return f"{ratio - 1:+.0%}"


def _numbers(level: Level, unit: str) -> list[KeyNumber]:
    scenario, density = level.scenario, f"fish/{unit}"
    factor, last = scenario.reach.factor(unit), scenario.calendar_years[-1]
    in_last = f"Mean in {last}"
    held = f"Chance of holding goal, {held_years(scenario)}"
    removed = "Fish removed a year, whole reach"
    return [
        KeyNumber("Mean of all years", "Mean", figure(mean_of(level, unit)), density),
        KeyNumber(in_last, in_last, figure(level.mean[-1] * factor), density),
        KeyNumber(held, "Chance of holding goal", percent(level.held_share)),
        KeyNumber(removed, "Fish removed a year", figure(yearly_catch(level))),
        _effort(scenario),
    ]


def _effort(scenario: Scenario) -> KeyNumber:
    effort, method = mean_effort(scenario), scenario["effort.method"]
    if method == "rates":
        return KeyNumber("Mean spring removal rate", "Spring removal rate", percent(effort))
    label = f"{method.title()} a year"
    return KeyNumber(label, label, figure(effort))
