"""A page to read, which scrolls both ways."""

from collections.abc import Mapping, Sequence

from rich.text import Text
from textual.app import ComposeResult

from ...engine.text import printable
from ..widgets.text_pane import TextPane, for_the_app, moved, wrapped
from .dialog import Dialog


def page_lines(lines: Sequence[str], width: int) -> list[Text]:
    """Prose is wrapped; the rows of a table, known by their gaps, are not. '# ' marks a heading."""
    laid_out = []
    for line in lines:
        if line.startswith("# "):
            laid_out.append(Text(printable(line[2:]), "bold"))
        elif "  " in line:
            laid_out.append(Text(printable(line).expandtabs(4)))
        else:
            laid_out += wrapped(for_the_app(line), width)
    return laid_out


class Page(Dialog[str]):
    """The answer is whichever of `choices` was pressed. With `header`, the first line stays put."""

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
        self._laid_out: tuple[int, list[Text]] = (0, [])
        self._top = self._left = 0
        self._height = 10

    def body(self) -> ComposeResult:
        yield TextPane(self._paint, "list")

    def key_hints(self) -> list[str]:
        choices = (f"{key} {label}" for key, label in self.choices.items())
        return ["  ".join([*choices, "arrows scroll", "space next page", "esc back"])]

    async def press(self, key: str) -> bool:
        width, lines = self._laid_out
        key = "pagedown" if key == "space" else key
        top = moved(key, self._top, self._height - 2, len(lines) - self._height + 1)
        if key in self.choices:
            self.finish(key)
        elif key in ("q", "enter"):
            self.finished = True
        elif key in ("left", "right"):
            widest = max((line.cell_len for line in lines), default=0)
            self._left = max(min(self._left + (20 if key == "right" else -20), widest - width), 0)
        elif top is not None:
            self._top = top
        else:
            return await super().press(key)
        return True

    def _paint(self, width: int, height: int) -> list[Text]:
        if width != self._laid_out[0]:
            self._laid_out = width, page_lines(self.lines, width)
        lines, self._height = self._laid_out[1], height
        self._top = max(min(self._top, len(lines) - height), 0)
        header = [Text(line.plain, "bold") for line in lines[: self.fixed]]
        shown = [*header, *lines[self._top + self.fixed : self._top + height]]
        shown = [line[self._left :] for line in shown] if self._left else shown
        if (below := len(lines) - self._top - height) > 0:
            shown[-1] = Text(f"↓ {below + 1} more lines", "dim")
        return shown
