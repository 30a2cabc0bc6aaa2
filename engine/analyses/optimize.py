"""Optimise: spread a budget of passes over years, seasons and reaches."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from ..errors import InputError
from ..model.draws import Array
from ..model.simulation import check_work, with_enough_replicates, work
from ..progress import Progress, portion, quiet
from ..projections import measures
from ..projections.level import Level, project
from ..projections.prey import check_diet
from ..results import Result, Sampling, Table
from ..scenario.census import Census
from ..scenario.effort import SEASONS, Source, fishes_after_census, has_rules
from ..scenario.river import River
from ..scenario.scenario import Scenario
from ..scenario.validation import MAX_NAME
from ..scenario.warnings import cautions
from ..text import count, figure
from .allocation import Scorer, best_plan, best_river_plan
from .budget import (
    USUAL_SEASONS,
    Budget,
    Planner,
    catchability,
    mean_paths,
    single_capture,
)

# The best result for each of several budgets, and where more stops helping.


MOST_OF_THE_GAIN = 0.95
LIKELY = 0.9  # the chance at which a budget is said to hold the goal
NEARLY_AS_GOOD = 0.03  # a simpler plan is offered if its score is within this share


class Step(NamedTuple):
    passes: int  # the budget
    plan: Array
    score: float  # per hectare, on fresh draws
    densities: Array  # fish/ha by year, on the same draws
    held_share: float  # the chance of holding the goal through the last years


@dataclass(frozen=True, eq=False)
class BudgetCurve:
    """The best score at each of several budgets."""

    steps: tuple[Step, ...]  # from no passes up
    today: float  # the score of today's removal

    @classmethod
    def of(cls, found: Iterable[Step], today: float) -> Self:
        """Build the curve of the steps `found`. A budget takes a smaller one's plan if better."""
        steps: list[Step] = []
        for step in found:
            is_worse = steps and step.score > steps[-1].score
            steps.append(steps[-1]._replace(passes=step.passes) if is_worse else step)
        return cls(tuple(steps), today)

    @property
    def holding(self) -> Step | None:
        """The least budget that is likely to hold the goal."""
        return next((step for step in self.steps if step.held_share >= LIKELY), None)

    @property
    def enough(self) -> Step | None:
        """The least budget with most of the largest's gain on today, and the goal if any holds it.

        It is None if only the largest will do, or if that is worse than today.
        """
        wanted = self.today - MOST_OF_THE_GAIN * (self.today - self.steps[-1].score)
        chance = LIKELY if self.holding else 0
        good = (s for s in self.steps[:-1] if s.score <= wanted and s.held_share >= chance)
        return next(good, None)


def budgets_to_compare(budget: Budget) -> list[int]:
    """List evenly spaced budgets, up to `budget` or all that its yearly cap lets be spent."""
    most = min(budget.passes, budget.years * budget.max_per_year)
    spaced = {round(most * (step + 1) / budget.budgets) for step in range(budget.budgets)}
    return sorted(spaced - {0})


# The plan that was found, beside the plans that it is judged against.


class YearDensity(NamedTuple):
    """The mean density in one calendar year."""

    year: int
    density: float


