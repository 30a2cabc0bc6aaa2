"""Views of plans side by side."""

from dataclasses import replace

from ...engine.analyses.compare import ALIKE, Comparison, count_alike
from ...engine.projections.cost import yearly_catch
from ...engine.projections.level import Level
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.river import River
from ...engine.scenario.scenario import Scenario
from ...engine.text import figure, percent
from ..chart import Chart, Line, Mark
from ..density_marks import goal_line, mean_line
from ..field_estimates import shared_estimates
from ..goal_words import both_shares
from ..text.fitting import own_parts
from ..view import Context, Row, View, sentences
from .compare_costs import best_buys, cost_cells, cost_details, cost_headings
from .compare_prey import least_prey, prey_cells, prey_headings
from .compare_reaches import by_reach, reaches_disagree
from .plans import cautions_of, counts_differ, density_label, river_goal, unlike


def compare(result: Comparison, context: Context) -> View:
    lines = [mean_line(label, plan, context.unit) for label, plan in _labelled(result)]
    estimates = shared_estimates(result.scenarios, context.unit)
    every_goal = [goal_line(plan, context.unit) for plan in result.scenarios]
    goals = {(goal.label, figure(goal.value)): goal for goal in every_goal}.values()  # as printed
    marks: list[Mark] = [*estimates, *lines, *sorted(goals, key=lambda goal: goal.value)]
    chart = Chart(marks, density_label(result.scenarios, context))
    return replace(_comparison_view(result, context, chart), second=_goal_chart(result))


def compare_goal(result: Comparison, context: Context) -> View:
    return _comparison_view(result, context, _goal_chart(result))


def _labelled(result: Comparison) -> list[tuple[str, Level]]:
    labels = own_parts([plan.name for plan in result.scenarios])
    return list(zip(labels, result.plans, strict=True))


def _goal_chart(result: Comparison) -> Chart:
    lines = []
    for label, plan in _labelled(result):
        reached = 100 * plan.reached_by_year
        lines.append(Line(label, plan.scenario.calendar_years, reached.tolist()))
    return Chart(lines, "% that have touched the goal", top=100)


def _comparison_view(result: Comparison, context: Context, chart: Chart) -> View:
    pairs = zip(result.rows(context.unit), result.plans, strict=True)
    rows = [row | {"yearly_catch": yearly_catch(plan)} for row, plan in pairs]
    for place, row in enumerate(rows):
        row["reaches"] = result.reach_rows(place, context.unit)
    plans = result.scenarios
    best = min(range(len(rows)), key=lambda plan: rows[plan]["mean_density"])
    verdict, details = counts_differ(plans), ""
    if count_alike(plans):
        verdict, details = _verdict(result, rows, best, context), _details(rows, best, plans[best])
    notes = (*_shortfalls(result), *unlike(plans, context), *cautions_of(plans), cost_details(rows))
    text = sentences(verdict, *notes, least_prey(rows, plans, context), details)
    return View(text, chart, _table(rows, context), result)


def _shortfalls(result: Comparison) -> list[str]:
    return [f"{plan.scenario.name}: {plan.shortfall}" for plan in result.plans if plan.shortfall]


def _interval(row: Row) -> str | None:
    low, high = row["difference_low"], row["difference_high"]
    return None if low is None else f"{figure(low)} to {figure(high)}"


def _standing(rows: list[Row], best: Row) -> str:
    if len(rows) == 1:
        return "is"
    lowest = [row for row in rows if row["mean_density"] == best["mean_density"]]
    return "is lowest," if len(lowest) == 1 else "ties for lowest,"


