"""The `smallmouth` command: it opens the app, or runs one of the commands."""

import os
import sys
from types import ModuleType

import click

from ..engine.errors import InputError
from ..engine.text import one_line
from ..engine.version import VERSION
from . import analyses, field_data, kept, library, options, projections, scenario_files
from .output import capabilities, say

_SECTIONS = {
    "Projections": (projections, kept),
    "Analyses": (analyses,),
    "Library": (library, scenario_files),
    "Field data": (field_data,),
}


def _commands_in(modules: tuple[ModuleType, ...]) -> list[click.Command]:
    return [c for module in modules for c in vars(module).values() if isinstance(c, click.Command)]


class _Sections(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections = {title: _commands_in(modules) for title, modules in _SECTIONS.items()}
        for title, commands in {"App": [open_app], **sections}.items():
            with formatter.section(title):
                formatter.write_dl([(f"{c.name:11}", c.get_short_help_str(90)) for c in commands])


@click.group(
    cls=_Sections,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="smallmouth")
@click.pass_context
def cli(context: click.Context) -> None:
    """Plan the removal of smallmouth bass. With no command, open the app.

    A SCENARIO is a preset (see `smallmouth list`), a name in your library, or a file.
    """
    if context.invoked_subcommand is None:
        context.invoke(open_app)


@cli.command("open")
@click.argument("name", metavar="[SCENARIO]", default="LYC_2010_Baseline")
@options.unit
def open_app(name: str, unit: str) -> None:
    """Open the app on a scenario."""
    found = options.find(name)
    scenario = found.scenario
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            "The app needs a terminal (with ssh, add -t). For the commands, see --help."
        )
    from ..tui.app import Workbench
    from ..tui.session import Session

    session = Session(scenario, found.entry, unit)
    status = Workbench(session, options.library_path(), capabilities()).start()
    click.get_current_context().exit(status)


for modules in _SECTIONS.values():
    for command in _commands_in(modules):
        cli.add_command(command)
for command in (cli, *cli.commands.values()):
    command.params += options.everywhere()


def run(arguments: list[str] | None = None) -> int:
    """The exit status: 2 for a mistake in what was asked, 1 for a failed check, 70 for our own."""
    try:
        return int(cli.main(arguments, "smallmouth", standalone_mode=False) or 0)
    except InputError as fault:
        say(f"Error: {fault}", err=True)
    except click.ClickException as fault:
        path = (
            fault.ctx.command_path
            if isinstance(fault, click.UsageError) and fault.ctx
            else "smallmouth"
        )
        say(f"Error: {fault.format_message()}", f"See '{path} --help'.", err=True)
    except click.Abort:
        say("Stopped.", err=True)
        return 130
    except MemoryError:
        say("Error: there is not enough memory. Run fewer replicates, years or levels.", err=True)
    except OSError as fault:
        say(f"Error: {fault}", err=True)
    except Exception as fault:
        if os.environ.get("SMALLMOUTH_DEBUG"):
            raise
        say(f"Error: smallmouth itself went wrong ({one_line(repr(fault))}).", err=True)
        say("Set SMALLMOUTH_DEBUG=1 to see where.", err=True)
        return 70
    return 2


def main() -> None:
    # sqlite-utils imports pandas if it can. No command uses it, and it would cost half a second.
    sys.modules.setdefault("pandas", None)  # type: ignore[arg-type]
    sys.exit(run())
