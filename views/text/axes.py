"""A text chart's axes: their limits, ticks and labels, and the row of each value."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...engine.text import figure, plain
from ..chart import Chart, Guide
from .layout import tell_apart

# The limits, ticks and labels of a text chart's axes.


SLACK = 1e-9  # keeps rounding error from adding or losing a step
TINY = 1e-200  # plotext cannot scale a narrower span
MOST_X_STEPS = 10


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: list[float]
    labels: list[str]

    @property
    def longest_label(self) -> int:
        return max(map(len, self.labels))

    @property
    def margin(self) -> int:
        """The columns that it takes as the y axis: its labels and its rule."""
        return self.longest_label + 1


def round_ticks(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    """Multiples of 1, 2, 2.5 or 5 that enclose the range, in about `most` steps."""
    rough = (high - low) / max(most, 1)
    if whole:
        rough = max(rough, 1)
    power = 10.0 ** math.floor(math.log10(rough))
    sizes = (1, 2, 5, 10) if whole else (1, 2, 2.5, 5, 10)
    step = next(size * power for size in sizes if size * power >= rough * (1 - SLACK))
    first = math.floor(low / step + SLACK)
    last = math.ceil(high / step - SLACK)
    return [float(f"{multiple * step:.12g}") for multiple in range(first, last + 1)]


def row_axis(rows: Sequence[str], width: int) -> Axis:
    """Names down the side, at y = 0, -1, -2 and so on."""
    labels = tell_apart(rows, width // 2 + 2)
    lowest = -max(len(rows) - 1, 1)
    return Axis(lowest, 0, [-row for row in range(len(rows))], labels)


def x_axis(chart: Chart, values: Sequence[float], width: int) -> Axis:
    """As many ticks as have room for their labels."""
    for most in range(min(width // 6, MOST_X_STEPS), 1, -1):
        axis = _x_axis_in_steps(chart, values, most)
        if _labels_fit(axis, width):
            return axis
    return _x_axis_in_steps(chart, values, 1)


def _x_axis_in_steps(chart: Chart, values: Sequence[float], most: int) -> Axis:
    if not chart.x_label:
        return _year_axis(values, most)
    low, high = span(values, from_zero=False)
    ticks = round_ticks(low, high, most)
    inside = _within(ticks, low, high)
    if len(inside) > 2 and not chart.rows:
        ticks = inside
    labels = [figure(tick, 4) for tick in ticks]
    return Axis(min(low, ticks[0]), max(high, ticks[-1]), ticks, labels)


def _year_axis(years: Sequence[float], most: int) -> Axis:
    first = min(years)
    last = max(*years, first + 1)
    ticks = _within(round_ticks(first, last, most, whole=True), first, last) or [first]
    return Axis(first, last, ticks, [plain(tick) for tick in ticks])


def _within(ticks: Sequence[float], low: float, high: float) -> list[float]:
    return [tick for tick in ticks if low - 1e-12 <= tick <= high + 1e-12]


def _labels_fit(axis: Axis, width: int) -> bool:
    """plotext drops labels that touch, and not always the same ones."""
    if len(axis.ticks) < 2:
        return True
    columns_apart = (axis.ticks[1] - axis.ticks[0]) / (axis.high - axis.low) * width
    return columns_apart >= 1.5 * axis.longest_label + 1


def span(values: Sequence[float], from_zero: bool) -> tuple[float, float]:
    """The least and the greatest, moved apart if they are all but equal."""
    low, high = min(values), max(values)
    if from_zero:
        low = min(low, 0)
    if high - low > max(abs(high) * 1e-6, TINY):
        return low, high
    if from_zero or abs(low) < TINY:
        return low, low + 1
    return low - abs(low) / 10, high + abs(high) / 10


# The row on which each value is drawn.
#
# A level guide, such as the goal, has a row to itself. Whatever is above its value is drawn above
# that row, and whatever is below it below, even where the scale alone would put them together.


MOST_STEPS = 8
LABELLED_SHARE = 0.75  # of the height; if no label is that high, the top row gets one
CLEAR = 0.51  # from the middle of a row to just inside the next
NEARLY_AS_FULL = 0.8  # the share of the height that is worth keeping to part curve and guide


def row_at(height: float) -> int:
    return math.floor(height + 0.5)


@dataclass(frozen=True)
class Scale:
    """Heights are in rows, from 0 at the middle of the lowest."""

    bottom: float
    per_row: float
    top_row: int
    ticks: dict[int, float]  # by row
    guides: dict[float, int]  # the row of each value, lowest first
    crowded: bool = False  # there are too many guides for each to have its own row

    def true_height(self, value: float) -> float:
        return (value - self.bottom) / self.per_row

    def height(self, value: float) -> float:
        height = self.true_height(value)
        if self.crowded:
            return height
        for guide, row in self.guides.items():
            if value == guide:
                return row
            height = max(height, row + CLEAR) if value > guide else min(height, row - CLEAR)
        return height

    def distorts(self, curve: Sequence[float]) -> bool:
        """Whether a curve that stays on one side of a guide had to be moved off its row."""
        low, high = min(curve), max(curve)
        nearest = [low for guide in self.guides if guide < low]
        nearest += [high for guide in self.guides if guide > high]
        return any(row_at(self.height(y)) != row_at(self.true_height(y)) for y in nearest)

    def _rows_moved_to(self, curves: Sequence[Sequence[float]]) -> set[int]:
        places = ((self.height(y), self.true_height(y)) for curve in curves for y in curve)
        return {row_at(drawn) for drawn, true in places if row_at(drawn) != row_at(true)}

    def axis(self, curves: Sequence[Sequence[float]]) -> Axis:
        """A row to which a curve was moved has no label, since it would not be the curve's."""
        moved_to = self._rows_moved_to(curves)
        labels = {
            row: figure(tick, 4)
            for row, tick in self.ticks.items()
            if row_at(self.height(tick)) == row and row not in moved_to
        }
        highest = max([*labels, *self.guides.values()], default=0)
        if highest < LABELLED_SHARE * self.top_row and self.top_row not in moved_to:
            labels[self.top_row] = figure(self.bottom + self.top_row * self.per_row)
        # A guide's row bears its value, or it would be read as the nearest tick.
        labels |= {row: figure(guide) for guide, row in self.guides.items()}
        return Axis(0, self.top_row, list(labels), list(labels.values()))


