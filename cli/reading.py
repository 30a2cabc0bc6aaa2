"""A reader's flags, and reading with them and with the answers remembered for the header."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

import click

from ..files.columns.findings import Reading
from ..files.columns.reader import Reader
from ..files.columns.roles import Answers, Setting
from ..files.disk import as_path
from . import options
from .console import progress, remark
from .finding import library_path
from .options import Given

T = TypeVar("T")

_FORGET = click.option(
    "--forget", is_flag=True, help="Forget the answers remembered for files with this header."
)


def _flag(setting: Setting) -> Callable[[Any], Any]:
    if setting.choices:
        kind = options.choice(setting.choices)
        return click.option(setting.flag, setting.name, type=kind, help=setting.help)
    return click.option(setting.flag, setting.name, metavar=setting.metavar, help=setting.help)


def reader_flags(reader: Reader[Any], but: Collection[str] = ()) -> Callable[[Any], Any]:
    """A flag for each setting, `but` for those that the command declares itself."""
    flags = (_flag(setting) for setting in reader.all_settings if setting.name not in but)
    return options.together(*flags, _FORGET)


def remembering(
    reader: Reader[Any], file: str | Path, given: Given, work: Callable[[Answers], T]
) -> T:
    """Do work that reads the file, with the flags and then the memory as its answers."""
    from ..catalogue.answering import Answering  # the flags alone need no SQL

    answering = Answering(reader, as_path(file), library_path(), reader.answers_in(given))
    if given["forget"]:
        remark(answering.forget())
    try:
        outcome = answering.read(work)
    finally:
        remark(*answering.notes())
        if answering.remembered:
            remark("A flag overrides a remembered answer, and --forget drops them all.")
    answering.keep()
    return outcome


def read_with_flags(reader: Reader[T], file: str | Path, given: Given) -> tuple[T, Reading]:
    """`reading_lines` puts the reading into words, and its `headings` are JSON's `columns`."""

    def read(answers: Answers) -> tuple[T, Reading]:
        with progress() as show:
            return reader.read(as_path(file), answers, show)

    return remembering(reader, file, given, read)
