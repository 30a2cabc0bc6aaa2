"""A chart as data, which any renderer can draw."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Series:
    label: str  # '' keeps it out of the legend
    x: Sequence[float | None]
    y: Sequence[float | None]  # None leaves a gap
    kind: Literal["line", "range", "guide", "points", "estimates", "bars"] = "line"


@dataclass(frozen=True)
class Chart:
    series: Sequence[Series]  # the first is drawn on top
    y_label: str
    x_label: str = ""  # '' for calendar years
    from_zero: bool = True
    top: float = 0  # the y axis reaches at least this far
    rows: Sequence[str] = ()  # names for y = 0, 1, 2 ..., top down, in a chart of bars


def guide(label: str, x: Sequence[float], y: float) -> Series:
    return Series(label, [min(x), max(x)], [y, y], "guide")
