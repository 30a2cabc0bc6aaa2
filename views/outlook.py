"""What a projection comes to, in words: the goal, extinction and the saved scenario."""

import numpy as np

from ..engine.analyses.against_saved import RECOVERED, swing
from ..engine.projections.level import Level
from ..engine.projections.measures import UNREALISTIC
from ..engine.scenario.census import Census
from ..engine.scenario.river import River
from ..engine.scenario.warnings import cautions
from ..engine.text import count, figure, percent
from .density_marks import goal_of
from .river_words import reaches_that_miss, river_goal
from .view import sentences


def outlook(level: Level, unit: str) -> str:
    """Whether the goal is touched and held, and whether the fish die out."""
    return sentences(
        _goal_met(level, unit),
        level.shortfall,
        _dying_out(level),
        _unchecked(level),
        *cautions(level.scenario),
    )


def beyond_key_numbers(level: Level, saved: Level | None, unit: str) -> str:
    """What the key numbers leave unsaid. Little of it may show, so the gravest comes first."""
    apart = counted_apart(level, saved)
    recovery = passing = ""
    if saved and not apart:
        recovery = _recovery(level, saved, unit)
        passing = "" if recovery else passing_change(level, saved, unit)
    last = _dying_out(level), passing, _goal_touched(level, unit)
    first = apart, level.shortfall, _unchecked(level), _missing(level), recovery
    return sentences(*first, *cautions(level.scenario), *last)


def _recovery(level: Level, saved: Level, unit: str) -> str:
    """A change that passes, in few enough words to show whole under a narrow chart."""
    found = swing(level, saved)
    if not found or found.recovered_in is None:
        return ""
    density = figure(found.density * level.scenario.reach.factor(unit))
    verb = "Peaks at" if found.density > found.saved_density else "Dips to"
    back = f"within {percent(RECOVERED)} of saved from {found.recovered_in}"
    return f"{verb} {density} in {found.year}; {back}."


def _missing(level: Level) -> str:
    return reaches_that_miss(level.scenario.members, level.held_by_reach)


def _unchecked(level: Level) -> str:
    if any(np.nanmax(reach.mean) > UNREALISTIC for reach in level.reaches):
        return "Growth is unchecked: these densities are not real."
    return ""


def _goal_touched(level: Level, unit: str) -> str:
    if isinstance(level.scenario, River):
        return river_goal(level)
    years, reached = level.scenario.calendar_years, level.reached_by_year
    goal = f"Goal of {figure(goal_of(level.scenario, unit))}"
    if reached[-1] == 0:
        return f"{goal} not reached in {count(len(years), 'year')}."
    if reached[0] == 1:
        return f"{goal} already met in {years[0]}."
    touched = f"{goal} touched in {percent(reached[-1])} of replicates"
    if reached[-1] < 0.5:
        return f"{touched}."
    return f"{touched}, in half by {years[int(np.argmax(reached >= 0.5))]}."


def _goal_met(level: Level, unit: str) -> str:
    if isinstance(level.scenario, River):
        return sentences(_missing(level), river_goal(level))
    years, reached = level.scenario.calendar_years, level.reached_by_year
    goal = f"The goal of {figure(goal_of(level.scenario, unit))}"
    if reached[-1] == 0:
        return f"{goal} is not reached in {count(len(years), 'year')}."
    held = f"held {_held_years(level)} in {percent(level.held_share)}"
    if reached[0] == 1:
        return f"{goal} is already met in {years[0]}, and {held} of replicates."
    shares = f"{goal} is touched in {percent(reached[-1])} of replicates, and {held}."
    if reached[-1] < 0.5:
        return shares
    return f"{shares} Half touch it by {years[int(np.argmax(reached >= 0.5))]}."


def _held_years(level: Level) -> str:
    years = level.goal.calendar_years(level.scenario)
    return f"for {years[0]}-{years[-1]}" if len(years) > 1 else f"for {years[0]}"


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


def passing_change(level: Level, saved: Level, unit: str) -> str:
    """The peak or trough that a mean over all years hides, and the year of recovery."""
    found = swing(level, saved)
    if not found:
        return ""
    density = figure(found.density * level.scenario.reach.factor(unit))
    usual = figure(found.saved_density * saved.scenario.reach.factor(unit))
    if found.falls_on:
        side = "above" if found.density > found.saved_density else "below"
        return (
            f"It is furthest {side} saved in {found.year}, at {density} (saved: {usual}), "
            f"and ends at {_last(level, unit)} (saved: {_last(saved, unit)})."
        )
    verb = "peaks at" if found.density > found.saved_density else "dips to"
    extreme = f"It {verb} {density} in {found.year} (saved: {usual})"
    if found.recovered_in is None:
        return f"{extreme}."
    return f"{extreme}, and is back within {percent(RECOVERED)} from {found.recovered_in}."


def _last(level: Level, unit: str) -> str:
    return figure(level.mean[-1] * level.scenario.reach.factor(unit))


def counted_apart(level: Level, saved: Level | None) -> str:
    """A warning where the saved scenario could not be made to count the same fish."""
    if not saved or Census.of(saved.scenario) == Census.of(level.scenario):
        return ""
    return f"The saved line counts other fish: {Census.of(saved.scenario)}."
