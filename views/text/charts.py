"""Draw charts as text, with plotext."""

import math
import re
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple, assert_never

import plotext
from rich.cells import cell_len
from rich.color import Color
from rich.text import Text

from ...engine.text import figure
from ..chart import Band, Bars, Chart, Guide, Line, Mark, Meaning, Points, RowBars
from . import palette
from .axes import Axis, Scale, level_guides, row_at, row_axis, x_axis, y_scale
from .layout import shorten, tell_apart
from .palette import Capabilities

# Marks reduced to strokes. Every point is cleaned here, since plotext hangs on bad ones.


Stroke = list[tuple[float, float]]  # an unbroken run of finite points


def x_values(chart: Chart) -> list[float]:
    """All that the x axis must cover, with the places where a mark has nothing to show."""
    values: list[float] = []
    for mark in chart.marks:
        if isinstance(mark, RowBars):
            values += [mark.base, *mark.ends]
        elif not isinstance(mark, Guide):
            values += mark.x
        elif mark.upright:
            values.append(mark.value)
    return [value for value in values if math.isfinite(value)]


def band_runs(band: Band) -> list[list[tuple[float, float, float]]]:
    """The unbroken runs of x, low and high."""
    points = zip(band.x, band.low, band.high, strict=True)
    runs = groupby(points, key=lambda point: all(map(math.isfinite, point)))
    return [list(run) for finite, run in runs if finite]


def _strokes(mark: Mark, chart: Chart, rows_shown: int) -> list[Stroke]:
    """Break `mark` into the strokes that draw it. Named rows lie at y = 0, -1, -2 and so on."""
    match mark:
        case Line() | Points():
            return _unbroken(mark.x, mark.y)
        case Band():
            return _unbroken(mark.x, mark.low) + _unbroken(mark.x, mark.high)
        case Bars():
            return _bar_strokes(mark)
        case RowBars():
            return _row_strokes(mark, chart, rows_shown)
        case Guide():
            return _guide_strokes(mark, chart, rows_shown)
        case _:
            assert_never(mark)


def _bar_strokes(bars: Bars) -> list[Stroke]:
    strokes = []
    for x, bottom, top in zip(bars.x, bars.bottoms, bars.tops, strict=True):
        if top != bottom:
            strokes += _unbroken([x, x], [bottom, top])
    return strokes


def _row_strokes(bars: RowBars, chart: Chart, rows_shown: int) -> list[Stroke]:
    starts = bars.starts(mark for mark in chart.marks if isinstance(mark, RowBars))
    strokes = []
    for row in range(rows_shown):
        strokes += _unbroken([starts[row], bars.ends[row]], [-row, -row])
    return strokes


def _guide_strokes(guide: Guide, chart: Chart, rows_shown: int) -> list[Stroke]:
    reach = _y_values(chart, rows_shown) if guide.upright else x_values(chart)
    if not reach:
        return []
    ends = [min(reach), max(reach)]
    fixed = [guide.value, guide.value]
    return _unbroken(fixed, ends) if guide.upright else _unbroken(ends, fixed)


def _y_values(chart: Chart, rows_shown: int) -> list[float]:
    """The heights that an upright guide must cross."""
    if chart.rows:
        return [-row for row in range(rows_shown)]
    values = [0.0] if chart.from_zero else []
    for mark in chart.marks:
        if not isinstance(mark, Guide):
            values += [y for stroke in _strokes(mark, chart, rows_shown) for _, y in stroke]
    return values


def _unbroken(xs: Sequence[float], ys: Sequence[float | None]) -> list[Stroke]:
    strokes: list[Stroke] = [[]]
    for x, y in zip(xs, ys, strict=True):
        if y is not None and math.isfinite(x) and math.isfinite(y):
            strokes[-1].append((float(x), float(y)))
        else:
            strokes.append([])
    return [stroke for stroke in strokes if stroke]


# The marker and colour of each mark. Where colour cannot tell marks apart, markers do.


BRAILLE = "braille"  # plotext's name for its finest marker

