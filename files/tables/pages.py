"""Sheets that are for people to read, described without the library that writes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ...engine.results import Table

Style = Literal["line", "faint", "dashed", "goal", "points", "bars"]


class Share(float):
    """A number from 0 to 1 that is shown as a percentage."""


class ExactNumber(float):
    """A number that is shown with just the digits that it has."""


@dataclass(frozen=True)
class PlotSeries:
    x: int  # columns of the plotted sheet, from 0
    y: int
    length: int
    style: Style


@dataclass(frozen=True)
class Plot:
    title: str
    sheet: str  # where its numbers are, under one row of headings
    series: Sequence[PlotSeries]
    x_label: str
    y_label: str
    x_span: tuple[float, float] | None = None  # None leaves it to the spreadsheet
    from_zero: bool = True
    sideways: bool = False


@dataclass(frozen=True)
class WorkbookPage(Table):
    """A table with plain headings and rounded numbers, under any title, words and chart.

    `words` go above the chart, a row each, and `details` go under the table, beside their labels.
    """

    title: str = ""
    words: Sequence[str] = ()
    plot: Plot | None = None
    details: Sequence[tuple[str, str]] = ()
