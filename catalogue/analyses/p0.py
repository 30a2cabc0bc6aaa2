"""P0, the projection to zero, with the charts of its decrement and the curves that need no run."""

from collections.abc import Callable
from typing import Any

from ...engine.progress import Progress, quiet
from ...engine.projections import p0 as engine
from ...engine.scenario.river import River
from ...engine.scenario.scenario import Scenario
from ...views import curves
from ...views.curves import stock_recruitment
from ...views.projections import decrement, prey, stages
from ...views.projections.p0 import density, growth_rate, reaches
from ...views.view import Context, View
from ...views.wording import of_one_reach
from ..common_options import By, DecrementKey, DownTo, Levels, decrement_of
from ..declaration import Analysis, NamedView, recorded


@recorded
def p0(
    scenario: Scenario,
    *,
    decrement: DecrementKey = None,
    by: By = None,
    down_to: DownTo = None,
    levels: Levels = None,
    progress: Progress = quiet,
) -> engine.P0Result:
    """Project to zero: density in every year."""
    steps = decrement_of(scenario, decrement, by, down_to, levels)
    return engine.p0(scenario, steps, progress=progress)


def _one_reach(
    name: str, title: str, build: Callable[[Any, Context], View], run: str = "p0"
) -> NamedView[Any]:
    def build_or_explain(result: Any, context: Context) -> View:
        scenario = result.scenario if result else context.scenario
        return of_one_reach(scenario) if isinstance(scenario, River) else build(result, context)

    return NamedView(name, title, build_or_explain, run=run, of_river=False)


_CHARTS: tuple[NamedView[Any], ...] = (
    NamedView("density", "Density", density),
    NamedView("lambda", "Lambda by year", growth_rate),
    NamedView("recruits", "Fall and spring recruits", stages.recruits),
    NamedView("breeders", "Breeder stock", stages.breeders),
    NamedView("ages", "Density by age", stages.ages),
    NamedView("removed", "Fish removed", stages.removed),
    NamedView("biomass", "Biomass", stages.biomass),
    NamedView("prey", "Prey eaten", prey.prey),
    NamedView("kept", "Kept projections", curves.kept, run=""),
    NamedView("decrement", "Decrement: density by year", decrement.decrement, run="decrement"),
    NamedView("response", "Decrement: mean density", decrement.response, run="decrement"),
    _one_reach("stock-recruitment", "Stock-recruitment curve", stock_recruitment, run=""),
    _one_reach("length-weight", "Length-weight curve", curves.length_weight, run=""),
    _one_reach("logit", "Logit winter survival", curves.logit, run=""),
    _one_reach("check-flow", "Diagnostic: June flow", stages.flow_check),
    _one_reach("check-depensation", "Diagnostic: depensation", stages.depensation_check),
    _one_reach("check-error", "Diagnostic: random variation", stages.error_check),
    _one_reach("check-stock", "Diagnostic: stock and recruits", stages.stock_check),
    NamedView("reaches", "Reaches against their goals", reaches, printed=True, of_reach=False),
)

ANALYSIS = Analysis(
    p0,
    title="Projection",
    question="how many bass will there be?",
    key="r",
    in_menu=False,
    place=0,
    views=_CHARTS,
)
