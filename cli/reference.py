"""params, convert, passes and verify: things to look up."""

from dataclasses import asdict
from typing import Any

import click

from ..engine.errors import InputError
from ..engine.results import Table
from ..engine.scenario.changes import value_text
from ..engine.scenario.effort import complete
from ..engine.scenario.scenario import Scenario
from ..engine.scenario.units import UNITS, Reach
from ..engine.verification import verify as checks
from ..files.scenarios import presets
from ..views.listings import conversion, effort_sentence
from ..views.parameter_help import explanation, matches, parameter_fields
from ..views.text.layout import table_lines
from ..views.verification import verification_lines
from . import options
from .console import progress
from .editing import asked
from .lookup import OneReachCommand
from .options import NUMBER, SHARE
from .output import emit


@click.command(cls=OneReachCommand)
@click.argument("name", metavar="[SCENARIO]", default="LYC_2010_Baseline")
@click.option(
    "--find", "wanted", metavar="TEXT", help="Explain those with this label, key or symbol."
)
@options.running
def params(name: str, wanted: str | None, **given: Any) -> None:
    """List every parameter, with its value and meaning."""

    scenario, unit = asked(name, given).scenario, given["unit"]
    fields = [parameter_fields(scenario, key, unit) for key in matches(wanted or "")]
    if not fields:
        raise InputError(f"No parameter has {wanted!r} in its label, key or symbol.")
    rows = [
        (
            f["key"],
            value_text(scenario, f["key"], unit),
            f["unit"],
            f["label"] + ("" if f["active"] else " (no effect)"),
        )
        for f in fields
    ]
    lines = table_lines(Table(("key", "value", "unit", "label"), rows))
    if wanted:
        lines += [line for f in fields for line in ("", *explanation(scenario, f["key"], unit))]
    emit(given, fields, Table.of(fields), lines)


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("density", type=options.NUMBER)
@click.argument("unit", type=options.choice(UNITS))
@click.option("--ha-per-rkm", metavar="NUMBER", help="Default 6.8, as in Little Yampa Canyon.")
@click.option("--length-rkm", metavar="NUMBER", help="Length of the reach, for fish in the reach.")
@options.output
def convert(
    density: float, unit: str, ha_per_rkm: str | None, length_rkm: str | None, **given: Any
) -> None:
    """Convert a density between ha, rkm and rmi."""

    if unit == "reach" and length_rkm is None:
        raise InputError("Fish in the reach need its length: give --length-rkm.")
    typed = {"reach.ha_per_rkm": ha_per_rkm, "reach.length_rkm": length_rkm}
    reach: Reach = Scenario().with_values({k: v for k, v in typed.items() if v is not None}).reach
    densities = reach.convert(density, unit)
    if length_rkm is None:
        del densities["reach"]
    emit(
        given,
        densities,
        Table.of([densities]),
        [f"{conversion(densities)}, at {reach.ha_per_rkm:g} ha/rkm"],
    )


@click.command()
@click.option("--unmet", is_flag=True, help="As data, give the figures that cannot be met instead.")
@click.option("--all", "every", is_flag=True, help="As data, give every figure, met or not.")
@options.output
def verify(unmet: bool, every: bool, **given: Any) -> None:
    """Recompute the published figures."""

    if unmet and every:
        raise InputError("Give --unmet or --all, not both.")
    with progress() as show:
        found = checks.verify(presets.preset, show)
    fields = [check.fields() for check in found if every or check.known_unmet == unmet]
    emit(given, fields, Table.of(fields), verification_lines(found))
    click.get_current_context().exit(1 if any(check.is_new_miss for check in found) else 0)


@click.command()
@click.option("--capture", type=SHARE, help="Share caught by one pass.")
@click.option("--passes", "number", type=options.PASSES, help="Number of passes.")
@click.option("--rate", type=SHARE, help="Exploitation rate.")
@click.option("--cv", type=NUMBER, help="How much fish differ in catchability.  [default: 0]")
@options.output
def passes(
    capture: float | None, number: float | None, rate: float | None, cv: float | None, **given: Any
) -> None:
    """From two of capture probability, passes and rate, give the third."""

    effort = complete(capture, number, rate, cv=cv or 0)
    fields = {**asdict(effort), "whole_passes": effort.whole_passes}
    emit(given, fields, Table.of([fields]), [effort_sentence(effort)])
