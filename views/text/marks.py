"""Marks reduced to strokes. Every point is cleaned here, since plotext hangs on bad ones."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import assert_never

from ..chart import Band, Bars, Chart, Guide, Line, Mark, Points, RowBars

Stroke = list[tuple[float, float]]  # an unbroken run of finite points


def strokes_of(chart: Chart, rows_shown: int) -> list[list[Stroke]]:
    """The strokes of each mark. Named rows lie at y = 0, -1, -2 and so on."""
    return [_strokes(mark, chart, rows_shown) for mark in chart.marks]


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
