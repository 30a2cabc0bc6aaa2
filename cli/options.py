"""Options that several commands share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import click

from ..engine.errors import InputError
from ..engine.parsing import read_number, read_share, without_unit
from ..engine.scenario.units import UNITS
from ..engine.scenario.what_ifs import READY_MADE
from ..files.tables.parser import Dialect

F = TypeVar("F", bound=Callable[..., Any])

Given = Mapping[str, Any]  # a command's options, by name


class ParsedType(click.ParamType):  # type: ignore[type-arg]
    """A click type whose text is parsed by the function `read`."""

    def __init__(self, name: str, read: Callable[[str], object]) -> None:
        self.name, self.read = name, read

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> object:
        try:
            return self.read(str(value))
        except InputError as fault:
            self.fail(str(fault), param, ctx)


NUMBER = ParsedType("number", read_number)
PASSES = ParsedType("number", lambda text: read_number(without_unit(text, "passes a year")))
SHARE = ParsedType("share", read_share)


def choice(names: Sequence[str]) -> "click.Choice[str]":
    return click.Choice(names, case_sensitive=False)


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    """Combine `decorators` into one, in the order in which they would be written."""

    def decorate(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def flags_of(decorator: Callable[[Any], Any]) -> dict[str, str]:
    """Return the flags that `decorator` adds to a command, by the names of their values."""
    command = click.command("flags")(decorator(lambda: None))
    return {str(each.name): each.opts[0] for each in command.params}


scenario = click.argument("name", metavar="SCENARIO")
scenarios = click.argument("names", metavar="SCENARIO...", nargs=-1, required=True)
editing = together(
    click.option(
        "--as-passes",
        metavar="SPRING[,FALL]",
        help="Turn the rates into passes, given how many they took (fall: 1). Acts before --set.",
    ),
    click.option(
        "--set",
        "values",
        multiple=True,
        metavar="KEY=VALUE",
        help='Change a value; repeatable. In a river, also "REACH:KEY=VALUE" and "A>B=SHARE".',
    ),
    click.option(
        "--schedule",
        "schedules",
        multiple=True,
        metavar="KEY=V1,V2,...",
        help="Values by year. End with hold (the default), repeat or base; KEY=none removes it.",
    ),
    click.option(
        "--range",
        "uncertain",
        multiple=True,
        metavar="KEY=LOW:HIGH",
        help="A range of uncertainty.",
    ),
    click.option(
        "--estimate",
        "estimates",
        multiple=True,
        metavar="YEAR=DENSITY",
        help="A field estimate. Least mm and timing may follow: 2012=9:200:before.",
    ),
    click.option("--record", multiple=True, metavar="NAME.YEAR=VALUE", help="Recorded weather."),
    click.option(
        "--what-if",
        "what_ifs",
        multiple=True,
        metavar="CHANGE[:OPTION=VALUE,...]",
        help=f"{', '.join(READY_MADE)}, as in surge:every=3,year=2027; repeatable.",
    ),
    click.option(
        "--keep-per",
        type=choice(UNITS),
        help="Keep the goal and fish per this unit when --set changes the area. Default: ha.",
    ),
    click.option("--years", metavar="N", help="Years to project."),
    click.option("--replicates", metavar="N", help="How many runs to make."),
    click.option("--seed", metavar="N", help="The random seed."),
)
about = together(
    click.option("--notes", metavar="TEXT", help="Notes to store with it."),
    click.option("--tags", metavar="TAG,TAG", help="Tags to store with it."),
)
unit = click.option("--unit", type=choice(UNITS), default="ha", help="Show fish per this unit.")
output = together(
    click.option(
        "--format",
        "kind",
        type=choice(("table", "csv", "json", "xlsx")),
        help="Default: by the ending of --output, else table.",
    ),
    click.option("--output", metavar="FILE", help="Write to this file."),
)
details = click.option(
    "--details", is_flag=True, help="Also print what was counted, the method and every warning."
)
running = together(editing, unit, output)
reading = together(
    click.option("--encoding", metavar="NAME", help="Code page of a file that is not UTF-8."),
    click.option("--decimal", type=click.Choice((".", ",")), help="The file's decimal mark."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
)


def dialect(given: Given) -> Dialect:
    return Dialect(given["encoding"], given["decimal"], given["sheet"])
