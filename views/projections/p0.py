"""Views of P0: density by year, by reach, and what it comes to."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...engine.analyses.against_saved import RECOVERED, Swing, swing
from ...engine.projections.cost import mean_effort, yearly_catch
from ...engine.projections.level import Level, listed
from ...engine.projections.measures import UNREALISTIC
from ...engine.projections.p0 import P0Result
from ...engine.results import Table
from ...engine.scenario.census import Census, density_unit
from ...engine.scenario.effort import SEASONS
from ...engine.scenario.scenario import Scenario
from ...engine.text import count, figure, percent
from ..answer import Answer
from ..chart import Chart, Guide, Line, Mark, Meaning, RowBars
from ..density_marks import band, field_marks, field_note, goal_line, goal_of, mean_line, mean_of
from ..view import Context, KeyNumber, View, columns_table, line_columns, sentences
from ..wording import chance, goal_phrase, held_years, per, reach_chances, short_names

LIKELY = 0.5
_SETTLED = 1.15  # a density that changes by less than this factor at the end has settled


def density(result: P0Result, context: Context) -> View:
    """Show density by year against the goal, and beside the saved scenario's if there is one."""
    level, saved, unit = result.levels[0], context.saved_run, context.unit
    scenario = level.scenario
    estimates, counted_as_estimates = field_marks(level, unit)
    mean = mean_line("now" if saved else "mean", level, unit)
    saved_lines = [mean_line("saved", saved, unit, Meaning.SAVED)] if saved else []
    marks = [*estimates, mean, *saved_lines, *counted_as_estimates]
    marks += [goal_line(scenario, unit), band("10-90%", level, unit)]
    low, _, high = listed(level.band * scenario.reach.factor(unit))
    columns = {
        "year": scenario.calendar_years,
        context.density: listed(level.mean * scenario.reach.factor(unit)),
        **line_columns(saved_lines, scenario.calendar_years),
        "low": low,
        "high": high,
        "goal chance": [percent(share) for share in level.at_goal_by_year],
    }
    details = {
        "Mean of all years": _overall_mean(level, context),
        "Against saved": passing_change(level, saved, unit) if saved else "",
        **_goal_details(level),
        **_extinction_details(level),
        "Low and high": "One run in 10 is below the low figure, and one in 10 above the high.",
        "Field estimates": field_note(scenario, counted_as_estimates),
    }
    change = beside_saved(level, saved, unit)
    verdict = sentences(outlook(level, unit), change)
    warnings = [counted_apart(level, saved), *run_warnings(level)]
    return View(
        Answer(verdict, warnings, columns_table(columns), details),
        Chart(marks, context.counted(scenario)),
        result,
        short=True,
        key_numbers=key_numbers(level, saved, unit),
        in_key_numbers=change if change and saved and not _recovery(level, saved) else "",
        caption=_caption(level, context),
        second=_second_chart(result, context),
    )


def _caption(level: Level, context: Context) -> str:
    year, first = next(iter(level.mean_by_year.items()))
    start = figure(first * level.scenario.reach.factor(context.unit))
    return f"From {start} in {year}, {_ending(level, context.unit)}."


def _second_chart(result: P0Result, context: Context) -> Chart:
    level = result.levels[0]
    if level.members:
        return against_goals(level, context)
    if not level.reached_by_year[-1]:
        return growth_rate(result, context).chart
    years = level.scenario.calendar_years
    shares = {"at goal": level.at_goal_by_year, "has reached it": level.reached_by_year}
    lines = [Line(label, years, (100 * share).tolist()) for label, share in shares.items()]
    return Chart(lines, "chance, %", top=100)


# The goal.


def outlook(level: Level, unit: str) -> str:
    """Say when `level` reaches its goal and whether it stays there, or else where it settles."""
    return _river_outlook(level, unit) if level.members else _reach_outlook(level, unit)


def _reach_outlook(level: Level, unit: str) -> str:
    goal = f"T{goal_phrase(level.scenario, unit)[1:]}"
    bare = f"The goal of {figure(goal_of(level.scenario, unit))}"  # where the ending has the unit
    year, reached, held = level.year_reached, level.reached_by_year[-1], level.held_share
    if not reached:
        return f"{bare} is not reached: {_ending(level, unit)}."
    if year is None:
        return f"{bare} is unlikely to be reached ({chance(reached)}): {_ending(level, unit)}."
    met = f"{goal} is {_when_reached(level)}"
    if held >= LIKELY:
        if level.died_out_share >= LIKELY:
            return f"{met}, with {chance(held)} that numbers stay down: the fish probably die out."
        return f"{met}, with {chance(held)} of staying there."
    if year > level.goal.calendar_years(level.scenario)[0]:
        return f"{met}, too late in the run to tell whether numbers stay there."
    met = f"{bare} is {_when_reached(level)}"
    if min(level.mean_by_year.values()) > level.scenario["management.goal"]:  # as charted
        met = f"{bare} is met only in good years"
        return f"{met}, with {chance(held)} of staying there: {_ending(level, unit)}."
    return f"{met}, but with {chance(held)} of staying there: {_ending(level, unit)}."


