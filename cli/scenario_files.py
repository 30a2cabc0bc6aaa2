"""import and export."""

from dataclasses import replace
from typing import Any

import click

from ..db.entries import NameTaken
from ..db.importing import import_file
from ..db.sources import base_finder
from ..engine.errors import InputError
from ..engine.scenario.scenario import Scenario, ScenarioSet
from ..files.disk import as_path, written_message
from ..files.scenarios.formats import read_file, write_scenarios
from . import options
from .console import remark, say
from .editing import edited
from .lookup import find, library_path, open_library
from .options import Given, dialect
from .output import refuse_overwriting_inputs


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

    read = read_file(as_path(file), base_finder(library_path()), dialect(given))
    try:
        with open_library() as library:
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

    refuse_overwriting_inputs(output, *names)
    write_scenarios(as_path(output), [_edited(find(name).subject, given) for name in names])
    say(*written_message(as_path(output)).splitlines())


def _edited(subject: Scenario | ScenarioSet, given: Given) -> Scenario | ScenarioSet:
    if isinstance(subject, ScenarioSet):
        return replace(subject, members=tuple(edited(each, given) for each in subject.members))
    return edited(subject, given)
