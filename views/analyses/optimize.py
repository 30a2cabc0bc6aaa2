"""Views of an optimised plan."""

from ...engine.analyses.optimize import Optimum
from ...engine.results import Table
from ...engine.text import count, figure
from ..chart import Chart, Series
from ..view import Context, View, sentences


def _plan_view(result: Optimum, context: Context, chart: Chart) -> View:
    scores, objective = result.scores(context.unit), result.budget.objective
    unit = f"kg/{context.unit}" if objective.endswith("biomass") else context.density
    text = (
        f"{count(int(result.plan.sum()), 'pass')} leave a {objective.replace('_', ' ')} of "
        f"{figure(scores['optimal'])} {unit}, against {figure(scores['equal'])} for equal spring "
        f"effort and {figure(scores['none'])} for none, on fresh random draws."
    )
    worse = "Equal effort does as well here." if scores["optimal"] >= scores["equal"] else ""
    return View(sentences(text, worse), chart, Table.of(result.rows()), result)


def plan(result: Optimum, context: Context) -> View:
    def bars(season: str) -> Series:
        x: list[float] = []
        y: list[float | None] = []
        for row in result.rows():
            below = row["spring"] if season == "fall" else 0
            x += [row["year"]] * 3
            y += [below, below + row[season], None] if row[season] else [None] * 3
        return Series(season, x, y, "bars")

    return _plan_view(result, context, Chart([bars("spring"), bars("fall")], "passes, stacked"))


def plan_outcome(result: Optimum, context: Context) -> View:
    factor, start = (
        result.scenario.reach.factor(context.unit),
        result.scenario["simulation.start_year"],
    )
    series = [
        Series(name, range(start, start + len(path)), (path * factor).tolist())
        for name, path in reversed(result.paths.items())
    ]
    unit = f"kg/{context.unit}" if result.budget.objective.endswith("biomass") else context.density
    return _plan_view(result, context, Chart(series, f"mean {unit}"))
