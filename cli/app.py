"""open: the app."""

import sys

import click

from ..engine.errors import InputError
from ..files.scenarios import presets
from ..tui.app import run_app
from . import options
from .console import capabilities
from .finding import find, library_path


@click.command("open")
@click.argument("name", metavar="[SCENARIO]", default=presets.DEFAULT)
@options.unit
def open_app(name: str, unit: str) -> None:
    """Open the app on a scenario."""
    found = find(name)
    scenario = found.scenario
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            "The app needs a terminal (with ssh, add -t). For the commands, see --help."
        )
    status = run_app(scenario, found.entry, unit, library_path(), capabilities())
    click.get_current_context().exit(status)
