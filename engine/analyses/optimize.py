"""Spreads a budget of passes over the years, and between spring and fall."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, permutations
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.draws import Array
from ..model.simulation import simulate, with_enough_replicates
from ..parameters import AGES
from ..progress import Progress, portion, quiet
from ..projections import measures
from ..results import Result, Table
from ..scenario.effort import check_capture
from ..scenario.scenario import MAX_NAME, Scenario
from ..scenario.schedule import Schedule
from ..text import count, quoted

OBJECTIVES = ("final_biomass", "mean_biomass", "final_density", "mean_density")
MAX_YEARS = 60
SEARCH_REPLICATES = 64
ITERATIONS = 40
MOVES = 25
MOVES_SCORED = 16  # of all the ways to move one pass

# A plan is one array: the spring passes of each year, then the fall passes of each year.
Scorer = Callable[[Sequence[Array]], Array]


@dataclass(frozen=True)
class Budget:
    passes: int = 180
    max_per_year: int = 10
    capture: float = 0.1
    years: int = 20
    objective: str = "final_biomass"

    def __post_init__(self) -> None:
        check_capture(self.capture)
        for name, value, most in (
            ("passes", self.passes, 60_000),
            ("most passes in a year", self.max_per_year, 1000),
            ("years", self.years, MAX_YEARS),
        ):
            if not 1 <= value <= most:
                raise InputError(f"The {name} must be from 1 to {most:,}, not {value:,}.")
        if self.objective not in OBJECTIVES:
            raise InputError(
                f"The objective is one of {', '.join(OBJECTIVES)}, not {quoted(self.objective)}."
            )

    @property
    def equal_plan(self) -> Array:
        each_spring = min(self.passes / self.years, self.max_per_year)
        return _spring_only(np.full(self.years, each_spring))

    def allows(self, plan: Array) -> bool:
        yearly = plan.reshape(2, -1).sum(axis=0)
        return bool(
            plan.min() >= 0 and plan.sum() <= self.passes and yearly.max() <= self.max_per_year
        )


def _spring_only(passes: Array) -> Array:
    return np.concatenate([passes, np.zeros(len(passes))])


def _idle_years(scenario: Scenario) -> int:
    """Where removal comes before spawning, year 1's is already over when the projection opens."""
    return int(scenario["management.removal_timing"] == "before_spawning")


def _by_passes(scenario: Scenario, budget: Budget) -> Scenario:
    """The scenario with passes as its only removal, running to the census after the plan."""
    if not any(scenario[f"ages.exploited.{age}"] for age in AGES[1:]):
        raise InputError("No age from 1 up is exploited, so spring passes would catch nothing.")
    settings = {
        "effort.method": "passes",
        "ages.catchability": budget.capture,
        "ages.exploited.0": True,
        "adjust.spring_exploitation": 1,
        "adjust.fall_exploitation": 1,
    }
    for key in ("ages.catchability", "adjust.spring_exploitation", "adjust.fall_exploitation"):
        scenario = scenario.with_schedule(key, None)
    years = _idle_years(scenario) + budget.years + 1
    return scenario.with_values(
        {**settings, "effort.spring": 0, "effort.fall": 0, "simulation.years": years}
    )


def _planned(start: Scenario, plan: Array) -> Scenario:
    idle = [0.0] * _idle_years(start)
    schedules = dict(start.schedules)
    for key, passes in zip(("effort.spring", "effort.fall"), plan.reshape(2, -1), strict=True):
        schedules[key] = Schedule((*idle, *np.maximum(passes, 0).tolist()), "base")
    return start.with_checked_schedules(schedules)


def _paths(start: Scenario, plans: Sequence[Array], objective: str, progress: Progress) -> Array:
    """The mean biomass or density of each plan by year."""
    observer = measures.biomass if objective.endswith("biomass") else measures.census
    runs = [_planned(start, plan) for plan in plans]
    return np.array([seen.mean(axis=1) for seen in simulate(runs, observer, progress)])


def _score(paths: Array, budget: Budget) -> Array:
    if budget.objective.startswith("final"):
        return paths[:, -1]
    means: Array = paths[:, -budget.years :].mean(axis=1)
    return means


def _descend(first: Array, score: Scorer, budget: Budget) -> Array:
    from scipy.optimize import Bounds, LinearConstraint, minimize  # slow to import

    def with_slope(plan: Array) -> tuple[float, Array]:
        step = 1e-4
        scores = score([plan, *(plan + step * np.eye(len(plan)))])
        return scores[0], (scores[1:] - scores[0]) / step

    total = np.ones(len(first))
    each_year = np.hstack([np.eye(budget.years), np.eye(budget.years)])  # spring plus fall
    limits = LinearConstraint(
        np.vstack([total, each_year]),
        ub=[budget.passes] + [budget.max_per_year] * budget.years,
    )
    found = minimize(
        with_slope,
        first,
        jac=True,
        method="SLSQP",
        constraints=limits,
        bounds=Bounds(0, budget.max_per_year),
        options={"maxiter": ITERATIONS, "ftol": 1e-3},
    )
    plan: Array = np.clip(np.nan_to_num(found.x), 0, budget.max_per_year)
    return plan


