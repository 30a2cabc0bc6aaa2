"""The catch as a crew would count it."""

from ..progress import quiet
from .level import Level, project


def yearly_catch(level: Level) -> float:
    """Fish of all sizes taken from the whole reach, or river, in an average year."""
    return sum(map(_from_one_reach, level.reaches))


def _from_one_reach(level: Level) -> float:
    """A first year that opens after its spring removal is only part of a year, so it is left out.

    No fish has taken a link by then, so a reach's first year is the same alone as in its river.
    """
    scenario = level.scenario
    removed, years = level.mean_removed, scenario["simulation.years"]
    if scenario["management.removal_timing"] == "before_spawning" and years > 1:
        opening = scenario.with_values({"simulation.years": 1, "census.before_removal": False})
        (first_year,) = project([opening], quiet)
        removed, years = max(removed - first_year.mean_removed, 0), years - 1
    return float(removed / years * scenario.reach.factor("reach"))
