"""A reader's flags and remembered answers, and --into and --save for what it reads."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

import click

from ..db.sources import Found
from ..engine.errors import InputError
from ..engine.scenario.posterior import draws_replaced
from ..engine.scenario.scenario import Scenario
from ..files.columns.findings import TableReading
from ..files.columns.reader import Reader
from ..files.columns.roles import Answers, Setting
from ..files.disk import as_path
from ..files.scenarios.presets import without_preset_notes
from ..views.field.preview import effect_lines
from . import options
from .console import progress, remark
from .lookup import find, library_path, store
from .options import Given
from .output import check_output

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
    """Add a flag for each setting of `reader`, except those named in `but`."""
    flags = (_flag(setting) for setting in reader.all_settings if setting.name not in but)
    return options.together(*flags, _FORGET)


def remembering(
    reader: Reader[Any], file: str | Path, given: Given, work: Callable[[Answers], T]
) -> T:
    """Call `work` with the answers for `file`: the `given` flags over those remembered."""
    from ..catalogue.remembered_answers import Answering  # the flags alone need no SQL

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


def read_with_flags(reader: Reader[T], file: str | Path, given: Given) -> tuple[T, TableReading]:
    """Read `file` with `reader`, and return its contents and how it was read."""

    def read(answers: Answers) -> tuple[T, TableReading]:
        with progress() as show:
            return reader.read(as_path(file), answers, show)

    return remembering(reader, file, given, read)


# --into and --save: putting what a field file gives into a scenario.


into_and_save = options.together(
    click.option(
        "--into",
        metavar="SCENARIO",
        help="The scenario to put it in. Alone, shows what would change.",
    ),
    click.option("--save", metavar="NAME", help="Save the outcome under this name."),
)


def target_of(given: Given, *files: str | Path) -> Found:
    """Check --into, --save and --output, and find the scenario that `files` go into."""
    check_output(given, *files, given["into"] or "")
    if given["save"] is not None and given["into"] is None:
        raise InputError("--save needs --into SCENARIO, to say what to start from.")
    return find(given["into"] or "LYC_2010_Baseline")


def applied(target: Found, apply: Callable[[], Scenario], given: Given) -> list[str]:
    """Call `apply`, save its scenario if asked, and list what changes in `target`."""

    if given["into"] is None:
        return []
    try:
        changed, before = apply(), target.scenario
    except InputError as fault:
        if given["save"] is not None:
            raise
        return ["", f"Nothing would change. {fault}"]
    if replaced := draws_replaced(before.draws, changed.draws):
        remark(replaced)
    if given["save"] is not None:
        store(without_preset_notes(changed).described(given["save"]), before.name, target.entry)
    heading = "What changed" if given["save"] else "What would change (add --save NAME to keep it)"
    return ["", f"{heading}:", *effect_lines(before, changed, given.get("unit", "ha"))]
