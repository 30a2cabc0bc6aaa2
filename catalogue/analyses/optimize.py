"""Optimise."""

from typing import Annotated

from ...engine.analyses import optimize as engine
from ...engine.analyses.allocation.objectives import BY_NAME
from ...engine.progress import Progress, quiet
from ...engine.reading import read_number, read_share, read_whole
from ...engine.scenario.scenario import Scenario
from ...views.analyses import optimize as views
from ..common import Replicates
from ..declaration import Analysis, NamedView
from ..options import Option

_PASSES = Option("Passes in all", "The whole budget.", read_whole, "N")
_MAX_PER_YEAR = Option("Most in a year", "Spring plus fall.", read_whole, "N")
_YEARS = Option("Years", "Years that the plan covers.", read_whole, setting="simulation.years")
_OBJECTIVE = Option(
    "Minimise",
    "What to make least.",
    choices={name: objective.words for name, objective in BY_NAME.items()},
    suggested="mean_biomass",
)
_CAPTURE = Option(
    "Capture per pass",
    "Share of every exploited age caught by one pass.",
    read_share,
    "SHARE",
    blank="the scenario's, by age",
)
_CURRENT_PASSES = Option(
    "Today's spring passes",
    "Spring passes a year that the scenario's rates took. They give the catchability by age.",
    read_number,
    "N",
    blank="not known",
)
_CURRENT_FALL_PASSES = Option(
    "Today's fall passes", "With --current-passes, those that age 0's rate took.", read_number, "N"
)
_CRASH_YEARS = Option(
    "Crash years",
    "For keep_down: years at the yearly limit that come first, on top of the budget.",
    read_whole,
    "N",
)


def optimize(
    scenario: Scenario,
    *,
    passes: Annotated[int, _PASSES] = 180,
    max_per_year: Annotated[int, _MAX_PER_YEAR] = 10,
    capture: Annotated[float | None, _CAPTURE] = None,
    years: Annotated[int, _YEARS] = 20,
    objective: Annotated[str, _OBJECTIVE] = "final_biomass",
    replicates: Replicates = None,
    current_passes: Annotated[float | None, _CURRENT_PASSES] = None,
    current_fall_passes: Annotated[float, _CURRENT_FALL_PASSES] = 1,
    crash_years: Annotated[int, _CRASH_YEARS] = 10,
    progress: Progress = quiet,
) -> engine.Optimum:
    """Spread a budget of passes over --years (default 20)."""
    budget = engine.Budget(
        passes,
        max_per_year,
        capture,
        years,
        objective,
        current_passes,
        current_fall_passes,
        crash_years,
    )
    return engine.optimize(scenario, budget, replicates=replicates, progress=progress)


ANALYSIS = Analysis(
    optimize,
    title="Optimise",
    question="when should a budget of passes be spent?",
    key="o",
    place=50,
    intro=(
        "The passes replace this scenario's removal: spring on its exploited ages, fall on age 0. "
        "If removal is set by rates, give today's passes: they tell what one pass catches. "
        "Crash years count only if you minimise after a crash."
    ),
    afterwards="w saves the plan as a scenario, n shows its outcome.",
    plan=lambda result: result.plan_scenario,
    views=(
        NamedView("plan", "Optimise: the plan", views.plan),
        NamedView("plan-outcome", "Optimise: the outcome", views.plan_outcome),
        NamedView("plan-density", "Optimise: density on the way", views.plan_density),
    ),
)
