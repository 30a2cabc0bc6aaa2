"""The marks that charts of density share: the mean, its band and the goal."""

from ..engine.projections.level import Level
from ..engine.scenario.scenario import Scenario
from .chart import Band, Guide, Line, Meaning


def mean_line(label: str, level: Level, unit: str, meaning: Meaning = Meaning.RESULT) -> Line:
    means = level.mean * level.scenario.reach.factor(unit)
    return Line(label, level.scenario.calendar_years, means.tolist(), meaning)


def band(label: str, level: Level, unit: str, meaning: Meaning = Meaning.RESULT) -> Band:
    low, _, high = (level.band * level.scenario.reach.factor(unit)).tolist()
    return Band(label, level.scenario.calendar_years, low, high, meaning)


def mean_of(level: Level, unit: str) -> float:
    return level.mean_density * level.scenario.reach.factor(unit)


def goal_of(scenario: Scenario, unit: str) -> float:
    return float(scenario["management.goal"] * scenario.reach.factor(unit))


def goal_line(scenario: Scenario, unit: str) -> Guide:
    """A river can be under the mean of its reaches' goals while one of them misses its own."""
    label = "mean goal" if len(scenario.reaches) > 1 else "goal"
    return Guide(label, goal_of(scenario, unit), meaning=Meaning.GOAL)
