"""Spreads a budget of passes over the years, the seasons and the reaches of a river."""

from collections.abc import Mapping

import numpy as np

from ..model.draws import Array
from ..model.simulation import check_work, with_enough_replicates, work
from ..progress import Progress, portion, quiet
from ..projections import measures
from ..projections.level import project
from ..projections.prey import check_diet
from ..scenario.river import River
from ..scenario.scenario import Scenario
from .allocation.budget import Budget
from .allocation.curve import Curve, Step
from .allocation.objectives import OBJECTIVES
from .allocation.optimum import Optimum
from .allocation.plans import Planner, mean_paths
from .allocation.river_optimum import RiverOptimum, net_exports
from .allocation.searching import best_plans, check_size

__all__ = ["OBJECTIVES", "Budget", "Optimum", "RiverOptimum", "optimize"]

_MOST_SCORED = 6  # plans side by side, unless more budgets are compared


def optimize(
    scenario: Scenario, budget: Budget, *, replicates: int | None = None, progress: Progress = quiet
) -> Optimum:
    # The plan is tuned to the draws of the search, so it is scored on others.
    seed = (scenario["simulation.seed"] + 1) % 2**32
    fresh = with_enough_replicates(scenario, replicates).with_values({"simulation.seed": seed})
    planner = Planner(fresh, budget)
    check_size(planner)
    if budget.aim.of_prey:
        check_diet(scenario)
    if isinstance(scenario, River):
        check_work(1, work(planner.unfished) * max(_MOST_SCORED, budget.budgets + 1))
    simple = {"none": 0 * planner.slots.equal(), "equal": planner.slots.equal()}
    runs = {name: planner.planned(plan) for name, plan in simple.items()}
    progress(0)

    plans = dict(best_plans(scenario, budget, portion(progress, 0, 10 / 9)))
    curve = _curve(planner, plans, portion(progress, 36, 40)) if budget.budgets > 1 else None
    plan = curve.steps[-1].plan if curve else plans[max(plans)]
    runs |= {"optimal": planner.planned(plan), "current": planner.current}
    if not isinstance(scenario, River):
        paths, densities = _paths(runs, planner, progress)
        return Optimum(scenario, budget, plan, paths, seed, densities, curve)

    today, outcome = project([runs["current"], runs["optimal"]], portion(progress, 37, 40))
    densest = int(np.argmax([reach.mean[-budget.years] for reach in today.reaches]))
    runs["densest"] = planner.planned(planner.slots.only_in(densest))
    runs["spread"] = planner.planned(planner.slots.along_the_river(plan))
    paths, densities = _paths(runs, planner, progress)
    return RiverOptimum(
        *(scenario, budget, plan, paths, seed, densities, curve),
        densest=densest,
        exports=net_exports(today),
        outcome=outcome,
    )


def _curve(planner: Planner, plans: Mapping[int, Array], progress: Progress) -> Curve:
    plans = {0: 0 * planner.slots.equal(), **plans}
    aim = planner.budget.aim
    runs = list(map(planner.planned, plans.values()))
    paths = mean_paths(runs, aim.observer, portion(progress, 0, 2))
    densities = mean_paths(runs, measures.census, portion(progress, 1, 2))
    scores = planner.score(paths).tolist()
    return Curve.of(map(Step, plans, plans.values(), scores, densities))


def _paths(
    runs: Mapping[str, Scenario], planner: Planner, progress: Progress
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Each run's path of the objective, and of density."""
    scenarios = list(runs.values())
    paths = mean_paths(scenarios, planner.budget.aim.observer, portion(progress, 38, 40))
    densities = mean_paths(scenarios, measures.census, portion(progress, 39, 40))
    measures.refuse_explosion(paths, planner.scenario)
    return dict(zip(runs, paths, strict=True)), dict(zip(runs, densities, strict=True))
