"""The save command. It reads field files, so it is kept apart to let `list` start quickly."""

from pathlib import Path
from typing import Any

import click

from ..catalogue.histories import with_file_history
from ..engine.errors import InputError
from ..engine.field.history import history_change
from ..engine.scenario.scenario import WARNING_SOURCES
from ..files.field.history import READER
from ..files.scenarios import presets
from ..views.field.preview import reading_lines
from . import options
from .console import remark
from .editing import edited
from .field_files import read_with_flags, reader_flags
from .lookup import find, store, with_stored_notes


@click.command()
@click.argument("name")
@click.option("--from", "source", required=True, metavar="SCENARIO", help="What to start from.")
@options.about
@options.editing
@click.option("--history", metavar="FILE", help="A table of years, to add to its history.")
@click.option("--replace-history", is_flag=True, help="Drop the years that --history lacks.")
@click.option(
    "--clear-warnings",
    multiple=True,
    type=options.choice(tuple(WARNING_SOURCES)),
    help="Drop the stored warnings of this step, which show lists.",
)
@reader_flags(READER)
def save(name: str, source: str, notes: str | None, tags: str | None, **given: Any) -> None:
    """Save a scenario, with any changes, under NAME."""

    found = find(source)
    scenario = edited(found.scenario, given)
    if given["history"]:
        if given["estimates"]:
            raise InputError("--history gives the estimates, so it cannot go with --estimate.")
        years, reading = read_with_flags(READER, given["history"], given)
        remark(*reading_lines(READER, reading))
        scenario = with_file_history(
            scenario, years, given["replace_history"], Path(reading.file).name, reading.notes
        )
    elif given["replace_history"]:
        raise InputError("--replace-history needs --history FILE.")
    remark(*history_change(found.scenario, scenario).lines)
    scenario = presets.without_preset_notes(scenario)
    scenario = with_stored_notes(scenario.described(name), found.entry)
    for stale in given["clear_warnings"]:
        scenario = scenario.with_warnings(stale, ())
    store(scenario.described(name, notes, tags), found.scenario.name, found.entry, err=False)
