"""Views of PMG."""

from dataclasses import replace
from itertools import product

from ...engine.parameters import AGES
from ...engine.projections.decrement import at_rate
from ...engine.projections.pmg import GoalLevel, PMGResult, lowest_by_rate
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.changes import full_label
from ...engine.scenario.effort import complete, has_rules
from ...engine.scenario.river import River
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.warnings import cautions, of_reaches
from ...engine.text import count, figure, percent, plain
from ..answer import Answer
from ..chart import Chart, Line, Mark, Meaning, Points
from ..density_marks import goal_line, goal_of
from ..view import LIVE_YEARS, Context, Row, View, sentences, thinned
from ..wording import held_years, in_reach, reaches_that_miss, seasons_of_rate, the_goal
from .decrement import MOST_LINES, by_parameter, counted_in, decrement_notes, level_labels

_RATE_COLUMNS = ("rate", "touched", "held", "mean yr", "SD", "median")


def _drawn_levels(result: PMGResult, unit: str, alone: str = "") -> list[tuple[str, GoalLevel]]:
    """The levels that a chart has room for, labelled. `alone` labels a run with no decrement."""
    labels = level_labels(result, unit) if result.key else [alone]
    return thinned(list(zip(labels, result.levels, strict=True)), MOST_LINES)


def goal(result: PMGResult, context: Context) -> View:
    levels = _drawn_levels(result, context.unit, alone="mean years")
    if not any(rate["share_reached"] for _, level in levels for rate in level.rates()):
        how_near = _reach_chart if isinstance(result.scenario, River) else _lowest_chart
        return _goal_view(result, context, how_near(result, context))
    marks: list[Mark] = []
    partly_reached = []
    for label, level in levels:
        rates = level.rates()
        marks.append(Line(label, list(level.years), [rate["mean_years"] for rate in rates]))
        partly_reached += [rate for rate in rates if 0 < rate["share_reached"] < 1]
    partial_rates = [rate["rate"] for rate in partly_reached]
    partial_years = [rate["mean_years"] for rate in partly_reached]
    if any(partial_years):
        marks.insert(
            0, Points("not all get there", partial_rates, partial_years, Meaning.HIGHLIGHT)
        )
    chart = Chart(marks, f"years to touch goal{by_parameter(result)}", _rate_axis(result))
    return replace(_goal_view(result, context, chart), second=_share_chart(result, context))


