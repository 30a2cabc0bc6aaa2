"""The line to the terminal: only changed cells go out, and keys and clicks come back."""

import codecs
import re
import sys
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from rich.cells import cell_len

Place = tuple[int, int]  # row and column, from 1, as the terminal counts them
Cell = tuple[str, str]  # a character and the codes of its style

_PIECE = re.compile(r"\x1b\[(\d+);(\d+)H|\x1b\[([\d;]*)m|([^\x00-\x1f]+)")
_FRAME = re.compile(r"\x1b\[\d+;\d+H(?:\x1b\[[\d;]*[Hm]|[^\x00-\x1f]++|\n)*+")
# Bold, dim, italic and the colours of letters.
_INK_ONLY = re.compile(r"(?:(?:38;5;\d+|[123]|3[0-79]|49|9[0-7]);)*")
_BLANK: Cell = (" ", "")
_SHORTEST_JUMP = 5  # over a smaller gap, the characters cost no more than the jump
_LONG_BLANK = re.compile(" {7,}")


@cache
def _shows_on_a_blank(style: str) -> bool:
    return bool(style) and not _INK_ONLY.fullmatch(f"{style};")


@cache
def _cell(character: str, style: str) -> Cell:
    if character == " " and not _shows_on_a_blank(style):
        return _BLANK
    return character, style


def _runs(frame: str) -> Iterator[tuple[Place, str, str]]:
    """Yield each piece of text in `frame` with its place and style. A cursor move is empty."""
    row, column, style = 1, 1, ""
    for to_row, to_column, codes, text in _PIECE.findall(frame):
        if to_row:
            row, column = int(to_row), int(to_column)
            yield (row, column), "", style
        elif text:
            yield (row, column), text, style
            column += cell_len(text)
        elif codes in ("", "0"):
            style = ""
        else:
            style = f"{style};{codes}".lstrip(";")


class _Pen:
    """A writer of cells that uses the fewest moves and changes of style."""

    def __init__(self, shown: dict[Place, Cell]) -> None:
        self.codes: list[str] = []
        self._shown = shown
        self._place: Place = (-1, -1)
        self._style = ""

    def write(self, place: Place, cell: Cell, width: int = 1) -> None:
        self._move(place)
        if not self._suits(cell):
            self._restyle(cell[1])
        self.codes.append(cell[0])
        self._place = place[0], place[1] + width

    def erase(self, place: Place, width: int) -> None:
        self._move(place)
        if not self._suits(_BLANK):
            self._restyle("")
        self.codes.append(f"\x1b[{width}X")
        self._place = place

    def lift(self, place: Place) -> None:
        self._restyle("")
        self.codes.append(f"\x1b[{place[0]};{place[1]}H")

    def _suits(self, cell: Cell) -> bool:
        if cell == _BLANK:
            return not _shows_on_a_blank(self._style)
        return cell[1] == self._style

    def _restyle(self, style: str) -> None:
        if style != self._style:
            reset = "0;" if self._style and style else ""
            self.codes.append(f"\x1b[{reset}{style}m")
            self._style = style

    def _move(self, place: Place) -> None:
        if place == self._place:
            return
        row, column = place
        if row == self._place[0] and column > self._place[1]:
            self._skip(row, self._place[1], column)
        elif row == self._place[0] + 1 and column < _SHORTEST_JUMP:
            self.codes.append("\r\n")
            self._skip(row, 1, column)
        else:
            self.codes.append(f"\x1b[{row};{column}H")

    def _skip(self, row: int, start: int, stop: int) -> None:
        if stop - start < _SHORTEST_JUMP:
            between = [self._shown.get((row, column)) for column in range(start, stop)]
            kept = [cell[0] for cell in between if cell and cell[0].isascii() and self._suits(cell)]
            if len(kept) == len(between):
                self.codes += kept
                return
        self.codes.append(f"\x1b[{stop - start}C")


