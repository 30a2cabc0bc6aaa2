"""Any view as a workbook's sheets for reading: the answer, its chart, and a wide table by year."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from ..engine.analyses.compare import Comparison
from ..engine.analyses.uncertainty import Uncertainty
from ..engine.projections.level import Level
from ..engine.projections.p0 import P0Result
from ..engine.results import Result
from ..engine.scenario.census import Census
from ..engine.scenario.changes import full_label
from ..engine.scenario.river import River
from ..engine.text import one_line
from ..files.tables.pages import ExactNumber, Plot, PlotSeries, Share, Style, WorkbookPage
from .chart import Band, Bars, Chart, Guide, Line, Mark, Meaning, Points, RowBars
from .density_marks import mean_line
from .listings import link_table, reach_table
from .projections.decrement import level_labels
from .view import Context, View, line_columns, sentences

_PLOTTED = "chart_data"
_MOST_BARS = 12  # rows of a sideways chart; the table has them all
_NAMES = ("name", "plan", "scenario", "reach", "from", "to")  # a name such as 2030 stays text
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_PERCENT = re.compile(r"\d+(\.\d+)?%")


class _Drawn(NamedTuple):
    label: str
    x: Sequence[Any]
    y: Sequence[float | None]
    style: Style


def pages(title: str, view: View, context: Context) -> dict[str, WorkbookPage]:
    """Lay out `view` as sheets, by name, under its `title`."""
    assert view.result
    if subject := _subject(view.result, context):
        title = one_line(f"{title} ({subject})")
    plotted, plot = _plotted(title, view.chart)
    of_model = bool(view.result.scenarios)
    headings = [
        _heading(column, view.chart, context, of_model) for column in view.answer.table.columns
    ]
    rows = [list(map(_as_number, view.answer.table.columns, row)) for row in view.answer.table.rows]
    words = [view.answer.verdict, *(f"Warning: {each}" for each in view.answer.warnings)]
    details = list(view.answer.details.items())
    sheets = {"summary": WorkbookPage(headings, rows, title, words, plot, details)}
    if levels := _named_levels(view.result, context.unit):
        sheets["density_by_year"] = _by_year(levels, context)
    if of_model and isinstance(river := view.result.scenario, River):
        sheets |= _river_pages(river)
    if plot:
        sheets[_PLOTTED] = plotted
    return sheets


def _river_pages(river: River) -> dict[str, WorkbookPage]:
    tables = {"river_reaches": reach_table(river), "river_links": link_table(river)}
    sheets = {}
    for name, table in tables.items():
        rows = [list(map(_as_number, table.columns, row)) for row in table.rows]
        sheets[name] = WorkbookPage(list(map(_capitalised, table.columns)), rows)
    return sheets


def _subject(result: Result, context: Context) -> str:
    if not result.scenarios:
        return result.file.name if result.file else ""
    first, *others = (scenario.name for scenario in result.scenarios)
    if others:
        return f"{first} and {len(others)} more"
    saved = context.saved
    edited = saved and saved.name == first and not saved.same_model(result.scenario)
    return f"{first}, with changes" if edited else first


def _heading(column: str, chart: Chart, context: Context, of_model: bool) -> str:
    """Head `column` with its unit, which the screen leaves to the chart beside it."""
    if column == context.density and of_model:
        return f"Mean density ({column})"
    plotted = {mark.label for mark in chart.marks if isinstance(mark, Line | Bars)}
    if column in plotted and not chart.x_label:  # by year, a column is its line's own numbers
        return f"{_capitalised(column)} ({chart.y_label})"
    # On its own, this heading would make the sheet read as a scenario.
    return "Parameter varied" if column.lower() == "parameter" else _capitalised(column)


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _as_number(column: str, value: object) -> object:
    """Turn a `value` that the view has put into words back into a number."""
    if not isinstance(value, str) or column.lower() in _NAMES:
        return value
    if _PERCENT.fullmatch(value):
        return Share(float(value[:-1]) / 100)
    return ExactNumber(value) if _NUMBER.fullmatch(value) else value


def _named_levels(result: Result, unit: str) -> list[tuple[str, Level]]:
    match result:
        case P0Result(key=str(key)):
            names = [f"{full_label(key)} = {label}" for label in level_labels(result, unit)]
            return list(zip(names, result.levels, strict=True))
        case P0Result(levels=[Level(scenario=River()) as whole]):
            return [(level.scenario.name, level) for level in (whole, *whole.reaches)]
        case P0Result(levels=levels) | Comparison(plans=levels) | Uncertainty(sampled=levels):
            return [(level.scenario.name, level) for level in levels]
    return []


def _by_year(levels: Sequence[tuple[str, Level]], context: Context) -> WorkbookPage:
    years = sorted({year for _, level in levels for year in level.scenario.calendar_years})
    headings = ["Year"]
    columns: list[list[float | None]] = []
    for name, level in levels:
        # Released headings, which formulas and scripts may look up.
        headings.append(f"{name} (mean fish/{context.unit}, {Census.of(level.scenario).brief})")
        columns += line_columns([mean_line(name, level, context.unit)], years).values()
    return WorkbookPage(headings, list(zip(years, *columns, strict=True)))


def _plotted(title: str, chart: Chart) -> tuple[WorkbookPage, Plot | None]:
    """The chart's numbers, in which series with the same x share its column, and their plot."""
    x_label, y_label = _axis_labels(chart)
    drawn = [each for mark in chart.marks for each in _drawn(mark, chart) if len(each.x)]
    headings: list[str] = []
    columns: list[Sequence[Any]] = []
    x_columns: dict[tuple[Any, ...], int] = {}
    series = []
    for each in drawn:
        x = tuple(each.x)
        if x not in x_columns:
            x_columns[x] = len(columns)
            headings.append(x_label)
            columns.append(x)
        series.append(PlotSeries(x_columns[x], len(columns), len(x), each.style))
        headings.append(each.label or y_label)
        columns.append(each.y)
    page = WorkbookPage(headings, list(zip_longest(*columns)))
    if not series:
        return page, None
    lowest = min((y for each in drawn for y in each.y if y and not math.isnan(y)), default=0)
    from_zero = chart.from_zero and lowest >= 0
    span = None if chart.x_label or chart.rows else _year_span(drawn)
    return page, Plot(title, _PLOTTED, series, x_label, y_label, span, from_zero, bool(chart.rows))


