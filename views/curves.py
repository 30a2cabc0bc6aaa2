"""Views that need no run: the model's curves, and the kept projections."""

from collections.abc import Callable, Mapping, Sequence
from statistics import fmean

import numpy as np

from ..db.entries import Kept
from ..engine import results
from ..engine.model import curves
from ..engine.model.draws import Array
from ..engine.results import Table
from ..engine.scenario.census import Census, density_unit
from ..engine.scenario.river import River
from ..engine.scenario.scenario import Scenario
from ..engine.text import count, figure, percent, plain
from .answer import Answer
from .chart import Chart, Guide, Line, Mark, Meaning, Points
from .density_marks import goal_line
from .text.layout import own_parts
from .view import Context, View, columns_table, sentences
from .wording import per


def _kept_names(context: Context) -> list[tuple[Kept, str]]:
    """Pair each kept projection with the part of its name that the others do not share."""
    names = own_parts([each.name for each in context.kept])
    return list(zip(context.kept, names, strict=True))


def overlaid(context: Context, x: Array, curve: Callable[[Scenario], Array]) -> list[Line]:
    """Draw `curve` over `x` for the scenario, and for the saved and kept ones where it differs."""
    scenarios = [("now", context.scenario, Meaning.RESULT)]
    if context.saved:
        scenarios.append(("saved", context.saved, Meaning.SAVED))
    for each, name in _kept_names(context):
        scenarios.append((f"{each.id} {name}", each.scenario, Meaning.RESULT))
    lines: list[Line] = []
    for label, scenario, meaning in scenarios:
        if isinstance(scenario, River):
            continue  # each of its reaches has a curve of its own
        y = curve(scenario).tolist()
        if all(y != line.y for line in lines):
            lines.append(Line(label, x.tolist(), y, meaning))
    return lines


def curve_view(
    context: Context, verdict: str, chart: Chart, details: Mapping[str, str], x_field: str = ""
) -> View:
    """Make the view of `chart`, with its lines as the table and the export.

    `x_field` heads the export's first column, where that is not the chart's x label.
    """
    lines = [mark for mark in chart.marks if isinstance(mark, Line)]
    table = columns_table({chart.x_label: lines[0].x, **{line.label: line.y for line in lines}})
    overlay = "Kept projections are overlaid where their curves differ." if context.kept else ""
    answer = Answer(verdict, table=table, details={**details, "Chart": overlay})
    fields = [x_field or chart.x_label, *table.columns[1:]]
    points = results.CurvePoints(context.scenario, Table(fields, table.rows))
    return View(answer, chart, points, short=True, caption=verdict)


def length_weight(_: None, context: Context) -> View:
    scenario = context.scenario
    length_at_age = curves.mean_lengths(scenario)
    weight_at_age = curves.weights(scenario, length_at_age)
    text = f"An age-4 fish of {figure(length_at_age[4])} mm weighs {figure(weight_at_age[4])} g."
    a, b = plain(scenario["size.weight_a"], 5), plain(scenario["size.weight_b"], 5)
    ages = Points("ages 0-10", length_at_age.tolist(), weight_at_age.tolist(), Meaning.HIGHLIGHT)
    lengths = np.linspace(0, length_at_age[-1] * 1.1 + 1, curves.POINTS)
    lines = overlaid(context, lengths, lambda each: curves.weights(each, lengths))
    return curve_view(
        context,
        text,
        Chart([ages, *lines], "grams", "length, mm"),
        {"Curve": f"Grams = {a} x mm^{b}."},
    )


def logit(_: None, context: Context) -> View:
    scenario = context.scenario
    mean_cv = scenario["environment.winter_flow_cv.mean"]
    survival = float(curves.winter_logit(scenario, np.array(mean_cv)))
    unused = scenario.unused("winter.logit_slope")
    text = (
        f"At the mean winter flow CV of {plain(mean_cv, 3)}, {percent(survival)} of young survive."
    )
    details = {"At the mean CV": f"{figure(survival)} of age-0 fish survive."} if unused else {}
    if unused:
        text = f"This curve is not used, because {unused}."
    flow_cv = np.linspace(0, max(1.2, 2 * mean_cv), curves.POINTS)
    lines = overlaid(context, flow_cv, lambda each: curves.winter_logit(each, flow_cv))
    return curve_view(
        context, text, Chart(lines, "age-0 winter survival", "winter flow CV"), details
    )


