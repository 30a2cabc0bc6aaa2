"""Words for the person at the terminal: messages, remarks and progress."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import click

from ..engine.progress import Progress
from ..engine.text import printable
from ..views.text.palette import Capabilities, to_ascii


def ascii_asked() -> bool:
    context = click.get_current_context(silent=True)
    return bool(context.meta.get("ascii")) if context else "--ascii" in sys.argv


def capabilities() -> Capabilities:
    return Capabilities.of_terminal(ascii_asked())


def say(*lines: str, err: bool = False) -> None:
    """Print `lines` with control characters spelled out, to stderr if `err`."""
    seven_bits = capabilities().ascii
    for line in map(printable, lines):
        click.echo(to_ascii(line) if seven_bits else line, err=err)


def remark(*notes: str) -> None:
    """Print `notes` to stderr."""
    say(*(f"Note: {note}" for note in notes), err=True)


@contextmanager
def progress() -> Iterator[Progress]:
    """Yield a progress callback, which shows on a terminal once the work has taken a second."""
    started = shown = time.monotonic()

    def show(done: float) -> None:
        nonlocal shown
        now = time.monotonic()
        if done and now - started > 1 and now - shown > 0.25 and sys.stderr.isatty():
            shown = now
            left = (now - started) * (1 - done) / done
            click.echo(f"\r{done:4.0%} done, about {left:.0f} s left   ", err=True, nl=False)

    try:
        yield show
    finally:
        if shown != started:
            click.echo("\r" + " " * 40 + "\r", err=True, nl=False)
