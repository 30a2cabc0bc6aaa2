"""What a projection comes to, in words: the goal, extinction and the saved scenario."""

import numpy as np

from ..engine.projections.level import Level
from ..engine.projections.measures import UNREALISTIC
from ..engine.scenario.cautions import cautions
from ..engine.text import count, figure, percent
from .density_marks import goal_of
from .view import sentences


def outlook(level: Level, unit: str) -> str:
    """Whether the goal is reached, and whether the fish die out."""
    unchecked = ""
    if np.nanmax(level.mean) > UNREALISTIC:
        unchecked = "Growth is unchecked: these densities are not real."
    return sentences(
        _goal_met(level, unit), _dying_out(level), unchecked, *cautions(level.scenario)
    )


def _goal_met(level: Level, unit: str) -> str:
    years, reached = level.scenario.calendar_years, level.reached_by_year
    goal = f"The goal of {figure(goal_of(level.scenario, unit))}"
    if reached[-1] == 0:
        return f"{goal} is not reached in {count(len(years), 'year')}."
    if reached[0] == 1:
        return f"{goal} is already met in {years[0]}."
    half = ""
    if reached[-1] >= 0.5:
        median_year = years[int(np.argmax(reached >= 0.5))]
        half = f", in half by {median_year}"
    return f"{goal} is met at least once in {percent(reached[-1])} of replicates{half}."


def _dying_out(level: Level) -> str:
    extinct = level.extinct_by_year[-1]
    if not extinct:
        return ""
    if back := level.restocked_share:
        return (
            f"A census finds none in {percent(extinct)} of replicates, but fish are back by the "
            f"end in {percent(back)}."
        )
    return f"The fish die out in {percent(extinct)} of replicates."


def against_saved(now: float, saved: float) -> str:
    """A clause that sets a mean beside the saved scenario's."""
    if abs(now - saved) <= 1e-12 * saved:
        return ", the same as the saved scenario"
    side = "below" if now < saved else "above"
    if saved and now < 1e4 * saved:
        side = f"{percent(abs(now / saved - 1))} {side}"
    return f", {side} the saved scenario's {figure(saved)}"
