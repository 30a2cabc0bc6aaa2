"""Views of P0, PMG and their decrements."""

from collections.abc import Sequence

import numpy as np

from ..engine.projections.measures import UNREALISTIC
from ..engine.projections.p0 import Level, P0Result
from ..engine.projections.pmg import GoalLevel, PMGResult
from ..engine.results import Table
from ..engine.scenario.cautions import cautions
from ..engine.scenario.changes import full_label
from ..engine.scenario.scenario import Scenario
from ..engine.text import count, figure, percent, plain
from .chart import Chart, Series, guide
from .view import Context, View, columns_table, sentences, thinned

MOST_LINES = 6


def mean_line(label: str, level: Level, unit: str) -> Series:
    factor = level.scenario.reach.factor(unit)
    return Series(label, level.scenario.calendar_years, (level.mean * factor).tolist())


def band(label: str, level: Level, unit: str) -> Series:
    low, _, high = (level.band * level.scenario.reach.factor(unit)).tolist()
    years = level.scenario.calendar_years
    return Series(label, [*years, None, *years], [*low, None, *high], "range")


def goal_of(scenario: Scenario, unit: str) -> float:
    return float(scenario["management.goal"] * scenario.reach.factor(unit))


def goal_line(scenario: Scenario, unit: str, x: Sequence[float] = ()) -> Series:
    return guide("goal", x or scenario.calendar_years, goal_of(scenario, unit))


def outlook(level: Level, unit: str) -> str:
    """Whether the goal is reached, and whether the fish die out."""
    years, reached = level.scenario.calendar_years, level.reached_by_year
    goal = f"The goal of {figure(goal_of(level.scenario, unit))}"
    if reached[-1] == 0:
        text = f"{goal} is not reached in {count(len(years), 'year')}."
    elif reached[0] == 1:
        text = f"{goal} is already met in {years[0]}."
    else:
        half = f", in half by {years[int(np.argmax(reached >= 0.5))]}" if reached[-1] >= 0.5 else ""
        text = f"{goal} is met at least once in {percent(reached[-1])} of replicates{half}."
    extinct = level.extinct_by_year[-1]
    fate = f"The fish die out in {percent(extinct)} of replicates." if extinct else ""
    if extinct and (back := level.restocked_share):
        fate = (
            f"A census finds none in {percent(extinct)} of replicates, but fish are back by the "
            f"end in {percent(back)}."
        )
    return sentences(
        text,
        fate,
        "Growth is unchecked: these densities are not real."
        if level.mean.max() > UNREALISTIC
        else "",
        *cautions(level.scenario),
    )


def _against(now: float, saved: float) -> str:
    if abs(now - saved) <= 1e-12 * saved:
        return ", the same as the saved scenario"
    size = f"{percent(abs(now / saved - 1))} " if saved and now < 1e4 * saved else ""
    return f", {size}{'below' if now < saved else 'above'} the saved scenario's {figure(saved)}"


def density(result: P0Result, context: Context) -> View:
    level, saved, unit = result.levels[0], context.saved_run, context.unit
    scenario, factor = level.scenario, level.scenario.reach.factor(unit)
    mean, against = level.mean_density * factor, ""
    series = [mean_line("now" if saved else "mean", level, unit)]
    if saved:
        series.append(mean_line("saved", saved, unit))
        against = _against(mean, saved.mean_density * saved.scenario.reach.factor(unit))
    series += [goal_line(scenario, unit), band("10-90%", level, unit)]
    if scenario.estimates:
        estimates = [estimate * factor for estimate in scenario.estimates.values()]
        series.insert(0, Series("field", list(scenario.estimates), estimates, "estimates"))
    rows = [
        (y["year"], y["mean"], y["p10"], y["p90"], percent(y["share_reached"]))
        for y in level.years(unit)
    ]
    return View(
        sentences(f"Mean {figure(mean)} {context.density}{against}.", outlook(level, unit)),
        Chart(series, f"{context.density}, ages 1 and up"),
        Table(("year", context.density, "10%", "90%", "reached"), rows),
        result,
        short=True,
    )


def growth_rate(result: P0Result, context: Context) -> View:
    years, growth = result.scenario.calendar_years, result.levels[0].growth
    known = [value for value in growth if value is not None]
    span = f"It runs from {figure(min(known))} to {figure(max(known))}." if known else ""
    return View(
        sentences(
            "Lambda is next year's mean density over this year's; below 1 it is falling.", span
        ),
        Chart(
            [Series("lambda", years, growth), guide("steady", years, 1)], "lambda", from_zero=False
        ),
        columns_table({"year": years, "lambda": growth}),
        result,
        short=True,
    )


def _values(result: P0Result | PMGResult, unit: str) -> list[float]:
    """The decremented values, with a density in the user's unit."""
    factor = result.scenario.factor(result.key, unit) if result.key else 1
    return [(level.value or 0) * factor for level in result.levels]


def _by(result: P0Result | PMGResult) -> str:
    """What the numbers in a decrement's legend are."""
    return f", by {full_label(result.key).lower()}" if result.key else ""


def _decrement_notes(result: P0Result | PMGResult, drawn: int) -> str:
    key = result.key or ""
    reason = result.scenario.unused(key)
    return sentences(
        f"It has no effect here, because {reason}." if reason else "",
        "Each value is the peak of its schedule." if key in result.scenario.schedules else "",
        f"The chart has {drawn} of {len(result.levels)} levels."
        if drawn < len(result.levels)
        else "",
    )


