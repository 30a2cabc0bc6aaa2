"""The few numbers that answer a what-if, each beside the saved scenario's."""

from dataclasses import replace
from functools import lru_cache

from ..engine.projections.cost import mean_effort, yearly_catch
from ..engine.projections.level import Level
from ..engine.projections.pmg import LIKELY
from ..engine.scenario.census import Census
from ..engine.scenario.river import River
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
        for ours, theirs in zip(numbers, _saved_numbers(saved, unit), strict=True)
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
    return [
        KeyNumber("Mean of all years", "Mean", figure(mean_of(level, unit)), density),
        KeyNumber(in_last, in_last, figure(level.mean[-1] * factor), density),
        *(_of_river(level) if isinstance(scenario, River) else _of_one_reach(level)),
    ]


_saved_numbers = lru_cache(maxsize=1)(_numbers)  # one saved run stands beside every nudge


def _of_one_reach(level: Level) -> list[KeyNumber]:
    held = f"Chance of holding goal, {held_years(level.scenario)}"
    return [
        KeyNumber(held, "Chance of holding goal", percent(level.held_share)),
        _removed(level, "reach"),
        _effort(level.scenario),
    ]


def _of_river(level: Level) -> list[KeyNumber]:
    """Reaches may measure effort differently, so a river has no one number for it."""
    held = f"Chance all hold goal, {held_years(level.scenario)}"
    likely = f"{sum(share >= LIKELY for share in level.held_by_reach)} of {len(level.reaches)}"
    return [
        KeyNumber(held, "Chance all hold goal", percent(level.held_share)),
        KeyNumber(f"Reaches {percent(LIKELY)} likely to hold it", "Reaches likely to", likely),
        _removed(level, "river"),
    ]


def _removed(level: Level, whole: str) -> KeyNumber:
    catch = figure(yearly_catch(level))
    return KeyNumber(f"Fish removed a year, whole {whole}", "Fish removed a year", catch)


def _effort(scenario: Scenario) -> KeyNumber:
    effort, method = mean_effort(scenario), scenario["effort.method"]
    if method == "rates":
        return KeyNumber("Mean spring removal rate", "Spring removal rate", percent(effort))
    label = f"{method.title()} a year"
    return KeyNumber(label, label, figure(effort))
