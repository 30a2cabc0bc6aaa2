"""The library that a command uses, and what a name on its command line stands for."""

from pathlib import Path

import click

from ..db import places, sources
from .console import remark


def library_path() -> Path:
    return places.library_path(click.get_current_context().meta.get("library"))


def find(name: str) -> sources.Found:
    found = sources.find(name, library_path())
    remark(*found.notes)
    return found
