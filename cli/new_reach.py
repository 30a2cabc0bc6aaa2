"""new: a scenario for the user's own reach."""

import click

COMMANDS: list[click.Command] = []