def _verdict(result: Comparison, rows: list[Row], index: int, context: Context) -> str:
    best, scenario = rows[index], result.scenarios[index]
    mean = f"{figure(best['mean_density'])} {context.density} ({Census.of(scenario)})"
    rivals = ", ".join(plan.scenario.name for plan in result.rivals(index, context.unit))
    lowest = sentences(
        f"{best['name']} {_standing(rows, best)} at a mean of {mean}.",
        f"These replicates cannot tell it from {rivals}." if rivals else "",
    )
    opening = [lowest, by_reach(rows)]
    if reaches_disagree(rows, best):
        whole = f"Over the whole river, {lowest}"
        opening = ["No plan is lowest in every reach.", by_reach(rows), whole]
    return sentences(
        *opening,
        best_buys(rows, context),
        both_shares(best["name"] if result.costs or by_reach(rows) else "It", best, scenario),
        river_goal(result.scenarios),
        _against_first(best, rows[0]),
    )


def _details(rows: list[Row], index: int, plan: Scenario) -> str:
    best, water = rows[index], "river" if isinstance(plan, River) else "reach"
    catch = figure(best["yearly_catch"])
    return sentences(
        f"The lowest removes {catch} fish a year from the whole {water}, of all sizes.",
        *(_widest_gap(row, rows[0]) for row in _worth_a_peak(rows, best)),
    )


def _against_first(row: Row, first: Row) -> str:
    if row is first:
        return ""
    interval = ""
    if _interval(row):
        sign = 1 if row["difference"] > 0 else -1
        low, high = sorted(sign * row[end] for end in ("difference_low", "difference_high"))
        interval = f" (95% interval {figure(low)} to {figure(high)})"
    side = "above" if row["difference"] > 0 else "below"
    return f"Its mean is {figure(abs(row['difference']))} {side} {first['name']}{interval}."


def _worth_a_peak(rows: list[Row], best: Row) -> list[Row]:
    """The best plan, and the one that strays furthest from the first."""
    furthest = max(rows, key=lambda row: abs(row["widest_difference"]))
    chosen = [best] if furthest is best else [best, furthest]
    return [row for row in chosen if row["widest_year"] is not None]


def _widest_gap(row: Row, first: Row) -> str:
    gap = row["widest_difference"]
    side = "above" if gap > 0 else "below"
    text = f"{row['name']} is furthest {side} {first['name']} in {row['widest_year']}"
    if back := row["back_by_year"]:
        return f"{text}, by {figure(abs(gap))}, and within {percent(ALIKE)} of it from {back}."
    return f"{text}, by {figure(abs(gap))}."


def _table(rows: list[Row], context: Context) -> Table:
    shares = ("touched", "held", "extinct")
    others = ("peak", "diff", "95% interval", *shares, "fish removed/yr")
    costs = cost_headings(rows, context)
    lines = []
    for row in rows:
        lines.append(_plan_cells(row, rows[0]))
        lines += [_reach_cells(reach, row is rows[0], len(costs)) for reach in row["reaches"]]
    return Table(("scenario", context.density, *costs, *others, *prey_headings(context)), lines)


def _plan_cells(row: Row, first: Row) -> tuple[str | float | None, ...]:
    return (
        row["name"],
        row["mean_density"],
        *cost_cells(row),
        row["peak_density"],
        *_difference(row, first),
        percent(row["share_reached"]),
        percent(row["share_held"]),
        percent(row["extinct_share"]),
        row["yearly_catch"],
        *prey_cells(row),
    )


def _reach_cells(reach: Row, in_first: bool, cost_columns: int) -> tuple[str | float | None, ...]:
    difference = (None, None) if in_first else (reach["difference"], _interval(reach))
    touched = extinct = removed = None  # these are given for the whole river only
    return (
        f"in {reach['reach']}",
        reach["mean_density"],
        *[None] * cost_columns,
        reach["peak_density"],
        *difference,
        touched,
        percent(reach["share_held"]),
        extinct,
        removed,
        *prey_cells(reach | {"prey_ratio_to_no_removal": None}),
    )


def _difference(row: Row, first: Row) -> tuple[float | None, str | None]:
    if row is first or row["counted"] != first["counted"]:
        return None, None
    return row["difference"], _interval(row)
