"""Choosing files to read, and naming a file to write."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...engine.errors import InputError
from ...files.disk import as_path
from ...files.tables.writing import format_of
from .form import Answers, Ask, Form
from .picker import Menu, MultiPicker, Option

if TYPE_CHECKING:
    from ..app import Workbench


class FileChooser(MultiPicker[Path]):
    """Browse, or type or paste a path. With `several`, folders and wildcards count too."""

    def __init__(
        self, bench: "Workbench", title: str, suffixes: Sequence[str], several: bool = False
    ) -> None:
        self.bench, self.suffixes, self.several = bench, suffixes, several
        super().__init__(title, self._listing, str(bench.folder))
        self.field.placeholder = "Type to narrow the list, or type or paste a path"

    def body_height(self) -> int:
        return 15

    def key_hints(self) -> list[str]:
        return [f"enter open  {'tab mark files or whole folders  ' * self.several}esc back"]

    def _listing(self, typed: str) -> list[Option[Path]]:
        typed = typed.strip().strip("\"'")
        path = self.bench.folder / as_path(typed)
        if self.several and re.search(r"[*?]", typed):
            return [Option(path, f"All that match {typed}")]
        whole = not typed or typed.endswith(("/", os.sep)) or typed in ("~", ".", "..")
        folder, start = (path, "") if whole else (path.parent, path.name.casefold())
        try:
            found = [(entry.name, entry.is_dir()) for entry in os.scandir(folder)]
        except (OSError, ValueError):
            return []
        options = [
            Option(folder / name, name + "/" * is_folder)
            for name, is_folder in sorted(
                found, key=lambda e: (e[0].casefold() != start, not e[1], e[0].casefold())
            )
            if name.casefold() == start
            or (
                start in name.casefold()
                and name[0] != "."
                and (is_folder or name.lower().endswith(tuple(self.suffixes)))
            )
        ]
        if not whole:
            return options
        return [
            Option(folder, "./", "this folder") if typed else Option(folder.parent, "../", "up"),
            *options,
        ]

    async def press(self, key: str) -> bool:
        current = self.rows.current
        whole = self.several and current and current.label == "./"
        closed = current and not whole and current.value not in self.rows.marked
        if key == "enter" and current and closed and os.path.isdir(current.value):
            self.bench.folder = Path(os.path.abspath(current.value))
            self.intro, self.rows.options, self.rows.cursor = (
                str(self.bench.folder),
                self._listing(""),
                0,
            )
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


def file_name(name: str, suffix: str) -> str:
    """A name that every system accepts."""
    stem = re.sub(r"[^\w.+-]+", "_", name).strip("._-")[:60]
    return f"{stem or 'scenario'}.{suffix}"


async def ask_to_write(
    bench: "Workbench", title: str, name: str, formats: tuple[str, ...], *more: Ask
) -> tuple[Path, Answers] | None:
    """Where to write, once any file already there has been given up."""

    def accept(answers: Answers) -> tuple[Path, Answers]:
        path = bench.folder / as_path(answers["file"].strip().strip("\"'"))
        if answers["file"].strip() and not (path.suffix or os.path.isdir(path)):
            path = path.with_suffix(f".{formats[0]}")
        format_of(path, formats)
        if not os.path.isdir(path.parent):
            raise InputError(f"There is no folder {path.parent}.")
        return path, answers

    intro = f"End the name in .{', .'.join(formats)}. Folder: {bench.folder}"
    asks = [Ask("file", "File", file_name(name, formats[0])), *more]
    chosen = await bench.ask(Form(bench, title, asks, accept, intro))
    if chosen and os.path.exists(chosen[0]):
        options = [Option(False, "Keep the old file", key="k"), Option(True, "Replace it", key="r")]
        if not await bench.ask(Menu(f"{chosen[0].name} already exists", options)):
            return None
    return chosen
