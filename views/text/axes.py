"""The limits, ticks and labels of a text chart's axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...engine.text import figure, plain
from ..chart import Chart
from .fitting import tell_apart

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
