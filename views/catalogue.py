"""Every view, by the name that --chart takes. Light to import: a view loads when it is built."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ..engine.results import Result
    from .view import Context, View


class Listed(NamedTuple):
    title: str
    run: str  # the run whose result it shows, or '' if it needs none
    builder: str

    def build(self, result: "Result | None", context: "Context") -> "View":
        module, function = self.builder.rsplit(".", 1)
        view: View = getattr(import_module(f".{module}", __package__), function)(result, context)
        return view


VIEWS = {
    "density": Listed("Density", "p0", "projections.density"),
    "lambda": Listed("Lambda by year", "p0", "projections.growth_rate"),
    "recruits": Listed("Fall and spring recruits", "p0", "stages.recruits"),
    "breeders": Listed("Breeder stock", "p0", "stages.breeders"),
    "ages": Listed("Density by age", "p0", "stages.ages"),
    "removed": Listed("Fish removed", "p0", "stages.removed"),
    "biomass": Listed("Biomass", "p0", "stages.biomass"),
    "kept": Listed("Kept projections", "", "curves.kept"),
    "goal": Listed("PMG: years to goal", "pmg", "projections.goal"),
    "goal-share": Listed("PMG: share reaching the goal", "pmg", "projections.goal_share"),
    "decrement": Listed("Decrement: density by year", "decrement", "projections.decrement"),
    "response": Listed("Decrement: mean density", "decrement", "projections.response"),
    "stock-recruitment": Listed("Stock-recruitment curve", "", "curves.stock_recruitment"),
    "length-weight": Listed("Length-weight curve", "", "curves.length_weight"),
    "logit": Listed("Logit winter survival", "", "curves.logit"),
    "check-flow": Listed("Diagnostic: June flow", "p0", "stages.flow_check"),
    "check-depensation": Listed("Diagnostic: depensation", "p0", "stages.depensation_check"),
    "check-error": Listed("Diagnostic: random variation", "p0", "stages.error_check"),
    "check-stock": Listed("Diagnostic: stock and recruits", "p0", "stages.stock_check"),
    "compare": Listed("Compare: density", "compare", "analyses.compare.compare"),
    "compare-goal": Listed(
        "Compare: chance of the goal", "compare", "analyses.compare.compare_goal"
    ),
    "solve": Listed("Solve", "solve", "analyses.solve.solve"),
    "sensitivity": Listed("Sensitivity", "sensitivity", "analyses.sensitivity.sensitivity"),
    "uncertainty": Listed("Uncertainty", "uncertainty", "analyses.uncertainty.uncertainty"),
    "growth": Listed("Growth: lambda and elasticities", "growth", "analyses.growth.growth"),
    "long-run": Listed("Growth: long-run density", "growth", "analyses.growth.long_run"),
    "plan": Listed("Optimise: the plan", "optimize", "analyses.optimize.plan"),
    "plan-outcome": Listed("Optimise: the outcome", "optimize", "analyses.optimize.plan_outcome"),
}


def views_of(*runs: str) -> list[str]:
    return [name for name, listed in VIEWS.items() if listed.run in runs]
