"""report: one page for a reader."""

import click

COMMANDS: list[click.Command] = []
