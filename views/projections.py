"""Views of P0, PMG and their decrements."""

from ..engine.projections.level import Level
from ..engine.projections.p0 import P0Result
from ..engine.projections.pmg import GoalLevel, PMGResult
from ..engine.results import Table
from ..engine.scenario.cautions import cautions
from ..engine.scenario.changes import full_label
from ..engine.text import figure, percent, plain
from .chart import Chart, Guide, Line, Mark, Meaning, Points
from .density_marks import band, goal_line, mean_line
from .outlook import against_saved, outlook, rate_needed, rates_to_goal
from .view import Context, View, columns_table, sentences, thinned

MOST_LINES = 6
_RATE_COLUMNS = ("rate", "reached", "mean yr", "SD", "median")


def density(result: P0Result, context: Context) -> View:
    level, saved, unit = result.levels[0], context.saved_run, context.unit
    mean = _mean_density(level, unit)
    against = against_saved(mean, _mean_density(saved, unit)) if saved else ""
    rows = [
        (year["year"], year["mean"], year["p10"], year["p90"], percent(year["share_reached"]))
        for year in level.years(unit)
    ]
    return View(
        sentences(f"Mean {figure(mean)} {context.density}{against}.", outlook(level, unit)),
        Chart(_density_marks(level, saved, unit), f"{context.density}, ages 1 and up"),
        Table(("year", context.density, "10%", "90%", "reached"), rows),
        result,
        short=True,
    )


def _mean_density(level: Level, unit: str) -> float:
    return level.mean_density * level.scenario.reach.factor(unit)


def _density_marks(level: Level, saved: Level | None, unit: str) -> list[Mark]:
    scenario = level.scenario
    marks: list[Mark] = []
    if scenario.estimates:
        factor = scenario.reach.factor(unit)
        estimates = [estimate * factor for estimate in scenario.estimates.values()]
        marks.append(Points("field", list(scenario.estimates), estimates, Meaning.FIELD))
    marks.append(mean_line("now" if saved else "mean", level, unit))
    if saved:
        marks.append(mean_line("saved", saved, unit, Meaning.SAVED))
    return [*marks, goal_line(scenario, unit), band("10-90%", level, unit)]


def growth_rate(result: P0Result, context: Context) -> View:
    years, growth = result.scenario.calendar_years, result.levels[0].growth
    known = [value for value in growth if value is not None]
    meaning = "Lambda is next year's mean density over this year's; below 1 it is falling."
    span = f"It runs from {figure(min(known))} to {figure(max(known))}." if known else ""
    return View(
        sentences(meaning, span),
        Chart([Line("lambda", years, growth), Guide("steady", 1)], "lambda", from_zero=False),
        columns_table({"year": years, "lambda": growth}),
        result,
        short=True,
    )


def _values(result: P0Result | PMGResult, unit: str) -> list[float]:
    """The decremented values, with a density in the user's unit."""
    factor = result.scenario.factor(result.key, unit) if result.key else 1
    return [(level.value or 0) * factor for level in result.levels]


def _labels(result: P0Result | PMGResult, unit: str) -> list[str]:
    return [plain(value, 4) for value in _values(result, unit)]


def _by(result: P0Result | PMGResult) -> str:
    """What the numbers in a decrement's legend are."""
    return f", by {full_label(result.key).lower()}" if result.key else ""


def _decrement_notes(result: P0Result | PMGResult, drawn: int) -> str:
    key = result.key or ""
    notes = []
    if reason := result.scenario.unused(key):
        notes.append(f"It has no effect here, because {reason}.")
    if key in result.scenario.schedules:
        notes.append("Each value is the peak of its schedule.")
    if drawn < len(result.levels):
        notes.append(f"The chart has {drawn} of {len(result.levels)} levels.")
    return sentences(*notes)


def _level_view(result: P0Result, context: Context, chart: Chart, drawn: int) -> View:
    labels = _labels(result, context.unit)
    means = [_mean_density(level, context.unit) for level in result.levels]
    text = (
        f"{full_label(result.key or '')}: mean density is {figure(means[0])} {context.density} "
        f"at {labels[0]}, and {figure(means[-1])} at {labels[-1]}."
    )
    rows = [
        (label, mean, percent(level.reached_by_year[-1]), percent(level.extinct_by_year[-1]))
        for label, mean, level in zip(labels, means, result.levels, strict=True)
    ]
    table = Table(("value", context.density, "reached", "extinct"), rows)
    return View(sentences(text, _decrement_notes(result, drawn)), chart, table, result)


def decrement(result: P0Result, context: Context) -> View:
    unit = context.unit
    levels = list(zip(_labels(result, unit), result.levels, strict=True))
    lines = [mean_line(label, level, unit) for label, level in thinned(levels, MOST_LINES)]
    chart = Chart([*lines, goal_line(result.scenario, unit)], f"{context.density}{_by(result)}")
    return _level_view(result, context, chart, len(lines))


def response(result: P0Result, context: Context) -> View:
    means = [_mean_density(level, context.unit) for level in result.levels]
    by_value = sorted(zip(_values(result, context.unit), means, strict=True))
    values, densities = zip(*by_value, strict=True)
    chart = Chart(
        [Line("mean of all years", values, densities), goal_line(result.scenario, context.unit)],
        context.density,
        full_label(result.key or ""),
    )
    return _level_view(result, context, chart, len(values))


def _drawn_levels(result: PMGResult, unit: str, alone: str = "") -> list[tuple[str, GoalLevel]]:
    """The levels that a chart has room for, labelled. `alone` labels a run with no decrement."""
    labels = _labels(result, unit) if result.key else [alone]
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
    chart = Chart(marks, f"years to goal{_by(result)}", "exploitation rate")
    return _goal_view(result, context, chart)


def goal_share(result: PMGResult, context: Context) -> View:
    lines = [
        Line(label, list(level.years), [100 * rate["share_reached"] for rate in level.rates()])
        for label, level in _drawn_levels(result, context.unit, alone="share of replicates")
    ]
    chart = Chart(lines, f"% at goal{_by(result)}", "exploitation rate", top=100)
    return _goal_view(result, context, chart)


def _goal_view(result: PMGResult, context: Context, chart: Chart) -> View:
    if result.key:
        return _decremented_goal_view(result, result.key, context, chart)
    level = result.levels[0]
    scaled = level.scenario["adjust.spring_exploitation"]
    note = f"The spring adjustment multiplies each rate by {plain(scaled)}." if scaled != 1 else ""
    text = sentences(rates_to_goal(level, context), note, *cautions(level.scenario))
    return View(text, chart, Table(_RATE_COLUMNS, _rate_rows(level)), result)


def _decremented_goal_view(result: PMGResult, key: str, context: Context, chart: Chart) -> View:
    drawn = _drawn_levels(result, context.unit)
    needs = "; ".join(f"{label} needs {rate_needed(level)}" for label, level in drawn)
    text = f"{full_label(key)}, and the rate for a 90% chance: {needs}."
    rows = [
        (label, *row)
        for label, level in zip(_labels(result, context.unit), result.levels, strict=True)
        for row in _rate_rows(level)
    ]
    table = Table(("value", *_RATE_COLUMNS), rows)
    return View(sentences(text, _decrement_notes(result, len(drawn))), chart, table, result)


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
