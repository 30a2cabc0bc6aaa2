"""import and export."""

from typing import TYPE_CHECKING, Any

import click

from ..engine.errors import InputError
from . import options
from .output import remark, say

if TYPE_CHECKING:
    pass


@click.command("import")
@click.argument("file")
@click.option("--name", metavar="NAME", help="Store it under this name.")
@click.option(
    "--on-clash",
    type=options.choice(("refuse", "rename", "replace")),
    default="refuse",
    help="If a name is taken: refuse (the default), rename, or replace as a new version.",
)
@options.reading
def import_scenarios(file: str, name: str | None, on_clash: str, **given: Any) -> None:
    """Add the scenarios or set in a TOML, CSV or xlsx file."""
    from ..db.entries import NameTaken
    from ..db.importing import import_file
    from ..db.sources import base_finder
    from ..files.disk import as_path
    from ..files.scenarios.formats import read_file

    read = read_file(as_path(file), base_finder(options.library_path()), options.dialect(given))
    try:
        with options.open_library() as library:
            done = import_file(library, read, name, on_clash)
    except NameTaken as fault:
        raise InputError(f"{fault} Give --name, or --on-clash rename or replace.") from None
    remark(*read.notes)
    say(*(f"{entry.name}: {outcome}." for entry, outcome in done))


@click.command()
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@click.option("--output", required=True, metavar="FILE", help="Ending in .toml, .csv or .xlsx.")
@options.editing
def export(names: tuple[str, ...], output: str, **given: Any) -> None:
    """Write scenarios or a set to a file."""
    from dataclasses import replace

    from ..engine.scenario.scenario import ScenarioSet
    from ..files.disk import as_path
    from ..files.scenarios.formats import write_scenarios

    subjects = [
        replace(subject, members=tuple(options.edited(member, given) for member in subject.members))
        if isinstance(subject, ScenarioSet)
        else options.edited(subject, given)
        for subject in (options.find(name).subject for name in names)
    ]
    write_scenarios(as_path(output), subjects)
    say(f"Wrote {output}.")
