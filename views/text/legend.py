"""The legend of a text chart."""

from collections.abc import Sequence

from rich.text import Text

from ..chart import Chart
from .fitting import shorten
from .pens import BRAILLE, Pen

SAMPLE_WIDTH = 3  # two markers and a space
SHORTEST_LABEL = 4
GAP = "  "


def legend_lines(chart: Chart, pens: Sequence[Pen], width: int, most_lines: int) -> list[Text]:
    """The marks that have labels, which are shortened only as far as they must be."""
    named = [(mark.label, pen) for mark, pen in zip(chart.marks, pens, strict=True) if mark.label]
    for room in reversed(range(SHORTEST_LABEL, width - SAMPLE_WIDTH + 1)):
        items = [_item(shorten(label, room), pen) for label, pen in named]
        lines = _flowed(items, width)
        if len(lines) <= most_lines:
            return lines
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
