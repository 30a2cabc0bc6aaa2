"""The library that a command uses: finding a name in it, and saving to it."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..catalogue.startup import import_sqlite_utils_alone
from ..db import entries, sources
from ..db.entries import NOTICES, Entry
from ..engine.scenario.river import River, one_reach
from ..engine.scenario.scenario import Scenario
from .console import remark, say

if TYPE_CHECKING:
    from ..db.library import Library


class OneReachCommand(click.Command):
    """A command that cannot take a river, so that `find` refuses one and names its reaches."""


def library_path() -> Path:
    """Return the command's library, and print any news of it until the command ends."""
    context = click.get_current_context()
    context.with_resource(NOTICES.told_by(remark))
    return entries.library_path(context.meta.get("library"))


def find(name: str) -> sources.Found:
    """Find the preset, library entry or file called `name`, and print any notes on it."""
    found = sources.find(name, library_path())
    remark(*found.notes)
    command = click.get_current_context().command
    if isinstance(found.subject, River) and isinstance(command, OneReachCommand):
        one_reach(found.subject, str(command.name))
    return found


def open_library() -> "Library":
    import_sqlite_utils_alone()
    from ..db.library import Library  # a projection of a preset needs no SQL

    return Library(library_path())


def with_stored_notes(scenario: Scenario, read: Entry | None) -> Scenario:
    """Give `scenario` the notes and tags of the entry it replaces, unless that is `read`."""
    if read and read.name.casefold() == scenario.name.casefold():
        return scenario
    with open_library() as library:
        over = library.lookup(scenario.name)
    return scenario.described(notes=over.notes, tags=over.tag_list) if over else scenario


def store(scenario: Scenario, source: str, read: Entry | None = None, err: bool = True) -> None:
    """Save anew, or as a new version. `read` is the entry that the scenario came from."""
    with open_library() as library, library.file.writing():
        over = library.lookup(scenario.name)
        if over is None:
            entry = library.save_new(scenario, source)
        elif read and read.id == over.id:
            entry = library.save_over(read, scenario, source)  # refused if saved meanwhile
        else:
            entry = library.save_over(over, scenario, source)
    earlier = f" as version {entry.version}; the earlier one is kept" if over else ""
    say(f"Saved {entry.name}{earlier}.", err=err)
