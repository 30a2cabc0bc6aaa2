"""The view of a projection under ranges of uncertainty."""

from ...engine.analyses.compare import count_alike
from ...engine.analyses.uncertainty import Uncertainty
from ...engine.results import Table
from ...engine.text import count, figure, percent
from ..answer import Answer
from ..chart import Chart, Mark, Meaning
from ..density_marks import band, goal_line, mean_line
from ..view import Context, Row, View, sentences
from ..wording import both_shares
from .plans import cautions_of, counts_differ, unlike


def uncertainty(result: Uncertainty, context: Context) -> View:
    unit = context.unit
    rows = result.rows(unit)
    marks: list[Mark] = [
        mean_line("mean", result.sampled[0], unit),
        band("10-90% with ranges", result.sampled[0], unit, Meaning.WITH_RANGES),
        band("10-90%, values fixed", result.fixed[0], unit),
        goal_line(result.scenario, unit),
    ]
    text = _sentence(result, rows, context)
    return View(
        Answer(text, table=_table(rows, context)),
        Chart(marks, context.counted(result.scenario)),
        result,
    )


def _span_with_ranges(row: Row) -> str:
    return f"{figure(row['final_p10'])} to {figure(row['final_p90'])}"


def _span_if_fixed(row: Row) -> str:
    return f"{figure(row['fixed_final_p10'])} to {figure(row['fixed_final_p90'])}"


def _sentence(result: Uncertainty, rows: list[Row], context: Context) -> str:
    plans, ranking = result.scenarios, ""
    if not count_alike(plans):
        ranking = counts_differ(plans)
    elif len(rows) > 1:
        holds = percent(result.ranking_holds)
        ranking = f"The ranking of the plans holds in {holds} of replicates."
    first = rows[0]
    ranges = count(len(result.ranges), "range")
    return sentences(
        ranking,
        f"With {ranges}, {first['name']} ends at {_span_with_ranges(first)} "
        f"{context.density} (10-90%), against {_span_if_fixed(first)} without.",
        f"Counted: {first['counted']}.",
        both_shares("With ranges it", first, result.scenario),
        *unlike(plans, context),
        *cautions_of(plans, uses_ranges=True),
    )


def _table(rows: list[Row], context: Context) -> Table:
    ranked = len({row["counted"] for row in rows}) == 1
    return Table(
        (
            "scenario",
            "rank",
            "best in",
            context.density,
            "touched",
            "held",
            "last year",
            "if fixed",
        ),
        [
            (
                row["name"],
                row["rank"] if ranked else None,
                percent(row["share_best"]) if ranked else None,
                row["mean_density"],
                percent(row["share_reached"]),
                percent(row["share_held"]),
                _span_with_ranges(row),
                _span_if_fixed(row),
            )
            for row in rows
        ],
    )
