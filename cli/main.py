"""The `smallmouth` command: it opens the app, or runs one of the commands."""

import gc
import os
import signal
import sys
from pathlib import Path
from types import FrameType

import click

from ..engine.errors import InputError
from ..engine.text import one_line
from ..engine.version import VERSION
from .commands import command_named
from .console import say

OVERVIEW = Path(__file__).with_name("overview.txt")  # docs/generate.py writes it


def _remember(context: click.Context, option: click.Parameter, value: object) -> None:
    if value:
        context.meta[option.name or ""] = value


# These work both before and after the name of a command.
_EVERYWHERE: list[click.Parameter] = [
    click.Option(
        ["--library"],
        metavar="FILE",
        help="The scenario library to use.",
        expose_value=False,
        callback=_remember,
    ),
    click.Option(
        ["--ascii"],
        is_flag=True,
        help="Write only 7-bit characters.",
        expose_value=False,
        callback=_remember,
    ),
]


class _LateCommands(click.Group):
    """Imports a command when it is asked for, so that --help and the app wait for none."""

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands and (command := command_named(cmd_name)):
            command.params += [each for each in _EVERYWHERE if each not in command.params]
            self.add_command(command)
        return super().get_command(ctx, cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        formatter.write("\n" + OVERVIEW.read_text("utf-8"))


@click.group(
    cls=_LateCommands,
    params=list(_EVERYWHERE),
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="smallmouth")
@click.pass_context
def cli(context: click.Context) -> None:
    """Plan the removal of smallmouth bass. With no command, open the app.

    A SCENARIO is a preset (see `smallmouth list`), a name in your library, or a file.
    """
    if context.invoked_subcommand is None and (open_app := cli.get_command(context, "open")):
        context.invoke(open_app)


def run(arguments: list[str] | None = None) -> int:
    """Run a command. Return 2 for a user's error, 1 for a failed check and 70 for a bug."""
    try:
        # On Windows, click would expand the * and $ in a name or a note.
        status = cli.main(arguments, "smallmouth", standalone_mode=False, windows_expand_args=False)
        return int(status or 0)
    except (InputError, OSError) as fault:
        say(f"Error: {fault}", err=True)
    except click.ClickException as fault:
        context = fault.ctx if isinstance(fault, click.UsageError) else None
        command = context.command_path if context else "smallmouth"
        say(f"Error: {fault.format_message()}", f"See '{command} --help'.", err=True)
    except click.Abort:
        say("Stopped.", err=True)
        return 130
    except MemoryError:
        say("Error: there is not enough memory. Ask for fewer runs, years or levels.", err=True)
    except Exception as fault:
        if os.environ.get("SMALLMOUTH_DEBUG"):
            raise
        say(f"Error: smallmouth itself went wrong ({one_line(repr(fault))}).", err=True)
        say("Set SMALLMOUTH_DEBUG=1 to see where.", err=True)
        return 70
    return 2


def _unwind(number: int, frame: FrameType | None) -> None:
    """Leave by an exception, so that a half-written file is taken away."""
    sys.exit(128 + number)


def main() -> None:
    # sqlite-utils imports pandas if it can. No command uses it, and it would cost half a second.
    sys.modules.setdefault("pandas", None)  # type: ignore[arg-type]
    # The matrices are small, so these threads would only spin, and take cores from ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and no garbage, and the usual threshold is 700.
    gc.set_threshold(400_000)
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:  # nohup has SIGHUP ignored
            signal.signal(number, _unwind)
    status = run()
    gc.freeze()  # or Python would search all that it has loaded for garbage, just to exit
    sys.exit(status)