_MARKERS = "*o+x#@%&=$abcdefghijk"
_BAR_MARKERS = "#=+%"
_BAR_COLOURS = (*palette.SERIES[1:], palette.GREY)  # blocks in the colour of the text would glare


class Pen(NamedTuple):
    marker: str
    colour: str


def pens_for(chart: Chart, capabilities: Capabilities) -> list[Pen]:
    reserved = [_reserved_pen(mark, capabilities) for mark in chart.marks]
    too_many = reserved.count(None) > len(palette.SERIES)
    by_marker = capabilities.ascii or not capabilities.colour or too_many
    pens = []
    turn = 0
    for mark, pen in zip(chart.marks, reserved, strict=True):
        if pen is None:
            pen = _pen_in_turn(mark, turn, by_marker)
            turn += 1
        pens.append(pen if capabilities.colour else Pen(pen.marker, "default"))
    return pens


def _reserved_pen(mark: Mark, capabilities: Capabilities) -> Pen | None:
    """The pen of a mark that looks the same in every chart."""
    if isinstance(mark, Guide):
        colour = palette.GOAL if mark.meaning is Meaning.GOAL else palette.BACKDROP
        return Pen("|" if mark.upright else "-", colour)
    if isinstance(mark, Band):
        shade, lighter = (":", ".") if capabilities.ascii else ("░", "·")
        return Pen(lighter if mark.meaning is Meaning.WITH_RANGES else shade, palette.BACKDROP)
    if mark.meaning in (Meaning.FIELD, Meaning.HIGHLIGHT):
        return Pen("O" if capabilities.ascii else "●", palette.GREEN)
    return None


def _pen_in_turn(mark: Mark, turn: int, by_marker: bool) -> Pen:
    if isinstance(mark, Bars | RowBars):
        marker = _BAR_MARKERS[turn % len(_BAR_MARKERS)] if by_marker else "█"
        return Pen(marker, _BAR_COLOURS[turn % len(_BAR_COLOURS)])
    colour = palette.SERIES[turn % len(palette.SERIES)]
    if by_marker:
        return Pen(_MARKERS[turn % len(_MARKERS)], colour)
    return Pen("•" if isinstance(mark, Points) else BRAILLE, colour)


# The legend of a text chart.


SAMPLE_WIDTH = 3  # two markers and a space
SHORTEST_LABEL = 4
READABLE_LABEL = 12
SHORTEST_BY_LINES = {1: 24, 2: 8}  # a label is cut this far to save a line
GAP = "  "


def legend_lines(chart: Chart, pens: Sequence[Pen], width: int, most_lines: int) -> list[Text]:
    """Name the marks in few lines, since each is taken from the plot.

    Where names would be cut past reading, bands and guides go unnamed, and then the field's points.
    """
    named: list[tuple[str, Pen]] = []
    for unnamed in ((), (Band,), (Band, Guide), (Band, Guide, Points)):
        marks = zip(chart.marks, pens, strict=True)
        kept = ((mark.label, pen) for mark, pen in marks if not isinstance(mark, unnamed))
        fewer = list(dict.fromkeys(each for each in kept if each[0]))
        if fewer and fewer != named:
            named = fewer
            if lines := _legend(named, width, most_lines, READABLE_LABEL):
                return lines
    if not named:
        return []
    cut = _legend(named, width, most_lines, SHORTEST_LABEL)
    return cut or [Text(f"{len(named)} series: see the table")]


def _legend(
    named: Sequence[tuple[str, Pen]], width: int, most_lines: int, least: int
) -> list[Text]:
    """Fit `named` in `most_lines`, with no label cut to under `least` cells; [] if it cannot be."""
    labels, pens = zip(*named, strict=True)
    longest = min(max(map(cell_len, labels)), width - SAMPLE_WIDTH)

    @cache
    def cut_to(room: int) -> list[Text]:
        return _flowed(list(map(_item, tell_apart(labels, room), pens)), width)

    for lines in range(1, most_lines + 1):
        shortest = SHORTEST_BY_LINES.get(lines, SHORTEST_BY_LINES[2])
        if lines == most_lines:
            shortest = least
        for room in reversed(range(min(shortest, longest), longest + 1)):
            if len(cut_to(room)) <= lines:
                return cut_to(room)
    return []


