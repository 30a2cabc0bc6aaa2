"""The reaches of a river, each against its own goal."""

from ...engine.projections.level import Level
from ...engine.projections.p0 import P0Result
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.river import River
from ...engine.text import percent
from ..chart import Chart, Guide, Mark, Meaning, RowBars
from ..density_marks import goal_of, mean_of
from ..goal_words import held_years
from ..river_words import reaches_that_miss, river_goal
from ..view import Context, View, sentences


def reaches(result: P0Result, context: Context) -> View:
    level, unit = result.levels[0], context.unit
    years = held_years(level.scenario)
    rows = [
        (
            reach.scenario.name,
            mean_of(reach, unit),
            _at_the_end(level, reach, unit),
            goal_of(reach.scenario, unit),
            percent(held),
            Census.of(reach.scenario).brief,
        )
        for reach, held in zip(level.reaches, level.held_by_reach, strict=True)
    ]
    text = sentences(
        reaches_that_miss(level.scenario.reaches, level.held_by_reach),
        river_goal(level) if isinstance(level.scenario, River) else "",
        f"A bar is a reach's mean for {years}, less its own goal.",
    )
    table = Table(("name", context.density, f"in {years}", "goal", "held", "counted"), rows)
    return View(text, against_goals(level, context), table, result)


def against_goals(level: Level, context: Context) -> Chart:
    unit = context.unit
    gaps = [_at_the_end(level, each, unit) - goal_of(each.scenario, unit) for each in level.reaches]
    marks: list[Mark] = [Guide("goal", 0, upright=True, meaning=Meaning.GOAL)]
    if max(gaps) > 0:
        marks.append(RowBars("over", 0, [max(gap, 0) for gap in gaps]))
    if min(gaps) <= 0:
        marks.append(RowBars("under", 0, [min(gap, 0) for gap in gaps]))
    title = f"{held_years(level.scenario)}, {Census.of(level.scenario).brief}"
    names = [reach.scenario.name for reach in level.reaches]
    return Chart(marks, title, f"{context.density} over goal", rows=names)


def _at_the_end(river: Level, reach: Level, unit: str) -> float:
    """The reach's mean in the years through which the river's goal must be held."""
    return float(reach.mean[-river.goal.hold :].mean() * reach.scenario.reach.factor(unit))
