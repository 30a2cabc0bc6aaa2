"""template."""

import click

from ..files.disk import written_message
from ..files.field import templates
from . import options
from .console import say

_KINDS = "\n".join(f"{kind:8} A row for {each.row}" for kind, each in templates.TEMPLATES.items())


@click.command(epilog=f"\b\n{_KINDS}")
@click.argument("kind", type=options.choice(list(templates.TEMPLATES)))
@click.option("--output", required=True, metavar="FILE", help="Ending in .xlsx or .csv.")
def template(kind: str, output: str) -> None:
    """Write a blank sheet to fill in, for a kind of field file."""

    say(*written_message(templates.template(kind, output)).splitlines())
