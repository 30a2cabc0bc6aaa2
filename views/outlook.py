"""What a projection comes to, in words: the goal, extinction, and the rate that it takes."""

import numpy as np

from ..engine.projections.level import Level
from ..engine.projections.measures import UNREALISTIC
from ..engine.projections.pmg import GoalLevel
from ..engine.scenario.cautions import cautions
from ..engine.text import count, figure, percent, plain
from .density_marks import goal_of
from .view import Context, sentences

LIKELY = 0.9  # the share of replicates at which a rate is said to be enough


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


def rates_to_goal(level: GoalLevel, context: Context) -> str:
    """How the least rate that is enough fares, and how the greatest does."""
    goal = f"{figure(goal_of(level.scenario, context.unit))} {context.density}"
    rates = level.rates()
    reaching = [rate for rate in rates if rate["share_reached"]]
    if not reaching:
        years = count(level.scenario["simulation.years"], "year")
        return f"No rate up to {plain(rates[-1]['rate'])} reaches {goal} in {years}."
    enough = [rate for rate in reaching if rate["share_reached"] >= LIKELY]
    least = _at_rate((enough or reaching)[0])
    greatest = _at_rate(reaching[-1])
    if least == greatest:
        return f"Reaching {goal}: {least}."
    return f"Reaching {goal}: {least}; {greatest}."


def _at_rate(rate: dict[str, float]) -> str:
    years = "year" if rate["mean_years"] == 1 else "years"
    return (
        f"at {plain(rate['rate'])}, {percent(rate['share_reached'])} of replicates in a mean of "
        f"{figure(rate['mean_years'])} {years}"
    )


def rate_needed(level: GoalLevel) -> str:
    """The least rate that is enough, as far as the rates tried can tell."""
    tried = list(level.years)
    enough = [rate["rate"] for rate in level.rates() if rate["share_reached"] >= LIKELY]
    if not enough:
        return f"over {plain(max(tried))}"
    if min(tried) in enough:
        return f"{plain(enough[0])} or less"
    return plain(enough[0])
