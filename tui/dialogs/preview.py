"""Show how a file is being read, a row for each role, unit, code and setting."""

import math
from collections.abc import Awaitable, Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from rich.cells import cell_len, set_cell_size
from rich.text import Text
from textual.app import ComposeResult

from ...engine.text import count, one_line
from ...files.columns.findings import Column, TableReading
from ...files.columns.reader import Reader
from ...files.columns.roles import DIALECT, NO_COLUMN, Role, Setting
from ...views.text import palette
from ...views.text.layout import shorten
from ..mouse import Spot
from ..widgets.text_pane import TextPane, at_most, moved, scrolled, without_flags, wrapped
from .dialog import Dialog

AUTO = "as the file says"
UNUSED = "Not used"


@dataclass(frozen=True)
class PreviewRow:
    """A row of the preview. Rows about the same thing are equal, whatever was read."""

    label: str = field(compare=False)
    value: str = field(compare=False)  # '' if nothing is known
    setting: Setting | None = None  # None for a column that is not used
    role: Role | None = None
    key: str | None = None  # the code, or the name of the column that is not used
    cells: Sequence[str] = field(default=(), compare=False)  # the first rows of its column

    @property
    def name(self) -> str:
        return self.setting.name if self.setting else ""


def items_of(
    reader: Reader[Any], reading: TableReading | None, values: dict[str, str]
) -> list[PreviewRow]:
    """List the preview's rows for `reading`, with what the file has before what it lacks."""
    if reading is None:
        return [_setting(each, values) for each in (*DIALECT, *reader.settings)]
    used = [item for column in reading.columns.values() for item in _used(column, reading)]
    settings = [_setting(each, values) for each in (*reader.settings, *DIALECT)]
    absent = [
        PreviewRow(role.column.label, values.get(role.column.name, ""), role.column, role)
        for role in reader.roles
        if role.name not in reading.columns
    ]
    taken = {column.index for column in reading.columns.values()}
    unused = [
        PreviewRow(UNUSED, name, key=name, cells=first_cells(reading, index))
        for index, name in enumerate(reading.names)
        if index not in taken
    ]
    settled = [item for item in (*settings, *absent) if item.value not in ("", NO_COLUMN)]
    open_ended = [item for item in (*absent, *settings) if item not in settled]
    return [*used, *settled, *unused, *open_ended]


def first_cells(reading: TableReading, index: int) -> list[str]:
    return [one_line(row[index][:100]) if index < len(row) else "" for row in reading.first_rows]


def _setting(setting: Setting, values: dict[str, str]) -> PreviewRow:
    return PreviewRow(setting.label, values.get(setting.name, ""), setting)


def _used(column: Column, reading: TableReading) -> Iterator[PreviewRow]:
    role, cells = column.role, first_cells(reading, column.index)
    yield PreviewRow(role.column.label, column.name, role.column, role, cells=cells)
    if role.units:
        yield PreviewRow("  unit", column.unit or "", role.unit, role)
    for code, meaning in column.codes.items():
        if code:
            yield PreviewRow(f"  code {code}", meaning, role.codes, role, code)


_WIDEST_CELL = 19  # a date and a time
_TAB = 7


@dataclass(frozen=True)
class Shown:
    items: Sequence[PreviewRow]
    notes: Sequence[str]
    fault: str = ""  # what stops the reading
    asked: Sequence[PreviewRow] = ()  # the items that would settle it
    remembered: Collection[str] = ()  # the names of the settings that came from memory


@dataclass(frozen=True)
class Handlers:
    change: Callable[[PreviewRow], Awaitable[None]]
    answer: Callable[[], Awaitable[None]]
    forget: Callable[[], Awaitable[None]]
    read_notes: Callable[[], Awaitable[None]]


