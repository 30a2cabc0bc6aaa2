"""Charts drawn to text by plotext. Every point is cleaned here, since plotext hangs on bad ones."""

import math
import threading
from collections.abc import Iterator, Sequence
from typing import Any

import plotext
from rich.text import Text

from ...engine.text import figure, plain
from ..chart import Chart, Series
from .capabilities import Capabilities
from .fitting import shorten

# No yellow, black or white, so that light and dark terminals both show every series.
_COLOURS = ("default", "magenta", "green", "red", "cyan", "blue")
_MARKERS = "*o+x#@%&=$abcdefghijk"
_FIGURE_LOCK = threading.Lock()  # plotext has one figure for the whole process


def round_ticks(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    """Multiples of 1, 2, 2.5 or 5 that enclose the range, in about `most` steps."""
    rough = max((high - low) / max(most, 1), whole)
    power = 10.0 ** math.floor(math.log10(rough))
    sizes = (1, 2, 5, 10) if whole else (1, 2, 2.5, 5, 10)
    step = next(size * power for size in sizes if size * power >= rough * (1 - 1e-9))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [float(f"{i * step:.12g}") for i in range(first, last + 1)]


def draw(
    chart: Chart, width: int, height: int, capabilities: Capabilities, _figure: object = None
) -> list[Text]:
    """The lines of a chart: its unit, the plot, and a legend below that covers none of it."""
    with _FIGURE_LOCK:
        plotext.clear_figure()
        plotext.limit_size(False, False)  # or plotext keeps to the terminal size it last saw
        return _draw(chart, width, height, capabilities, plotext)


def _draw(
    chart: Chart, width: int, height: int, capabilities: Capabilities, plt: Any
) -> list[Text]:
    pens = list(_pens(chart, capabilities))
    footer = [Text(chart.x_label.center(width))] if chart.x_label else []
    footer += _legend(chart, pens, width, max(height // 3, 1))
    plot_height = height - len(footer) - 1
    shown = min(len(chart.rows), plot_height - 2)
    pieces = [list(_pieces(series, shown if chart.rows else None)) for series in chart.series]
    points = [point for series in pieces for piece in series for point in piece]
    if width < 20 or plot_height < 4:
        return [Text("No room here."), Text("f: full screen")]
    if not points:
        return [Text(chart.y_label, "dim"), Text(), Text("  Nothing to draw.")]
    plt.plot_size(width, plot_height)
    plt.theme("clear")
    plt.xaxes(True, False)
    plt.yaxes(True, False)
    margin = (
        _set_rows(plt, chart.rows[:shown], width)
        if chart.rows
        else _set_y(plt, chart, points, plot_height)
    )
    xs = [x for series in chart.series for x in series.x if x is not None and math.isfinite(x)]
    _set_x(plt, chart, xs, width - margin)
    for series, (marker, colour), parts in reversed(
        list(zip(chart.series, pens, pieces, strict=True))
    ):
        mark = plt.scatter if series.kind in ("points", "estimates") else plt.plot
        for piece in parts:
            mark([x for x, _ in piece], [y for _, y in piece], marker=marker, color=colour)
    plot = [Text.from_ansi(line) for line in plt.build().splitlines()[:plot_height]]
    hidden = f" (top {shown} of {len(chart.rows)})" if shown < len(chart.rows) else ""
    return [Text(chart.y_label + hidden, "dim"), *plot, *footer]


def _pens(chart: Chart, capabilities: Capabilities) -> Iterator[tuple[str, str]]:
    """Each series' marker and colour. Where colour cannot tell them apart, markers do."""
    own = sum(series.kind in ("line", "points", "bars") for series in chart.series)
    by_marker = capabilities.ascii or not capabilities.colour or own > len(_COLOURS)
    index = 0
    for series in chart.series:
        if series.kind == "range":
            marker, colour = "." if capabilities.ascii else "·", "cyan"
        elif series.kind == "guide":
            marker, colour = (
                "|" if series.x[0] == series.x[-1] and series.y[0] != series.y[-1] else "-",
                "red",
            )
        elif series.kind == "estimates":
            marker, colour = "O" if capabilities.ascii else "●", "green"
        else:
            fine = {"line": "braille", "points": "•", "bars": "█"}[series.kind]
            markers = "#=" if series.kind == "bars" else _MARKERS
            marker = markers[index % len(markers)] if by_marker else fine
            colour = _COLOURS[(index + (series.kind == "bars")) % len(_COLOURS)]
            index += 1
        yield marker, colour if capabilities.colour else "default"


def _legend(chart: Chart, pens: list[tuple[str, str]], width: int, most: int) -> list[Text]:
    named = [
        (series.label, pen) for series, pen in zip(chart.series, pens, strict=True) if series.label
    ]
    for room in range(width - 3, 3, -1):  # labels are shortened only as far as they must be
        lines: list[Text] = []
        for label, (marker, colour) in named:
            sample = "⠒⠒" if marker == "braille" else marker * 2
            item = Text.assemble((sample, colour), " ", shorten(label, room))
            if lines and lines[-1].cell_len + 2 + item.cell_len <= width:
                lines[-1].append("  ").append(item)
            else:
                lines.append(item)
        if len(lines) <= most:
            return lines
    return [Text(f"{len(named)} series: see the table")]


def _pieces(series: Series, rows: int | None) -> Iterator[list[tuple[float, float]]]:
    """The unbroken runs of finite points."""
    piece: list[tuple[float, float]] = []
    for x, y in (*zip(series.x, series.y, strict=True), (None, None)):
        if x is not None and y is not None and math.isfinite(x) and math.isfinite(y):
            if rows is not None and series.kind == "guide":
                y = min(y, rows - 1)
            if rows is None or y < rows:
                piece.append((float(x), float(y if rows is None else -y)))
                continue
        if piece:
            yield piece
            piece = []


def _span(values: Sequence[float], from_zero: bool) -> tuple[float, float]:
    low, high = min(*values, 0 if from_zero else math.inf), max(values)
    if high - low > max(abs(high) * 1e-6, 1e-200):
        return low, high
    return (
        (low, low + 1)
        if from_zero or abs(low) < 1e-200
        else (low - abs(low) / 10, high + abs(high) / 10)
    )


def _set_y(plt: Any, chart: Chart, points: list[tuple[float, float]], height: int) -> int:
    """Ticks fall a whole number of rows apart; otherwise rounding would misplace their labels."""
    low, high = _span([y for _, y in points] + [chart.top] * bool(chart.top), chart.from_zero)
    rows, options = height - 3, []
    for most in range(1, 9):
        ticks = round_ticks(low, high, most)
        step = ticks[1] - ticks[0]
        apart = int(rows * step / (high - ticks[0]) + 1e-9)
        if apart:
            options.append((apart > 1, rows // apart > 1, apart / step * most**0.1, apart, ticks))
    *_, apart, ticks = max(options, default=(rows, [low, high]))
    top = ticks[0] + (ticks[1] - ticks[0]) * rows / apart
    ticks = ticks[: rows // apart + 1]
    plt.ylim(ticks[0], top)
    labelled = {row * apart: figure(tick, 4) for row, tick in enumerate(ticks)}
    per_row = (top - ticks[0]) / rows
    for series in chart.series:
        # A goal's row bears the goal, or it would be read as the nearest tick.
        level = series.y[0] if series.kind == "guide" and series.y[0] == series.y[-1] else None
        if level and (row := math.floor((level - ticks[0]) / per_row + 0.5)):
            labelled[row] = figure(level)
    labels = list(labelled.values())
    plt.yticks([ticks[0] + row * per_row for row in labelled], labels)
    return max(map(len, labels)) + 1


def _set_rows(plt: Any, rows: Sequence[str], width: int) -> int:
    labels = [shorten(row, width // 2 + 2) for row in rows]
    plt.plot_size(width, max(len(rows), 2) + 2)
    plt.ylim(-max(len(rows) - 1, 1), 0)
    plt.yticks([-y for y in range(len(rows))], labels)
    return max(map(len, labels)) + 1


def _set_x(plt: Any, chart: Chart, xs: list[float], width: int) -> None:
    years = not chart.x_label
    low, high = (min(xs), max(*xs, min(xs) + 1)) if years else _span(xs, False)
    for most in range(min(width // 6, 10), 0, -1):
        ticks = round_ticks(low, high, most, whole=years)
        inside = [tick for tick in ticks if low - 1e-12 <= tick <= high + 1e-12]
        if years or (len(inside) > 2 and not chart.rows):
            ticks = inside or [low]
        labels = [plain(tick) if years else figure(tick, 4) for tick in ticks]
        # plotext drops labels that touch, and not always the same ones.
        if (
            len(ticks) < 2
            or (ticks[1] - ticks[0]) / (max(high, ticks[-1]) - min(low, ticks[0])) * width
            >= 1.5 * max(map(len, labels)) + 1
        ):
            break
    plt.xlim(min(low, ticks[0]), max(high, ticks[-1]))
    plt.xticks(ticks, labels)