def y_scale(chart: Chart, curves: Sequence[Sequence[float]], rows: int) -> Scale:
    """Of the round scales that fill the height, one that parts curves from guides if any does."""
    guides = sorted({guide.value for guide in level_guides(chart)})
    values = sorted(value for curve in curves for value in curve)
    low, high = span([*values, *guides, chart.top or values[0]], chart.from_zero)
    scales = _round_scales(low, high, rows - 1)
    if guides:
        scales = [_with_margins(scale, guides, values, (low, high)) for scale in scales]
    scales = [_with_guides(scale, guides, values) for scale in scales]
    full = [scale for scale in scales if scale.per_row * NEARLY_AS_FULL <= scales[0].per_row]
    return min(full, key=lambda scale: any(map(scale.distorts, curves)))


def level_guides(chart: Chart) -> list[Guide]:
    guides = [mark for mark in chart.marks if isinstance(mark, Guide)]
    return [guide for guide in guides if not guide.upright and math.isfinite(guide.value)]


def _round_scales(low: float, high: float, top_row: int) -> list[Scale]:
    """Best first. Ticks fall whole rows apart, or rounding would misplace their labels."""
    ranked = []
    for most in range(1, MOST_STEPS + 1):
        ticks = round_ticks(low, high, most)
        step = ticks[1] - ticks[0]
        rows_apart = int(top_row * step / (high - ticks[0]) + SLACK)
        if rows_apart:
            by_row = dict(zip(range(0, top_row + 1, rows_apart), ticks, strict=False))
            uncrowded = rows_apart > 1
            several = top_row // rows_apart > 1
            # The data should fill the height, with a slight leaning to more ticks.
            fill = rows_apart / step * most**0.1
            scale = Scale(ticks[0], step / rows_apart, top_row, by_row, {})
            ranked.append(((uncrowded, several, fill), scale))
    ranked.sort(key=lambda choice: choice[0], reverse=True)
    exact = Scale(low, (high - low) / top_row, top_row, {0: low, top_row: high}, {})
    return [scale for _, scale in ranked] or [exact]


def _with_margins(
    scale: Scale, guides: Sequence[float], values: Sequence[float], ends: tuple[float, float]
) -> Scale:
    """A guide on the first or last row needs one more beyond it, if anything lies there."""
    below = int(values[0] < guides[0] and row_at(scale.true_height(guides[0])) == 0)
    above = int(values[-1] > guides[-1] and row_at(scale.true_height(guides[-1])) == scale.top_row)
    inner_top = scale.top_row - below - above
    if inner_top == scale.top_row or inner_top < 1:
        return scale
    inner = _round_scales(*ends, inner_top)[0]
    ticks = {row + below: tick for row, tick in inner.ticks.items()}
    ticks[0] = inner.bottom
    return Scale(inner.bottom - below * inner.per_row, inner.per_row, scale.top_row, ticks, {})


def _with_guides(scale: Scale, guides: Sequence[float], values: Sequence[float]) -> Scale:
    """Each guide as near its true row as leaves one for the values on either side."""
    true_rows = {guide: row_at(scale.true_height(guide)) for guide in guides}
    rows = dict(true_rows)
    last, last_row = -math.inf, -1
    for guide in guides:
        rows[guide] = max(rows[guide], last_row + _rows_apart(last, guide, values))
        last, last_row = guide, rows[guide]
    last, last_row = math.inf, scale.top_row + 1
    for guide in reversed(guides):
        rows[guide] = min(rows[guide], last_row - _rows_apart(guide, last, values))
        last, last_row = guide, rows[guide]
    if last_row + 1 < _rows_apart(-math.inf, last, values) and guides:
        return replace(scale, guides=true_rows, crowded=True)
    return replace(scale, guides=rows)


def _rows_apart(low: float, high: float, in_order: Sequence[float]) -> int:
    any_between = bisect_right(in_order, low) < bisect_left(in_order, high)
    return 2 if any_between else 1
