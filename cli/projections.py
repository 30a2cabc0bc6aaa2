"""p0 and pmg."""

from typing import Any

import click

from ..catalogue.charts import VIEWS
from ..engine.errors import InputError
from ..engine.model.inputs import refuse_river
from ..engine.projections.levels import Decrement
from ..engine.projections.p0 import p0 as run_p0
from ..engine.projections.pmg import pmg as run_pmg
from ..engine.scenario.changes import changes
from ..engine.scenario.river import River
from ..engine.scenario.scenario import Scenario, split_address
from . import options
from .console import progress, remark
from .editing import asked
from .options import Given
from .output import with_print
from .results import chart_option, emit_result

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


def _decrement(scenario: Scenario, given: Given) -> Decrement | None:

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
@options.scenario
@_projecting
@chart_option("p0", "decrement", "")
def p0(name: str, **flags: Any) -> None:
    """Project to zero: density in every year."""

    given = with_print(flags)
    found = asked(name, given)
    decrement = _decrement(found.scenario, given)
    if given["chart"] and VIEWS[given["chart"]].run == ("p0" if decrement else "decrement"):
        raise InputError(
            f"The chart {given['chart']} is for a run {'without' if decrement else 'with'} "
            "--decrement."
        )
    if given["chart"] and not VIEWS[given["chart"]].of_river:
        refuse_river(found.scenario, f"The chart {given['chart']}")
    with progress() as show:
        result = run_p0(found.scenario, decrement, progress=show)
    undecremented = ["density", "reaches"] if isinstance(found.scenario, River) else ["density"]
    emit_result(given, result, ["decrement"] if decrement else undecremented, found.saved)


@click.command()
@options.scenario
@_projecting
@chart_option("pmg")
def pmg(name: str, **flags: Any) -> None:
    """Project to the management goal at each exploitation rate."""

    given = with_print(flags)
    found = asked(name, given)
    changed = (
        split_address(c.key)[1].removeprefix("schedules.")
        for c in changes(found.saved, found.scenario)
    )
    if any(key.startswith(("ages.exploitation", "effort.")) for key in changed):
        remark("PMG replaces rates by age and effort with its own, so that change does nothing.")
    with progress() as show:
        result = run_pmg(found.scenario, _decrement(found.scenario, given), progress=show)
    emit_result(given, result, ["goal"], found.saved)
