"""Naming a file, and writing it in the background."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from ...engine.errors import InputError
from ...files.disk import as_path, file_name, written_message
from ...files.tables.writer import format_of
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.picker import Menu, Option
from ..jobs import Work
from ..workspace import Workspace

SHORT_NAME = 28


def short_name(name: str) -> str:
    """A scenario's name for a file. Long names differ at the end, so words go from the middle."""
    words = re.findall(r"[\w.+-]+", name.replace("_", " "))
    while len(words) > 2 and len("_".join(words)) > SHORT_NAME:
        wordy = [index for index, word in enumerate(words[1:-1], 1) if word.isalpha()]
        del words[wordy[0] if wordy else 1]  # numbers are what most often tell plans apart
    return "_".join(words)[-SHORT_NAME:]


class _FileForm(Form[tuple[Path, Answers]]):
    """Words typed on the main screen can open this form, fill in its name and end with Enter.

    So one Enter is enough only for what was plainly typed as a file's name, with its ending and no
    spaces. Any other name is shown in full first.
    """

    def __init__(self, title: str, asks: Sequence[Ask], folder: Path, formats: tuple[str, ...]):
        intro = f"End the name in .{', .'.join(formats)}. Folder: {folder}"
        super().__init__(title, asks, lambda answers: (self._path(), answers), intro)
        self._folder, self._formats = folder, formats
        self._shown = ""  # the name that the next Enter confirms

    @property
    def _typed(self) -> str:
        return self.answers["file"].strip().strip("\"'")

    def _completed(self) -> str:
        path = self._folder / as_path(self._typed)
        has_ending = re.fullmatch(r"\.[a-zA-Z]\w*", path.suffix)  # 'removal_1.2' has none
        if has_ending or os.path.isdir(path):
            return self._typed
        return f"{self._typed.rstrip('.')}.{self._formats[0]}"

    def _path(self) -> Path:
        path = self._folder / as_path(self._completed())
        format_of(path, self._formats)
        if not os.path.isdir(path.parent):
            raise InputError(f"There is no folder {path.parent}.")
        return path

    def _is_meant(self) -> bool:
        name = self._completed()
        typed_in_full = self._typed == name != self.initial["file"] and " " not in name
        return typed_in_full or self._typed == self._shown

    async def press(self, key: str) -> bool:
        if key != "enter" or self._is_meant():
            self.say("")
            return await super().press(key)
        path = self._path()
        self._shown = self.answers["file"] = self._completed()
        self.take_focus()
        self.say(f"Press Enter again to write {path.name}, or Esc to write nothing.")
        return True


async def ask_to_write(
    workspace: Workspace, title: str, name: str, formats: tuple[str, ...], *more: Ask
) -> tuple[Path, Answers] | None:
    """Where to write, once any file already there has been given up."""
    asks = [Ask("file", "File", file_name(name, formats[0])), *more]
    chosen = await workspace.ask(_FileForm(title, asks, workspace.folder.path, formats))
    if chosen and os.path.exists(chosen[0]):
        options = [Option(False, "Keep the old file", key="k"), Option(True, "Replace it", key="r")]
        if not await workspace.ask(Menu(f"{chosen[0].name} already exists", options)):
            return None
    return chosen


def write_in_background(workspace: Workspace, label: str, path: Path, work: Work[object]) -> None:
    if "export" in workspace.jobs.running:
        raise InputError("An export is still being written. Wait for it, or stop it with z.")
    workspace.jobs.start(
        "export", label, work, lambda _: workspace.say(wrote(workspace, path)), workspace.complain
    )


def wrote(workspace: Workspace, path: Path) -> str:
    """What to tell the user. A long scp command wraps on the screen, so it can be copied too."""
    workspace.last_written = path
    return written_message(path, "(Y then f copies it)")
