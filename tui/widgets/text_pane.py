"""A pane of styled lines that sends only what changed, and helpers to lay lines out."""

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice, repeat

from rich.cells import cell_len, chop_cells
from rich.console import Console
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from ...engine.parameters import PARAMETERS
from ...engine.parameters.declaration import DENSITY_WORDS
from ...engine.scenario.changes import full_label
from ...engine.text import printable

Painter = Callable[[int, int], Iterable[Text]]

_FLAG_HINT = re.compile(r" \(--[^)]*\)")
_KEY = r"[a-z]+(?:\.[a-z0-9_]+)+"
_KEY_HINT = re.compile(rf" \(({_KEY})\)")
# What the user typed is quoted, and a key that is part of a path is a file's name.
_KEY_OR_QUOTED = re.compile(rf"(?<!\w)'[^'\n]*'(?!\w)|(?<![\w./-]){_KEY}(?![\w/-])")
_DENSITY_UNIT = re.compile(rf"(?<![\w/])fish/({'|'.join(DENSITY_WORDS)})(?![\w/'])")


class TextPane(Widget):
    """A pane of styled lines. Text is never read as markup, so users' names show as they are."""

    ALLOW_SELECT = False

    def __init__(self, painter: Painter, id: str | None = None) -> None:
        super().__init__(id=id)
        self._painter = painter
        self._lines: list[Text] = []
        self._strips: list[Strip] = []
        self._painted = Size()

    def redraw(self) -> None:
        if not self.size.area:
            return
        if self.size != self._painted:
            self.refresh()  # it is painted when Textual next asks for it
            return
        old, self._strips = self._strips, self._paint()
        for y, strip in enumerate(self._strips):
            if strip is not old[y] and strip != old[y]:
                self.refresh(Region(0, y, _changed_width(old[y], strip), 1))

    def render_line(self, y: int) -> Strip:
        if self.size != self._painted:
            self._strips = self._paint()
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width, Style())

    def on_show(self) -> None:
        self.redraw()

    def _paint(self) -> list[Strip]:
        """Render the lines, reusing the strips of those that have not changed."""
        resized = self.size != self._painted
        width, height = self._painted = self.size
        old, self._lines = self._lines, padded(self._painter(width, height), height)
        strips = []
        for y, line in enumerate(self._lines):
            same = not resized and line == old[y] and line.style == old[y].style
            strips.append(self._strips[y] if same else _strip(line, width, self.app.console))
        return strips


def _changed_width(old: Strip, new: Strip) -> int:
    """Count the cells to resend to turn `old` into `new`. Textual starts at the left edge."""
    if any(cell_len(character) != 1 for character in {*old.text, *new.text}):
        return new.cell_length
    before, after = _styled_characters(old), _styled_characters(new)
    return max((x + 1 for x, cell in enumerate(after) if cell != before[x]), default=0)


def _styled_characters(strip: Strip) -> list[tuple[str, Style | None]]:
    return [(character, style or None) for text, style, _ in strip for character in text]


def _strip(line: Text, width: int, console: Console) -> Strip:
    """Render `line` as a strip, with no colour codes where the terminal's own will do."""
    base = console.get_style(line.style or "none")
    segments = [Segment(text, base + style) for text, style, _ in line.render(console)]
    return Strip(segments).adjust_cell_length(width, Style()).simplify()


def wrapped(paragraphs: str | Iterable[str], width: int, style: str = "") -> list[Text]:
    lines = []
    text = paragraphs if isinstance(paragraphs, str) else "\n".join(paragraphs)
    for paragraph in printable(text).expandtabs(4).split("\n"):
        for line in textwrap.wrap(paragraph, max(width, 1), break_on_hyphens=False) or [""]:
            parts = [line] if cell_len(line) <= width else chop_cells(line, max(width, 2))
            lines += [Text(part, style) for part in parts]
    return lines


def padded(lines: Iterable[Text], height: int) -> list[Text]:
    """Cut `lines`, or pad them with blank ones, to exactly `height`."""
    return list(islice(chain(lines, repeat(Text())), max(height, 0)))


def at_most(lines: Sequence[Text], height: int, width: int, more: str) -> list[Text]:
    """Cut `lines` to `height`, ending in `more` if some do not fit."""
    if len(lines) <= height or height < 1:
        return list(lines)
    last = lines[height - 1].copy()
    while last.plain and last.cell_len + len(more) > width:
        last.right_crop(len(last.plain) - max(last.plain.rfind(" "), 0))
    return [*lines[: height - 1], Text.assemble(last, (more, "dim"))]


def spread(left: Text, right: Text, width: int) -> Text:
    """Put `left` and `right` at the two ends of a line, cutting `left` if they do not fit."""
    left = left.copy()
    left.truncate(max(width - right.cell_len - 1, 0), overflow="ellipsis", pad=True)
    return Text.assemble(left, " ", right)


def hints(text: str, width: int) -> Text:
    """Style `text` such as 'u undo  ? help' with bold keys, dropping hints that do not fit.

    The last hint always stays.
    """
    items = text.split("  ")
    while len(items) > 1 and len("  ".join(items)) > width:
        del items[-2]
    pairs = (item.partition(" ") for item in items)
    return Text("  ").join(Text.assemble((key, "bold"), " ", label) for key, _, label in pairs)


def without_flags(message: str) -> str:
    """Remove the hints about command-line flags from `message`."""
    return _FLAG_HINT.sub("", message)


def for_the_app(message: str) -> str:
    """Reword `message` with the editor's labels, choices and units, and no flags."""
    message = _KEY_HINT.sub(lambda hint: "" if hint[1] in PARAMETERS else hint[0], message)
    for key in PARAMETERS.keys() & _KEY_OR_QUOTED.findall(message):
        if words := PARAMETERS[key].choice_words:
            allowed = f"Allowed: {PARAMETERS[key].allowed}."
            message = message.replace(allowed, f"Allowed: {'; '.join(words.values())}.")
    message = _KEY_OR_QUOTED.sub(_labelled, without_flags(message))
    message = message.replace(" ha/rkm", " hectares a km")
    return _DENSITY_UNIT.sub(lambda unit: f"fish {DENSITY_WORDS[unit[1]]}", message)


def _labelled(found: re.Match[str]) -> str:
    """Name the parameter that was `found`, in quotes unless it heads its message."""
    if found[0] not in PARAMETERS:
        return found[0]
    label = full_label(found[0])
    return label if found.string.startswith(":", found.end()) else f"'{label}'"


def scrolled(top: int, cursor: int, height: int, total: int) -> int:
    """Return the first row to show, jumping by half a pane since each scroll resends it all."""
    if not top <= cursor < top + height:
        top = cursor - height // 2
    return max(min(top, total - height), 0)


def moved(key: str, position: int, page: int, total: int) -> int | None:
    """Return where `key` takes a cursor at `position`, or None if it is not a movement key."""
    steps = {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "home": -total, "end": total}
    return max(min(position + steps[key], total - 1), 0) if key in steps else None
