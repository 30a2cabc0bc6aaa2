"""Views of plans side by side: their fish, costs, prey and reaches."""

from collections.abc import Sequence
from dataclasses import replace

from ...engine.analyses.compare import ALIKE, Comparison, count_alike
from ...engine.projections.cost import yearly_catch
from ...engine.projections.level import Level
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.river import River
from ...engine.scenario.scenario import Scenario
from ...engine.text import MOST_LISTED, MOST_NAMED, figure, join_and, percent
from ..answer import Answer
from ..chart import Chart, Line, Mark
from ..density_marks import goal_line, mean_line, shared_estimates
from ..projections.prey import NOT_ALL_NATIVE, diets_differ, fish_against, later_passes
from ..text.layout import own_parts
from ..view import Context, Row, View, sentences
from ..wording import both_shares
from .plans import cautions_of, counts_differ, density_label, river_goal, unlike

# What Compare says of each reach, since a river's mean can hide one's gain in another's rise.


SLIGHT = 0.01  # paired runs can tell apart changes too small to matter


def is_lower(row: Row) -> bool:
    """Than the first plan, by more than chance in the weather explains."""
    return bool(row["difference"] < 0 and (row["difference_high"] or 0) <= 0)


def is_higher(row: Row) -> bool:
    return bool(row["difference"] > 0 and (row["difference_low"] or 0) >= 0)


def _before(reach: Row) -> float:
    return float(reach["mean_density"] - reach["difference"])


def _size(reach: Row) -> float:
    """Of its change, as a share of the higher mean."""
    if not reach["difference"]:
        return 0
    return float(abs(reach["difference"]) / max(reach["mean_density"], _before(reach)))


def _moved(row: Row) -> tuple[list[Row], list[Row]]:
    """The reaches that a plan lowers and those that it raises, the most changed first."""
    changed = [reach for reach in row["reaches"] if _size(reach) >= SLIGHT]
    changed.sort(key=_size, reverse=True)
    return list(filter(is_lower, changed)), list(filter(is_higher, changed))


def cuts_both_ways(row: Row) -> bool:
    return all(_moved(row))


def reaches_disagree(rows: list[Row], best: Row) -> bool:
    """Whether some reach does better under another plan than the one lowest over the river."""
    means = {reach["reach"]: reach["mean_density"] for reach in best["reaches"]}
    return any(
        reach["mean_density"] < (1 - SLIGHT) * means.get(reach["reach"], 0)
        for row in rows
        for reach in row["reaches"]
    )


def by_reach(rows: list[Row]) -> str:
    first, *others = rows
    changes = [f"{row['name']} {words}" for row in others if (words := _changes(row))]
    return f"Against {first['name']}, {'; '.join(changes)}." if changes else ""


def _changes(row: Row) -> str:
    lowered, raised = _moved(row)
    moves = {"lowers": lowered, "raises": raised}
    return ", but ".join(f"{verb} {_from_to(each)}" for verb, each in moves.items() if each)


def _from_to(reaches: list[Row]) -> str:
    return join_and(
        [
            f"{reach['reach']} ({figure(_before(reach))} to {figure(reach['mean_density'])})"
            for reach in reaches
        ],
        MOST_LISTED,
    )


def prey_by_reach(rows: list[Row]) -> str:
    """For the plans under which bass eat less in one reach and more in another."""
    notes = []
    for row in rows[1:]:
        ratios = {reach["reach"]: reach["prey_ratio_to_first"] for reach in row["reaches"]}
        known = [(ratio, name) for name, ratio in ratios.items() if ratio is not None]
        less = [_in(name, ratio) for ratio, name in sorted(known) if ratio < 1 - SLIGHT]
        more = [_in(name, ratio) for ratio, name in sorted(known)[::-1] if ratio > 1 + SLIGHT]
        if less and more:
            notes.append(
                f"Under {row['name']} they eat less than under {rows[0]['name']} in "
                f"{join_and(less, MOST_LISTED)}, but more in {join_and(more, MOST_LISTED)}."
            )
    return sentences(*notes)


def _in(reach: str, ratio: float) -> str:
    return f"{reach} (by {percent(abs(ratio - 1))})"


# What each plan costs, and what the money buys, where prices are set.


def cost_headings(rows: list[Row], context: Context) -> tuple[str, ...]:
    return ("cost/yr", f"extra per {context.density}") if "cost" in rows[0] else ()


