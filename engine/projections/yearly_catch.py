"""The catch as a crew would count it."""

from .level import Level
from .mean_effort import opens_after_spring


def yearly_catch(level: Level) -> float:
    """Fish of all sizes taken from the whole reach, or river, in an average year."""
    return sum(map(_from_one_reach, level.reaches))


def _from_one_reach(level: Level) -> float:
    """A first year that opens after its spring removal is only part of a year, and is left out."""
    removed, years = level.removed, level.scenario["simulation.years"]
    if opens_after_spring(level.scenario) and years > 1:
        removed, years = removed - level.removed_at_first, years - 1
    return float(removed.mean() / years * level.scenario.reach.factor("reach"))
