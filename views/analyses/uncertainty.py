"""The view of a projection under ranges of uncertainty."""

from ...engine.analyses.compare import count_alike
from ...engine.analyses.uncertainty import Uncertainty
from ...engine.results import Table
from ...engine.text import count, figure, percent
from ..answer import Answer
from ..chart import Chart, Mark, Meaning
from ..density_marks import band, goal_line, mean_line
from ..view import Context, Row, View
from ..wording import chance, goal_phrase, held_years
from .plans import (
    NOT_RANKED,
    by_plan,
    distance_from_goal,
    holds,
    plan_names,
    unlike_details,
    unlike_warnings,
)

_ALLOWING = "Allowing for uncertainty"


def uncertainty(result: Uncertainty, context: Context) -> View:
    """Chart the first plan's likely densities, with and without the ranges."""
    unit, plans = context.unit, result.scenarios
    rows = [
        row | {"name": name} for row, name in zip(result.rows(unit), plan_names(plans), strict=True)
    ]
    marks: list[Mark] = [
        mean_line("mean", result.sampled[0], unit),
        band("8 runs in 10, with ranges", result.sampled[0], unit, Meaning.WITH_RANGES),
        band("without", result.fixed[0], unit),
        goal_line(result.scenario, unit),
    ]
    answer = Answer(
        _verdict(result, rows, context),
        [*unlike_warnings(plans, context), _no_longer_sure(result, rows)],
        _table(result, rows),
        _details(result, rows, context),
    )
    first = rows[0]
    caption = (
        f"In 8 runs out of 10, {first['name']} ends at {_span(first)} {context.density} "
        f"with the ranges, and {_span(first, 'fixed_')} without."
    )
    return View(answer, Chart(marks, context.counted(result.scenario)), result, caption=caption)


def _span(row: Row, prefix: str = "") -> str:
    """Give the last year's 10th to 90th percentile, from the columns of `row` with `prefix`."""
    ends = figure(row[f"{prefix}final_p10"]), figure(row[f"{prefix}final_p90"])
    return " to ".join(dict.fromkeys(ends))


def _verdict(result: Uncertainty, rows: list[Row], context: Context) -> str:
    if not count_alike(result.scenarios):
        best = max(row["share_held"] for row in rows)
        return f"{NOT_RANKED} {_ALLOWING}, the likeliest has {chance(best)} of holding its goal."
    nearest = min(range(len(rows)), key=lambda place: distance_from_goal(result.sampled[place]))
    row, goal = rows[nearest], goal_phrase(result.scenarios[nearest], context.unit)
    odds = f"{chance(row['share_held'])} of holding"
    if len(rows) == 1:
        return (
            f"{_ALLOWING}, this plan has {odds} its goal. "
            f"It ends at {_span(row)} {context.density} in 8 runs out of 10."
        )
    lowest = max(rows, key=lambda each: each["share_best"])
    share = lowest["share_best"]
    fewest = "always leaves" if share == 1 else f"has {chance(share)} of leaving"
    opening = f"{_ALLOWING}, {lowest['name']} {fewest} the fewest bass."
    if not row["share_held"]:
        return f"{opening} No plan ever holds its goal."
    return f"{opening} {'It' if row is lowest else row['name']} has {odds} {goal}."


def _no_longer_sure(result: Uncertainty, rows: list[Row]) -> str:
    runs = zip(rows, result.fixed, result.sampled, strict=True)
    for row, fixed, sampled in runs:
        if holds(fixed) and not holds(sampled):
            return (
                f"{row['name']} is sure of the goal only if the uncertain values are exact. "
                "Measure them better, or plan more removal."
            )
    return ""


def _details(result: Uncertainty, rows: list[Row], context: Context) -> dict[str, str]:
    names = [row["name"] for row in rows]
    ranking = ""
    if len(rows) > 1 and count_alike(result.scenarios):
        order = ", then ".join(names[place] for place in result.ranking)
        ranking = (
            f"{order}, from the lowest mean. "
            f"That order holds in {percent(result.ranking_holds)} of runs."
        )
    return {
        "Ranking": ranking,
        "Ranges": f"Each run draws its own values from {count(len(result.ranges), 'range')}.",
        "Final fish": f"The last year's {context.density}, in 8 runs out of 10.",
        "Final fish without the ranges": by_plan(names, [_span(row, "fixed_") for row in rows]),
        f"Mean of all years, {context.density}": by_plan(
            names, [figure(row["mean_density"]) for row in rows]
        ),
        "Chance of ever reaching the goal": by_plan(
            names, [percent(row["share_reached"]) for row in rows]
        ),
        "Holding the goal": f"Staying there in every year of {held_years(result.scenario)}.",
        **unlike_details(result.scenarios, context),
    }


def _table(result: Uncertainty, rows: list[Row]) -> Table:
    alike = count_alike(result.scenarios)
    headings = ["plan", "final fish", "holds goal", "without ranges", "lowest in"]
    cells = [
        [
            row["name"],
            _span(row),
            percent(row["share_held"]),
            percent(fixed.held_share),
            percent(row["share_best"]),
        ]
        for row, fixed in zip(rows, result.fixed, strict=True)
    ]
    shown = slice(None if alike and len(rows) > 1 else -1)
    return Table(headings[shown], [row[shown] for row in cells])
