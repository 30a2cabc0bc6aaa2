"""Optimise."""

from typing import Annotated

from ...engine.analyses import optimize as engine
from ...engine.progress import Progress, quiet
from ...engine.reading import read_whole
from ...engine.scenario.scenario import Scenario
from ...views.analyses import optimize as views
from ..common import Capture, Replicates
from ..declaration import Analysis, NamedView
from ..options import Option

_PASSES = Option("Passes in all", "The whole budget.", read_whole, "N")
_MAX_PER_YEAR = Option("Most in a year", "Spring plus fall.", read_whole, "N")
_YEARS = Option("Years", "Years that the plan covers.", read_whole, setting="simulation.years")
_OBJECTIVE = Option(
    "Minimise",
    "What to make least.",
    choices={objective: objective.replace("_", " ") for objective in engine.OBJECTIVES},
)


def optimize(
    scenario: Scenario,
    *,
    passes: Annotated[int, _PASSES] = 180,
    max_per_year: Annotated[int, _MAX_PER_YEAR] = 10,
    capture: Capture = 0.1,
    years: Annotated[int, _YEARS] = 20,
    objective: Annotated[str, _OBJECTIVE] = "final_biomass",
    replicates: Replicates = None,
    progress: Progress = quiet,
) -> engine.Optimum:
    """Spread a budget of passes over --years (default 20)."""
    budget = engine.Budget(passes, max_per_year, capture, years, objective)
    return engine.optimize(scenario, budget, replicates=replicates, progress=progress)


ANALYSIS = Analysis(
    optimize,
    title="Optimise",
    question="when should a budget of passes be spent?",
    key="o",
    place=50,
    intro=(
        "The passes replace this scenario's removal: spring on its exploited ages, fall on age 0."
    ),
    afterwards="w saves the plan as a scenario, n shows its outcome.",
    plan=lambda result: result.plan_scenario,
    views=(
        NamedView("plan", "Optimise: the plan", views.plan),
        NamedView("plan-outcome", "Optimise: the outcome", views.plan_outcome),
    ),
)
