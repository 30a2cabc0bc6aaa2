"""How each mark looks on paper. No mark is told from another by its colour alone."""

from typing import NamedTuple

from ..chart import Band, Bars, Chart, Guide, Mark, Meaning, RowBars

Dashes = tuple[float, tuple[float, ...]]

RED = "#CC1100"  # the goal's alone
GREY = "#555555"
# From Okabe and Ito (2008), without the vermilion that is near red and the yellow that is faint.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#000000", "#CC79A7", "#56B4E9")
_SOLID: Dashes = (0, ())
_DASHES: tuple[Dashes, ...] = (_SOLID, (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
_MARKERS = ("", "o", "s", "^", "D", "v", "x")
_HATCHES = ("", "////", "....", "xxxx")


class Style(NamedTuple):
    colour: str
    dashes: Dashes = _SOLID
    marker: str = ""
    hatch: str = ""


_BY_MEANING = {
    Meaning.GOAL: Style(RED, (0, (9, 3))),
    Meaning.SAVED: Style(GREY, (0, (2.5, 1.5))),
    Meaning.REFERENCE: Style(GREY, (0, (1, 2))),
    Meaning.FIELD: Style("#000000", (0, (1, 1.2)), "o"),
    Meaning.HIGHLIGHT: Style("#000000", marker="D"),
}


def styles_for(chart: Chart) -> list[Style]:
    """One style for each mark. Bands, bars and lines each take their own turns."""
    turns = {"band": 0, "bars": 0, "line": 0}
    styles = []
    for mark in chart.marks:
        if mark.meaning in _BY_MEANING:
            styles.append(_BY_MEANING[mark.meaning])
        elif isinstance(mark, Band) and mark.meaning is Meaning.WITH_RANGES:
            styles.append(Style(GREY, _DASHES[1]))  # two colours would mix where they overlap
        elif isinstance(mark, Guide):
            styles.append(_BY_MEANING[Meaning.REFERENCE])
        else:
            family = _family(mark)
            styles.append(_in_turn(turns[family]))
            turns[family] += 1
    return styles


def _family(mark: Mark) -> str:
    if isinstance(mark, Band):
        return "band"
    return "bars" if isinstance(mark, Bars | RowBars) else "line"


def _in_turn(turn: int) -> Style:
    rounds, place = divmod(turn, len(_DASHES))  # once the dashes run out, markers join them
    marker = _MARKERS[rounds % len(_MARKERS)]
    return Style(COLOURS[turn % len(COLOURS)], _DASHES[place], marker, _HATCHES[place])
