"""The rows of a table that is wider than the screen, scrolled by columns behind the first."""

import re
from collections.abc import Sequence
from itertools import pairwise

from rich.cells import cell_len
from rich.text import Text

from ...views.text.layout import tell_apart

_GAP = 2  # blank cells between columns; the arrows are drawn in as many
_STEP = 20  # a column too wide for the screen scrolls by this much


def _cells(row: str) -> list[str]:
    """One item for each cell of the screen. A wide letter is followed by an empty one."""
    cells: list[str] = []
    for character in row:
        width = cell_len(character)
        if width == 0 and cells:
            cells[-1] += character
        else:
            cells += [character, *[""] * (width - 1)]
    return cells


def _column_starts(rows: Sequence[Sequence[str]]) -> list[int]:
    """Where each column after the first begins, and where one after the last would."""
    inked = {x for row in rows for x, cell in enumerate(row) if cell != " "}
    outline = "".join("x" if x in inked else " " for x in range(max(inked, default=0) + 1))
    return [gap.end() for gap in re.finditer("x  +", outline + " " * _GAP)]


class WideTable:
    def __init__(self, rows: Sequence[str], width: int) -> None:
        self._width = width
        self._rows = [_cells(row) if not row.isascii() else row for row in rows]
        self._starts = _column_starts(self._rows)
        if len(self._starts) < 2:  # a lone column has no other to stay in front of
            self._starts.insert(0, 0)
        self._end = max(map(len, self._rows))
        self._frozen = max(self._starts[0] - _GAP, 0)
        self._kept = min(self._frozen, width // 2)
        names = ["".join(row[: self._frozen]).rstrip() for row in self._rows]
        self._names = tell_apart(names, self._kept)
        self._stops = self._find_stops()

    @property
    def steps(self) -> int:
        """How many times it can scroll to the right."""
        return len(self._stops)

    def _find_stops(self) -> list[int]:
        """The cell that follows the first column after each step, until the end is in view."""
        room = max(self._width - self._kept - _GAP, 1)
        stops: list[int] = []
        for start, following in pairwise(self._starts):
            too_wide = following - start > room
            stops += range(start, following, min(_STEP, room)) if too_wide else [start]
        if self._kept == self._frozen and len(stops) > 1:
            del stops[0]  # the second column is there before any step
        last = next((n for n, stop in enumerate(stops) if self._end - stop <= room), len(stops))
        return stops[: last + 1]

    def line(self, index: int, step: int) -> Text:
        line, start = Text(), 0
        if step and self._stops:
            start = self._stops[min(step, self.steps) - 1]
            line = Text(self._names[index])
            line.truncate(self._kept, pad=True)
            line.append("← " if start > self._starts[0] else "  ", "dim")
        room = self._width - line.cell_len
        row = self._rows[index]
        if self._end - start <= room:
            return line + "".join(row[start:])
        line.append("".join(row[start : self._cut(start, room)]))
        line.truncate(self._width - 1, pad=True)
        return line.append("→", "dim") if len(row) > self._cut(start, room) else line

    def _cut(self, start: int, room: int) -> int:
        """Where the view ends: between columns, since part of a number reads as another number."""
        edge = start + room - _GAP
        for column, following in pairwise(self._starts):
            straddles = start < column <= edge + _GAP < following
            if straddles and following - column <= self._width - self._kept - _GAP:
                return column - _GAP
        return edge