def _axis_labels(chart: Chart) -> tuple[str, str]:
    if chart.rows:
        return "What was varied", f"Change in {chart.x_label or chart.y_label}"
    return _capitalised(chart.x_label or "year"), _capitalised(chart.y_label)


def _year_span(drawn: Sequence[_Drawn]) -> tuple[float, float]:
    years = [year for each in drawn for year in each.x]
    return min(years), max(*years, min(years) + 1)


def _drawn(mark: Mark, chart: Chart) -> Iterator[_Drawn]:
    match mark:
        case Line():
            style: Style = "goal" if mark.meaning is Meaning.GOAL else "line"
            yield _Drawn(mark.label, mark.x, mark.y, style if len(mark.x) > 1 else "points")
        case Points():
            yield _Drawn(mark.label, mark.x, mark.y, "points")
        case Band():
            yield _Drawn(sentences(mark.label, "low"), mark.x, mark.low, "faint")
            yield _Drawn(sentences(mark.label, "high"), mark.x, mark.high, "faint")
        case Bars():
            yield _Drawn(mark.label, mark.x, [float(each) for each in mark.heights], "bars")
        case RowBars():
            changes = [end - mark.base for end in mark.ends[:_MOST_BARS]]
            yield _Drawn(mark.label, chart.rows[:_MOST_BARS], changes, "bars")
        case Guide() if not chart.rows:  # bars of change start from their guide
            yield _guide(mark, chart)


def _guide(guide: Guide, chart: Chart) -> _Drawn:
    others = [mark for mark in chart.marks if not isinstance(mark, Guide)]
    drawn = [each for mark in others for each in _drawn(mark, chart)]
    style: Style = "goal" if guide.meaning is Meaning.GOAL else "dashed"
    if guide.upright:
        top = max((y for each in drawn for y in each.y if y and not math.isnan(y)), default=1.0)
        return _Drawn(guide.label, [guide.value] * 2, [0.0, top], style)
    x = max((each.x for each in drawn), key=len, default=())
    return _Drawn(guide.label, x, [float(guide.value)] * len(x), style)
