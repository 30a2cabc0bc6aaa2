"""Finds a plan for each budget, on a few replicates that stay the same throughout."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...model.draws import Array
from ...progress import Progress, portion
from ...scenario.scenario import Scenario
from .budget import Budget
from .curve import budgets_to_compare
from .plans import Planner, mean_paths
from .river_search import best_river_plan
from .search import Scorer, best_plan
from .slots import Slots

REPLICATES = 64
RIVER_REPLICATES = 16
USUAL_CALLS = 40  # of a scorer; the true number is not known ahead

# A slope takes a run of every reach for each slot, so work goes as the square of reach-years.
MAX_SIZE = 200_000


def check_size(planner: Planner) -> None:
    reaches, seasons, years = planner.slots.shape
    size = reaches * seasons * years * reaches * (years + planner.budget.years_crashing)
    if size > MAX_SIZE:
        raise InputError(
            f"{reaches} reaches over {years} years are too many to search: reaches squared x "
            f"seasons x years planned x years run is {size:,}, and the limit is {MAX_SIZE:,}. "
            "Plan fewer years or seasons, or join reaches."
        )


def best_plans(
    scenario: Scenario, budget: Budget, progress: Progress
) -> Iterator[tuple[int, Array]]:
    """Each budget with its plan. A search starts from the one before it."""
    is_one_reach = len(scenario.reaches) == 1
    # Extinction is a cliff with no slope to follow, so the search leaves it out.
    settings = {
        "simulation.replicates": REPLICATES if is_one_reach else RIVER_REPLICATES,
        "simulation.extinction_fish": 0,
    }
    planner = Planner(scenario.with_values(settings), budget)
    search = best_plan if is_one_reach else best_river_plan
    budgets = budgets_to_compare(budget)
    plan = None
    for index, passes in enumerate(budgets):
        slots = Slots(replace(budget, passes=passes), planner.slots.shares)
        guesses = slots.first_guesses if plan is None else [plan, slots.equal()]
        plan = search(
            guesses, scorer(planner, portion(progress, index, len(budgets))), slots.limits
        )
        yield passes, plan


def scorer(planner: Planner, progress: Progress) -> Scorer:
    """What the search minimises."""
    aim, calls = planner.budget.aim, 0

    def score(plans: Sequence[Array]) -> Array:
        nonlocal calls
        calls += 1
        done = calls / (calls + USUAL_CALLS)
        runs = [planner.trial(plan) for plan in plans]
        paths = mean_paths(runs, aim.observer, lambda _: progress(done))
        # In logs, a step is judged by the share of the fish that it removes.
        return 10 * np.log(planner.score(paths) + 1e-12)

    return score
