"""Views of an optimised plan."""

from collections.abc import Mapping
from dataclasses import replace

from ...engine.analyses.budget import USUAL_SEASONS
from ...engine.analyses.optimize import Optimum, RiverOptimum
from ...engine.model.draws import Array
from ...engine.projections.level import listed
from ...engine.results import Table
from ...engine.scenario.census import Census
from ..chart import Bars, Chart, Line, Mark, Meaning, Points
from ..prey import prey_label
from ..view import Context, View, sentences
from . import optimize_budgets as budgets
from . import optimize_river as river
from . import optimize_words as words

_LABELS = {
    "optimal": "plan",
    "current": "today's",
    "equal": "equal",
    "densest": "densest",
    "none": "none",
}


def plan(result: Optimum, context: Context) -> View:
    """The answer to what was asked: how much to spend, else where, else when."""
    view = _plan_view(result, context, _by_year(result))
    if isinstance(result, RiverOptimum):
        view = replace(view, chart=river.by_reach(result), second=view.chart)
    if result.curve:
        return replace(budgets.view(result, result.curve, context), second=view.chart)
    return view


def _by_year(result: Optimum) -> Chart:
    bars: list[Bars] = []
    for season, by_reach in result.by_season.items():
        if by_reach.any() or result.budget.seasons == USUAL_SEASONS:
            passes = (result.planner.slots.shares @ by_reach).tolist()
            bars.append(Bars(season, result.plan_years, passes, bars[-1] if bars else None))
    return Chart(
        bars, "river passes, stacked" if isinstance(result, RiverOptimum) else "passes, stacked"
    )


def plan_outcome(result: Optimum, context: Context) -> View:
    label = f"{words.objective_unit(result, context)}, {Census.of(result.scenario).brief}"
    if result.budget.aim.of_prey:
        label = prey_label(context.unit)
    scored = {name: path[: result.planner.scored_years.stop] for name, path in result.paths.items()}
    return _plan_view(result, context, Chart(_lines(result, scored, context), label))


def plan_density(result: Optimum, context: Context) -> View:
    year, density = result.peak(context.unit)
    peak = Points("peak", [year], [density], Meaning.HIGHLIGHT)
    # An unfished population would flatten the two lines that matter here.
    paths = {name: result.densities[name] for name in ("optimal", "current")}
    marks: list[Mark] = [peak, *_lines(result, paths, context)]
    return _plan_view(result, context, Chart(marks, context.counted(result.scenario)))


def _lines(result: Optimum, paths: Mapping[str, Array], context: Context) -> list[Line]:
    factor = result.scenario.reach.factor(context.unit)
    return [
        Line(label, result.years[: len(paths[name])], listed(paths[name] * factor))
        for name, label in _LABELS.items()
        if name in paths
    ]


def _plan_view(result: Optimum, context: Context, chart: Chart) -> View:
    if isinstance(result, RiverOptimum):
        return View(river.sentence(result, context), chart, river.table(result), result)
    text = sentences(
        words.outcome(result, context),
        words.against_today(result, context),
        words.seasons(result),
        words.peak(result, context),
        words.against_simple_plans(result, context),
        words.small_print(result),
    )
    return View(text, chart, Table.of(result.rows()), result)
