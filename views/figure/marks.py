"""Each kind of mark, put on a pair of axes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ...engine.model.draws import Array
from ..chart import Band, Bars, Chart, Guide, Line, Mark, Points, RowBars
from .styles import Style

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_BAR_WIDTH = 0.8  # of the room that each has


def put(axes: Axes, mark: Mark, style: Style, chart: Chart) -> Sequence[Artist]:
    """Draw the mark, and give what was drawn. The first of them stands for it in the legend."""
    match mark:
        case Line():
            return _line(axes, mark, style)
        case Band():
            return _band(axes, mark, style)
        case Points():
            return _points(axes, mark, style)
        case Bars():
            return _bars(axes, mark, style)
        case RowBars():
            return _row_bars(axes, mark, style, chart)
        case Guide():
            across = axes.axvline if mark.upright else axes.axhline
            return [across(mark.value, color=style.colour, linestyle=style.dashes, linewidth=1.2)]


def _numbers(values: Sequence[float | None]) -> Array:
    """NaN, which leaves a gap, stands for whatever cannot be drawn."""
    numbers = np.array(values, dtype=float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _line(axes: Axes, line: Line, style: Style) -> Sequence[Artist]:
    y = _numbers(line.y)
    lone_point = np.count_nonzero(~np.isnan(y)) == 1
    return axes.plot(
        line.x,
        y,
        color=style.colour,
        linestyle=style.dashes,
        linewidth=1.7,
        marker=style.marker or ("o" if lone_point else ""),
        markersize=4,
        markevery=max(len(y) // 12, 1),
    )


def _band(axes: Axes, band: Band, style: Style) -> Sequence[Artist]:
    area = axes.fill_between(
        band.x,
        _numbers(band.low),
        _numbers(band.high),
        facecolor=(style.colour, 0.18),
        edgecolor=(style.colour, 0.7),
        linestyle=style.dashes,
        linewidth=0.7,
    )
    return [area]


def _points(axes: Axes, points: Points, style: Style) -> Sequence[Artist]:
    return axes.plot(
        points.x,
        _numbers(points.y),
        color=style.colour,
        linestyle="none",
        marker=style.marker or "o",
        markersize=5 if len(points.x) < 100 else 2,
    )


def _bars(axes: Axes, bars: Bars, style: Style) -> Sequence[Artist]:
    spacing = min((b - a for a, b in pairwise(sorted(set(bars.x)))), default=1)
    return axes.bar(
        bars.x,
        _numbers(bars.heights),
        width=_BAR_WIDTH * spacing,
        bottom=_numbers(bars.bottoms),
        color=style.colour,
        hatch=style.hatch,
        edgecolor="white",
        linewidth=0,
    )


def _row_bars(axes: Axes, bars: RowBars, style: Style, chart: Chart) -> Sequence[Artist]:
    starts = _numbers(bars.starts(mark for mark in chart.marks if isinstance(mark, RowBars)))
    return axes.barh(
        range(len(bars.ends)),
        _numbers(bars.ends) - starts,
        height=_BAR_WIDTH,
        left=starts,
        color=style.colour,
        hatch=style.hatch,
        edgecolor="white",
        linewidth=0,
    )
