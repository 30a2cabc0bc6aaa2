"""Views of an optimised plan."""

from ...engine.analyses.optimize import Optimum
from ...engine.results import Table
from ...engine.text import count, figure
from ..chart import Bars, Chart, Line
from ..view import Context, View, sentences


def plan(result: Optimum, context: Context) -> View:
    rows = result.rows()
    years = [row["year"] for row in rows]
    spring = Bars("spring", years, [row["spring"] for row in rows])
    fall = Bars("fall", years, [row["fall"] for row in rows], stacked_on=spring)
    return _plan_view(result, context, Chart([spring, fall], "passes, stacked"))


def plan_outcome(result: Optimum, context: Context) -> View:
    factor = result.scenario.reach.factor(context.unit)
    start = result.scenario["simulation.start_year"]
    lines = [
        Line(name, range(start, start + len(path)), (path * factor).tolist())
        for name, path in reversed(result.paths.items())
    ]
    return _plan_view(result, context, Chart(lines, f"mean {_objective_unit(result, context)}"))


def _objective_unit(result: Optimum, context: Context) -> str:
    return f"kg/{context.unit}" if result.budget.objective.endswith("biomass") else context.density


def _plan_view(result: Optimum, context: Context, chart: Chart) -> View:
    scores = result.scores(context.unit)
    passes = count(int(result.plan.sum()), "pass")
    objective = result.budget.objective.replace("_", " ")
    unit = _objective_unit(result, context)
    text = (
        f"{passes} leave a {objective} of {figure(scores['optimal'])} {unit}, "
        f"against {figure(scores['equal'])} for equal spring effort "
        f"and {figure(scores['none'])} for none, on fresh random draws."
    )
    worse = "Equal effort does as well here." if scores["optimal"] >= scores["equal"] else ""
    return View(sentences(text, worse), chart, Table.of(result.rows()), result)
