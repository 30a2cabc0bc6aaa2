"""The library that a command uses, and what a name on its command line stands for."""

from pathlib import Path

import click

from ..db import entries, sources
from ..db.entries import NOTICES
from ..engine.scenario.river import River, one_reach
from .console import remark

_FOR_ONE_REACH = (
    "gauge",
    "catch",
    "estimate",
    "nets",
    "hindcast",
    "fit",
    "sensitivity",
    "new",
    "params",
)


def library_path() -> Path:
    """Return the command's library, and print any news of it until the command ends."""
    context = click.get_current_context()
    context.with_resource(NOTICES.told_by(remark))
    return entries.library_path(context.meta.get("library"))


def find(name: str) -> sources.Found:
    found = sources.find(name, library_path())
    remark(*found.notes)
    command = click.get_current_context().command.name
    if isinstance(found.subject, River) and command in _FOR_ONE_REACH:
        one_reach(found.subject, command)
    return found