def _when_reached(level: Level) -> str:
    year = level.year_reached
    return f"met from {year}" if year == min(level.mean_by_year) else f"reached in {year}"


def _ending(level: Level, unit: str) -> str:
    """Say where the mean density ends, and call it settled only if it has stopped moving."""
    means, hold = level.mean[level.counted_years], level.goal.hold
    factor = level.scenario.reach.factor(unit)
    density = density_unit(level.scenario, unit)
    last = f"numbers end near {figure(means[-1] * factor)} {density}"
    if len(means) < 2 * hold:
        return last
    final, earlier = level.final_density, means[-2 * hold : -hold].mean()
    if final > _SETTLED * earlier or earlier > _SETTLED * final:
        trend = "rising" if final > earlier else "falling"
        return f"{last}, still {trend}"
    if not level.members and figure(final * factor) == figure(goal_of(level.scenario, unit)):
        return f"numbers hover around {figure(final * factor)} {density}"
    return f"numbers settle near {figure(final * factor)} {density}"


def _river_outlook(level: Level, unit: str) -> str:
    held = level.held_share
    if held >= LIKELY:
        met = f"Every reach's goal is {_when_reached(level)}"
        return f"{met}, with {chance(held)} of all staying there."
    shares = zip(level.reaches, level.held_by_reach, strict=True)
    missing = [reach for reach, share in shares if share < LIKELY]
    if not missing:
        return f"Each reach is likely to stay at its goal, but there is {chance(held)} that all do."
    worst = max(missing, key=lambda reach: _times_goal(level, reach))
    name = short_names([reach.scenario.name for reach in level.reaches])[level.reaches.index(worst)]
    goal = figure(goal_of(worst.scenario, unit))
    ends = f"{figure(_at_the_end(level, worst, unit))} {density_unit(worst.scenario, unit)}"
    ends += f" in {held_years(level.scenario)}"
    if len(missing) == 1:
        return f"Only {name} is unlikely to stay at its goal of {goal}: it averages {ends}."
    return (
        f"{len(missing)} of {len(level.reaches)} reaches miss their goals. "
        f"{name} is furthest off, averaging {ends} against {goal}."
    )


def _times_goal(river: Level, reach: Level) -> float:
    goal = goal_of(reach.scenario, "ha")
    return _at_the_end(river, reach, "ha") / goal if goal else math.inf


def _goal_details(level: Level) -> dict[str, str]:
    scenario, year = level.scenario, level.year_reached
    goal = "every reach's goal at once" if level.members else "the goal"
    reached = f"There is {chance(level.reached_by_year[-1])} of reaching {goal}"
    half = f"; half of the runs do by {year}" if year is not None else ""
    return {
        "Reaching the goal": f"{reached} by {scenario.calendar_years[-1]}{half}.",
        "Staying there": f"There is {chance(level.held_share)} of meeting it throughout "
        f"{held_years(scenario)}.",
        "By reach": reach_chances(scenario.members, level.held_by_reach),
    }


def _extinction_details(level: Level) -> dict[str, str]:
    gone, back = level.died_out_share, level.restocked_share
    return {
        "Dying out": f"There is {chance(gone)} that the fish are gone at the end." if gone else "",
        "Coming back": f"There is {chance(back)} that the fish are wiped out in some spring, but "
        "are back by the last count."
        if back
        else "",
    }


def run_warnings(level: Level) -> list[str]:
    """List what the run of `level` itself shows to be unreal."""
    if any(np.nanmax(reach.mean) > UNREALISTIC for reach in level.reaches):
        unchecked = "Growth is unchecked, so these densities are not real: check recruitment."
        return [unchecked, level.shortfall]
    return [level.shortfall]


# The saved scenario.


def beside_saved(level: Level, saved: Level | None, unit: str) -> str:
    """Say in at most nine words how `level` differs from `saved`, if they count the same fish."""
    if not saved or counted_apart(level, saved):
        return ""
    if not (found := _recovery(level, saved)):
        against = _against(mean_of(level, unit), mean_of(saved, unit))
        return f"Numbers average {against} saved."
    if not _is_turning_point(level, found):
        return f"The change from saved fades by {found.recovered_in}."
    turn = "peak of" if found.density > found.saved_density else "dip to"
    extreme = figure(found.density * level.scenario.reach.factor(unit))
    return f"A {turn} {extreme} in {found.year} passes by {found.recovered_in}."


