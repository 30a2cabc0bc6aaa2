"""Views of P0: density by year, by reach, and what it comes to."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...engine.analyses.against_saved import RECOVERED, swing
from ...engine.projections.cost import mean_effort, yearly_catch
from ...engine.projections.level import Level, listed
from ...engine.projections.measures import UNREALISTIC
from ...engine.projections.p0 import P0Result
from ...engine.projections.pmg import TARGET_CHANCE
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.river import River
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.warnings import cautions
from ...engine.text import count, figure, percent
from ..answer import Answer
from ..chart import Chart, Guide, Line, Mark, Meaning, RowBars
from ..density_marks import band, field_marks, field_note, goal_line, goal_of, mean_line, mean_of
from ..view import Context, KeyNumber, View, columns_table, line_columns, sentences
from ..wording import held_years, reaches_that_miss, river_goal

# What a projection comes to, in words: the goal, extinction and the saved scenario.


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


# The few numbers that answer a what-if, each beside the saved scenario's.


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
    likely = (
        f"{sum(share >= TARGET_CHANCE for share in level.held_by_reach)} of {len(level.reaches)}"
    )
    return [
        KeyNumber(held, "Chance all hold goal", percent(level.held_share)),
        KeyNumber(
            f"Reaches {percent(TARGET_CHANCE)} likely to hold it", "Reaches likely to", likely
        ),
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


# The reaches of a river, each against its own goal.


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
    return View(Answer(text, table=table), against_goals(level, context), result)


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


# The main chart of P0, and lambda by year.


def density(result: P0Result, context: Context) -> View:
    level, saved, unit = result.levels[0], context.saved_run, context.unit
    scenario = level.scenario
    estimates, counted_as_estimates = field_marks(level, unit)
    mean = mean_line("now" if saved else "mean", level, unit)
    others = [mean_line("saved", saved, unit, Meaning.SAVED)] if saved else []
    others += counted_as_estimates
    marks = [*estimates, mean, *others, goal_line(scenario, unit), band("10-90%", level, unit)]
    low, _, high = listed(level.band * scenario.reach.factor(unit))
    columns = {
        "year": scenario.calendar_years,
        context.density: listed(level.mean * scenario.reach.factor(unit)),
        **line_columns(others, scenario.calendar_years),
        "10%": low,
        "90%": high,
        "touched": [percent(share) for share in level.reached_by_year],
        "at goal": [percent(share) for share in level.at_goal_by_year],
    }
    return View(
        Answer(
            sentences(_headline(level, context), outlook(level, unit), field_note(scenario)),
            table=columns_table(columns),
        ),
        Chart(marks, context.counted(scenario)),
        result,
        short=True,
        key_numbers=key_numbers(level, saved, unit),
        second=_second_chart(result, context),
    )


def _second_chart(result: P0Result, context: Context) -> Chart:
    level = result.levels[0]
    if isinstance(level.scenario, River):
        return against_goals(level, context)
    return _at_goal(level) if level.reached_by_year[-1] else growth_rate(result, context).chart


def _at_goal(level: Level) -> Chart:
    years = level.scenario.calendar_years
    shares = {"at goal": level.at_goal_by_year, "touched": level.reached_by_year}
    lines = [Line(label, years, (100 * share).tolist()) for label, share in shares.items()]
    return Chart(lines, "% of replicates", top=100)


def _headline(level: Level, context: Context) -> str:
    saved, unit = context.saved_run, context.unit
    mean = mean_of(level, unit)
    whose = "River mean" if isinstance(level.scenario, River) else "Mean"
    headline = f"{whose} {figure(mean)} {context.density} ({Census.of(level.scenario).brief})"
    if not saved:
        return f"{headline}."
    if warning := counted_apart(level, saved):
        return f"{headline}. {warning}"
    against = against_saved(mean, mean_of(saved, unit))
    return sentences(f"{headline}{against}.", passing_change(level, saved, unit))


def growth_rate(result: P0Result, context: Context) -> View:
    level, saved = result.levels[0], context.saved_run
    years, growth = level.scenario.calendar_years, level.growth
    known = [value for value in growth if value is not None]
    meaning = "Lambda is next year's mean density over this year's; below 1 it is falling."
    span = f"It runs from {figure(min(known))} to {figure(max(known))}." if known else ""
    lines = [Line("lambda", years, growth)]
    if saved:
        lines.append(Line("saved", saved.scenario.calendar_years, saved.growth, Meaning.SAVED))
    y_label = f"lambda, {Census.of(level.scenario).brief}"
    return View(
        Answer(
            sentences(meaning, span, counted_apart(level, saved)),
            table=columns_table({"year": years, **line_columns(lines, years)}),
        ),
        Chart([*lines, Guide("steady", 1)], y_label, from_zero=False),
        result,
        short=True,
    )