@dataclass(frozen=True, eq=False)
class Optimum(Result):
    """The best plan found, with the paths of the plans that it is judged against."""

    scenario: Scenario
    budget: Budget
    plan: Array
    paths: dict[str, Array]  # on fresh draws: none, equal, best, optimal (offered), current
    scoring_seed: int
    densities: dict[str, Array]  # the same in fish/ha, whatever the objective
    curve: BudgetCurve | None = (
        None  # where several budgets were compared; the plan is the largest's
    )
    scoring_replicates: int = field(kw_only=True)
    is_steady: bool = field(kw_only=True)  # steady effort is nearly as good, and is the plan
    rests_on_nests: bool = field(kw_only=True)  # its surge gains only if all unguarded nests fail

    @cached_property
    def planner(self) -> Planner:
        return Planner(self.scenario, self.budget)

    @property
    def sampling(self) -> Sampling:
        """The draws on which the plan was scored, which are not those of the search."""
        search = (
            f"The plan itself was found on {_search_replicates(self.scenario)} other runs, "
            f"with the scenario's seed of {self.scenario['simulation.seed']}."
        )
        return Sampling(self.scoring_replicates, self.years, self.scoring_seed, search)

    @property
    def plan_scenario(self) -> Scenario:
        """The plan as a scenario to save. It ends at the last census that was scored."""
        years = count(self.budget.years, "year")
        return self.planner.planned(self.plan).described(
            f"{self.scenario.name[: MAX_NAME - 5]} plan",
            f"{self.passes_in_words} over {years}, spread to minimise {self.budget.aim.words} in "
            f"{self.scenario.name}. Removal stops after {self.plan_years[-1]}.",
        )

    @property
    def passes(self) -> float:
        return int(self.plan.sum())

    @property
    def passes_in_words(self) -> str:
        return count(int(self.passes), "pass")

    @property
    def seasons(self) -> list[str]:
        """The seasons that the plan's rows give."""
        return [each for each in SEASONS if each in (*USUAL_SEASONS, *self.budget.seasons)]

    @property
    def replaces_later_passes(self) -> bool:
        """Whether the scenario has surge or summer effort of its own."""
        return fishes_after_census(self.scenario)

    @property
    def replaces_rules(self) -> bool:
        return has_rules(self.scenario)

    @property
    def crash_passes(self) -> int:
        """The passes spent before the plan, and not out of its budget."""
        return self.budget.years_crashing * self.budget.max_per_year

    @property
    def current_passes(self) -> float | None:
        """What the scenario's own removal comes to in the plan's years, where that can be known."""
        return self.planner.current_passes

    @property
    def catchability_source(self) -> Source:
        return self.planner.in_passes.source

    @property
    def years(self) -> range:
        """The calendar years of the paths."""
        return self.planner.current.calendar_years

    @property
    def plan_years(self) -> range:
        return self.years[self.planner.budget_years]

    @property
    def census_years(self) -> range:
        """The years whose census is the first to show each of the plan's springs."""
        return self.years[-self.budget.years :]

    @property
    def scored_years(self) -> range:
        return self.years[self.planner.scored_years]

    @property
    def cautions(self) -> list[str]:
        return cautions(self.planner.current)

    def scores(self, unit: str) -> dict[str, float]:
        per_ha = self.planner.score(np.array(list(self.paths.values())))
        scores = per_ha * self.scenario.reach.factor(unit)
        return dict(zip(self.paths, scores.tolist(), strict=True))

    def opening(self, unit: str) -> YearDensity:
        """Return the last census before the budget is spent, per `unit`."""
        return self._density_in(self.densities["optimal"], self.census_years[0] - 1, unit)

    def peak(self, unit: str, name: str = "optimal") -> YearDensity:
        """Return the highest census of the plan called `name`, per `unit`."""
        return self.peak_of(self.densities[name], unit)

    def peak_of(self, densities: Array, unit: str) -> YearDensity:
        highest = int(densities[-self.budget.years :].argmax())
        return self._density_in(densities, self.census_years[highest], unit)

    def _density_in(self, densities: Array, year: int, unit: str) -> YearDensity:
        per_ha = float(densities[self.years.index(year)])
        return YearDensity(year, per_ha * self.scenario.reach.factor(unit))

    @cached_property
    def by_season(self) -> dict[str, Array]:
        """The passes of each of `seasons`, shaped (reach, year)."""
        allowed = self.plan.reshape(self.planner.slots.shape).swapaxes(0, 1)
        unused = dict.fromkeys(self.seasons, 0 * allowed[0])
        return unused | dict(zip(self.budget.seasons, allowed, strict=True))

    @property
    def spent_by_season(self) -> dict[str, float]:
        shares = self.planner.slots.weights
        return {name: float((shares @ passes).sum()) for name, passes in self.by_season.items()}

    def rows(self) -> list[dict[str, Any]]:
        return self.reach_rows(0)

    def reach_rows(self, place: int) -> list[dict[str, Any]]:
        return [
            {"year": year, **{name: int(of[place, t]) for name, of in self.by_season.items()}}
            for t, year in enumerate(self.plan_years)
        ]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        scored = self.scored_years
        return {
            "plan": self.rows(),
            "objective": self.scores(unit),
            "minimised": self.budget.objective,
            "capture": single_capture(self.planner.unfished),
            "scoring_seed": self.scoring_seed,
            "counted": str(Census.of(self.scenario)),
            "scored_years": [scored[0], scored[-1]],
            "opening": self.opening(unit)._asdict(),
            "peak": {name: self.peak(unit, name)._asdict() for name in self.densities},
            "current_passes": self.current_passes,
            "crash_passes": self.crash_passes,
            "catchability": self._catchability(),
            "catchability_source": self.catchability_source.value,
            "cautions": self.cautions,
            "seasons": list(self.budget.seasons),
            "per_year": self.budget.per_year,
            "steady": self.is_steady,
            "rests_on_nests": self.rests_on_nests,
            **({"budgets": self.budget_rows(unit), "enough": self._enough()} if self.curve else {}),
        }

    def _catchability(self) -> list[float] | None:
        """By age, unless the reaches differ."""
        first, *others = map(catchability, self.planner.unfished.reaches)
        return first if all(other == first for other in others) else None

    def _enough(self) -> int | None:
        step = self.curve.enough if self.curve else None
        return step.passes if step else None

    def cost(self, passes: float) -> float | None:
        """Return the cost of so many `passes`, or None if budgets are not compared in money."""
        return passes * float(self.planner.prices.sum()) if self.planner.in_money else None

    def spent_by(self, step: Step) -> float:
        """Count the passes that `step` spends. It leaves any that would not better its score."""
        return self.planner.slots.spent(step.plan)

    def budget_rows(self, unit: str) -> list[dict[str, Any]]:
        factor = self.scenario.reach.factor(unit)
        return [
            {
                "passes": step.passes,
                "cost": self.cost(step.passes),
                "spent": self.spent_by(step),
                "objective": step.score * factor,
                "cost_spent": self.cost(self.spent_by(step)),
                "peak_density": self.peak_of(step.densities, unit).density,
                "held_share": step.held_share,
            }
            for step in (self.curve.steps if self.curve else ())
        ]

    def more_tables(self, unit: str) -> dict[str, Table]:
        return {"plan": Table.of(self.rows())} if self.curve else {}

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        if self.curve:
            return Table.of(self.budget_rows(unit))
        scores = {f"{self.budget.objective}_{name}": s for name, s in self.scores(unit).items()}
        return Table.of([{**row, **scores} for row in self.rows()])