def _item(label: str, pen: Pen) -> Text:
    sample = "⠒⠒" if pen.marker == BRAILLE else pen.marker * 2
    return Text.assemble((sample, pen.colour), " ", label)


def _flowed(items: Sequence[Text], width: int) -> list[Text]:
    lines: list[Text] = []
    for item in items:
        if lines and lines[-1].cell_len + len(GAP) + item.cell_len <= width:
            lines[-1].append(GAP).append(item)
        else:
            lines.append(item)
    return lines


# A passing peak is cut off where it would squeeze the plans of a small chart into one line.


ROOMY = 24  # rows, in which plans stay apart under any usual peak
USUAL_SHARE = 0.8  # of a line's years
HEADROOM = 1.3
WORTH_CUTTING = 1.5  # times the ceiling


def ceiling_of(chart: Chart, strokes: list[list[Stroke]], rows: int) -> float | None:
    """Where to cut, in a chart of plans against a goal by year. Every line ends below it."""
    goals = [guide.value for guide in level_guides(chart) if guide.meaning is Meaning.GOAL]
    has_band = any(isinstance(mark, Band) for mark in chart.marks)
    if rows >= ROOMY or chart.x_label or has_band or not goals:
        return None
    lines, points = _heights(chart, strokes, Line), _heights(chart, strokes, Points)
    if len(lines) < 2:
        return None
    usual = [max(sorted(line)[int(USUAL_SHARE * len(line))], line[-1]) for line in lines]
    ceiling = max([HEADROOM * max(usual + goals), *map(max, points)])
    peak, start = max(map(max, lines)), max(line[0] for line in lines)
    return ceiling if peak > max(start, WORTH_CUTTING * ceiling) and ceiling > 0 else None


def _heights(chart: Chart, strokes: list[list[Stroke]], kind: type) -> list[list[float]]:
    marks = zip(chart.marks, strokes, strict=True)
    return [
        [y for stroke in own for _, y in stroke]
        for mark, own in marks
        if own and isinstance(mark, kind)
    ]


def below(strokes: list[Stroke], ceiling: float) -> list[Stroke]:
    """Each runs up to the ceiling and breaks off, so that a peak is not read as a plateau."""
    parts: list[Stroke] = []
    for stroke in strokes:
        parts.append([stroke[0]] if stroke[0][1] <= ceiling else [])
        for (x, y), (next_x, next_y) in pairwise(stroke):
            if (y > ceiling) != (next_y > ceiling):
                crossing = x + (next_x - x) * (ceiling - y) / (next_y - y)
                if y > ceiling:
                    parts.append([])
                parts[-1].append((crossing, ceiling))
            if next_y <= ceiling:
                parts[-1].append((next_x, next_y))
    return [part for part in parts if part]


# What plotext cannot draw: bands behind the other marks, and guides that nothing erases.


BLANK = Pen(" ", "")


