"""A page to read, which scrolls both ways."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult

from ...engine.text import printable
from ...views.text.layout import tell_apart
from ..mouse import Spot
from ..widgets.text_pane import TextPane, at_most, moved, without_flags, wrapped
from .dialog import Dialog

_COLUMN_GAP = 2  # blank cells between columns; the arrows are drawn in as many
_SCROLL_STEP = 20  # a column too wide for the screen scrolls by this much


def _cells(row: str) -> list[str]:
    """Split `row` into screen cells. A wide letter is followed by an empty cell."""
    cells: list[str] = []
    for character in row:
        width = cell_len(character)
        if width == 0 and cells:
            cells[-1] += character
        else:
            cells += [character, *[""] * (width - 1)]
    return cells


def _column_starts(rows: Sequence[Sequence[str]]) -> list[int]:
    """Find where each column of `rows` after the first begins, and where one more would."""
    inked = {x for row in rows for x, cell in enumerate(row) if cell != " "}
    outline = "".join("x" if x in inked else " " for x in range(max(inked, default=0) + 1))
    return [gap.end() for gap in re.finditer("x  +", outline + " " * _COLUMN_GAP)]


class WideTable:
    """A table wider than the screen, which scrolls by columns behind the first."""

    def __init__(self, rows: Sequence[str], width: int) -> None:
        self._width = width
        self._rows = [_cells(row) if not row.isascii() else row for row in rows]
        self._starts = _column_starts(self._rows)
        if len(self._starts) < 2:  # a lone column has no other to stay in front of
            self._starts.insert(0, 0)
        self._end = max(map(len, self._rows))
        self._frozen = max(self._starts[0] - _COLUMN_GAP, 0)
        self._kept = min(self._frozen, width // 2)
        names = ["".join(row[: self._frozen]).rstrip() for row in self._rows]
        self._names = tell_apart(names, self._kept)
        self._stops = self._find_stops()

    @property
    def steps(self) -> int:
        """How many times it can scroll to the right."""
        return len(self._stops)

    def _find_stops(self) -> list[int]:
        """Find the cell that follows the first column after each step, until the end shows."""
        room = max(self._width - self._kept - _COLUMN_GAP, 1)
        stops: list[int] = []
        for start, following in pairwise(self._starts):
            too_wide = following - start > room
            stops += range(start, following, min(_SCROLL_STEP, room)) if too_wide else [start]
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
        """Find where to end the view: between columns, since part of a number would mislead."""
        edge = start + room - _COLUMN_GAP
        for column, following in pairwise(self._starts):
            straddles = start < column <= edge + _COLUMN_GAP < following
            if straddles and following - column <= self._width - self._kept - _COLUMN_GAP:
                return column - _COLUMN_GAP
        return edge


_LINES_A_TURN = 3  # of the wheel


class _WideRow(NamedTuple):
    table: WideTable
    number: int


def _is_table_row(line: str) -> bool:
    return "  " in line and not line.startswith("# ")


def _prose(line: str, width: int) -> list[Text]:
    if line.startswith("# "):
        return [Text(printable(line[2:]), "bold")]
    return wrapped(without_flags(line), width)  # keys stay, since help and files use them


def _table(lines: Sequence[str], width: int) -> list[Text | _WideRow]:
    rows = [printable(line).expandtabs(4).rstrip() for line in lines]
    if all(cell_len(row) <= width for row in rows):
        return [Text(row) for row in rows]
    table = WideTable(rows, width)
    return [_WideRow(table, number) for number in range(len(rows))]


def _lay_out(lines: Sequence[str], width: int) -> list[Text | _WideRow]:
    """Wrap the prose in `lines`, but not table rows, known by their gaps. '# ' marks a heading."""
    laid_out: list[Text | _WideRow] = []
    for is_table, block in groupby(lines, _is_table_row):
        if is_table:
            laid_out += _table(list(block), width)
        else:
            laid_out += [part for line in block for part in _prose(line, width)]
    return laid_out


class TextPage(Dialog[str]):
    """A page of `lines`, whose answer is the key of `choices` that was pressed.

    With `header`, the first line stays in view until the first blank line has reached it.
    """

    def __init__(
        self,
        title: str,
        lines: Sequence[str],
        intro: str = "",
        choices: Mapping[str, str] | None = None,
        header: bool = False,
    ) -> None:
        super().__init__(title, intro)
        self.add_class("whole")
        self.lines, self.choices, self.fixed = lines, choices or {}, int(header)
        self._laid_out: list[Text | _WideRow] = []
        self._top = self._step = self._steps = 0
        self._width, self._height = 0, 10

    def body(self) -> ComposeResult:
        yield TextPane(self._paint, "list")

    def key_hints(self) -> list[str]:
        choices = [f"{key} {label}" for key, label in self.choices.items()]
        scrolling = "left/right more columns" if self._steps else "arrows scroll"
        return ["  ".join([*choices, scrolling, "space next page", "esc back"])]

    @property
    def _intro_room(self) -> int:
        return self.app.size.height // 2

    def intro_lines(self, width: int) -> list[Text]:
        return at_most(wrapped(self.intro, width), self._intro_room, width, " … in full below")

    def redraw(self) -> None:
        self._fit_to(self.app.size.width)
        super().redraw()

    def _fit_to(self, width: int) -> None:
        if width == self._width:
            return
        self._width, self._laid_out = width, _lay_out(self.lines, width)
        intro = wrapped(self.intro, width)
        if len(intro) > self._intro_room:
            self._laid_out += [Text(), *intro]
        wide = (line.table for line in self._laid_out if isinstance(line, _WideRow))
        self._steps = max((table.steps for table in wide), default=0)
        self._step = min(self._step, self._steps)

    async def press(self, key: str) -> bool:
        if key == "space":
            key = "pagedown"
        if key in self.choices:
            self.finish(key)
        elif key in ("q", "enter"):
            self.finished = True
        elif not self._scroll(key):
            return await super().press(key)
        return True

    async def point(self, spot: Spot) -> None:
        for _ in range(_LINES_A_TURN if spot.wheel in ("up", "down") else 1):
            self._scroll(spot.wheel)

    def _scroll(self, key: str) -> bool:
        tops = len(self._laid_out) - self._height + 1
        if key == "left":
            self._step = max(self._step - 1, 0)
        elif key == "right":
            self._step = min(self._step + 1, self._steps)
        elif (top := moved(key, self._top, self._height - 2, tops)) is not None:
            self._top = top
        else:
            return False
        return True

    def _in_view(self, line: Text | _WideRow) -> Text:
        return line.table.line(line.number, self._step) if isinstance(line, _WideRow) else line

    def _paint(self, width: int, height: int) -> list[Text]:
        self._fit_to(width)
        lines, self._height = self._laid_out, height
        self._top = max(min(self._top, len(lines) - height), 0)
        is_past = any(line == Text() for line in lines[: self._top + 1])
        fixed = 0 if is_past else self.fixed
        header = [Text(self._in_view(line).plain, "bold") for line in lines[:fixed]]
        body = lines[self._top + fixed : self._top + height]
        shown = [*header, *map(self._in_view, body)]
        if (below := len(lines) - self._top - height) > 0:
            shown[-1] = Text(f"↓ {below + 1} more lines", "dim")
        return shown
