"""A plot as the spreadsheet's own chart, which users can restyle and paste into Word."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from openpyxl import chart as excel
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.utils import get_column_letter

from ...engine.text import printable
from .pages import Plot, Series

CHART_ROWS = 24  # those that the chart covers

# Okabe and Ito's colours, for colour-blind readers. Their red is kept for the goal.
_COLOURS = ("0072B2", "009E73", "CC79A7", "000000", "56B4E9", "E69F00")
_FIXED_COLOURS = {"goal": "D55E00", "faint": "999999", "dashed": "555555"}
_DASHES: dict[str, Any] = {"goal": "dash", "dashed": "dash", "faint": "sysDot"}
_POINT = 12700  # in the file's own unit of length


def native_chart(plot: Plot) -> Any:
    has_bars = any(series.style == "bars" for series in plot.series)
    chart = _bar_chart(plot) if has_bars else _scatter_chart(plot)
    chart.width, chart.height = 22, 11.5  # cm
    chart.roundedCorners = False
    titles = map(printable, (plot.title, plot.x_label, plot.y_label))
    chart.title, chart.x_axis.title, chart.y_axis.title = titles
    for titled in (chart, chart.x_axis, chart.y_axis):
        titled.title.overlay = False
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete = False
        axis.tickLblPos = "low"
        axis.number_format = "General"
    chart.x_axis.majorGridlines = None
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E5E5E5"))
    if plot.from_zero:
        chart.y_axis.scaling.min = 0
    chart.legend.position = "b"
    return chart


def _scatter_chart(plot: Plot) -> Any:
    chart, colours = excel.ScatterChart(scatterStyle="lineMarker"), cycle(_COLOURS)
    chart.x_axis.axPos = "b"
    if plot.x_span:
        chart.x_axis.scaling.min, chart.x_axis.scaling.max = plot.x_span
    for series in plot.series:
        x, y = _cells(plot, series.x, 2, series.length), _cells(plot, series.y, 1, series.length)
        chart.series.append(_styled(excel.Series(y, x, title_from_data=True), series, colours))
    return chart


def _bar_chart(plot: Plot) -> Any:
    """Upright bars are stacked, and any lines go over them."""
    chart, lines, colours = excel.BarChart(), excel.LineChart(), cycle(_COLOURS)
    if plot.sideways:
        chart.type, chart.x_axis.scaling.orientation = "bar", "maxMin"
        chart.y_axis.crosses = "max"
    else:
        chart.grouping, chart.overlap = "stacked", 100
    for series in plot.series:
        drawn = excel.Series(_cells(plot, series.y, 1, series.length), title_from_data=True)
        drawn.cat = AxDataSource(strRef=StrRef(_cells(plot, series.x, 2, series.length)))
        (chart if series.style == "bars" else lines).series.append(_styled(drawn, series, colours))
    if lines.series:
        lines.x_axis, lines.y_axis = chart.x_axis, chart.y_axis
        chart += lines
    return chart


def _cells(plot: Plot, column: int, first_row: int, length: int) -> str:
    letter = get_column_letter(column + 1)
    return f"'{plot.sheet}'!${letter}${first_row}:${letter}${length + 1}"


def _styled(drawn: Any, series: Series, colours: Iterator[str]) -> Any:
    colour = _FIXED_COLOURS.get(series.style) or next(colours)
    if series.style == "bars":
        drawn.graphicalProperties.solidFill, drawn.invertIfNegative = colour, False
        return drawn
    drawn.smooth = False
    if series.style == "points":
        drawn.marker.symbol, drawn.marker.size = "circle", 6
        drawn.marker.graphicalProperties = GraphicalProperties(solidFill=colour)
        drawn.graphicalProperties.line = LineProperties(noFill=True)
    else:
        drawn.marker.symbol = "none"
        drawn.graphicalProperties.line = LineProperties(
            w=(2 if series.style == "line" else 1) * _POINT,
            solidFill=colour,
            prstDash=_DASHES.get(series.style, "solid"),
        )
    return drawn
