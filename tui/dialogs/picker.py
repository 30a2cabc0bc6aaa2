"""Choose from a menu, a list or the files of a folder."""

import os
import re
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult

from ...engine.text import fold, one_line
from ...files.disk import as_path
from ...views.text import palette
from ...views.text.layout import tell_apart
from ..memory import Folder
from ..mouse import Spot
from ..widgets.text_pane import TextPane, moved, scrolled, spread
from .dialog import Dialog, Field

T = TypeVar("T")

_NEIGHBOURS = 20  # a name is told apart from those in view, and this many on either side


class MenuItem(NamedTuple, Generic[T]):
    value: T
    label: str
    detail: str = ""
    key: str = ""
    heading: str = ""  # of its group; it stands in the margin, so it takes no row

    @property
    def words(self) -> str:
        """The text that a search looks in."""
        return f"{self.label} {self.detail}".casefold()


class Rows(Generic[T]):
    """Options with a cursor. Only the rows in view are drawn, so thousands cost nothing."""

    def __init__(self, options: Sequence[MenuItem[T]] = (), cursor: int = 0) -> None:
        self.options, self.cursor = options, cursor
        self.marked: list[T] = []
        self._top, self._height = 0, 10

    @property
    def current(self) -> MenuItem[T] | None:
        return self.options[self.cursor] if self.options else None

    def move(self, key: str) -> bool:
        to = moved(key, self.cursor, self._height, len(self.options))
        self.cursor = self.cursor if to is None else to
        return to is not None

    def point(self, spot: Spot) -> bool:
        """Move the cursor to `spot`. Return True for a click on the row that already has it."""
        row = self._top + spot.y
        if spot.wheel:
            self.move(spot.wheel)
        elif spot.y >= 0 and row < len(self.options):
            again, self.cursor = row == self.cursor, row
            return again
        return False

    def toggle_mark(self) -> None:
        if self.current and self.current.value in self.marked:
            self.marked.remove(self.current.value)
        elif self.current:
            self.marked.append(self.current.value)
        self.move("down")

    def paint(self, width: int, height: int) -> list[Text]:
        self._height = height
        self._top = scrolled(self._top, self.cursor, height, len(self.options))
        first = max(self._top - _NEIGHBOURS, 0)
        nearby = self.options[first : self._top + height + _NEIGHBOURS]
        names = [one_line(option.label) for option in nearby]
        fitted = cache(lambda room: tell_apart(names, room))
        margin = max((len(each.heading) + 1 for each in self.options if each.heading), default=0)
        width -= margin
        lines = []
        for row in range(self._top, min(self._top + height, len(self.options))):
            prefix, detail = self._prefix(row), one_line(self.options[row].detail)[: width // 2]
            name = names[row - first]
            room = max(width - prefix.cell_len - cell_len(detail) - 1, 1)
            if cell_len(name) > room:
                name = fitted(room)[row - first]
            line = spread(prefix + name, Text.assemble((detail, "dim")), width)
            if row == self.cursor:
                line = Text(line.plain, "reverse")
            lines.append(Text.assemble(self._heading(row, margin), line) if margin else line)
        return lines or [Text("  Nothing here.", "dim")]

    def _heading(self, row: int, margin: int) -> Text:
        """Return the margin of `row`, which names a group beside its first row in view."""
        heading = self.options[row].heading
        is_named = row > self._top and heading == self.options[row - 1].heading
        return Text(" " * margin) if is_named else Text(heading.ljust(margin), palette.HEADING)

    def _prefix(self, row: int) -> Text:
        """Return the cursor, the key and the place among those marked, for `row`."""
        option = self.options[row]
        prefix = Text("> " if row == self.cursor else "  ")
        if option.key:
            prefix.append(f"{option.key}  ", "bold")
        if option.value in self.marked:
            prefix.append(f"[{self.marked.index(option.value) + 1}] ", "bold")
        return prefix


class Menu(Dialog[T]):
    """A list of options, chosen by their keys or with the cursor. `unlisted` go by key alone."""

    HINTS = "up/down move  enter choose  esc back"

    def __init__(
        self,
        title: str,
        options: Sequence[MenuItem[T]],
        intro: str = "",
        cursor: int = 0,
        unlisted: Sequence[MenuItem[T]] = (),
    ) -> None:
        super().__init__(title, intro)
        self.rows, self.unlisted = Rows(options, cursor), unlisted

    def body(self) -> ComposeResult:
        yield TextPane(self.rows.paint, "list")

    def body_height(self) -> int:
        return max(len(self.rows.options), 1)

    async def point(self, spot: Spot) -> None:
        if (spot.wheel or spot.pane == "list") and self.rows.point(spot):
            await self.press("enter")

    async def press(self, key: str) -> bool:
        keyed = (option for option in (*self.rows.options, *self.unlisted) if option.key == key)
        chosen = self.rows.current if key == "enter" else next(keyed, None)
        if chosen:
            self.finish(chosen.value)
            return True
        return self.rows.move(key) or await super().press(key)


class Picker(Menu[T]):
    """A menu that narrows as the user types."""

    HINTS = "type to narrow  up/down move  enter choose  esc back"

    def __init__(
        self,
        title: str,
        options: Sequence[MenuItem[T]] | Callable[[str], Sequence[MenuItem[T]]],
        intro: str = "",
        start: T | None = None,
    ) -> None:
        self.source, self.field, self.wanted = options, Field("Type to narrow the list"), ""
        listed = self.narrowed("")
        cursor = next((row for row, option in enumerate(listed) if option.value == start), 0)
        super().__init__(title, listed, intro, cursor)
        self._rows_wanted = min(max(len(listed), 1), 28)

    def body(self) -> ComposeResult:
        yield self.field
        yield from super().body()

    def body_height(self) -> int:
        return self._rows_wanted + 1

    def take_focus(self) -> None:
        self.field.begin("")

    def narrowed(self, wanted: str) -> Sequence[MenuItem[T]]:
        if callable(self.source):
            return self.source(wanted)
        terms = fold(wanted).split()
        found = [option for option in self.source if all(term in option.words for term in terms)]
        return sorted(
            found, key=lambda option: not option.label.casefold().startswith(fold(wanted))
        )

    def redraw(self) -> None:
        if self.field.value != self.wanted:
            self.wanted = self.field.value
            self.rows.options, self.rows.cursor = self.narrowed(self.wanted), 0
        super().redraw()


class MultiPicker(Picker[T]):
    """A picker whose `chosen` holds the marked options, or the one that Enter was pressed on."""

    HINTS = "type to narrow  tab mark several  enter go  esc back"

    @property
    def chosen(self) -> list[T]:
        return [] if self.answer is None else self.rows.marked or [self.answer]

    async def press(self, key: str) -> bool:
        if key == "tab" or (key == "space" and not self.field.value):
            self.rows.toggle_mark()
            self.field.select_all()
            return True
        if key == "enter" and self.rows.marked:
            self.finish(self.rows.marked[0])
            return True
        return await super().press(key)


# Choosing files to read.


class FileChooser(MultiPicker[Path]):
    """A picker of files, browsed or typed. With `several`, folders and wildcards count too."""

    def __init__(
        self, folder: Folder, title: str, suffixes: Sequence[str], several: bool = False
    ) -> None:
        self.folder, self.suffixes, self.several = folder, suffixes, several
        super().__init__(title, self._listing, str(folder.path))
        self.field.placeholder = "Type to narrow the list, or type or paste a path"

    def body_height(self) -> int:
        return 15

    def key_hints(self) -> list[str]:
        if self.several:
            return ["enter open  tab mark files or whole folders  esc back"]
        return ["enter open  esc back"]

    def _listing(self, typed: str) -> list[MenuItem[Path]]:
        typed = typed.strip().strip("\"'")
        path = self.folder.path / as_path(typed)
        if self.several and re.search(r"[*?]", typed):
            return [MenuItem(path, f"All that match {typed}")]
        try:
            if not typed:
                return [MenuItem(path.parent, "../", "up"), *self._inside(path)]
            if typed.endswith(("/", os.sep)) or typed in ("~", ".", ".."):
                return [MenuItem(path, "./", "this folder"), *self._inside(path)]
            return self._inside(path.parent, path.name.casefold())
        except (OSError, ValueError):
            return []

    def _inside(self, folder: Path, wanted: str = "") -> list[MenuItem[Path]]:
        """List the exact match for `wanted` in `folder`, then folders and files that contain it."""
        exact, folders, files = [], [], []
        for entry in sorted(os.scandir(folder), key=lambda entry: entry.name.casefold()):
            name = entry.name.casefold()
            option = MenuItem(
                folder / entry.name, f"{entry.name}/" if entry.is_dir() else entry.name
            )
            if name == wanted:
                exact.append(option)
            elif wanted not in name or name.startswith("."):
                continue
            elif entry.is_dir():
                folders.append(option)
            elif name.endswith(tuple(self.suffixes)):
                files.append(option)
        return [*exact, *folders, *files]

    def _opens(self, option: MenuItem[Path]) -> bool:
        """Whether Enter goes into a folder, rather than choosing it whole."""
        whole = self.several and option.label == "./"
        return not whole and option.value not in self.rows.marked and os.path.isdir(option.value)

    async def press(self, key: str) -> bool:
        current = self.rows.current
        if key == "enter" and current and self._opens(current):
            self.folder.path = Path(os.path.abspath(current.value))
            self.intro = str(self.folder.path)
            self.rows.options, self.rows.cursor = self._listing(""), 0
            self.field.begin("")
        elif key == "tab" and self.several:
            self.rows.toggle_mark()
            self.field.select_all()
            self.say(
                f"{len(self.rows.marked)} marked. Enter reads them, unless it is on an unmarked "
                "folder, which it opens."
            )
        elif key in ("tab", "space"):
            return key == "tab"
        else:
            return await super().press(key)
        return True


class ImportChooser(FileChooser):
    """A file chooser whose `wants_name` says whether the user will name what is imported."""

    wants_name = False

    def key_hints(self) -> list[str]:
        return ["enter open  ctrl+n import under a name of your own  esc back"]

    async def press(self, key: str) -> bool:
        self.wants_name = key == "ctrl+n"
        return await super().press("enter" if self.wants_name else key)
