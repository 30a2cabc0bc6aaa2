"""Words for a river, whose goal is met only when every reach meets its own."""

from collections.abc import Sequence

from ..engine.projections.level import Level
from ..engine.results import Table
from ..engine.scenario.river import River
from ..engine.scenario.scenario import Scenario
from ..engine.text import MOST_NAMED, percent
from .chart import Chart
from .goal_words import held_years
from .view import View


def in_reach(scenario: Scenario, name: str = "") -> str:
    """Say where in a river: ' in' the reach `name`, or in every reach. A lone reach needs none."""
    return f" in {name or 'every reach'}" if isinstance(scenario, River) else ""


def the_goal(scenario: Scenario, of_lone_reach: str) -> str:
    """Name the goal of `scenario`: as `of_lone_reach` does, unless each reach has its own."""
    return "every reach's goal" if isinstance(scenario, River) else of_lone_reach


def reaches_that_miss(reaches: Sequence[Scenario], held: Sequence[float]) -> str:
    """Name those of `reaches` that miss their goals, worst first, from the shares `held`."""
    pairs = sorted(zip(held, reaches, strict=False), key=lambda pair: pair[0])
    missing = [(percent(1 - share), reach.name) for share, reach in pairs if share < 1]
    if not missing:
        return ""
    (worst, name), *others = missing
    parts = [f"{name} fails to hold its goal in {worst} of replicates"]
    parts += [f"{name} in {share}" for share, name in others[: MOST_NAMED - 1]]
    if unnamed := [share for share, _ in missing[MOST_NAMED:]]:
        span = " to ".join(dict.fromkeys([unnamed[-1], unnamed[0]]))
        parts.append(f"and {len(unnamed)} more in {span}")
    return f"{', '.join(parts)}."


def river_goal(level: Level) -> str:
    river, touched = level.scenario, level.reached_by_year[-1]
    if not touched:
        return "In no year is every reach at its goal."
    return (
        f"Every reach is at its goal at once in {percent(touched)} of replicates, and through "
        f"{held_years(river)} in {percent(level.held_share)}."
    )


def of_one_reach(river: Scenario) -> View:
    """In place of a chart that only one reach has."""
    text = (
        f"This chart is of one reach, and {river.name} is a river. "
        "Open one of its reaches as a scenario to see it."
    )
    return View(text, Chart([], ""), Table((), []), None)