class Frames:
    """A record of what the terminal shows, used to cut each frame down to what differs.

    Textual resends whole lines, padding and all, and sets the style afresh for every word.
    """

    def __init__(self) -> None:
        self._shown: dict[Place, Cell] = {}
        self.can_erase = False  # a VT100 has no code to erase part of a line

    def forget(self) -> None:
        """Forget what the terminal shows, so that the next frame is sent whole."""
        self._shown = {}

    def trimmed(self, output: str) -> str:
        """Return `output` without what is already shown. Anything but a frame is left as it is."""
        if not _FRAME.fullmatch(output):
            if _PIECE.match(output):  # it draws, in a way that is not followed here
                self.forget()
            return output
        pen, cursor = _Pen(self._shown), (1, 1)
        for (row, column), text, style in _runs(output):
            cursor = row, column + cell_len(text)
            if text.isascii() or all(cell_len(character) == 1 for character in text):
                self._write_changes(pen, (row, column), text, style)
            else:
                self._write_whole(pen, (row, column), text, style)
        pen.lift(cursor)
        return "".join(pen.codes)

    def _write_changes(self, pen: _Pen, place: Place, text: str, style: str) -> None:
        row, start = place
        for column, character in enumerate(text, start):
            cell = _cell(character, style)
            if self._shown.get((row, column)) == cell:
                continue
            blank = self.can_erase and cell == _BLANK and _LONG_BLANK.match(text, column - start)
            if not (blank and self._erase(pen, row, range(column, start + blank.end()))):
                pen.write((row, column), cell)
                self._shown[row, column] = cell

    def _erase(self, pen: _Pen, row: int, columns: range) -> bool:
        """Blank the columns with one code, if that is shorter than spaces."""
        last = max(column for column in columns if self._shown.get((row, column)) != _BLANK)
        width = last - columns.start + 1
        if width <= _SHORTEST_JUMP:
            return False
        pen.erase((row, columns.start), width)
        self._shown.update({(row, column): _BLANK for column in columns})
        return True

    def _write_whole(self, pen: _Pen, place: Place, text: str, style: str) -> None:
        """Resend all of `text`, whose wide letters or accents do not go one to a cell."""
        row, start = place
        pen.write(place, (text, style), cell_len(text))
        for column in range(start, start + cell_len(text)):
            self._shown.pop((row, column), None)


# Keys from a terminal that does not speak UTF-8.


_DECODE_FALLBACK = "smallmouth-western"


def _as_western(fault: UnicodeError) -> tuple[str, int]:
    assert isinstance(fault, UnicodeDecodeError)
    return fault.object[fault.start : fault.end].decode("cp1252", "replace"), fault.end


def accept_any_byte() -> None:
    """Read what is not UTF-8 as Windows-1252, which has all the letters of Latin-1.

    Textual decodes strictly, dies of such a byte and has no setting for it. Windows gives
    characters rather than bytes, so it needs nothing.
    """
    if sys.platform != "win32":
        from textual.drivers import linux_driver  # it cannot be imported on Windows

        codecs.register_error(_DECODE_FALLBACK, _as_western)
        lenient = partial(codecs.getincrementaldecoder("utf-8"), _DECODE_FALLBACK)
        vars(linux_driver)["getincrementaldecoder"] = lambda encoding: lenient


if sys.platform == "win32":
    from textual.drivers.windows_driver import WindowsDriver as SystemDriver
else:
    from textual.drivers.linux_driver import LinuxDriver as SystemDriver

# Textual's own mouse support also asks for every movement, which a slow line cannot spare.
_REPORT_CLICKS = "\x1b[?1000h\x1b[?1006h"
_REPORT_NOTHING = "\x1b[?1006l\x1b[?1000l"


class TerminalDriver(SystemDriver):
    """A driver that sends trimmed frames, and asks the mouse only for clicks and the wheel."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.frames = Frames()
        self._reporting = False

    def write(self, data: str) -> None:
        # On Windows a frame comes in parts, which may be cut in the middle of a code.
        super().write(data if sys.platform == "win32" else self.frames.trimmed(data))

    def report_clicks(self, wanted: bool) -> None:
        if wanted != self._reporting:
            self._reporting = wanted
            self.write(_REPORT_CLICKS if wanted else _REPORT_NOTHING)
            self.flush()

    def start_application_mode(self) -> None:
        """Start on a blank screen, as also after the process was suspended."""
        self.frames.forget()
        super().start_application_mode()  # type: ignore[no-untyped-call]
        if self._reporting:
            self.write(_REPORT_CLICKS)

    def stop_application_mode(self) -> None:
        if self._reporting:
            self.write(_REPORT_NOTHING)
        super().stop_application_mode()
