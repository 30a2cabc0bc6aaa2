"""The best result for each budget: where does more stop helping?"""

from ...engine.analyses.optimize import Curve, Optimum, RiverOptimum, Step
from ...engine.results import Table
from ...engine.text import count, figure, percent, plain
from ..chart import Chart, Guide, Line, Mark, Meaning, Points
from ..view import Context, View, sentences
from . import optimize_river as river
from . import optimize_words as words


def view(result: Optimum, curve: Curve, context: Context) -> View:
    advised = curve.enough or curve.steps[-1]
    text = sentences(
        _only_the_last_count(result, advised, context),
        _enough(result, curve, context),
        _today(result, context),
        _peak(result, advised, context),
        _terms(result),
        river.pricing(result) if isinstance(result, RiverOptimum) else "",
        "The other charts, and a saved plan, are of the largest budget.",
        words.small_print(result),
    )
    return View(text, _chart(result, curve, context), _table(result, context), result)


def _table(result: Optimum, context: Context) -> Table:
    fields = {
        "budget": "passes",
        "spent": "spent",
        "cost": "cost_spent",
        words.objective_unit(result, context): "objective",
        f"peak {context.density}": "peak_density",
    }
    if not result.planner.in_money:
        del fields["cost"]
    rows = result.budget_rows(context.unit)
    return Table(list(fields), [[row[field] for field in fields.values()] for row in rows])


def _only_the_last_count(result: Optimum, step: Step, context: Context) -> str:
    """It comes first, as the curve can make a plan that lets the fish boom look the best buy."""
    if not result.budget.aim.final:
        return ""
    scored = f"Only the count of {result.scored_years[-1]} is scored"
    peak = result.peak_of(step.densities, context.unit).density
    todays = result.peak(context.unit, "current").density
    if peak <= todays:
        return f"{scored}."
    return (
        f"{scored}: with {figure(result.spent_by(step))} {_passes(result)}, density peaks at "
        f"{figure(peak)} {context.density} (today's: {figure(todays)})."
    )


def _peak(result: Optimum, step: Step, context: Context) -> str:
    peak = result.peak_of(step.densities, context.unit)
    todays = result.peak(context.unit, "current").density
    return (
        f"The plan of {figure(result.spent_by(step))} {_passes(result)} peaks at "
        f"{figure(peak.density)} {context.density} in {peak.year}, and today's removal at "
        f"{figure(todays)}."
    )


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
        spends = f"Its plan spends {_budget(result, result.spent_by(step))}."
        return sentences(
            f"More still helps up to {most}, the most tried{caveat}. {falls}.",
            spends if step.passes - result.spent_by(step) >= 1 else "",
        )
    enough, most = (_budget(result, result.spent_by(each)) for each in (step, largest))
    return (
        f"Little is gained past {enough}{caveat}. {falls}, which is "
        f"{percent(curve.share_of_gain(step))} of the fall to {figure(largest.score * factor)} "
        f"with {most}."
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
