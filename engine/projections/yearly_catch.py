"""The catch as a crew would count it."""

from ..scenario.scenario import Scenario
from .level import Level, project
from .mean_effort import opens_after_spring

_FIRST_YEAR = {"simulation.years": 1, "census.before_removal": False}


def yearly_catch(level: Level) -> float:
    """Fish of all sizes taken from the whole reach, or river, in an average year.

    A first year that opens after its spring removal is only part of a year, so it is left out.
    No fish has taken a link by then, so a reach's first year is the same alone as in its river.
    """
    partial = [reach for reach in level.reaches if _opens_part_way(reach.scenario)]
    openings = project([reach.scenario.with_values(_FIRST_YEAR) for reach in partial])
    left_out = dict(zip(partial, openings, strict=True))
    return sum(_from_one_reach(reach, left_out.get(reach)) for reach in level.reaches)


def _opens_part_way(reach: Scenario) -> bool:
    return opens_after_spring(reach) and reach["simulation.years"] > 1


def _from_one_reach(level: Level, left_out: Level | None) -> float:
    removed, years = level.mean_removed, level.scenario["simulation.years"]
    if left_out:
        removed, years = max(removed - left_out.mean_removed, 0), years - 1
    return float(removed / years * level.scenario.reach.factor("reach"))
