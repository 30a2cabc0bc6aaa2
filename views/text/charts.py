"""Charts drawn as text, with plotext."""

import threading
from collections.abc import Sequence

import plotext
from rich.color import Color
from rich.text import Text

from ...engine.text import figure
from ..chart import Band, Chart, Guide, Mark, Meaning, Points
from .axes import Axis, row_axis, x_axis
from .canvas import Canvas
from .capabilities import Capabilities
from .fitting import shorten
from .legend import legend_lines
from .marks import Stroke, strokes_of, x_values
from .peaks import below, ceiling_of
from .pens import BRAILLE, Pen, pens_for
from .scale import Scale, level_guides, y_scale

LEAST_WIDTH = 20
LEAST_ROWS = 3  # for a goal, and a row on either side of it
X_AXIS_HEIGHT = 2  # its rule and its labels
DOTS = 4  # in the height of a braille cell
WIDENED = " close, not touching "
CROWDED = " goals overlap "

_FIGURE_LOCK = threading.Lock()  # plotext has one figure for the whole process

Layer = tuple[Mark, Pen, list[Stroke]]


def draw(chart: Chart, width: int, height: int, capabilities: Capabilities) -> list[Text]:
    """The lines of a chart: its unit, the plot, and a legend below that covers none of it."""
    pens = pens_for(chart, capabilities)
    footer = [Text(chart.x_label.center(width))] if chart.x_label else []
    footer += legend_lines(chart, pens, width, most_lines=max(height // 3, 1))
    rows = height - len(footer) - 1 - X_AXIS_HEIGHT
    if width < LEAST_WIDTH or rows < (2 if chart.rows else LEAST_ROWS):
        return [Text("No room here."), Text("f: full screen")]

    strokes = strokes_of(chart, min(len(chart.rows), rows))
    if not any(strokes):
        return [Text(chart.y_label, "dim"), Text(), Text("  Nothing to draw.")]
    layers = list(zip(chart.marks, pens, strokes, strict=True))
    if rows > LEAST_ROWS and (ceiling := ceiling_of(chart, strokes, rows)):
        return [*_without_peak(chart, layers, width, rows, ceiling), *footer]
    draw_plot = _named_rows if chart.rows else _scaled
    return [*draw_plot(chart, layers, width, rows), *footer]


def _without_peak(
    chart: Chart, layers: Sequence[Layer], width: int, rows: int, ceiling: float
) -> list[Text]:
    peak = max(y for _, _, strokes in layers for stroke in strokes for _, y in stroke)
    note = f"peak of {figure(peak)} is off the top"
    cut = [(mark, pen, below(strokes, ceiling)) for mark, pen, strokes in layers]
    title, *plot = _scaled(chart, cut, width, rows)
    if title.cell_len + len(note) + 2 <= width:
        return [title.append(f"; {note}"), *plot]
    title, *plot = _scaled(chart, cut, width, rows - 1)
    return [title, Text(shorten(note, width), "dim"), *plot]


def _named_rows(chart: Chart, layers: Sequence[Layer], width: int, rows: int) -> list[Text]:
    names = chart.rows[:rows]
    up = row_axis(names, width)
    across = x_axis(chart, x_values(chart), width - up.margin)
    title = chart.y_label
    if len(names) < len(chart.rows):
        part = f" (top {len(names)} of {len(chart.rows)})"
        title = shorten(title, width - len(part)) + part
    return [Text(title, "dim"), *_plot(layers, width, max(len(names), 2), across, up)]


def _scaled(chart: Chart, layers: Sequence[Layer], width: int, rows: int) -> list[Text]:
    curves = [[y for stroke in strokes for _, y in stroke] for _, _, strokes in layers if strokes]
    scale = y_scale(chart, curves, rows)
    up = scale.axis(curves)
    across = x_axis(chart, x_values(chart), width - up.margin)
    guides = level_guides(chart)
    plotted = [
        (mark, pen, [_placed(stroke, pen, scale) for stroke in strokes])
        for mark, pen, strokes in layers
        if not isinstance(mark, Band) and mark not in guides
    ]
    canvas = Canvas(_plot(plotted, width, rows, across, up), up.margin, across, scale)
    rules = {
        mark.value: pen for mark, pen, _ in layers if isinstance(mark, Guide) and mark in guides
    }
    for value, pen in rules.items():
        canvas.rule(value, pen)
    _shade_bands(canvas, layers)

    title, note = chart.y_label, _note(scale, curves)
    if note and not any(canvas.write_on_rule(value, pen, note) for value, pen in rules.items()):
        title = f"{shorten(title, width - len(note))},{note.rstrip()}"
    return [Text(title, "dim"), *canvas.lines()]


def _placed(stroke: Stroke, pen: Pen, scale: Scale) -> Stroke:
    """The stroke with heights in place of values."""
    heights = [(x, scale.height(y)) for x, y in stroke]
    if pen.marker != BRAILLE:
        return heights
    # For braille, plotext's limits are the outermost dots, not the middles of the outermost rows.
    per_dot = scale.top_row / (DOTS * (scale.top_row + 1) - 1)
    return [(x, (DOTS * (height + 0.5) - 0.5) * per_dot) for x, height in heights]


def _shade_bands(canvas: Canvas, layers: Sequence[Layer]) -> None:
    bands = [(mark, pen) for mark, pen, _ in layers if isinstance(mark, Band)]
    # The band with ranges is the wider, so it takes the cells that the other leaves.
    for band, pen in sorted(bands, key=lambda each: each[0].meaning is Meaning.WITH_RANGES):
        canvas.shade(band, pen)


def _note(scale: Scale, curves: Sequence[Sequence[float]]) -> str:
    if scale.crowded:
        return CROWDED
    return WIDENED if any(map(scale.distorts, curves)) else ""


def _plot(layers: Sequence[Layer], width: int, rows: int, across: Axis, up: Axis) -> list[Text]:
    height = rows + X_AXIS_HEIGHT
    with _FIGURE_LOCK:
        _start_figure(width, height, across, up)
        for layer in reversed(layers):
            _add_mark(*layer)
        return [Text.from_ansi(line) for line in plotext.build().splitlines()[:height]]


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
    plotext.scatter([across.low], [up.low], marker=" ")  # with no data it leaves out the ticks


def _add_mark(mark: Mark, pen: Pen, strokes: Sequence[Stroke]) -> None:
    add = plotext.scatter if isinstance(mark, Points) else plotext.plot
    colour = Color.parse(pen.colour).number or "default"
    for stroke in strokes:
        x, y = zip(*stroke, strict=True)
        add(list(x), list(y), marker=pen.marker, color=colour)
