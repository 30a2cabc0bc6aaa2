"""compare, uncertainty, solve, sensitivity, growth and optimize."""

from typing import TYPE_CHECKING, Any

import click

from ..engine.errors import InputError
from . import options
from .library import store
from .options import NUMBER, SHARE
from .output import check_output, emit_result, progress, remark

if TYPE_CHECKING:
    from ..engine.scenario.scenario import Scenario

_scenario = click.argument("name", metavar="SCENARIO")
_plans = click.argument("names", metavar="SCENARIO...", nargs=-1, required=True)
_capture = click.option(
    "--capture", type=SHARE, default=0.1, show_default=True, help="Share caught by one pass."
)


def _edited_plans(names: tuple[str, ...], given: dict[str, Any]) -> list["Scenario"]:
    from ..files.scenarios.formats import members_of

    check_output(given, *names)
    return [
        options.edited(plan, given) for plan in members_of([options.find(n).subject for n in names])
    ]


def _typed(name: str, scenario: "Scenario", given: dict[str, Any]) -> int | None:
    """The years or replicates, if the command line set them; else the analysis chooses."""
    key = f"simulation.{name}"
    typed = given[name] or any(key in text.lower() for text in given["values"])
    return scenario[key] if typed else None


@click.command()
@_plans
@options.running
@options.chart("compare")
def compare(names: tuple[str, ...], **given: Any) -> None:
    """Run scenarios or a set under the same weather."""
    from ..engine.analyses.compare import compare

    with progress() as show:
        result = compare(_edited_plans(names, given), progress=show)
    emit_result(given, result, ["compare"])


@click.command()
@_plans
@options.running
def uncertainty(names: tuple[str, ...], **given: Any) -> None:
    """Sample the ranges of uncertain parameters (--range)."""
    from ..engine.analyses.uncertainty import uncertainty

    plans = _edited_plans(names, given)
    with progress() as show:
        result = uncertainty(plans, replicates=_typed("replicates", plans[0], given), progress=show)
    emit_result(given, result, ["uncertainty"])


@click.command()
@_scenario
@click.option(
    "--key",
    required=True,
    metavar="KEY",
    help="ages.exploitation means one rate for all exploited ages.",
)
@click.option(
    "--within", required=True, type=int, metavar="YEARS", help="Counting the start as year 1."
)
@click.option(
    "--confidence", type=SHARE, default=0.9, show_default=True, help="Share of replicates."
)
@click.option("--low", metavar="VALUE", help="The lowest value to try.")
@click.option("--high", metavar="VALUE", help="The highest value to try.")
@_capture
@options.running
def solve(name: str, key: str, within: int, confidence: float, **given: Any) -> None:
    """Find the value that reaches the goal in time."""
    from ..engine.analyses.solve import solve

    asked = options.asked(name, given)
    if _typed("years", asked.scenario, given) not in (None, within):
        remark("Solve runs for the years given by --within, so --years does nothing.")
    search = {option: given[option] for option in ("low", "high", "capture")}
    with progress() as show:
        replicates = _typed("replicates", asked.scenario, given)
        result = solve(
            asked.scenario, key, within, confidence, **search, replicates=replicates, progress=show
        )
    emit_result(given, result, ["solve"], asked.saved)


@click.command()
@_scenario
@click.option(
    "--ranges",
    "over",
    type=options.choice(("percent", "report", "uncertainty")),
    help="percent (the default); report, for Breton's Table 3; or uncertainty, for each --range.",
)
@click.option("--percent", type=NUMBER, help="How far each value moves; default 20.")
@options.running
def sensitivity(name: str, over: str | None, percent: float | None, **given: Any) -> None:
    """Rank the parameters by their effect on mean density."""
    from ..engine.analyses.sensitivity import sensitivity

    asked = options.asked(name, given)
    over = over or ("uncertainty" if given["ranges"] else "percent")
    if (percent is not None and over != "percent") or (given["ranges"] and over != "uncertainty"):
        raise InputError(
            "--percent goes with --ranges percent, and --range with --ranges uncertainty."
        )
    with progress() as show:
        result = sensitivity(
            asked.scenario, over, 20 if percent is None else percent, progress=show
        )
    emit_result(given, result, ["sensitivity"], asked.saved)


@click.command()
@_scenario
@options.running
@options.chart("growth")
def growth(name: str, **given: Any) -> None:
    """Lambda, elasticities, and the rate that collapses the population."""
    from ..engine.analyses.growth import growth

    asked = options.asked(name, given)
    with progress() as show:
        result = growth(asked.scenario, progress=show)
    emit_result(given, result, ["growth", "long-run"], asked.saved)


@click.command()
@_scenario
@click.option("--passes", type=int, default=180, show_default=True, help="The whole budget.")
@click.option("--max-per-year", type=int, default=10, show_default=True, help="Spring plus fall.")
@_capture
@click.option(
    "--objective",
    default="final_biomass",
    show_default=True,
    metavar="NAME",
    help="final_biomass, mean_biomass, final_density or mean_density.",
)
@click.option("--save", metavar="NAME", help="Save the plan as a scenario.")
@options.running
@options.chart("optimize")
def optimize(
    name: str, passes: int, max_per_year: int, capture: float, objective: str, **given: Any
) -> None:
    """Spread a budget of passes over --years (default 20)."""
    from ..engine.analyses.optimize import Budget, optimize

    asked = options.asked(name, given)
    years = _typed("years", asked.scenario, given) or 20
    budget = Budget(passes, max_per_year, capture, years, objective.lower().replace("-", "_"))
    with progress() as show:
        result = optimize(
            asked.scenario,
            budget,
            replicates=_typed("replicates", asked.scenario, given),
            progress=show,
        )
    if given["save"] is not None:
        store(result.plan_scenario.described(given["save"]), asked.saved.name)
    emit_result(given, result, ["plan"], asked.saved)
