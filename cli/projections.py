"""p0, pmg, params, convert and verify."""

from typing import TYPE_CHECKING, Any

import click

from ..engine.errors import InputError
from ..engine.scenario.units import UNITS, Reach
from . import options
from .output import emit, emit_result, progress, remark

if TYPE_CHECKING:
    from ..engine.projections.levels import Decrement
    from ..engine.scenario.scenario import Scenario

_scenario = click.argument("name", metavar="SCENARIO")
_projecting = options.together(
    click.option(
        "--decrement", metavar="KEY", help="Repeat the run at several values of this key."
    ),
    click.option("--by", metavar="PERCENT", help="Step down by this; default 25."),
    click.option("--down-to", metavar="PERCENT", help="Stop at this; default 0."),
    click.option(
        "--values", "levels", metavar="LIST", help="V1,V2,... or FIRST:LAST:STEP instead."
    ),
    options.running,
    click.option(
        "--all-replicates", is_flag=True, help="Export every replicate, not the averages."
    ),
)


def _decrement(scenario: "Scenario", given: dict[str, Any]) -> "Decrement | None":
    from ..engine.projections.levels import Decrement

    stepped = given["by"] is not None or given["down_to"] is not None
    listed = given["levels"] is not None
    if stepped and listed:
        raise InputError("Give --values, or --by and --down-to, but not both.")
    if given["decrement"] is None and not scenario["decrement.enabled"]:
        if stepped or listed:
            raise InputError("--by, --down-to and --values need --decrement KEY.")
        return None
    key, by, down_to = (
        scenario[f"decrement.{name}"] if given[option] is None else given[option]
        for name, option in (("key", "decrement"), ("by", "by"), ("down_to", "down_to"))
    )
    return Decrement(key, by, down_to, given["levels"])


@click.command()
@_scenario
@_projecting
@options.chart("p0", "decrement", "")
def p0(name: str, **given: Any) -> None:
    """Project to zero: density in every year."""
    from ..engine.projections.p0 import p0
    from ..views.catalogue import VIEWS

    asked = options.asked(name, given)
    decrement = _decrement(asked.scenario, given)
    if given["chart"] and VIEWS[given["chart"]].run == ("p0" if decrement else "decrement"):
        raise InputError(
            f"The chart {given['chart']} is for a run {'without' if decrement else 'with'} "
            "--decrement."
        )
    with progress() as show:
        result = p0(asked.scenario, decrement, progress=show)
    emit_result(given, result, ["decrement" if decrement else "density"], asked.saved)


@click.command()
@_scenario
@_projecting
@options.chart("pmg")
def pmg(name: str, **given: Any) -> None:
    """Project to the management goal at each exploitation rate."""
    from ..engine.projections.pmg import pmg
    from ..engine.scenario.changes import changes

    asked = options.asked(name, given)
    changed = (c.key.removeprefix("schedules.") for c in changes(asked.saved, asked.scenario))
    if any(key.startswith(("ages.exploitation", "effort.")) for key in changed):
        remark("PMG replaces rates by age and effort with its own, so that change does nothing.")
    with progress() as show:
        result = pmg(asked.scenario, _decrement(asked.scenario, given), progress=show)
    emit_result(given, result, ["goal"], asked.saved)


@click.command()
@click.argument("name", metavar="[SCENARIO]", default="LYC_2010_Baseline")
@click.option(
    "--find", "wanted", metavar="TEXT", help="Explain those with this label, key or symbol."
)
@options.running
def params(name: str, wanted: str | None, **given: Any) -> None:
    """List every parameter, with its value and meaning."""
    from ..engine.results import Table
    from ..engine.scenario.changes import value_text
    from ..views.explain import explanation, matches, parameter_fields
    from ..views.text.tables import table_lines

    scenario, unit = options.asked(name, given).scenario, given["unit"]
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
    from ..engine.results import Table
    from ..engine.scenario.scenario import Scenario
    from ..views.listings import conversion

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
@options.output
def verify(unmet: bool, **given: Any) -> None:
    """Recompute the published figures."""
    from ..engine.results import Table
    from ..engine.verification import checks as verification
    from ..files.scenarios.presets import preset
    from ..views.listings import verification_lines

    with progress() as show:
        checks, others = verification.verify(preset, show)
    fields = [check.fields() for check in (others if unmet else checks)]
    emit(given, fields, Table.of(fields), verification_lines(checks, others))
    click.get_current_context().exit(0 if all(check.ok for check in checks) else 1)
