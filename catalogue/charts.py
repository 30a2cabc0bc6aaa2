"""Every chart, by the name that --chart takes."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..engine.projections.p0 import P0Result
from ..engine.projections.pmg import PMGResult
from ..engine.results import Result
from ..engine.scenario.river import River
from ..engine.scenario.scenario import Scenario
from ..views import curves, prey, stages
from ..views.projections import decrement, density, pmg, reaches
from ..views.river_words import of_one_reach
from ..views.stock_recruitment import stock_recruitment
from ..views.view import Context, View
from .analyses import ANALYSES


class Listed(NamedTuple):
    title: str
    run: str  # 'p0', 'pmg', 'decrement', the name of an analysis, or '' if it needs no result
    build: Callable[[Any, Context], View]
    of_reach: bool = True  # whether a scenario has this chart
    of_river: bool = True

    def suits(self, scenario: Scenario) -> bool:
        return self.of_river if isinstance(scenario, River) else self.of_reach


def _one_reach(listed: Listed) -> Listed:
    def build(result: Any, context: Context) -> View:
        scenario = result.scenario if result else context.scenario
        if isinstance(scenario, River):
            return of_one_reach(scenario)
        return listed.build(result, context)

    return listed._replace(build=build, of_river=False)


def _p0(title: str, build: Callable[[P0Result, Context], View]) -> Listed:
    return Listed(title, "p0", build)


def _decrement(title: str, build: Callable[[P0Result, Context], View]) -> Listed:
    return Listed(title, "decrement", build)


def _pmg(title: str, build: Callable[[PMGResult, Context], View]) -> Listed:
    return Listed(title, "pmg", build)


def _no_run(title: str, build: Callable[[None, Context], View]) -> Listed:
    return Listed(title, "", build)


VIEWS = {
    "density": _p0("Density", density.density),
    "lambda": _p0("Lambda by year", density.growth_rate),
    "recruits": _p0("Fall and spring recruits", stages.recruits),
    "breeders": _p0("Breeder stock", stages.breeders),
    "ages": _p0("Density by age", stages.ages),
    "removed": _p0("Fish removed", stages.removed),
    "biomass": _p0("Biomass", stages.biomass),
    "prey": _p0("Prey eaten", prey.prey),
    "kept": _no_run("Kept projections", curves.kept),
    "goal": _pmg("Project to goal (PMG): years", pmg.goal),
    "goal-share": _pmg("Project to goal (PMG): chance", pmg.goal_share),
    "decrement": _decrement("Decrement: density by year", decrement.decrement),
    "response": _decrement("Decrement: mean density", decrement.response),
    "stock-recruitment": _one_reach(_no_run("Stock-recruitment curve", stock_recruitment)),
    "length-weight": _one_reach(_no_run("Length-weight curve", curves.length_weight)),
    "logit": _one_reach(_no_run("Logit winter survival", curves.logit)),
    "check-flow": _one_reach(_p0("Diagnostic: June flow", stages.flow_check)),
    "check-depensation": _one_reach(_p0("Diagnostic: depensation", stages.depensation_check)),
    "check-error": _one_reach(_p0("Diagnostic: random variation", stages.error_check)),
    "check-stock": _one_reach(_p0("Diagnostic: stock and recruits", stages.stock_check)),
    "reaches": Listed("Reaches against their goals", "p0", reaches.reaches, of_reach=False),
    **{
        view.name: Listed(view.title, analysis.name, view.build)
        for analysis in ANALYSES.values()
        for view in analysis.views
    },
}


def views_of(*runs: str) -> list[str]:
    return [name for name, listed in VIEWS.items() if listed.run in runs]


def run_of(result: Result) -> str:
    """The run that gives such a result, as `Listed.run` names it."""
    if isinstance(result, P0Result):
        return "decrement" if result.key else "p0"
    if isinstance(result, PMGResult):
        return "pmg"
    made_by = (name for name, each in ANALYSES.items() if isinstance(result, each.result_type))
    return next(made_by, "")