def _whole(plan: Array, budget: Budget) -> Array:
    """Whole passes, dealt in turn to wherever the plan is furthest ahead and the limits allow."""
    whole = np.floor(plan + 1e-6)
    if not budget.allows(whole):
        whole = np.zeros_like(plan)
    for index in np.argsort(whole - plan, kind="stable"):
        more = whole.copy()
        more[index] += 1
        if more.sum() <= round(plan.sum()) and budget.allows(more):
            whole = more
    return whole


def _neighbours(plan: Array, score: Scorer, budget: Budget) -> list[Array]:
    """The allowed plans with one pass added or dropped, and the most promising with one moved."""
    one = np.eye(len(plan))
    changed = [*(plan + one), *(plan - one)]
    scores = score([plan, *changed])
    if_added, if_dropped = np.split(scores[1:] - scores[0], 2)
    moves = sorted(
        (if_added[to] + if_dropped[out], to, out) for to, out in permutations(range(len(plan)), 2)
    )
    moved = (plan + one[to] - one[out] for _, to, out in moves)
    promising = islice(filter(budget.allows, moved), MOVES_SCORED)
    return [*filter(budget.allows, changed), *promising]


def _polish(plan: Array, score: Scorer, budget: Budget) -> Array:
    """Add, drop or move one pass at a time while that helps."""
    for _ in range(MOVES):
        options = [plan, *_neighbours(plan, score, budget)]
        scores = score(options)
        if scores.min() > scores[0] - 1e-3:
            break
        plan = options[scores.argmin()]
    return plan


def _first_guesses(budget: Budget) -> list[Array]:
    """Equal effort, and the yearly cap spent as early and as late as it can be."""
    left = budget.passes - budget.max_per_year * np.arange(budget.years, dtype=float)
    early = np.clip(left, 0, budget.max_per_year)
    return [budget.equal_plan, _spring_only(early), _spring_only(early[::-1])]


def _best_plan(score: Scorer, budget: Budget) -> Array:
    guesses = _first_guesses(budget)
    descended = [_descend(guess, score, budget) for guess in guesses]
    candidates = [_whole(plan, budget) for plan in guesses + descended]
    best = candidates[score(candidates).argmin()]
    return _polish(best, score, budget)


@dataclass(frozen=True, eq=False)
class Optimum(Result):
    scenario: Scenario
    budget: Budget
    plan: Array
    paths: dict[str, Array]  # by year, on fresh draws, for none, equal and optimal
    scoring_seed: int

    @property
    def plan_scenario(self) -> Scenario:
        """The plan as a scenario to save. Removal stops when the plan ends."""
        planned = _planned(_by_passes(self.scenario, self.budget), self.plan)
        passes = count(int(self.plan.sum()), "pass")
        years = count(self.budget.years, "year")
        objective = self.budget.objective.replace("_", " ")
        return planned.described(
            f"{self.scenario.name[: MAX_NAME - 5]} plan",
            f"{passes} over {years}, spread to minimise {objective} in {self.scenario.name}.",
        )

    def scores(self, unit: str) -> dict[str, float]:
        per_ha = _score(np.array(list(self.paths.values())), self.budget)
        scores = per_ha * self.scenario.reach.factor(unit)
        return dict(zip(self.paths, scores.tolist(), strict=True))

    def rows(self) -> list[dict[str, int]]:
        first = self.scenario["simulation.start_year"] + _idle_years(self.scenario)
        return [
            {"year": year, "spring": int(spring), "fall": int(fall)}
            for year, (spring, fall) in enumerate(self.plan.reshape(2, -1).T, first)
        ]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        return {
            "plan": self.rows(),
            "objective": self.scores(unit),
            "minimised": self.budget.objective,
            "capture": self.budget.capture,
            "scoring_seed": self.scoring_seed,
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        scores = {f"{self.budget.objective}_{name}": s for name, s in self.scores(unit).items()}
        return Table.of([{**row, **scores} for row in self.rows()])


def _scorer(start: Scenario, budget: Budget, progress: Progress) -> Scorer:
    """What the search minimises, on the same few replicates every time."""
    # Extinction is a cliff with no slope to follow, so the search leaves it out.
    search = start.with_values(
        {"simulation.replicates": SEARCH_REPLICATES, "simulation.extinction_fish": 0}
    )
    calls = 0

    def score(plans: Sequence[Array]) -> Array:
        nonlocal calls
        calls += 1
        done = 0.95 * calls / (calls + ITERATIONS)  # the number of steps is not known ahead
        paths = _paths(search, plans, budget.objective, lambda _: progress(done))
        # In logs, a step is judged by the share of the fish that it removes.
        return 10 * np.log(_score(paths, budget) + 1e-12)

    return score


def optimize(
    scenario: Scenario, budget: Budget, *, replicates: int | None = None, progress: Progress = quiet
) -> Optimum:
    start = _by_passes(scenario, budget)
    # The plan is tuned to the draws of the search, so it is scored on others.
    seed = (scenario["simulation.seed"] + 1) % 2**32
    fresh = with_enough_replicates(start, replicates).with_values({"simulation.seed": seed})
    progress(0)
    plan = _best_plan(_scorer(start, budget, progress), budget)
    plans = {"none": 0 * plan, "equal": budget.equal_plan, "optimal": plan}
    paths = _paths(fresh, list(plans.values()), budget.objective, portion(progress, 19, 20))
    measures.refuse_explosion(paths, scenario)
    return Optimum(scenario, budget, plan, dict(zip(plans, paths, strict=True)), seed)
