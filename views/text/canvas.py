"""What plotext cannot draw: bands behind the other marks, and guides that nothing erases."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from rich.text import Text

from ..chart import Band
from .axes import Axis
from .marks import band_runs
from .pens import Pen
from .scale import Scale, row_at

BLANK = Pen(" ", "")


class Canvas:
    """The cells of a plot, inside its axes."""

    def __init__(self, plot: Sequence[Text], margin: int, across: Axis, scale: Scale) -> None:
        self.across, self.scale = across, scale
        inside = plot[: scale.top_row + 1][::-1]
        self.labels = [line.plain[:margin] for line in inside]
        self.rows = [_cells(line)[margin:] for line in inside]
        self.below = plot[len(inside) :]

    def shade(self, band: Band, pen: Pen) -> None:
        """Fill the band's cells that are still empty."""
        for column, low, high in self._columns(band):
            lowest, highest = row_at(self.scale.height(low)), row_at(self.scale.height(high))
            for cells in self.rows[lowest : highest + 1]:
                if cells[column] == BLANK:
                    cells[column] = pen

    def _columns(self, band: Band) -> Iterator[tuple[int, float, float]]:
        for run in band_runs(band):
            points = [(self._column(x), low, high) for x, low, high in run]
            yield from points
            for (left, low, high), (right, next_low, next_high) in pairwise(points):
                for column in range(left + 1, right):
                    part = (column - left) / (right - left)
                    yield column, low + part * (next_low - low), high + part * (next_high - high)

    def _column(self, x: float) -> int:
        share = (x - self.across.low) / (self.across.high - self.across.low)
        return round(share * (len(self.rows[0]) - 1))

    def rule(self, value: float, pen: Pen) -> None:
        """Draw a guide from side to side. Curves that meet it keep at most every other cell."""
        cells = self.rows[self.scale.guides[value]]
        for column, cell in enumerate(cells):
            if cell == BLANK or (column and cells[column - 1] != pen):
                cells[column] = pen

    def write_on_rule(self, value: float, pen: Pen, words: str) -> bool:
        """Put words on a guide, if enough of it is clear of curves."""
        cells = self.rows[self.scale.guides[value]]
        clear = "".join("-" if cell == pen else " " for cell in cells)
        longest = max(re.finditer("-+", clear), key=lambda run: len(run[0]))
        spare = len(longest[0]) - len(words)
        if spare < len(cells) // 3:
            return False
        start = longest.start() + spare // 2
        cells[start : start + len(words)] = [Pen(letter, pen.colour) for letter in words]
        return True

    def lines(self) -> list[Text]:
        lines = []
        for label, cells in zip(self.labels, self.rows, strict=True):
            line = Text(label)
            # One style for each run of a colour keeps down what is sent to the terminal.
            for colour, run in groupby(cells, key=lambda cell: cell.colour):
                line.append("".join(cell.marker for cell in run), colour)
            lines.append(line)
        return [*reversed(lines), *self.below]


def _cells(line: Text) -> list[Pen]:
    colours = [""] * len(line)
    for start, end, style in line.spans:
        colours[start:end] = [str(style)] * (end - start)
    pairs = zip(line.plain, colours, strict=True)
    return [BLANK if marker == " " else Pen(marker, colour) for marker, colour in pairs]
