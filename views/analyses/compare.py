"""Views of plans side by side."""

from ...engine.analyses.compare import Comparison
from ...engine.results import Table
from ...engine.text import figure, percent
from ..chart import Chart, Line
from ..density_marks import goal_line, mean_line
from ..view import Context, Row, View


def compare(result: Comparison, context: Context) -> View:
    lines = [mean_line(plan.scenario.name, plan, context.unit) for plan in result.plans]
    chart = Chart([*lines, goal_line(result.scenario, context.unit)], f"mean {context.density}")
    return _comparison_view(result, context, chart)


def compare_goal(result: Comparison, context: Context) -> View:
    lines = []
    for plan in result.plans:
        reached = 100 * plan.reached_by_year
        lines.append(Line(plan.scenario.name, plan.scenario.calendar_years, reached.tolist()))
    return _comparison_view(result, context, Chart(lines, "% that have reached the goal", top=100))


def _comparison_view(result: Comparison, context: Context, chart: Chart) -> View:
    rows = result.rows(context.unit)
    return View(_sentence(rows, context), chart, _table(rows, context), result)


def _interval(row: Row) -> str | None:
    low, high = row["difference_low"], row["difference_high"]
    return None if low is None else f"{figure(low)} to {figure(high)}"


def _standing(rows: list[Row], best: Row) -> str:
    if len(rows) == 1:
        return "is"
    lowest = [row for row in rows if row["mean_density"] == best["mean_density"]]
    return "is lowest," if len(lowest) == 1 else "ties for lowest,"


def _sentence(rows: list[Row], context: Context) -> str:
    first = rows[0]
    best = min(rows, key=lambda row: row["mean_density"])
    mean = f"{figure(best['mean_density'])} {context.density}"
    text = f"{best['name']} {_standing(rows, best)} at a mean of {mean}"
    if best is not first:
        text += f": {figure(best['difference'])} from {first['name']}"
        if interval := _interval(best):
            text += f" (95% interval {interval})"
    return f"{text}. It reaches its goal in {percent(best['share_reached'])} of replicates."


def _table(rows: list[Row], context: Context) -> Table:
    return Table(
        ("scenario", context.density, "diff", "95% interval", "reached", "extinct", "removed"),
        [
            (
                row["name"],
                row["mean_density"],
                row["difference"],
                None if row is rows[0] else _interval(row),
                percent(row["share_reached"]),
                percent(row["extinct_share"]),
                row["removed"],
            )
            for row in rows
        ],
    )
