"""The view of a projection under ranges of uncertainty."""

from ...engine.analyses.uncertainty import Uncertainty
from ...engine.results import Table
from ...engine.text import count, figure, percent
from ..chart import Chart, Series
from ..projections import band, goal_line, mean_line
from ..view import Context, View, sentences


def uncertainty(result: Uncertainty, context: Context) -> View:
    rows, unit = result.rows(context.unit), context.unit
    first, sampled = rows[0], result.sampled[0]

    def span(row: dict[str, float], prefix: str = "") -> str:
        return f"{figure(row[f'{prefix}final_p10'])} to {figure(row[f'{prefix}final_p90'])}"

    fixed, wide = (
        band("10-90%, values fixed", result.fixed[0], unit),
        band("10-90% with ranges", sampled, unit),
    )
    series = [
        mean_line("mean", sampled, unit),
        Series(wide.label, wide.x, wide.y),
        fixed,
        goal_line(result.scenario, unit),
    ]
    ranking = f"The ranking of the plans holds in {percent(result.ranking_holds)} of replicates."
    return View(
        sentences(
            ranking if len(rows) > 1 else "",
            f"With {count(len(result.ranges), 'range')}, {first['name']} ends at {span(first)} "
            f"{context.density} (10-90%), against {span(first, 'fixed_')} without.",
        ),
        Chart(series, context.density),
        Table(
            ("scenario", "rank", "best in", context.density, "last year", "if fixed"),
            [
                (
                    r["name"],
                    r["rank"],
                    percent(r["share_best"]),
                    r["mean_density"],
                    span(r),
                    span(r, "fixed_"),
                )
                for r in rows
            ],
        ),
        result,
    )
