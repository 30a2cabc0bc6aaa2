"""The scenario as it stands, against the river's counts."""

from ...engine.analyses.fit.hindcast import Comparison, Hindcast
from ...engine.field.history import log_sd
from ...engine.results import Table
from ...engine.text import count, figure, percent
from ..chart import Chart
from ..view import Context, View, sentences
from . import words
from .marks import Seen, band, error_bars, median_line, seen_marks
from .words import about

_CLOSE = 0.05  # a share of the estimates


def hindcast(result: Hindcast, context: Context) -> View:
    counts = [_as_counted(result, each) for each in result.comparisons]
    marks = [
        *seen_marks("counts", counts),
        median_line("scenario", result.years),
        *error_bars(counts),
        band("90% band", result.years),
    ]
    text = sentences(
        words.simulated(result),
        _typical(result),
        _latest(result),
        _inside(result),
        "Nothing is fitted: this is the scenario as it stands, under the recorded removals.",
        *result.notes,
        words.redrawn([each.count for each in result.comparisons], result.census),
    )
    rows = [
        (
            each.count.year,
            each.count.kind,
            *map(words.whole, (each.fish, each.model.median, each.model.low, each.model.high)),
        )
        for each in result.comparisons
    ]
    table = Table(("year", "kind", "counted", "scenario", "5%", "95%"), rows)
    return View(text, Chart(marks, f"fish in reach, {result.census.brief}"), table, result)


def _as_counted(result: Hindcast, each: Comparison) -> Seen:
    """Any count as the fish of the chart: it lies as far from the line as from its own."""
    year, fish = each.count.year, each.fish
    if each.count.census != result.census and each.model.median:
        fish *= result.years[year].median / each.model.median
    return Seen(year, fish, log_sd(each.count.cv or 0))


def _typical(result: Hindcast) -> str:
    ratio = result.ratio
    if not result.history.column("estimate"):
        return "With only an index, the trend can be compared, but not the number of fish."
    if ratio is None:
        return ""
    if abs(ratio - 1) < _CLOSE:
        size = f"within {percent(_CLOSE)} of the fish estimated"
    elif ratio >= 2:
        size = f"{figure(ratio, 2)} times the fish estimated"
    else:
        size = f"{percent(abs(ratio - 1))} {'more' if ratio > 1 else 'fewer'} fish than estimated"
    return f"In a typical year the scenario has {size}."


def _latest(result: Hindcast) -> str:
    estimates = [each for each in result.comparisons if each.count.kind == "estimate"]
    if not estimates:
        return ""
    last = estimates[-1]
    return (
        f"In {last.count.year} it has {about(last.model.median)}, against {figure(last.fish)} "
        f"({last.count.census})."
    )


def _inside(result: Hindcast) -> str:
    inside = sum(each.model.holds(each.fish) for each in result.comparisons)
    counts = count(len(result.comparisons), "count")
    return f"Its 90% band, which leaves out their errors, holds {inside} of {counts}."