def _lowest_chart(result: PMGResult, context: Context) -> Chart:
    """Where no rate touches the goal there are no years to draw, so this shows how near it is."""
    levels = _drawn_levels(result, context.unit, alone="lowest year")
    years = sum(level.scenario["simulation.years"] * len(level.years) for _, level in levels)
    replicates = min(max(LIVE_YEARS // years, 1), result.scenario["simulation.replicates"])
    marks: list[Mark] = []
    for label, level in levels:
        rates, factor = list(level.years), level.scenario.reach.factor(context.unit)
        lowest = lowest_by_rate(level.scenario, rates, replicates)
        marks.append(Line(label, rates, [density * factor for density in lowest]))
    marks += dict.fromkeys(goal_line(level.scenario, context.unit) for _, level in levels)
    title = f"lowest {context.density}{by_parameter(result)}, mean of {replicates:,} replicates"
    return Chart(marks, title, _rate_axis(result))


def _reach_chart(result: PMGResult, context: Context) -> Chart:
    """A river's density says little of how near its goal is, so this shows its worst reaches."""
    if result.key:
        return _share_chart(result, context)
    level = result.levels[0]
    by_reach = zip(*level.held_by_reach.values(), strict=True)
    worst = sorted(zip(by_reach, level.scenario.reaches, strict=True), key=lambda of: sum(of[0]))
    lines = [
        Line(reach.name, list(level.years), [100 * share for share in held])
        for held, reach in worst[:MOST_LINES]
    ]
    return Chart(lines, "% that hold their own goal", _rate_axis(result), top=100)


def _rate_axis(result: PMGResult) -> str:
    return f"rate (goal: {counted_in(result)})"


def goal_share(result: PMGResult, context: Context) -> View:
    return _goal_view(result, context, _share_chart(result, context))


def _share_chart(result: PMGResult, context: Context) -> Chart:
    levels = _drawn_levels(result, context.unit, alone="held")
    lines = [_share_line(label, level, "share_held") for label, level in levels]
    if not result.key:
        lines.append(_share_line("touched", result.levels[0], "share_reached"))
    title = f"% that hold the goal{by_parameter(result)}" if result.key else "% of replicates"
    return Chart(lines, title, _rate_axis(result), top=100)


def _share_line(label: str, level: GoalLevel, share: str) -> Line:
    return Line(label, list(level.years), [100 * rate[share] for rate in level.rates()])


def _goal_view(result: PMGResult, context: Context, chart: Chart) -> View:
    if result.key:
        return _decremented_goal_view(result, result.key, context, chart)
    level = result.levels[0]
    text = sentences(
        _holding(level, context),
        _missing(level),
        _touching(level),
        _what_a_rate_takes(level.scenario),
        _in_passes(level.scenario, level.least_rate("share_held")),
        *_left_out(result),
    )
    return View(Answer(text, table=Table(_RATE_COLUMNS, _rate_rows(level))), chart, result)


def _decremented_goal_view(result: PMGResult, key: str, context: Context, chart: Chart) -> View:
    drawn = _drawn_levels(result, context.unit)

    def needs(share: str) -> str:
        return "; ".join(f"{label} needs {_rate_needed(level, share)}" for label, level in drawn)

    goal = the_goal(result.scenario, "the goal")
    text = sentences(
        f"{full_label(key)}, and to hold {goal} to the end,",
        f"the rate for a 90% chance: {needs('share_held')}.",
        f"To touch it once: {needs('share_reached')}.",
        f"Counted: {counted_in(result)}.",
        _what_a_rate_takes(result.scenario),
        decrement_notes(result, len(drawn)),
        *_left_out(result),
    )
    rows = [
        (label, *row)
        for label, level in zip(level_labels(result, context.unit), result.levels, strict=True)
        for row in _rate_rows(level)
    ]
    return View(Answer(text, table=Table(("value", *_RATE_COLUMNS), rows)), chart, result)


def _rate_rows(level: GoalLevel) -> list[tuple[object, ...]]:
    return [
        (
            plain(rate["rate"]),
            percent(rate["share_reached"]),
            percent(rate["share_held"]),
            rate["mean_years"],
            rate["sd_years"],
            rate["median_years"],
        )
        for rate in level.rates()
    ]


def _row(level: GoalLevel, rate: float | None) -> Row:
    """That of this rate, or of the greatest."""
    rows = level.rates()
    return next((row for row in rows if row["rate"] == rate), rows[-1])


def _holding(level: GoalLevel, context: Context) -> str:
    scenario, least = level.scenario, level.least_rate("share_held")
    density = f"{figure(goal_of(scenario, context.unit))} {context.density}"
    goal = f"{the_goal(scenario, density)} ({Census.of(scenario)})"
    row = _row(level, least)
    rate, held, years = plain(row["rate"]), percent(row["share_held"]), held_years(scenario)
    held += f" of {count(scenario['simulation.replicates'], 'replicate')}"
    if least is None:
        return (
            f"No rate up to {rate} shows a 90% chance of holding {goal} through {years}: "
            f"{rate} does in {held}."
        )
    seasons = "spring and fall" if 0 in _exploited(scenario) else "spring"
    return f"A rate of {rate} every {seasons} holds {goal} through {years} in {held}."


def _missing(level: GoalLevel) -> str:
    """The reaches that stand in the way, where no rate is enough."""
    if level.least_rate("share_held") is not None:
        return ""
    missing = reaches_that_miss(level.scenario.members, level.held_by_reach[max(level.years)])
    return f"At that rate, {missing}" if missing else ""


def _touching(level: GoalLevel) -> str:
    row = _row(level, level.least_rate("share_reached"))
    rate = plain(row["rate"])
    if not row["share_reached"]:
        years = count(level.scenario["simulation.years"], "year")
        if isinstance(level.scenario, River):
            return f"In none of {years} is every reach at its goal."
        return f"Nor does {rate} touch it in {years}."
    years = "year" if row["mean_years"] == 1 else "years"
    return (
        f"At {rate}, {percent(row['share_reached'])} touch it at least once, in a mean of "
        f"{figure(row['mean_years'])} {years}, and {percent(row['share_held'])} hold it."
    )


def _what_a_rate_takes(scenario: Scenario) -> str:
    where = in_reach(scenario)
    return sentences(
        f"Each rate replaces today's{where}, and is taken {seasons_of_rate(scenario)}.",
        *of_reaches({reach.name: _adjustments(reach) for reach in scenario.reaches}, scenario),
    )


def _adjustments(scenario: Scenario) -> list[str]:
    """In one note, so that the names of a river's reaches come only once."""
    notes = []
    for season in ("spring", "fall"):
        key = f"adjust.{season}_exploitation"
        if scenario.unused(key):
            continue
        if key in scenario.schedules:
            notes.append(f"The {season} adjustment's schedule multiplies it.")
        elif scenario[key] != 1:
            notes.append(f"The {season} adjustment multiplies it by {plain(scenario[key])}.")
    if has_rules(at_rate(scenario, 0.5)):
        notes.append("The rules still multiply the effort behind it.")
    return [sentences(*notes)] if notes else []


def _exploited(scenario: Scenario) -> dict[int, float]:
    """The ages that any reach exploits, each with its least catchability in those reaches."""
    least: dict[int, float] = {}
    for reach, age in product(scenario.reaches, AGES):
        if reach[f"ages.exploited.{age}"]:
            least[age] = min(reach[f"ages.catchability.{age}"], least.get(age, 1))
    return least


def _in_passes(scenario: Scenario, rate: float | None) -> str:
    """The passes behind a rate, at the catchability of the exploited age that is hardest caught."""
    ages = _exploited(scenario)
    capture = min(ages.values(), default=0)
    in_hours = any(reach["effort.method"] == "hours" for reach in scenario.reaches)
    if not rate or rate == 1 or not 1e-9 <= capture < 1 or in_hours:
        return ""
    passes = count(complete(capture, None, rate).whole_passes, "pass")
    when = "in spring and as many in fall" if 0 in ages else "a year"
    return f"If a pass takes {percent(capture)}, a rate of {plain(rate)} is {passes} {when}."


def _left_out(result: PMGResult) -> list[str]:
    notes = cautions(at_rate(result.scenario, max(result.levels[0].years)))
    if not all(level.has_enough_replicates for level in result.levels):
        return [*notes, "There are too few replicates to show a 90% chance."]
    return notes


def _rate_needed(level: GoalLevel, share: str) -> str:
    """The least rate that is enough, as far as the rates tried can tell."""
    least = level.least_rate(share)
    if least is None:
        return f"over {plain(max(level.years))} to be sure"
    return f"{plain(least)} or less" if least == min(level.years) else plain(least)