class Preview(Dialog[bool]):
    """The preview of a file, turned on its side so that any number of columns fits."""

    def __init__(self, title: str, shown: Shown, handlers: Handlers) -> None:
        super().__init__(title)
        self.add_class("whole")
        self.shown, self.handlers = shown, handlers
        self.cursor, self._top, self._height = 0, 0, 10
        self.show(shown)

    def show(self, shown: Shown) -> None:
        """Display `shown`, with the cursor on what is asked, or else on the row that it was on."""
        wanted = shown.asked[0] if shown.asked else self.shown.items[self.cursor]
        self.shown, self.intro = shown, without_flags(" ".join(shown.notes))
        self.cursor = shown.items.index(wanted) if wanted in shown.items else 0
        if shown.asked:
            self.complain(f"{shown.fault} Press Enter to answer.")
        elif shown.fault:
            self.complain(shown.fault)
        else:
            self.say("Nothing is unclear. Check the columns and units, then press Enter.")

    def body(self) -> ComposeResult:
        yield TextPane(self._paint, "list")

    def intro_lines(self, width: int) -> list[Text]:
        return at_most(wrapped(self.intro, width), self.app.size.height // 6, width, " … n more")

    def key_hints(self) -> list[str]:
        hints = ["space change", "up/down move"]
        if self.shown.asked or not self.shown.fault:
            hints.insert(0, "enter answer" if self.shown.asked else "enter accept")
        if self.shown.remembered:
            hints.append("f forget remembered")
        return ["  ".join([*hints, "esc back"])]

    async def press(self, key: str) -> bool:
        shown = self.shown
        if key == "enter" and not shown.fault:
            self.finish(True)
        elif key == "enter" and shown.asked:
            await self.handlers.answer()
        elif key in ("enter", "space", "right"):
            await self.handlers.change(shown.items[self.cursor])
        elif key == "f" and shown.remembered:
            await self.handlers.forget()
        elif key == "n" and shown.notes:
            await self.handlers.read_notes()
        elif (to := moved(key, self.cursor, self._height, len(shown.items))) is not None:
            self.cursor = to
        else:
            return await super().press(key)
        return True

    async def point(self, spot: Spot) -> None:
        """Go to the row clicked at `spot`, or change it on a second click."""
        row = self._top + spot.y - 1
        if spot.wheel in ("up", "down"):
            await self.press(spot.wheel)
        elif spot.wheel or spot.pane != "list" or not 0 < spot.y <= self._height:
            return
        elif row == self.cursor:
            await self.press("space")
        elif row < len(self.shown.items):
            self.cursor = row

    def _paint(self, width: int, height: int) -> list[Text]:
        items = self.shown.items
        self._height = max(height - 2, 1)
        self._top = scrolled(self._top, self.cursor, self._height, len(items))
        label_width = min(max(cell_len(item.label) for item in items), width * 3 // 10)
        value_width = min(max(16, *(cell_len(item.value) for item in items)), width * 3 // 10)
        end = self._top + self._height
        read = len(list(takewhile(_is_read, items)))
        if self.cursor < read and not self.shown.fault:  # the rest need no checking
            end = min(end, read)
        in_view = items[self._top : end]
        room = width - label_width - value_width - 6

        def line(mark: str, label: str, value: str, rest: Text) -> Text:
            rest.truncate(room, overflow="ellipsis", pad=True)
            if cell_len(label) > label_width:
                label = label.removesuffix(" column")
            start = f"{mark} {_fitted(label, label_width)}  {_fitted(value, value_width)}  "
            return Text.assemble(start, rest)

        lines = [Text(line(" ", "What", "Read as", Text("First rows")).plain, "bold")]
        for row, item in enumerate(in_view, self._top):
            rest = Text(_first_rows(item.cells, room)) if item.cells else self._aside(item)
            text = line(">" if row == self.cursor else " ", item.label, self._value(item), rest)
            text.style = self._style(item)
            lines.append(Text(text.plain, "reverse") if row == self.cursor else text)
        return [*lines, Text(_below(items[end:]), "dim")]

    def _value(self, item: PreviewRow) -> str:
        return "?" if item in self.shown.asked else one_line(item.value) or "-"

    def _aside(self, item: PreviewRow) -> Text:
        if item.setting is None or item.key is not None:
            return Text()
        if item.name in self.shown.remembered:
            return Text("(remembered)", "bold")
        return Text("" if item.value else item.setting.help, "dim")

    def _style(self, item: PreviewRow) -> str:
        if item in self.shown.asked:
            return f"bold {palette.OCHRE}"
        is_absent = item.role and item.value in ("", NO_COLUMN)
        return "dim" if is_absent or item.label == UNUSED else ""


def _is_read(item: PreviewRow) -> bool:
    """Test whether `item` tells how the file was read, rather than what else a file might hold."""
    is_of_a_column = item.label.startswith(" ")  # its unit, or one of its codes
    return is_of_a_column or item.value not in ("", NO_COLUMN)


def _fitted(text: str, width: int) -> str:
    indent = " " * (len(text) - len(text.lstrip(" ")))
    return set_cell_size(shorten(indent + one_line(text), width), width)


def _first_rows(cells: Sequence[str], room: int) -> str:
    """Join as many `cells` as fit in `room`, lined up with those of the other columns."""
    widest = min(max(map(cell_len, cells)), _WIDEST_CELL)
    step = math.ceil((widest + 2) / _TAB) * _TAB
    fitting = max((room - widest) // step, 0) + 1
    spaced = (set_cell_size(shorten(cell, widest), step) for cell in cells[:fitting])
    return "".join(spaced).rstrip()


def _below(items: Sequence[PreviewRow]) -> str:
    unused = sum(item.label == UNUSED for item in items)
    if items and unused == len(items):
        return f"  ↓ {count(unused, 'more column')} not used"
    if unused:
        return f"  ↓ {len(items)} more, with {count(unused, 'column')} not used"
    return f"  ↓ {len(items)} more" if items else ""
