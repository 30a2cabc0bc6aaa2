"""Views of plans side by side."""

from ...engine.analyses.compare import Comparison
from ...engine.projections.p0 import Level
from ...engine.results import Table
from ...engine.text import figure, percent
from ..chart import Chart, Series
from ..projections import goal_line, mean_line
from ..view import Context, View


def _comparison_view(result: Comparison, context: Context, chart: Chart) -> View:
    rows = result.rows(context.unit)
    first, best = rows[0], min(rows, key=lambda row: row["mean_density"])

    def interval(row: dict[str, float]) -> str | None:
        low, high = row["difference_low"], row["difference_high"]
        return None if low is None or row is first else f"{figure(low)} to {figure(high)}"

    alone = [row["mean_density"] for row in rows].count(best["mean_density"]) == 1
    rank = "is" if len(rows) == 1 else "is lowest," if alone else "ties for lowest,"
    text = f"{best['name']} {rank} at a mean of {figure(best['mean_density'])} {context.density}"
    if best is not first:
        span = f" (95% interval {interval(best)})" if interval(best) else ""
        text += f": {figure(best['difference'])} from {first['name']}{span}"
    table = Table(
        ("scenario", context.density, "diff", "95% interval", "reached", "extinct", "removed"),
        [
            (
                row["name"],
                row["mean_density"],
                row["difference"],
                interval(row),
                percent(row["share_reached"]),
                percent(row["extinct_share"]),
                row["removed"],
            )
            for row in rows
        ],
    )
    text += f". It reaches its goal in {percent(best['share_reached'])} of replicates."
    return View(text, chart, table, result)


def _all_years(plans: tuple[Level, ...]) -> list[int]:
    return [year for plan in plans for year in plan.scenario.calendar_years]


def compare(result: Comparison, context: Context) -> View:
    series = [mean_line(plan.scenario.name, plan, context.unit) for plan in result.plans]
    series.append(goal_line(result.scenario, context.unit, _all_years(result.plans)))
    return _comparison_view(result, context, Chart(series, f"mean {context.density}"))


def compare_goal(result: Comparison, context: Context) -> View:
    series = [
        Series(
            plan.scenario.name, plan.scenario.calendar_years, (100 * plan.reached_by_year).tolist()
        )
        for plan in result.plans
    ]
    return _comparison_view(result, context, Chart(series, "% that have reached the goal", top=100))
