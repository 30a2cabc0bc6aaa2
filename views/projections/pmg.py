"""Views of PMG."""

from ...engine.projections.pmg import GoalLevel, PMGResult
from ...engine.results import Table
from ...engine.scenario.cautions import cautions
from ...engine.scenario.changes import full_label
from ...engine.text import count, figure, percent, plain
from ..chart import Chart, Line, Mark, Meaning, Points
from ..density_marks import goal_of
from ..view import Context, View, sentences, thinned
from .decrement import MOST_LINES, by_parameter, decrement_notes, level_labels

LIKELY = 0.9  # the share of replicates at which a rate is said to be enough
_RATE_COLUMNS = ("rate", "reached", "mean yr", "SD", "median")


def _drawn_levels(result: PMGResult, unit: str, alone: str = "") -> list[tuple[str, GoalLevel]]:
    """The levels that a chart has room for, labelled. `alone` labels a run with no decrement."""
    labels = level_labels(result, unit) if result.key else [alone]
    return thinned(list(zip(labels, result.levels, strict=True)), MOST_LINES)


def goal(result: PMGResult, context: Context) -> View:
    levels = _drawn_levels(result, context.unit, alone="mean years")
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
    chart = Chart(marks, f"years to goal{by_parameter(result)}", "exploitation rate")
    return _goal_view(result, context, chart)


def goal_share(result: PMGResult, context: Context) -> View:
    lines = [
        Line(label, list(level.years), [100 * rate["share_reached"] for rate in level.rates()])
        for label, level in _drawn_levels(result, context.unit, alone="share of replicates")
    ]
    chart = Chart(lines, f"% at goal{by_parameter(result)}", "exploitation rate", top=100)
    return _goal_view(result, context, chart)


def _goal_view(result: PMGResult, context: Context, chart: Chart) -> View:
    if result.key:
        return _decremented_goal_view(result, result.key, context, chart)
    level = result.levels[0]
    scaled = level.scenario["adjust.spring_exploitation"]
    note = f"The spring adjustment multiplies each rate by {plain(scaled)}." if scaled != 1 else ""
    text = sentences(_rates_to_goal(level, context), note, *cautions(level.scenario))
    return View(text, chart, Table(_RATE_COLUMNS, _rate_rows(level)), result)


def _decremented_goal_view(result: PMGResult, key: str, context: Context, chart: Chart) -> View:
    drawn = _drawn_levels(result, context.unit)
    needs = "; ".join(f"{label} needs {_rate_needed(level)}" for label, level in drawn)
    text = f"{full_label(key)}, and the rate for a 90% chance: {needs}."
    rows = [
        (label, *row)
        for label, level in zip(level_labels(result, context.unit), result.levels, strict=True)
        for row in _rate_rows(level)
    ]
    table = Table(("value", *_RATE_COLUMNS), rows)
    return View(sentences(text, decrement_notes(result, len(drawn))), chart, table, result)


def _rate_rows(level: GoalLevel) -> list[tuple[object, ...]]:
    return [
        (
            plain(rate["rate"]),
            percent(rate["share_reached"]),
            rate["mean_years"],
            rate["sd_years"],
            rate["median_years"],
        )
        for rate in level.rates()
    ]


def _rates_to_goal(level: GoalLevel, context: Context) -> str:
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


def _rate_needed(level: GoalLevel) -> str:
    """The least rate that is enough, as far as the rates tried can tell."""
    tried = list(level.years)
    enough = [rate["rate"] for rate in level.rates() if rate["share_reached"] >= LIKELY]
    if not enough:
        return f"over {plain(max(tried))}"
    if min(tried) in enough:
        return f"{plain(enough[0])} or less"
    return plain(enough[0])