def _recovery(level: Level, saved: Level) -> Swing | None:
    """Find the widest gap between `level` and `saved`, if it closes again."""
    found = swing(level, saved)
    return found if found and found.recovered_in is not None else None


def _is_turning_point(level: Level, found: Swing) -> bool:
    """Tell a true peak or dip from a gap that opens while numbers only fall, or only rise."""
    means = list(level.mean_by_year.values())
    if found.density > found.saved_density:
        return found.density > max(means[0], means[-1])
    return found.density < min(means[0], means[-1])


def _against(now: float, saved: float) -> str:
    """Put `now` against `saved` in words that lead up to 'saved', such as 'the same as'."""
    if abs(now - saved) <= 1e-12 * saved:
        return "the same as"
    side = "below" if now < saved else "above"
    return f"{percent(abs(now / saved - 1)) if now < 1e4 * saved else 'far'} {side} the scenario as"


def _overall_mean(level: Level, context: Context) -> str:
    saved, unit = context.saved_run, context.unit
    mean = f"{figure(mean_of(level, unit))} {context.density}"
    if not saved or counted_apart(level, saved):
        return f"{mean}."
    return f"{mean} (saved: {figure(mean_of(saved, unit))})."


def passing_change(level: Level, saved: Level, unit: str) -> str:
    """Give the widest gap between `level` and `saved`, where a mean of all years hides it."""
    found = None if counted_apart(level, saved) else swing(level, saved)
    if not found:
        return ""
    extreme = figure(found.density * level.scenario.reach.factor(unit))
    usual = figure(found.saved_density * saved.scenario.reach.factor(unit))
    side = "above" if found.density > found.saved_density else "below"
    gap = f"Density is furthest {side} saved in {found.year}, at {extreme} (saved: {usual})"
    if found.recovered_in is None:
        return f"{gap}, and ends at {_last(level, unit)} (saved: {_last(saved, unit)})."
    return f"{gap}, and is back within {percent(RECOVERED)} from {found.recovered_in}."


def _last(level: Level, unit: str) -> str:
    return figure(level.mean[-1] * level.scenario.reach.factor(unit))


def counted_apart(level: Level, saved: Level | None) -> str:
    """Warn if `saved` could not be made to count the same fish as `level`."""
    if not saved or Census.of(saved.scenario) == Census.of(level.scenario):
        return ""
    return f"The saved line counts other fish ({Census.of(saved.scenario)}): do not compare them."


# The few numbers that answer a what-if, each beside the saved scenario's.


def key_numbers(level: Level, saved: Level | None, unit: str) -> list[KeyNumber]:
    """List the key numbers of `level`, each with that of `saved` if it measures the same thing."""
    numbers = _numbers(level, unit)
    if not saved or Census.of(saved.scenario) != Census.of(level.scenario):
        return numbers
    numbers[0] = replace(numbers[0], change=_change(mean_of(level, unit), mean_of(saved, unit)))
    return [
        replace(ours, saved=theirs.now) if ours.label == theirs.label else ours
        for ours, theirs in zip(numbers, _saved_numbers(saved, unit), strict=True)
    ]


def _change(now: float, saved: float) -> str:
    """Format the change from `saved` to `now`, unless it rounds to none or all, or is huge."""
    ratio = now / saved if saved else 0
    if abs(ratio - 1) <= 0.005 or not 0.005 < ratio < 10:
        return ""
    return f"{ratio - 1:+.0%}"


def _numbers(level: Level, unit: str) -> list[KeyNumber]:
    scenario, density = level.scenario, per(unit)  # no noun, so that the title fits a narrow pane
    factor, last = scenario.reach.factor(unit), scenario.calendar_years[-1]
    in_last = f"In {last}"
    return [
        KeyNumber("Mean of all years", "Mean", figure(mean_of(level, unit)), density),
        KeyNumber(in_last, in_last, figure(level.mean[-1] * factor), density),
        *(_of_river(level) if level.members else _of_one_reach(level)),
    ]


_saved_numbers = lru_cache(maxsize=1)(_numbers)  # one saved run stands beside every nudge


def _of_one_reach(level: Level) -> list[KeyNumber]:
    held = f"Chance of staying at goal, {held_years(level.scenario)}"
    return [
        KeyNumber(held, "Chance of staying at goal", percent(level.held_share)),
        _removed(level, "reach"),
        _effort(level.scenario),
    ]


