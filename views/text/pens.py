"""The marker and colour of each mark. Where colour cannot tell marks apart, markers do."""

from typing import NamedTuple

from ..chart import Band, Bars, Chart, Guide, Mark, Meaning, Points, RowBars
from . import palette
from .capabilities import Capabilities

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