def _level_view(result: P0Result, context: Context, chart: Chart, drawn: int) -> View:
    rows = [
        (
            plain(value, 4),
            level.mean_density * level.scenario.reach.factor(context.unit),
            percent(level.reached_by_year[-1]),
            percent(level.extinct_by_year[-1]),
        )
        for value, level in zip(_values(result, context.unit), result.levels, strict=True)
    ]
    first, last = rows[0], rows[-1]
    return View(
        sentences(
            f"{full_label(result.key or '')}: mean density is {figure(first[1])} {context.density} "
            f"at {first[0]}, and {figure(last[1])} at {last[0]}.",
            _decrement_notes(result, drawn),
        ),
        chart,
        Table(("value", context.density, "reached", "extinct"), rows),
        result,
    )


def decrement(result: P0Result, context: Context) -> View:
    pairs = list(zip(_values(result, context.unit), result.levels, strict=True))
    series = [
        mean_line(plain(v, 4), level, context.unit) for v, level in thinned(pairs, MOST_LINES)
    ]
    chart = Chart(
        [*series, goal_line(result.scenario, context.unit)], f"{context.density}{_by(result)}"
    )
    return _level_view(result, context, chart, len(series))


def response(result: P0Result, context: Context) -> View:
    means = (
        level.mean_density * level.scenario.reach.factor(context.unit) for level in result.levels
    )
    values, densities = zip(
        *sorted(zip(_values(result, context.unit), means, strict=True)), strict=True
    )
    series = [
        Series("mean of all years", values, densities),
        goal_line(result.scenario, context.unit, values),
    ]
    chart = Chart(series, context.density, full_label(result.key or ""))
    return _level_view(result, context, chart, len(values))


def _rate_rows(level: GoalLevel) -> list[tuple[object, ...]]:
    return [
        (
            plain(r["rate"]),
            percent(r["share_reached"]),
            r["mean_years"],
            r["sd_years"],
            r["median_years"],
        )
        for r in level.rates()
    ]


def _at_rate(rate: dict[str, float]) -> str:
    return (
        f"at {plain(rate['rate'])}, {percent(rate['share_reached'])} of replicates in a mean of "
        f"{figure(rate['mean_years'])} year{'s' * (rate['mean_years'] != 1)}"
    )


def _goal_sentence(level: GoalLevel, context: Context) -> str:
    goal = f"{figure(goal_of(level.scenario, context.unit))} {context.density}"
    rates = level.rates()
    reaching = [rate for rate in rates if rate["share_reached"]]
    if not reaching:
        years = count(level.scenario["simulation.years"], "year")
        return f"No rate up to {plain(rates[-1]['rate'])} reaches {goal} in {years}."
    first = next((rate for rate in reaching if rate["share_reached"] >= 0.9), reaching[0])
    ends = dict.fromkeys((_at_rate(first), _at_rate(reaching[-1])))
    return f"Reaching {goal}: {'; '.join(ends)}."


_RATE_COLUMNS = ("rate", "reached", "mean yr", "SD", "median")


def _years_lines(label: str, level: GoalLevel) -> tuple[Series, Series]:
    """Mean years where every replicate gets there, and apart from that where only some do."""
    rates = level.rates()
    x = [rate["rate"] for rate in rates]
    some = [rate["mean_years"] if rate["share_reached"] < 1 else None for rate in rates]
    return Series(label, x, [rate["mean_years"] for rate in rates]), Series(
        "", x, some, "estimates"
    )


def goal(result: PMGResult, context: Context) -> View:
    levels, values = result.levels, _values(result, context.unit)
    labels = [plain(value, 4) if result.key else "mean years" for value in values]
    pairs = [
        _years_lines(*pair) for pair in thinned(list(zip(labels, levels, strict=True)), MOST_LINES)
    ]
    x, y = ([v for _, some in pairs for v in getattr(some, axis)] for axis in "xy")
    partial = [Series("not all get there", x, y, "estimates")] if any(y) else []
    chart = Chart(
        [*partial, *(line for line, _ in pairs)], f"years to goal{_by(result)}", "exploitation rate"
    )
    return _goal_view(result, context, chart, len(pairs))


def goal_share(result: PMGResult, context: Context) -> View:
    series = [
        Series(
            plain(value, 4) if result.key else "share of replicates",
            list(level.years),
            [100 * rate["share_reached"] for rate in level.rates()],
        )
        for value, level in thinned(
            list(zip(_values(result, context.unit), result.levels, strict=True)), MOST_LINES
        )
    ]
    return _goal_view(
        result,
        context,
        Chart(series, f"% at goal{_by(result)}", "exploitation rate", top=100),
        len(series),
    )


def _goal_view(result: PMGResult, context: Context, chart: Chart, drawn: int) -> View:
    first = result.levels[0]
    scaled = first.scenario["adjust.spring_exploitation"]
    note = f"The spring adjustment multiplies each rate by {plain(scaled)}." if scaled != 1 else ""
    if not result.key:
        text = sentences(_goal_sentence(first, context), note, *cautions(first.scenario))
        return View(text, chart, Table(_RATE_COLUMNS, _rate_rows(first)), result)
    labels = [plain(value, 4) for value in _values(result, context.unit)]
    rows = [
        (label, *row)
        for label, level in zip(labels, result.levels, strict=True)
        for row in _rate_rows(level)
    ]
    least = []
    for label, level in thinned(list(zip(labels, result.levels, strict=True)), MOST_LINES):
        enough = [rate["rate"] for rate in level.rates() if rate["share_reached"] >= 0.9]
        need = plain(enough[0]) if enough else f"over {plain(max(level.years))}"
        least.append(f"{label} needs {need}{' or less' * (min(level.years) in enough)}")
    text = f"{full_label(result.key)}, and the rate for a 90% chance: {'; '.join(least)}."
    return View(
        sentences(text, _decrement_notes(result, drawn)),
        chart,
        Table(("value", *_RATE_COLUMNS), rows),
        result,
    )
