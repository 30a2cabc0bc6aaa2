"""The best result for each budget: where does more stop helping?"""

from ...engine.analyses.allocation.curve import Curve
from ...engine.analyses.optimize import Optimum, RiverOptimum
from ...engine.results import Table
from ...engine.text import count, figure, percent, plain
from ..chart import Chart, Guide, Line, Mark, Meaning, Points
from ..view import Context, View, sentences
from . import optimize_river as river
from . import optimize_words as words


def view(result: Optimum, curve: Curve, context: Context) -> View:
    rows = result.budget_rows(context.unit)
    if not result.planner.in_money:
        rows = [{name: row[name] for name in row if name != "cost"} for row in rows]
    text = sentences(
        _enough(result, curve, context),
        _today(result, context),
        _terms(result),
        river.pricing(result) if isinstance(result, RiverOptimum) else "",
        "The other charts, and a saved plan, are of the largest budget.",
        words.small_print(result),
    )
    return View(text, _chart(result, curve, context), Table.of(rows), result)


def _amount(result: Optimum, passes: float) -> float:
    return result.cost(passes) or passes


def _chart(result: Optimum, curve: Curve, context: Context) -> Chart:
    factor = result.scenario.reach.factor(context.unit)
    budgets = [_amount(result, step.passes) for step in curve.steps]
    best = Line("best plan", budgets, [step.score * factor for step in curve.steps])
    score = result.scores(context.unit)["current"]
    today: Mark = Guide("today's", score)
    if result.current_passes is not None:
        spent = _amount(result, result.current_passes)
        today = Points("today's", [spent], [score], Meaning.HIGHLIGHT)
    y_label = f"{result.budget.aim.words}, {words.objective_unit(result, context)}"
    x_label = "cost" if result.planner.in_money else _passes(result)
    return Chart([today, best], y_label, f"{x_label} in {count(result.budget.years, 'year')}")


def _passes(result: Optimum) -> str:
    return "river passes" if isinstance(result, RiverOptimum) else "passes"


def _budget(result: Optimum, passes: float) -> str:
    in_passes = f"{figure(passes)} {_passes(result)}"
    cost = result.cost(passes)
    return f"a cost of {figure(float(plain(cost, 3)))} ({in_passes})" if cost else in_passes


def _enough(result: Optimum, curve: Curve, context: Context) -> str:
    factor = result.scenario.reach.factor(context.unit)
    unit = words.objective_unit(result, context)
    none, largest = curve.steps[0], curve.steps[-1]
    step = curve.enough or largest
    caveat = words.if_assumed(result)
    if step is none:
        return f"No budget up to {_budget(result, largest.passes)} helps{caveat}."
    falls = (
        f"{result.budget.aim.words.capitalize()} falls from {figure(none.score * factor)} "
        f"to {figure(step.score * factor)} {unit}"
    )
    if step is largest:
        most = _budget(result, step.passes)
        return f"More still helps up to {most}, the most tried{caveat}. {falls}."
    return (
        f"Little is gained past {_budget(result, step.passes)}{caveat}. {falls}, which is "
        f"{percent(curve.share_of_gain(step))} of the fall to {figure(largest.score * factor)} "
        f"with {_budget(result, largest.passes)}."
    )


def _today(result: Optimum, context: Context) -> str:
    score = figure(result.scores(context.unit)["current"])
    if result.current_passes is None:
        return f"Today's removal leaves {score}; what it comes to in passes is not known."
    return f"Today's removal, at {_budget(result, result.current_passes)}, leaves {score}."


def _terms(result: Optimum) -> str:
    text = f"Budgets cover {count(result.budget.years, 'year')}. This is no test of the goal."
    if result.planner.in_money:
        return f"{text} The cost is of their passes alone, with no flow release or crash."
    if result.planner.prices.any():
        return f"{text} Some reaches have no cost a pass, so budgets are in passes."
    return text
