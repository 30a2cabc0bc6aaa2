"""Charts drawn as text by plotext."""

import threading

import plotext
from rich.text import Text

from ..chart import Chart, Points
from .axes import Axis, row_axis, x_axis, y_axis
from .capabilities import Capabilities
from .legend import legend_lines
from .marks import Stroke, strokes_of, x_values
from .pens import Pen, pens_for

LEAST_WIDTH = 20
LEAST_PLOT_HEIGHT = 4
X_AXIS_HEIGHT = 2  # its rule and its labels

_FIGURE_LOCK = threading.Lock()  # plotext has one figure for the whole process


def draw(chart: Chart, width: int, height: int, capabilities: Capabilities) -> list[Text]:
    """The lines of a chart: its unit, the plot, and a legend below that covers none of it."""
    pens = pens_for(chart, capabilities)
    footer = [Text(chart.x_label.center(width))] if chart.x_label else []
    footer += legend_lines(chart, pens, width, most_lines=max(height // 3, 1))
    plot_height = height - len(footer) - 1
    if width < LEAST_WIDTH or plot_height < LEAST_PLOT_HEIGHT:
        return [Text("No room here."), Text("f: full screen")]

    canvas_height = plot_height - X_AXIS_HEIGHT
    rows = chart.rows[:canvas_height]
    strokes = strokes_of(chart, len(rows))
    heights = [y for of_mark in strokes for stroke in of_mark for _, y in stroke]
    if not heights:
        return [Text(chart.y_label, "dim"), Text(), Text("  Nothing to draw.")]

    if rows:
        up = row_axis(rows, width)
        plot_height = max(len(rows), 2) + X_AXIS_HEIGHT
    else:
        up = y_axis(chart, heights, canvas_height)
    across = x_axis(chart, x_values(chart), width - up.margin)
    with _FIGURE_LOCK:
        _start_figure(width, plot_height, across, up)
        _add_marks(chart, pens, strokes)
        plot = plotext.build().splitlines()[:plot_height]

    title = chart.y_label
    if len(rows) < len(chart.rows):
        title += f" (top {len(rows)} of {len(chart.rows)})"
    return [Text(title, "dim"), *map(Text.from_ansi, plot), *footer]


def _start_figure(width: int, height: int, across: Axis, up: Axis) -> None:
    plotext.clear_figure()
    plotext.limit_size(False, False)  # or plotext keeps to the terminal size it last saw
    plotext.plot_size(width, height)
    plotext.theme("clear")
    plotext.xaxes(True, False)
    plotext.yaxes(True, False)
    plotext.xlim(across.low, across.high)
    plotext.xticks(across.ticks, across.labels)
    plotext.ylim(up.low, up.high)
    plotext.yticks(up.ticks, up.labels)


def _add_marks(chart: Chart, pens: list[Pen], strokes: list[list[Stroke]]) -> None:
    top_down = list(zip(chart.marks, pens, strokes, strict=True))
    for mark, pen, of_mark in reversed(top_down):
        add = plotext.scatter if isinstance(mark, Points) else plotext.plot
        for stroke in of_mark:
            x, y = zip(*stroke, strict=True)
            add(list(x), list(y), marker=pen.marker, color=pen.colour)