# A river's plan: where its passes go, whether that matters, and what it does for each reach.


# Where the passes go matters if it takes this much off the score, or gives this much of the gain.
PLACE_SHARE_OF_SCORE = 0.05
PLACE_SHARE_OF_GAIN = 0.1

# Effort in a reach, as a multiple of the river's average.
FAVOURED_EFFORT = 1.1
NEGLECTED_EFFORT = 2 / 3


class Verdict(StrEnum):
    EVERYWHERE = "everywhere"  # no reach is neglected, or where the passes go matters little
    SOURCE = "source"  # most of the effort above the average goes to sources
    ELSEWHERE = "elsewhere"  # some reaches come first, but not as sources


@dataclass(frozen=True, eq=False, kw_only=True)
class RiverOptimum(Optimum):
    """A river's best plan. Its paths add 'densest', and 'spread' (evenly along the river)."""

    densest: int  # the place of the reach with most fish a hectare at the first scored count
    exports: Array  # by reach: fish a year sent along links under today's effort, less those got
    outcome: Level  # of the plan, on the fresh draws
    today: Level  # of today's removal, on the same draws

    @property
    def names(self) -> list[str]:
        return [reach.name for reach in self.scenario.reaches]

    @property
    def passes(self) -> float:
        return self.planner.slots.spent(self.plan)

    @property
    def passes_in_words(self) -> str:
        if self.budget.per_year:
            return super().passes_in_words
        passes = figure(self.passes, 4)
        return f"{passes} river {'pass' if passes == '1' else 'passes'}"

    @cached_property
    def budget_shares(self) -> Array:
        """What each reach gets of all that is spent."""
        slots = self.planner.slots
        return slots.weights * slots.by_reach(self.plan) / (self.passes or 1)

    @property
    def relative_effort(self) -> Array:
        """Each reach's passes, as a multiple of the river's average."""
        return self.budget_shares / self._even_shares

    @property
    def _even_shares(self) -> Array:
        weights = self.planner.slots.weights
        shares: Array = weights / weights.sum()
        return shares

    def effort_in(self, places: Sequence[int]) -> float:
        """Return the passes in the reaches at `places`, as a multiple of the river's average."""
        places = list(places)
        return float(self.budget_shares[places].sum() / self._even_shares[places].sum())

    @property
    def favoured(self) -> list[int]:
        """The reaches that are fished hardest, from the hardest down."""
        effort = self.relative_effort
        places = np.flatnonzero(effort >= min(FAVOURED_EFFORT, effort.max()))
        return sorted(places.tolist(), key=lambda place: -effort[place])

    @property
    def sources(self) -> list[int]:
        return np.flatnonzero(self.exports > 0).tolist()

    @property
    def place_matters(self) -> bool:
        scores = self.scores("ha")
        best, gain = scores["optimal"], scores["none"] - scores["optimal"]
        return scores["spread"] - best > max(
            min(PLACE_SHARE_OF_SCORE * best, PLACE_SHARE_OF_GAIN * gain), 0
        )

    @property
    def verdict(self) -> Verdict:
        if not self.place_matters or self.relative_effort.min() >= NEGLECTED_EFFORT:
            return Verdict.EVERYWHERE
        extra = self.budget_shares - self._even_shares
        is_source = extra[self.favoured_sources].sum() > extra[self.favoured].sum() / 2
        return Verdict.SOURCE if is_source else Verdict.ELSEWHERE

    @property
    def favoured_sources(self) -> list[int]:
        return [place for place in self.favoured if place in self.sources]

    @property
    def compared_years(self) -> range:
        """The years whose counts are averaged to compare a reach with and without the plan."""
        return self.census_years[-1:] if self.budget.aim.final else self.census_years

    def reach_densities(self, unit: str) -> list[tuple[float, float]]:
        """Return each reach's mean density per `unit`, under today's removal and the plan."""

        def mean(level: Level) -> float:
            per_ha = float(level.mean[-len(self.compared_years) :].mean())
            return per_ha * level.scenario.reach.factor(unit)

        pairs = zip(self.today.reaches, self.outcome.reaches, strict=True)
        return [(mean(today), mean(planned)) for today, planned in pairs]

    def worse_reaches(self, margin: float) -> list[int]:
        """List the reaches fished today whose density rises by over `margin`, worst first."""
        ratios = {
            place: today / planned
            for place, (today, planned) in enumerate(self.reach_densities("ha"))
            if self.today.reaches[place].mean_removed and planned > today * (1 + margin)
        }
        return sorted(ratios, key=ratios.__getitem__)

    @property
    def densest_passes(self) -> float:
        """What fishing only the densest reach spends, which its yearly cap may limit."""
        slots = self.planner.slots
        return slots.spent(slots.only_in(self.densest))

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"reach": name, **row}
            for place, name in enumerate(self.names)
            for row in self.reach_rows(place)
        ]

    def by_reach(self) -> list[dict[str, Any]]:
        columns = {
            "name": self.names,
            "passes": self.planner.slots.by_reach(self.plan).astype(int).tolist(),
            "budget_share": self.budget_shares.tolist(),
            "length_share": self.planner.length_shares.tolist(),
            "source": (self.exports > 0).tolist(),
            "held_share": self.outcome.held_by_reach,
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        return {
            **super().summary(unit),
            "passes": self.passes,
            "verdict": self.verdict.value,
            "densest": self.names[self.densest],
            "held_share": self.outcome.held_share,
            "reaches": self.by_reach(),
        }


def net_exports(level: Level) -> Array:
    """Return the fish a year that each reach of `level` sends along links, less those it gets."""
    river = level.river
    exports = np.zeros(len(river.reaches))
    for link, fish in zip(river.links, level.moved[:, 1:].mean(axis=1), strict=True):
        exports[river.place_of(link.source)] += fish
        exports[river.place_of(link.target)] -= fish
    return exports.round(6)  # equal exchanges cancel


# The search, on a few replicates that stay the same throughout (common random numbers).


REPLICATES = 64
RIVER_REPLICATES = 16
USUAL_SCORER_CALLS = 40  # of a scorer; the true number is not known ahead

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


def _search_replicates(scenario: Scenario) -> int:
    return REPLICATES if len(scenario.reaches) == 1 else RIVER_REPLICATES


def best_plans(
    scenario: Scenario, budget: Budget, progress: Progress
) -> Iterator[tuple[int, Array]]:
    """Yield each budget with its best plan. Each search starts from the plan before it."""
    is_one_reach = len(scenario.reaches) == 1
    # Extinction is a cliff with no slope to follow, so the search leaves it out.
    settings = {
        "simulation.replicates": _search_replicates(scenario),
        "simulation.extinction_fish": 0,
    }
    scenario = scenario.with_values(settings)
    search = best_plan if is_one_reach else best_river_plan
    budgets = budgets_to_compare(budget)
    plan = None
    for index, passes in enumerate(budgets):
        planner = Planner(scenario, replace(budget, passes=passes), budget.aim.years_after)
        slots = planner.slots
        guesses = slots.first_guesses if plan is None else [plan, slots.equal()]
        plan = search(
            guesses, scorer(planner, portion(progress, index, len(budgets))), slots.limits
        )
        yield passes, plan


def scorer(planner: Planner, progress: Progress) -> Scorer:
    """Build the function that the search minimises: the log of the `planner`'s objective."""
    aim, calls = planner.budget.aim, 0

    def score(plans: Sequence[Array]) -> Array:
        nonlocal calls
        calls += 1
        done = calls / (calls + USUAL_SCORER_CALLS)
        runs = [planner.trial(plan) for plan in plans]
        paths = mean_paths(runs, aim.observer, lambda _: progress(done))
        # In logs, a step is judged by the share of the fish that it removes.
        return 10 * np.log(planner.score(paths) + 1e-12)

    return score


# Running the search, and scoring its plan on fresh draws.


_MOST_SCORED = 7  # plans side by side, unless more budgets are compared


def optimize(
    scenario: Scenario, budget: Budget, *, replicates: int | None = None, progress: Progress = quiet
) -> Optimum:
    """Find the best plan for `budget` in `scenario`, and score it on fresh `replicates`."""
    # The plan is tuned to the draws of the search, so it is scored on others.
    seed = (scenario["simulation.seed"] + 1) % 2**32
    fresh = with_enough_replicates(scenario, replicates).with_values({"simulation.seed": seed})
    planner, scored_on = Planner(fresh, budget), fresh["simulation.replicates"]
    check_size(planner)
    if budget.aim.of_prey:
        check_diet(scenario)
    if isinstance(scenario, River):
        check_work(1, work(planner.unfished) * max(_MOST_SCORED, budget.budgets + 2))
    simple = {"none": 0 * planner.slots.equal(), "equal": planner.slots.equal()}
    runs = {name: planner.planned(plan) for name, plan in simple.items()}
    progress(0)

    best = dict(best_plans(scenario, budget, portion(progress, 0, 10 / 9)))
    scoring = portion(progress, 36, 40)
    steady = {passes: _steady(planner, plan, lambda _: scoring(0)) for passes, plan in best.items()}
    plans = best | {passes: plan for passes, plan in steady.items() if plan is not None}
    curve = _curve(planner, plans, scoring) if budget.budgets > 1 else None
    plan = curve.steps[-1].plan if curve else plans[max(plans)]
    runs |= {"optimal": planner.planned(plan), "current": planner.current}
    runs["best"] = planner.planned(best[max(best)])
    found: dict[str, Any] = {
        "scoring_replicates": scored_on,
        "is_steady": any(plan is each for each in steady.values()),
        "rests_on_nests": _rests_on_nests(planner, plan, lambda _: scoring(1)),
    }
    if not isinstance(scenario, River):
        paths, densities = _paths(runs, planner, progress)
        return Optimum(scenario, budget, plan, paths, seed, densities, curve, **found)

    today, outcome = project([runs["current"], runs["optimal"]], portion(progress, 37, 40))
    densest = int(np.argmax([reach.mean[-budget.years] for reach in today.reaches]))
    runs["densest"] = planner.planned(planner.slots.only_in(densest))
    runs["spread"] = planner.planned(planner.slots.along_the_river(plan))
    paths, densities = _paths(runs, planner, progress)
    return RiverOptimum(
        *(scenario, budget, plan, paths, seed, densities, curve),
        **found,
        densest=densest,
        exports=net_exports(today),
        outcome=outcome,
        today=today,
    )


def _scores(planner: Planner, runs: Sequence[Scenario], progress: Progress) -> list[float]:
    return list(map(float, planner.score(mean_paths(runs, planner.budget.aim.observer, progress))))


def _steady(planner: Planner, plan: Array, progress: Progress) -> Array | None:
    """Find steady effort nearly as good as `plan`, in the first season or the plan's main one."""
    slots = planner.slots
    main_season = int(plan.reshape(slots.shape).sum(axis=(0, 2)).argmax())
    options = [slots.steady(plan, season) for season in sorted({0, main_season})]
    best, *scores = _scores(planner, list(map(planner.planned, (plan, *options))), progress)
    pairs = zip(options, scores, strict=True)
    return next((each for each, score in pairs if score <= best * (1 + NEARLY_AS_GOOD)), None)


def _rests_on_nests(planner: Planner, plan: Array, progress: Progress) -> bool:
    """Test whether spring is nearly as good as the surge in `plan` if half of the nests survive."""
    if not {"spring", "surge"} <= set(planner.budget.seasons):
        return False
    in_spring = planner.slots.moved(plan, "surge", to="spring")
    all_fail = any(reach["effort.nest_failure"] == 1 for reach in planner.scenario.reaches)
    if not all_fail or np.array_equal(in_spring, plan):
        return False
    half = {"effort.nest_failure": 0.5}
    runs = [planner.planned(each).with_values(half) for each in (plan, in_spring)]
    surge, spring = _scores(planner, runs, progress)
    return spring <= surge * (1 + NEARLY_AS_GOOD)


def _curve(planner: Planner, plans: Mapping[int, Array], progress: Progress) -> BudgetCurve:
    plans = {0: 0 * planner.slots.equal(), **plans}
    runs = list(map(planner.planned, plans.values()))
    today, *scores = _scores(planner, [planner.current, *runs], portion(progress, 0, 2))
    levels = project(runs, portion(progress, 1, 2))
    densities, held = [level.mean for level in levels], [level.held_share for level in levels]
    return BudgetCurve.of(map(Step, plans, plans.values(), scores, densities, held), today)


def _paths(
    runs: Mapping[str, Scenario], planner: Planner, progress: Progress
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Return the mean path of the objective, and of density, for each of the `runs`."""
    scenarios = list(runs.values())
    paths = mean_paths(scenarios, planner.budget.aim.observer, portion(progress, 38, 40))
    densities = mean_paths(scenarios, measures.census, portion(progress, 39, 40))
    measures.refuse_explosion(paths, planner.scenario)
    return dict(zip(runs, paths, strict=True)), dict(zip(runs, densities, strict=True))
