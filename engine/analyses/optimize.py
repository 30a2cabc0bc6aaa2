"""Spreads a budget of passes over the years, and between spring and fall."""

from collections.abc import Sequence

import numpy as np

from ..model.draws import Array
from ..model.simulation import with_enough_replicates
from ..progress import Progress, portion, quiet
from ..projections import measures
from ..scenario.scenario import Scenario
from .allocation.budget import Budget
from .allocation.objectives import OBJECTIVES
from .allocation.optimum import Optimum
from .allocation.plans import Planner, mean_paths
from .allocation.search import ITERATIONS, Scorer, best_plan

__all__ = ["OBJECTIVES", "Budget", "Optimum", "optimize"]

SEARCH_REPLICATES = 64


def optimize(
    scenario: Scenario, budget: Budget, *, replicates: int | None = None, progress: Progress = quiet
) -> Optimum:
    # The plan is tuned to the draws of the search, so it is scored on others.
    seed = (scenario["simulation.seed"] + 1) % 2**32
    fresh = with_enough_replicates(scenario, replicates).with_values({"simulation.seed": seed})
    planner = Planner(fresh, budget)
    runs = {
        "none": planner.planned(0 * budget.equal_plan),
        "equal": planner.planned(budget.equal_plan),
    }
    progress(0)
    plan = best_plan(budget.first_guesses, _scorer(scenario, budget, progress), budget.limits)
    runs |= {"optimal": planner.planned(plan), "current": planner.current}
    scenarios = list(runs.values())
    paths = mean_paths(scenarios, budget.aim.observer, portion(progress, 38, 40))
    densities = mean_paths(scenarios, measures.census, portion(progress, 39, 40))
    measures.refuse_explosion(paths, scenario)
    by_name = [dict(zip(runs, rows, strict=True)) for rows in (paths, densities)]
    return Optimum(scenario, budget, plan, by_name[0], seed, by_name[1])


def _scorer(scenario: Scenario, budget: Budget, progress: Progress) -> Scorer:
    """What the search minimises, on the same few replicates every time."""
    # Extinction is a cliff with no slope to follow, so the search leaves it out.
    settings = {"simulation.replicates": SEARCH_REPLICATES, "simulation.extinction_fish": 0}
    planner = Planner(scenario.with_values(settings), budget)
    calls = 0

    def score(plans: Sequence[Array]) -> Array:
        nonlocal calls
        calls += 1
        done = 0.95 * calls / (calls + ITERATIONS)  # the number of steps is not known ahead
        runs = [planner.planned(plan) for plan in plans]
        paths = mean_paths(runs, budget.aim.observer, lambda _: progress(done))
        # In logs, a step is judged by the share of the fish that it removes.
        return 10 * np.log(budget.aim.score(paths, budget.years) + 1e-12)

    return score
