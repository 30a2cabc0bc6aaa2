"""Choosing files to read."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from ...files.disk import as_path
from ..memory import Folder
from .picker import MultiPicker, Option


class FileChooser(MultiPicker[Path]):
    """Browse, or type or paste a path. With `several`, folders and wildcards count too."""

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

    def _listing(self, typed: str) -> list[Option[Path]]:
        typed = typed.strip().strip("\"'")
        path = self.folder.path / as_path(typed)
        if self.several and re.search(r"[*?]", typed):
            return [Option(path, f"All that match {typed}")]
        try:
            if not typed:
                return [Option(path.parent, "../", "up"), *self._inside(path)]
            if typed.endswith(("/", os.sep)) or typed in ("~", ".", ".."):
                return [Option(path, "./", "this folder"), *self._inside(path)]
            return self._inside(path.parent, path.name.casefold())
        except (OSError, ValueError):
            return []

    def _inside(self, folder: Path, wanted: str = "") -> list[Option[Path]]:
        """The very name that is wanted, then the folders and files of our kinds that contain it."""
        exact, folders, files = [], [], []
        for entry in sorted(os.scandir(folder), key=lambda entry: entry.name.casefold()):
            name = entry.name.casefold()
            option = Option(folder / entry.name, f"{entry.name}/" if entry.is_dir() else entry.name)
            if name == wanted:
                exact.append(option)
            elif wanted not in name or name.startswith("."):
                continue
            elif entry.is_dir():
                folders.append(option)
            elif name.endswith(tuple(self.suffixes)):
                files.append(option)
        return [*exact, *folders, *files]

    def _opens(self, option: Option[Path]) -> bool:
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
    """Afterwards, `wants_name` says whether the user will name what is imported."""

    wants_name = False

    def key_hints(self) -> list[str]:
        return ["enter open  ctrl+n import under a name of your own  esc back"]

    async def press(self, key: str) -> bool:
        self.wants_name = key == "ctrl+n"
        return await super().press("enter" if self.wants_name else key)