def cost_cells(row: Row) -> tuple[float | None, ...]:
    return (row["yearly_cost"], _price_of_a_fall(row)) if "cost" in row else ()


def _price_of_a_fall(row: Row) -> float | None:
    """The extra yearly cost of each unit by which the mean is lower than the first plan's."""
    return 1 / row["fall_per_cost"] if row["fall_per_cost"] and is_lower(row) else None


def best_buys(rows: list[Row], context: Context) -> str:
    first, *others = rows
    if "cost" not in first:
        return ""
    priced = [row for row in others if row["extra_yearly_cost"] is not None]
    free = [row["name"] for row in priced if is_lower(row) and row["extra_yearly_cost"] <= 0]
    buys = sorted(filter(_price_of_a_fall, priced), key=lambda row: -row["fall_per_cost"])
    prices = [f"{figure(1 / row['fall_per_cost'])} with {row['name']}" for row in buys[:MOST_NAMED]]
    return sentences(
        _listed(f"Lower than {first['name']} at no more cost:", free),
        _listed(f"Extra cost a year for each {context.density} less:", prices),
        *_poor_buys(priced, first),
    )


def _poor_buys(priced: list[Row], first: Row) -> list[str]:
    """A plan that helps some reaches is not written off for the river's mean."""
    names: dict[str, list[str]] = {}
    for row in priced:
        if not is_lower(row) and not cuts_both_ways(row):
            names.setdefault(_fault(row, first), []).append(row["name"])
    return [_listed(fault, whose) for fault, whose in names.items() if fault]


def _fault(row: Row, first: Row) -> str:
    extra = row["extra_yearly_cost"]
    if not is_higher(row):
        return "Dearer, and not clearly lower:" if extra > 0 else ""
    if extra == 0:
        return f"More bass than {first['name']} at the same cost:"
    return f"{'Dearer' if extra > 0 else 'Cheaper'}, with more bass than {first['name']}:"


def cost_details(rows: list[Row]) -> str:
    first = rows[0]
    if "cost" not in first:
        return ""
    costs = [f"{row['name']} {figure(row['yearly_cost'])}" for row in rows]
    partial = [row["name"] for row in rows if not row["cost_is_complete"]]
    unjudged = [row["name"] for row in rows if row["extra_yearly_cost"] is None]
    return sentences(
        _listed("Cost a year:", costs),
        "Only passes, angler hours and flow releases can have a price.",
        _listed("Some removal or nest disturbance has none in", partial),
        _listed("So what the money buys is unknown for", unjudged),
    )


def _listed(opening: str, items: list[str]) -> str:
    return f"{opening} {'; '.join(items)}." if items else ""


# What Compare says of the fish that bass eat.


def least_prey(rows: list[Row], plans: Sequence[Scenario], context: Context) -> str:
    least = min(rows, key=lambda row: row["mean_prey_fish_kg"])
    ratios = {"with no removal": least["prey_ratio_to_no_removal"]}
    if least is not rows[0]:
        ratios[f"under {rows[0]['name']}"] = least["prey_ratio_to_first"]
    against = [fish_against(ratio, other) for other, ratio in ratios.items() if ratio is not None]
    amount = f"{figure(least['mean_prey_fish_kg'])} kg/{context.unit} a year"
    eat = f"{', and '.join(against)}: {amount}" if against else f"{amount} of fish"
    is_alone = sum(row["mean_prey_fish_kg"] == least["mean_prey_fish_kg"] for row in rows) == 1
    standing = ", the least of these plans" if is_alone and len(rows) > 1 else ""
    bass = "the whole river's bass" if len(least["reaches"]) > 1 else "bass"
    return sentences(
        f"Under {least['name']}, {bass} eat {eat}{standing}.",
        prey_by_reach(rows),
        NOT_ALL_NATIVE,
        diets_differ(plans),
        later_passes(plans),
    )


def prey_headings(context: Context) -> tuple[str, ...]:
    return "prey vs none", "prey vs first", f"prey kg/{context.unit}/yr"


def prey_cells(row: Row) -> tuple[str | float | None, ...]:
    ratios = row["prey_ratio_to_no_removal"], row["prey_ratio_to_first"]
    shares = [None if ratio is None else percent(ratio) for ratio in ratios]
    return *shares, row["mean_prey_fish_kg"]


# Views of plans side by side.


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
    return View(Answer(text, table=_table(rows, context)), chart, result)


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
