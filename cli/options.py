"""Options that several commands share, and the scenario that they describe."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ..engine.errors import InputError
from ..engine.reading import read_number, read_share
from ..engine.scenario.units import UNITS
from ..engine.text import quoted
from ..views.catalogue import views_of
from .output import check_output, remark

if TYPE_CHECKING:
    from ..db.library import Library
    from ..db.sources import Found
    from ..engine.scenario.scenario import Scenario
    from ..files.tables.reading import Dialect

F = TypeVar("F", bound=Callable[..., Any])


def _remember(context: click.Context, option: click.Parameter, value: object) -> None:
    if value:
        context.meta[option.name or ""] = value


def everywhere() -> list[click.Parameter]:
    """Options that work both before and after the name of a command."""
    shared: dict[str, Any] = {"expose_value": False, "callback": _remember}
    return [
        click.Option(["--library"], metavar="FILE", help="The scenario library to use.", **shared),
        click.Option(["--ascii"], is_flag=True, help="Write only 7-bit characters.", **shared),
    ]


def library_path() -> Path:
    from ..db import places

    return places.library_path(click.get_current_context().meta.get("library"))


def open_library() -> "Library":
    from ..db.library import Library

    return Library(library_path())


class Typed(click.ParamType):  # type: ignore[type-arg]
    """A number as people type it, and never NaN."""

    def __init__(self, name: str, read: Callable[[str], float]) -> None:
        self.name, self.read = name, read

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        try:
            return self.read(str(value))
        except InputError as fault:
            self.fail(str(fault), param, ctx)


NUMBER = Typed("number", read_number)
FISH = Typed("number", lambda text: read_number(text, "."))  # 1,283 fish is never a fraction
SHARE = Typed("share", read_share)


def choice(names: Sequence[str]) -> "click.Choice[str]":
    return click.Choice(names, case_sensitive=False)


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


editing = together(
    click.option(
        "--set", "values", multiple=True, metavar="KEY=VALUE", help="Change a value; repeatable."
    ),
    click.option(
        "--schedule",
        "schedules",
        multiple=True,
        metavar="KEY=V1,V2,...",
        help="Values by year. End with hold (the default), repeat or base; KEY=none removes it.",
    ),
    click.option(
        "--range", "ranges", multiple=True, metavar="KEY=LOW:HIGH", help="A range of uncertainty."
    ),
    click.option(
        "--estimate", "estimates", multiple=True, metavar="YEAR=DENSITY", help="A field estimate."
    ),
    click.option("--years", metavar="N", help="Years to project."),
    click.option("--replicates", metavar="N", help="Replicates to run."),
    click.option("--seed", metavar="N", help="The random seed."),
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
running = together(editing, unit, output)
reading = together(
    click.option("--encoding", metavar="NAME", help="Code page of a file that is not UTF-8."),
    click.option("--decimal", type=click.Choice((".", ",")), help="The file's decimal mark."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
)


def chart(*runs: str) -> Callable[[F], F]:
    names = [name for name in views_of(*runs) if name != "kept"]
    return click.option(
        "--chart", type=choice(names), metavar="NAME", help=f"One of {', '.join(names)}."
    )


def dialect(options: dict[str, Any]) -> "Dialect":
    from ..files.tables.reading import Dialect

    return Dialect(options["encoding"], options["decimal"], options["sheet"])


def find(name: str) -> "Found":
    from ..db import sources

    found = sources.find(name, library_path())
    remark(*found.notes)
    return found


def _pairs(options: dict[str, Any], name: str, flag: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in options.get(name, ()):
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{flag} takes KEY=VALUE, with no spaces, not {quoted(text)}.")
        pairs.pop(key.strip(), None)  # the last one given counts, and comes last
        pairs[key.strip()] = value
    return pairs


def _or_none(text: str) -> str | None:
    return None if text.strip().casefold() == "none" else text


def edited(scenario: "Scenario", options: dict[str, Any]) -> "Scenario":
    """The scenario with the changes that the options ask for."""
    from ..engine.parameters import expand

    values, schedules = (
        _pairs(options, "values", "--set"),
        _pairs(options, "schedules", "--schedule"),
    )
    counts = {
        f"simulation.{n}": options[n]
        for n in ("years", "replicates", "seed")
        if options.get(n) is not None
    }
    scenario = scenario.with_values(values | counts)
    for key, text in schedules.items():
        scenario = scenario.with_schedule(key, _or_none(text))
    for key, text in _pairs(options, "ranges", "--range").items():
        scenario = scenario.with_uncertainty(
            key, text.split(":") if _or_none(text) is not None else None
        )
    estimates = {str(year): value for year, value in scenario.estimates.items()}
    typed = estimates | _pairs(options, "estimates", "--estimate")
    scenario = scenario.with_estimates(
        {y: v for y, v in typed.items() if _or_none(str(v)) is not None}
    )
    for keys, why in ((values, scenario.no_effect), (schedules, scenario.unused)):
        for key in keys:
            if all(reasons := [why(single) for single in expand(key)]):
                remark(f"{key} has no effect, because {reasons[0]}.")
    return scenario


@dataclass(frozen=True)
class Asked:
    """A scenario as it is stored, and as the options have changed it."""

    saved: "Scenario"
    scenario: "Scenario"


def asked(name: str, options: dict[str, Any]) -> Asked:
    if "kind" in options:
        check_output(options, name)
    saved = find(name).scenario
    return Asked(saved, edited(saved, options))