def kept(_: None, context: Context) -> View:
    """Show the mean density of each kept projection, by year."""
    columns = ("name", "number", context.density)
    if not context.kept:
        chart = Chart([], context.counted(context.scenario))
        return View(Answer("No projection is kept yet.", table=Table(columns, [])), chart, None)
    mixed = len({Census.of(each.scenario) for each in context.kept}) > 1
    lines, rows, details = [], [], {}
    for each, name in _kept_names(context):
        factor = each.scenario.reach.factor(context.unit)
        means = [mean * factor for mean in each.by_year.values()]
        census, seed = Census.of(each.scenario), each.scenario["simulation.seed"]
        label = f"{each.id} ({census.brief}) {name}" if mixed else f"{each.id} {name}"
        lines.append(Line(label, list(each.by_year), means))
        rows.append((each.name, each.id, fmean(means)))
        details[f"Number {each.id}"] = (
            f"Counts {census}; seed {seed}; version {each.program_version}."
        )
    last = context.kept[-1].scenario
    verdict = f"{count(len(rows), 'kept projection')}"
    if mixed:
        verdict += ", which count different fish, so do not compare them."
    else:
        lowest, number = min((mean, number) for _, number, mean in rows)
        which = f"Number {number} has the lowest mean," if len(rows) > 1 else "Its mean is"
        verdict += f". {which} {figure(lowest)} {density_unit(last, context.unit)}."
    y_label = f"{context.density}, counted differently" if mixed else context.counted(last)
    chart = Chart([*lines, goal_line(last, context.unit)], y_label)
    answer = Answer(verdict, table=Table(columns, rows), details=details)
    return View(answer, chart, _kept_export(context.kept))


def _kept_export(projections: Sequence[Kept]) -> results.CurvePoints:
    columns = ("number", "name", "kept_seed", "kept_version", "year", "density_ha", "density_rmi")
    rows = []
    for each in projections:
        identity = (each.id, each.name, each.scenario["simulation.seed"], each.program_version)
        per_mile = each.scenario.reach.factor("rmi")
        counted = str(Census.of(each.scenario))
        for year, mean in each.by_year.items():
            rows.append((*identity, year, mean, mean * per_mile, counted))
    scenarios = tuple(each.scenario for each in projections)
    return results.CurvePoints(scenarios[-1], Table((*columns, "counted"), rows), scenarios)


def stock_recruitment(_: None, context: Context) -> View:
    scenario, unit = context.scenario, context.unit
    factor = scenario.reach.factor(unit)
    capacity = curves.carrying_capacity(scenario)
    most_stock = 2 * capacity if capacity else 100

    def recruits(each: Scenario) -> Array:
        return curves.stock_recruitment(each, most_stock)[1] * factor

    text = "This curve has no carrying capacity."
    marks: list[Mark] = []
    if capacity:
        text = (
            "Carrying capacity K, where the curve gives one recruit for each unit of stock, is "
            f"{figure(capacity * factor)} {per(unit)}."
        )
        marks.append(Guide("K", capacity * factor, upright=True))
    stock = curves.stock_recruitment(scenario, most_stock)[0] * factor
    marks += overlaid(context, stock, recruits)
    differential = scenario["chart.flow_differential"]
    if differential and not scenario.unused("chart.flow_differential"):
        other_june = curves.stock_recruitment(scenario, most_stock, differential)[1] * factor
        marks.append(Line(f"June {differential:+,g} cfs", stock.tolist(), other_june.tolist()))
    counted = "thousand eggs" if scenario["recruitment.stock"] == "biomass" else "breeders"
    chart = Chart(marks, f"recruits {per(unit)}", f"stock, {counted} {per(unit)}")
    verdict = sentences(text, _differential_text(scenario))
    return curve_view(context, verdict, chart, {}, x_field=f"stock, {counted}/{unit}")


def _differential_text(scenario: Scenario) -> str:
    differential = scenario["chart.flow_differential"]
    if not differential:
        return ""
    if unused := scenario.unused("chart.flow_differential"):
        return f"The spring flow differential is not drawn, because {unused}."
    times = curves.weather_factor(scenario, differential) / curves.weather_factor(scenario)
    side = "above" if differential > 0 else "below"
    before = ", before predators" if scenario["depensation.enabled"] else ""
    return (
        f"A June flow {abs(differential):,g} cfs {side} its mean gives "
        f"{figure(times)} times the recruits{before}."
    )
