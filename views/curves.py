"""Views that need no run: the model's curves, and the kept projections."""

from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

import numpy as np

from ..engine.model import curves
from ..engine.model.draws import Array
from ..engine.results import Points, Table
from ..engine.scenario.scenario import Scenario
from ..engine.text import count, figure, plain
from .chart import Chart, Series
from .projections import goal_line
from .view import Context, View, columns_table, sentences


def _overlays(context: Context) -> dict[str, Scenario]:
    saved = {"saved": context.saved} if context.saved else {}
    return {
        "now": context.scenario,
        **saved,
        **{f"{k.id} {k.name}": k.scenario for k in context.kept},
    }


def _curve_view(
    context: Context,
    text: str,
    x: Array,
    curve: Callable[[Scenario], Array],
    labels: tuple[str, str],
    *marks: Series,
) -> View:
    """The curve now, with that of the saved scenario and of each kept one where it differs."""
    lines: dict[str, list[float]] = {}
    for name, scenario in _overlays(context).items():
        if (y := curve(scenario).tolist()) not in lines.values():
            lines[name] = y
    table = columns_table({labels[1]: x.tolist(), **lines})
    series = [*marks, *(Series(name, x.tolist(), y) for name, y in lines.items())]
    return View(text, Chart(series, *labels), table, Points(context.scenario, table), short=True)


def stock_recruitment(_: None, context: Context) -> View:
    scenario, factor = context.scenario, context.scenario.reach.factor(context.unit)
    capacity = curves.carrying_capacity(scenario)
    most = 2 * capacity if capacity else 100
    text = "This curve has no carrying capacity."
    marks = []
    if capacity:
        text = (
            "Carrying capacity K, where the curve gives one recruit for each unit of stock, is "
            f"{figure(capacity * factor)}/{context.unit}."
        )
        top = curves.stock_recruitment(scenario, most)[1].max() * factor
        marks = [Series("K", [capacity * factor] * 2, [0, top], "guide")]
    stock = "thousand eggs" if scenario["recruitment.stock"] == "biomass" else "breeders"
    return _curve_view(
        context,
        sentences(text, "Kept projections are overlaid where their curves differ."),
        curves.stock_recruitment(scenario, most)[0] * factor,
        lambda each: curves.stock_recruitment(each, most)[1] * factor,
        (f"recruits/{context.unit}", f"stock, {stock}/{context.unit}"),
        *marks,
    )


def length_weight(_: None, context: Context) -> View:
    scenario, at_age = context.scenario, curves.mean_lengths(context.scenario)
    lengths, weights = (
        np.linspace(0, at_age[-1] * 1.1 + 1, curves.POINTS),
        curves.weights(scenario, at_age),
    )
    text = (
        f"Grams = {plain(scenario['size.weight_a'], 5)} x "
        f"mm^{plain(scenario['size.weight_b'], 5)}. "
        f"An age-4 fish of {figure(at_age[4])} mm weighs {figure(weights[4])} g."
    )
    ages = Series("ages 0-10", at_age.tolist(), weights.tolist(), "estimates")
    return _curve_view(
        context,
        text,
        lengths,
        lambda each: curves.weights(each, lengths),
        ("grams", "length, mm"),
        ages,
    )


def logit(_: None, context: Context) -> View:
    scenario = context.scenario
    mean = scenario["environment.winter_flow_cv.mean"]
    flow_cv, unused = (
        np.linspace(0, max(1.2, 2 * mean), curves.POINTS),
        scenario.unused("winter.logit_slope"),
    )
    text = sentences(
        f"At the mean CV of {plain(mean, 3)}, "
        f"{figure(float(curves.winter_logit(scenario, np.array(mean))))} of age-0 fish survive.",
        f"The curve is not used, because {unused}." if unused else "",
    )
    labels = "age-0 winter survival", "winter flow CV"
    return _curve_view(
        context, text, flow_cv, lambda each: curves.winter_logit(each, flow_cv), labels
    )


def kept(_: None, context: Context) -> View:
    series, rows, points = [], [], []
    for each in context.kept:
        reach, seed = each.scenario.reach, each.scenario["simulation.seed"]
        means = [mean * reach.factor(context.unit) for mean in each.mean]
        series.append(Series(f"{each.id} {each.name}", each.scenario.calendar_years, means))
        rows.append((each.id, fmean(means), each.name, seed, each.program_version))
        points += [
            (each.id, each.name, seed, each.program_version, year, mean, mean * reach.factor("rmi"))
            for year, mean in zip(each.scenario.calendar_years, each.mean, strict=True)
        ]
    table = Table(("number", context.density, "name", "seed", "version"), rows)
    chart = Chart(series, f"mean {context.density}")
    if not series:
        return View("No projection is kept yet.", chart, table, None)
    years = [year for each in context.kept for year in each.scenario.calendar_years]
    last = context.kept[-1].scenario
    columns = ("number", "name", "kept_seed", "kept_version", "year", "density_ha", "density_rmi")
    means_text = ", ".join(figure(row[1]) for row in rows)
    return View(
        f"{count(len(rows), 'kept projection')}. Mean {context.density}, in order: {means_text}.",
        replace(chart, series=[*series, goal_line(last, context.unit, years)]),
        table,
        Points(last, Table(columns, points), tuple(each.scenario for each in context.kept)),
    )
