"""The marker and colour of each mark. Where colour cannot tell marks apart, markers do."""

from typing import NamedTuple

from ..chart import Band, Bars, Chart, Guide, Mark, Meaning, Points, RowBars
from .capabilities import Capabilities

BRAILLE = "braille"  # plotext's name for its finest marker

# No yellow, black or white, so that light and dark terminals both show every mark.
_COLOURS = ("default", "magenta", "green", "red", "cyan", "blue")
_MARKERS = "*o+x#@%&=$abcdefghijk"
_BAR_MARKERS = "#="


class Pen(NamedTuple):
    marker: str
    colour: str


def pens_for(chart: Chart, capabilities: Capabilities) -> list[Pen]:
    reserved = [_reserved_pen(mark, capabilities) for mark in chart.marks]
    too_many = reserved.count(None) > len(_COLOURS)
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
        return Pen("|" if mark.upright else "-", "red")
    # The band with ranges lies around a dotted one, so it takes its turn with the lines.
    if isinstance(mark, Band) and mark.meaning is not Meaning.WITH_RANGES:
        return Pen("." if capabilities.ascii else "·", "cyan")
    if mark.meaning in (Meaning.FIELD, Meaning.HIGHLIGHT):
        return Pen("O" if capabilities.ascii else "●", "green")
    return None


def _pen_in_turn(mark: Mark, turn: int, by_marker: bool) -> Pen:
    if isinstance(mark, Bars | RowBars):
        marker = _BAR_MARKERS[turn % len(_BAR_MARKERS)] if by_marker else "█"
        # Solid blocks in the colour of the text would glare, so bars skip it.
        return Pen(marker, _COLOURS[(turn + 1) % len(_COLOURS)])
    colour = _COLOURS[turn % len(_COLOURS)]
    if by_marker:
        return Pen(_MARKERS[turn % len(_MARKERS)], colour)
    return Pen("•" if isinstance(mark, Points) else BRAILLE, colour)
