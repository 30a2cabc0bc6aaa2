"""A chart as data, which any renderer can draw.

A mark says what it is and what it means. Its colour and marker are the renderer's to choose.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto


class Meaning(Enum):
    """What a mark stands for, where that should show in its style."""

    RESULT = auto()  # what was asked for
    SAVED = auto()  # the same for the saved scenario, shown beside the edited one
    WITH_RANGES = auto()  # a spread that includes the ranges of uncertain values
    FIELD = auto()  # estimates from the field
    HIGHLIGHT = auto()  # places on a line that deserve notice
    REFERENCE = auto()  # a value to read the others against
    GOAL = auto()  # the management goal


@dataclass(frozen=True)
class Line:
    label: str  # in any mark, '' keeps it out of the legend
    x: Sequence[float]
    y: Sequence[float | None]  # None where there is no value, which leaves a gap
    meaning: Meaning = Meaning.RESULT


@dataclass(frozen=True)
class Band:
    """The area between two curves."""

    label: str
    x: Sequence[float]
    low: Sequence[float]
    high: Sequence[float]
    meaning: Meaning = Meaning.RESULT


@dataclass(frozen=True)
class Points:
    label: str
    x: Sequence[float]
    y: Sequence[float]
    meaning: Meaning = Meaning.RESULT


@dataclass(frozen=True)
class Bars:
    """Upright bars, which stand on zero or on other bars at the same x."""

    label: str
    x: Sequence[float]
    heights: Sequence[float]
    stacked_on: "Bars | None" = None
    meaning: Meaning = Meaning.RESULT

    @property
    def bottoms(self) -> list[float]:
        return self.stacked_on.tops if self.stacked_on else [0] * len(self.x)

    @property
    def tops(self) -> list[float]:
        return [bottom + height for bottom, height in zip(self.bottoms, self.heights, strict=True)]


@dataclass(frozen=True)
class RowBars:
    """Horizontal bars from a base value, one for each of the chart's rows."""

    label: str
    base: float
    ends: Sequence[float]
    meaning: Meaning = Meaning.RESULT

    def starts(self, rivals: Iterable["RowBars"]) -> list[float]:
        """Where each bar comes into sight: past any shorter one that goes the same way."""
        starts = [self.base] * len(self.ends)
        for rival in rivals:
            for row, (end, rival_end) in enumerate(zip(self.ends, rival.ends, strict=True)):
                if min(starts[row], end) < rival_end < max(starts[row], end):
                    starts[row] = rival_end
        return starts


@dataclass(frozen=True)
class Guide:
    """A straight line across the other marks: level at a value of y, or upright at one of x."""

    label: str
    value: float
    upright: bool = False
    meaning: Meaning = Meaning.REFERENCE


Mark = Line | Band | Points | Bars | RowBars | Guide


@dataclass(frozen=True)
class Chart:
    marks: Sequence[Mark]  # the first is drawn on top
    y_label: str
    x_label: str = ""  # '' for calendar years
    from_zero: bool = True
    top: float = 0  # the y axis reaches at least this far
    rows: Sequence[str] = ()  # the names of the rows of RowBars, top down
