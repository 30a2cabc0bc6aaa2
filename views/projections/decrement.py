"""Views of a decremented P0, and the words for a decrement's levels."""

from ...engine.projections.decrement import are_percents
from ...engine.projections.p0 import P0Result
from ...engine.projections.pmg import PMGResult
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.changes import full_label
from ...engine.scenario.warnings import cautions
from ...engine.text import figure, percent, plain
from ..answer import Answer
from ..chart import Chart, Line
from ..density_marks import goal_line, mean_line, mean_of
from ..view import Context, View, sentences, thinned
from ..wording import reaches_that_miss

MOST_LINES = 6


def _in_percent(result: P0Result | PMGResult) -> bool:
    return are_percents(result.key, result.levels[0].scenario)


def _values(result: P0Result | PMGResult, unit: str) -> list[float]:
    """The decremented values, with a density in the user's unit."""
    factor = (
        result.scenario.factor(result.key, unit) if result.key and not _in_percent(result) else 1
    )
    return [(level.value or 0) * factor for level in result.levels]


def level_labels(result: P0Result | PMGResult, unit: str) -> list[str]:
    sign = "%" if _in_percent(result) else ""
    return [plain(value, 4) + sign for value in _values(result, unit)]


def by_parameter(result: P0Result | PMGResult) -> str:
    """What the numbers in a decrement's legend are."""
    return f", by {full_label(result.key).lower()}" if result.key else ""


def counted_in(result: P0Result | PMGResult) -> str:
    """Which fish count, which the decrement itself may change."""
    counts = {Census.of(level.scenario).brief for level in result.levels}
    return counts.pop() if len(counts) == 1 else "counted by length"


def decrement_notes(result: P0Result | PMGResult, drawn: int) -> str:
    key = result.key or ""
    notes = []
    if reason := result.scenario.unused(key):
        notes.append(f"It has no effect here, because {reason}.")
    reaches, own = result.scenario.addressed(key)
    if _in_percent(result):
        notes.append("Each reach steps down from its own value.")
    elif any(own in reach.schedules for reach in reaches):
        notes.append("Each value is the peak of its schedule.")
    if drawn < len(result.levels):
        notes.append(f"The chart has {drawn} of {len(result.levels)} levels.")
    return sentences(*notes)


def _missing_at_best(result: P0Result, labels: list[str]) -> str:
    """The reaches of a river that miss their goals at the level with the fewest fish."""
    label, best = min(zip(labels, result.levels, strict=True), key=lambda of: of[1].mean_density)
    missing = reaches_that_miss(best.scenario.reaches, best.held_by_reach)
    return f"At {label}, {missing}" if missing and len(best.reaches) > 1 else ""


def _level_view(result: P0Result, context: Context, chart: Chart, drawn: int) -> View:
    labels = level_labels(result, context.unit)
    means = [mean_of(level, context.unit) for level in result.levels]
    first, last = result.levels[0], result.levels[-1]
    goal = "The goal, in every reach at once," if len(first.reaches) > 1 else "The goal"
    text = sentences(
        f"{full_label(result.key or '')}: mean density is {figure(means[0])} {context.density} "
        f"at {labels[0]}, and {figure(means[-1])} at {labels[-1]} ({counted_in(result)}).",
        f"{goal} is touched in {percent(first.reached_by_year[-1])} and "
        f"{percent(last.reached_by_year[-1])} of replicates, and held to the end in "
        f"{percent(first.held_share)} and {percent(last.held_share)}.",
        _missing_at_best(result, labels),
        decrement_notes(result, drawn),
        *dict.fromkeys([*cautions(first.scenario), *cautions(last.scenario)]),
    )
    rows = [
        (
            label,
            mean,
            percent(level.reached_by_year[-1]),
            percent(level.held_share),
            percent(level.extinct_by_year[-1]),
        )
        for label, mean, level in zip(labels, means, result.levels, strict=True)
    ]
    table = Table(("value", context.density, "touched", "held", "extinct"), rows)
    return View(Answer(text, table=table), chart, result)


def decrement(result: P0Result, context: Context) -> View:
    unit = context.unit
    levels = list(zip(level_labels(result, unit), result.levels, strict=True))
    lines = [mean_line(label, level, unit) for label, level in thinned(levels, MOST_LINES)]
    label = f"{context.density}, {counted_in(result)}{by_parameter(result)}"
    chart = Chart([*lines, goal_line(result.scenario, unit)], label)
    return _level_view(result, context, chart, len(lines))


def response(result: P0Result, context: Context) -> View:
    means = [mean_of(level, context.unit) for level in result.levels]
    by_value = sorted(zip(_values(result, context.unit), means, strict=True))
    values, densities = zip(*by_value, strict=True)
    label = full_label(result.key or "")
    chart = Chart(
        [Line("mean of all years", values, densities), goal_line(result.scenario, context.unit)],
        f"{context.density}, {counted_in(result)}",
        f"{label}, % of own" if _in_percent(result) else label,
    )
    return _level_view(result, context, chart, len(values))