class Canvas:
    """The cells of a plot, inside its axes."""

    def __init__(self, plot: Sequence[Text], margin: int, across: Axis, scale: Scale) -> None:
        self.across, self.scale = across, scale
        inside = plot[: scale.top_row + 1][::-1]
        self.labels = [line.plain[:margin] for line in inside]
        self.rows = [_cells(line)[margin:] for line in inside]
        self.below = plot[len(inside) :]

    def shade(self, band: Band, pen: Pen) -> None:
        """Fill the band's cells that are still empty."""
        for column, low, high in self._columns(band):
            lowest, highest = row_at(self.scale.height(low)), row_at(self.scale.height(high))
            for cells in self.rows[lowest : highest + 1]:
                if cells[column] == BLANK:
                    cells[column] = pen

    def _columns(self, band: Band) -> Iterator[tuple[int, float, float]]:
        for run in band_runs(band):
            points = [(self._column(x), low, high) for x, low, high in run]
            yield from points
            for (left, low, high), (right, next_low, next_high) in pairwise(points):
                for column in range(left + 1, right):
                    part = (column - left) / (right - left)
                    yield column, low + part * (next_low - low), high + part * (next_high - high)

    def _column(self, x: float) -> int:
        share = (x - self.across.low) / (self.across.high - self.across.low)
        return round(share * (len(self.rows[0]) - 1))

    def rule(self, value: float, pen: Pen) -> None:
        """Draw a guide from side to side. Curves that meet it keep at most every other cell."""
        cells = self.rows[self.scale.guides[value]]
        for column, cell in enumerate(cells):
            if cell == BLANK or (column and cells[column - 1] != pen):
                cells[column] = pen

    def write_on_rule(self, value: float, pen: Pen, words: str) -> bool:
        """Put words on a guide, if enough of it is clear of curves."""
        cells = self.rows[self.scale.guides[value]]
        clear = "".join("-" if cell == pen else " " for cell in cells)
        longest = max(re.finditer("-+", clear), key=lambda run: len(run[0]))
        spare = len(longest[0]) - len(words)
        if spare < len(cells) // 3:
            return False
        start = longest.start() + spare // 2
        cells[start : start + len(words)] = [Pen(letter, pen.colour) for letter in words]
        return True

    def lines(self) -> list[Text]:
        lines = []
        for label, cells in zip(self.labels, self.rows, strict=True):
            line = Text(label)
            # One style for each run of a colour keeps down what is sent to the terminal.
            for colour, run in groupby(cells, key=lambda cell: cell.colour):
                line.append("".join(cell.marker for cell in run), colour)
            lines.append(line)
        return [*reversed(lines), *self.below]


def _cells(line: Text) -> list[Pen]:
    colours = [""] * len(line)
    for start, end, style in line.spans:
        colours[start:end] = [str(style)] * (end - start)
    pairs = zip(line.plain, colours, strict=True)
    return [BLANK if marker == " " else Pen(marker, colour) for marker, colour in pairs]


# Charts drawn as text, with plotext.


LEAST_WIDTH = 20
LEAST_ROWS = 3  # for a goal, and a row on either side of it
X_AXIS_HEIGHT = 2  # its rule and its labels
DOTS = 4  # in the height of a braille cell
WIDENED = " gap to goal enlarged "
CROWDED = " goals overlap "

_FIGURE_LOCK = threading.Lock()  # plotext has one figure for the whole process

Layer = tuple[Mark, Pen, list[Stroke]]


def draw(chart: Chart, width: int, height: int, capabilities: Capabilities) -> list[Text]:
    """The lines of a chart: its unit, the plot, and a legend below that covers none of it."""
    pens = pens_for(chart, capabilities)
    chart = replace(chart, y_label=_fitted(chart.y_label, width))
    footer = [Text(_fitted(chart.x_label, width).center(width))] if chart.x_label else []
    footer += legend_lines(chart, pens, width, most_lines=max(height // 3, 1))
    rows = height - len(footer) - 1 - X_AXIS_HEIGHT
    if width < LEAST_WIDTH or rows < (2 if chart.rows else LEAST_ROWS):
        return [Text("No room here."), Text("f: full screen")]

    strokes = [_strokes(mark, chart, min(len(chart.rows), rows)) for mark in chart.marks]
    if not any(strokes):
        return [Text(chart.y_label, "dim"), Text(), Text("  Nothing to draw.")]
    layers = list(zip(chart.marks, pens, strokes, strict=True))
    if rows > LEAST_ROWS and (ceiling := ceiling_of(chart, strokes, rows)):
        return [*_without_peak(chart, layers, width, rows, ceiling), *footer]
    draw_plot = _named_rows if chart.rows else _scaled
    return [*draw_plot(chart, layers, width, rows), *footer]


def _fitted(label: str, width: int) -> str:
    """Bring an axis's `label` within `width`, by dropping its last clauses before any letters."""
    while cell_len(label) > width and ", " in label:
        label = label.rpartition(", ")[0]
    return shorten(label, width)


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
