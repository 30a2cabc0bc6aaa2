"""Naming a file to write."""

import os
from pathlib import Path

from ...engine.errors import InputError
from ...files.disk import as_path, file_name
from ...files.tables.writing import format_of
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.picker import Menu, Option
from ..workspace import Workspace


async def ask_to_write(
    workspace: Workspace, title: str, name: str, formats: tuple[str, ...], *more: Ask
) -> tuple[Path, Answers] | None:
    """Where to write, once any file already there has been given up."""

    def accept(answers: Answers) -> tuple[Path, Answers]:
        path = workspace.folder.path / as_path(answers["file"].strip().strip("\"'"))
        if answers["file"].strip() and not (path.suffix or os.path.isdir(path)):
            path = path.with_suffix(f".{formats[0]}")
        format_of(path, formats)
        if not os.path.isdir(path.parent):
            raise InputError(f"There is no folder {path.parent}.")
        return path, answers

    intro = f"End the name in .{', .'.join(formats)}. Folder: {workspace.folder.path}"
    asks = [Ask("file", "File", file_name(name, formats[0])), *more]
    chosen = await workspace.ask(Form(title, asks, accept, intro))
    if chosen and os.path.exists(chosen[0]):
        options = [Option(False, "Keep the old file", key="k"), Option(True, "Replace it", key="r")]
        if not await workspace.ask(Menu(f"{chosen[0].name} already exists", options)):
            return None
    return chosen