def _of_river(level: Level) -> list[KeyNumber]:
    """List a river's key numbers. It has none for effort, which reaches may measure differently."""
    held = f"Chance all stay at goal, {held_years(level.scenario)}"
    likely = f"{sum(share >= LIKELY for share in level.held_by_reach)} of {len(level.reaches)}"
    return [
        KeyNumber(held, "Chance all stay at goal", percent(level.held_share)),
        KeyNumber("Reaches likely to stay at goal", "Reaches at goal", likely),
        _removed(level, "river"),
    ]


def _removed(level: Level, whole: str) -> KeyNumber:
    catch = figure(yearly_catch(level))
    return KeyNumber(f"Bass removed a year, whole {whole}", "Bass removed a year", catch)


def _effort(scenario: Scenario) -> KeyNumber:
    effort, method = mean_effort(scenario), scenario["effort.method"]
    if method == "rates":
        return KeyNumber("Mean spring removal rate", "Spring removal rate", percent(effort))
    label = f"{method.title()} a year"
    # Beside the spring passes that the user sets, a bare total would seem to contradict them.
    others = (f"effort.{season}" for season in SEASONS[1:])
    if any(r.peak(key) and not r.unused(key) for key in others for r in scenario.reaches):
        label += ", all seasons"
    return KeyNumber(label, label, figure(effort))


# The reaches of a river, each against its own goal.


def reaches(result: P0Result, context: Context) -> View:
    """Show each reach's density in the last years against its own goal."""
    level, unit = result.levels[0], context.unit
    years = held_years(level.scenario)
    rows = [
        (
            reach.scenario.name,
            mean_of(reach, unit),
            _at_the_end(level, reach, unit),
            goal_of(reach.scenario, unit),
            percent(held),
        )
        for reach, held in zip(level.reaches, level.held_by_reach, strict=True)
    ]
    counts = {reach.scenario.name: Census.of(reach.scenario) for reach in level.reaches}
    by_reach = "; ".join(f"{name}: {census}" for name, census in counts.items())
    bars = f"Each bar is how far a reach is over or under its own goal in {years}."
    details = {
        "Densities": f"In {context.density}.",
        "Counted by reach": f"{by_reach}." if len(set(counts.values())) > 1 else "",
        **_goal_details(level),
        "By reach": "",  # the table has it
        "Chart": bars,
    }
    table = Table(("reach", "all years", f"in {years}", "goal", "stays at goal"), rows)
    answer = Answer(outlook(level, unit), run_warnings(level), table, details)
    return View(answer, against_goals(level, context), result, caption=bars)


def against_goals(level: Level, context: Context) -> Chart:
    unit = context.unit
    gaps = [_at_the_end(level, each, unit) - goal_of(each.scenario, unit) for each in level.reaches]
    marks: list[Mark] = [Guide("goal", 0, upright=True, meaning=Meaning.GOAL)]
    if max(gaps) > 0:
        marks.append(RowBars("over", 0, [max(gap, 0) for gap in gaps]))
    if min(gaps) <= 0:
        marks.append(RowBars("under", 0, [min(gap, 0) for gap in gaps]))
    title = f"{held_years(level.scenario)}, {Census.of(level.scenario).timing}"
    names = [reach.scenario.name for reach in level.reaches]
    return Chart(marks, title, f"{context.density} over goal", rows=names)


def _at_the_end(river: Level, reach: Level, unit: str) -> float:
    """Average the density of `reach` over the years in which `river` must stay at its goal."""
    return float(reach.mean[-river.goal.hold :].mean() * reach.scenario.reach.factor(unit))


def growth_rate(result: P0Result, context: Context) -> View:
    """Show lambda, the yearly multiplier of the mean density."""
    level, saved = result.levels[0], context.saved_run
    years, growth = level.scenario.calendar_years, level.growth
    known = [value for value in growth if value is not None]
    verdict = "There is no lambda, which needs fish and two years of counts."
    if known:
        falling = f"{sum(value < 1 for value in known)} of {count(len(known), 'year')}"
        span = " to ".join(dict.fromkeys([figure(min(known)), figure(max(known))]))
        verdict = f"Numbers fall in {falling}. Lambda, their yearly multiplier, is {span}."
    lines = [Line("lambda", years, growth)]
    if saved:
        lines.append(Line("saved", saved.scenario.calendar_years, saved.growth, Meaning.SAVED))
    table = columns_table({"year": years, **line_columns(lines, years)})
    details = {"Lambda": "Next year's mean density over this year's. Below 1, numbers are falling."}
    census = Census.of(level.scenario)
    return View(
        Answer(verdict, [counted_apart(level, saved)], table, details),
        Chart([*lines, Guide("steady", 1)], f"lambda of {census.noun}", from_zero=False),
        result,
        short=True,
    )
