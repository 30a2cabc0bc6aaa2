"""The legend of a text chart."""

from collections.abc import Sequence
from functools import cache

from rich.cells import cell_len
from rich.text import Text

from ..chart import Chart
from .fitting import tell_apart
from .pens import BRAILLE, Pen

SAMPLE_WIDTH = 3  # two markers and a space
SHORTEST_LABEL = 4
SHORTEST_BY_LINES = {1: 24, 2: 8}  # a label is cut this far to save a line
GAP = "  "


def legend_lines(chart: Chart, pens: Sequence[Pen], width: int, most_lines: int) -> list[Text]:
    """The marks that have labels, in few lines, since each is taken from the plot."""
    marks = zip(chart.marks, pens, strict=True)
    named = list(dict.fromkeys((mark.label, pen) for mark, pen in marks if mark.label))
    if not named:
        return []
    labels, pens = zip(*named, strict=True)
    longest = min(max(map(cell_len, labels)), width - SAMPLE_WIDTH)

    @cache
    def cut_to(room: int) -> list[Text]:
        return _flowed(list(map(_item, tell_apart(labels, room), pens)), width)

    for lines in range(1, most_lines + 1):
        shortest = SHORTEST_BY_LINES.get(lines, SHORTEST_BY_LINES[2])
        if lines == most_lines:
            shortest = SHORTEST_LABEL
        for room in reversed(range(min(shortest, longest), longest + 1)):
            if len(cut_to(room)) <= lines:
                return cut_to(room)
    return [Text(f"{len(named)} series: see the table")]


def _item(label: str, pen: Pen) -> Text:
    sample = "⠒⠒" if pen.marker == BRAILLE else pen.marker * 2
    return Text.assemble((sample, pen.colour), " ", label)


def _flowed(items: Sequence[Text], width: int) -> list[Text]:
    lines: list[Text] = []
    for item in items:
        if lines and lines[-1].cell_len + len(GAP) + item.cell_len <= width:
            lines[-1].append(GAP).append(item)
        else:
            lines.append(item)
    return lines
