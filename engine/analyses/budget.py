"""The budget that Optimise spends: its terms, what a pass catches, and the slots for passes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import product

import numpy as np

from ..errors import InputError
from ..model.conditions import Conditions
from ..model.draws import Array
from ..model.inputs import Inputs
from ..model.simulation import Observer, padded, simulate
from ..parameters import AGES
from ..progress import Progress
from ..projections.consumption import prey_fish
from ..projections.cost import effort_price
from ..projections.measures import biomass, census
from ..scenario.census import Census
from ..scenario.effort import AFTER_CENSUS, RULES, SEASONS, check_capture, has_rules, in_passes
from ..scenario.scenario import Scenario
from ..scenario.schedule import Schedule
from ..text import fold, plain, quoted
from .allocation import Constraints

# Objectives


@dataclass(frozen=True)
class Objective:
    """A quantity for a plan to minimise."""

    words: str
    observer: Observer
    final: bool  # or the mean over the plan's years
    after_crash: bool = False

    @property
    def in_kg(self) -> bool:
        return self.observer is not census

    @property
    def of_prey(self) -> bool:
        return self.observer is prey_fish


OBJECTIVES_BY_NAME = {
    "final_biomass": Objective("final biomass", biomass, final=True),
    "mean_biomass": Objective("mean biomass", biomass, final=False),
    "final_density": Objective("final density", census, final=True),
    "mean_density": Objective("mean density", census, final=False),
    # Table A2 of Haines and Modde (2007).
    "keep_down": Objective("mean biomass after a crash", biomass, final=False, after_crash=True),
    "mean_prey": Objective("prey eaten", prey_fish, final=False),
}
OBJECTIVES = tuple(OBJECTIVES_BY_NAME)


# The budget


MAX_YEARS = 60
MAX_IN_A_YEAR = 1000
MAX_BUDGETS = 8

USUAL_SEASONS = ("spring", "fall")


@dataclass(frozen=True)
class Budget:
    """The passes to spend, their limits, and the objective."""

    passes: int = 180
    max_per_year: int = 10
    capture: float | None = None  # of every age; None for the scenario's own catchability
    years: int = 20
    objective: str = "final_biomass"
    current_passes: float | None = None  # that the scenario's spring rates took
    current_fall_passes: float = 1
    crash_years: int = 10  # for keep_down: years at the yearly cap, before and beside the budget
    seasons: tuple[str, ...] = USUAL_SEASONS  # those that may be fished, in the order of the year
    budgets: int = 1  # how many to compare, evenly spaced up to `passes`

    def __post_init__(self) -> None:
        for name, value, least, most in (
            ("passes", self.passes, 1, 60_000),
            ("most passes in a year", self.max_per_year, 1, MAX_IN_A_YEAR),
            ("years", self.years, 1, MAX_YEARS),
            ("years of the crash", self.crash_years, 0, MAX_YEARS),
            ("budgets to compare", self.budgets, 1, MAX_BUDGETS),
        ):
            if not least <= value <= most:
                raise InputError(f"The {name} must be from {least} to {most:,}, not {value:,}.")
        if self.objective not in OBJECTIVES:
            raise InputError(
                f"The objective is one of {', '.join(OBJECTIVES)}, not {quoted(self.objective)}."
            )
        self._check_gear()

    def _check_gear(self) -> None:
        if self.capture is not None:
            check_capture(self.capture)
        if self.current_passes is None:
            return
        if self.capture is not None:
            raise InputError(
                "Give the capture per pass or the passes that today's rates took, not both: "
                "each sets the catchability."
            )
        for passes in (self.current_passes, self.current_fall_passes):
            if not 0 < passes <= MAX_IN_A_YEAR:
                raise InputError(
                    "The passes that today's rates took must be above 0 and at most "
                    f"{MAX_IN_A_YEAR:,}, not {plain(passes)}."
                )

    @property
    def aim(self) -> Objective:
        return OBJECTIVES_BY_NAME[self.objective]

    @property
    def years_crashing(self) -> int:
        return self.crash_years if self.aim.after_crash else 0


def parse_seasons(given: str | Iterable[str]) -> tuple[str, ...]:
    """Parse `given`, such as 'spring, surge' or 'all', into seasons in the order of the year."""
    names = re.findall(r"[^\s,;+]+", given) if isinstance(given, str) else given
    named = {fold(name) for name in names} - {"and"}
    if named == {"all"}:
        return SEASONS
    if not named or not named <= set(SEASONS):
        raise InputError(
            f"The seasons are all, or any of {', '.join(SEASONS)}, not {quoted(given)}."
        )
    return tuple(season for season in SEASONS if season in named)


# Catchability


_MULTIPLIERS = ("adjust.spring_exploitation", "adjust.fall_exploitation", *RULES)


class Source(StrEnum):
    """Where a plan's catchability comes from."""

    GIVEN = "given"
    RATES = "rates"  # and the passes that they took
    SCENARIO = "scenario"
    HOURS = "hours"  # the scenario's, which is for 1,000 angler hours
    ASSUMED = "assumed"  # the scenario's, which its own removal does not use


def source(scenario: Scenario, budget: Budget) -> Source:
    """Say where the catchability comes from; for a river, the least certain of its reaches'."""
    if budget.capture is not None:
        return Source.GIVEN
    if budget.current_passes is not None:
        return Source.RATES
    by_method = {"passes": Source.SCENARIO, "hours": Source.HOURS}
    found = {by_method.get(reach["effort.method"], Source.ASSUMED) for reach in scenario.reaches}
    return max(found, key=list(Source).index)


def by_passes(scenario: Scenario, budget: Budget) -> Scenario:
    """Return `scenario` with passes as its only removal, and none of `budget` spent."""
    if not any(map(_exploited, scenario.reaches)):
        raise InputError("No age from 1 up is exploited, so spring passes would catch nothing.")
    some_by_rates = any(reach["effort.method"] == "rates" for reach in scenario.reaches)

    def unfished(reach: Scenario, _: str) -> Scenario:
        has_own_gear = some_by_rates and reach["effort.method"] in ("passes", "hours")
        keeps_gear = has_own_gear and budget.capture is None
        return _without_effort(reach if keeps_gear else _with_catchability(reach, budget))

    scenario = scenario.in_reaches("", unfished)
    if not any(map(catches_in_spring, scenario.reaches)):
        raise InputError(
            "Every exploited age from 1 up has a catchability of 0, so spring passes would "
            "catch nothing. Give a capture per pass."
        )
    return scenario


def _exploited(reach: Scenario) -> list[int]:
    return [age for age in AGES[1:] if reach[f"ages.exploited.{age}"]]


def catches_in_spring(reach: Scenario) -> bool:
    return any(reach.peak(f"ages.catchability.{age}") for age in _exploited(reach))


def _without_effort(reach: Scenario) -> Scenario:
    settings = dict.fromkeys(_MULTIPLIERS, 1) | {f"effort.{season}": 0 for season in SEASONS}
    for key in settings:
        reach = reach.with_schedule(key, None)
    return reach.with_values({**settings, "effort.method": "passes", "ages.exploited.0": True})


def _with_catchability(scenario: Scenario, budget: Budget) -> Scenario:
    if budget.capture is not None:
        steady = scenario.with_schedule("ages.catchability", None)
        return steady.with_values({"ages.catchability": budget.capture})
    if budget.current_passes is None:
        return scenario
    # A year off in a schedule of rates is a year without passes, not one of useless gear.
    steady = scenario.with_schedule("ages.exploitation", None)
    fished = in_passes(steady, budget.current_passes, budget.current_fall_passes)
    if scenario["ages.exploited.0"]:
        return fished
    return fished.with_values({"ages.catchability.0": scenario["ages.catchability.0"]})


def catchability(start: Scenario) -> list[float]:
    """List the catchability of `start` by age, with 0 for an age that is not exploited."""
    pairs = zip(start["ages.catchability"], start["ages.exploited"], strict=True)
    return [capture if exploited else 0.0 for capture, exploited in pairs]


def catchability_is_steady(start: Scenario) -> bool:
    scheduled = (key for reach in start.reaches for key in reach.schedules)
    return not any(key.startswith("ages.catchability.") for key in scheduled)


def single_capture(start: Scenario) -> float | None:
    """Return the share that a pass takes, or None if it varies by age, year or reach."""
    shares = {
        reach[f"ages.catchability.{age}"]
        for reach in start.reaches
        for age in (0, *_exploited(reach))
    }
    return shares.pop() if len(shares) == 1 and catchability_is_steady(start) else None


def passes_to_match(current: Scenario, start: Scenario, years: slice) -> float | None:
    """Count the passes of `start` that remove what `current` does in `years`, or None."""
    if has_rules(current):
        return None
    if current["effort.method"] == "fish":
        return None  # its share changes with the fish that are there
    one_pass = start.with_values({f"effort.{season}": 1 for season in SEASONS})
    total = 0.0
    for today, by_one in zip(_spared(current, years), _spared(one_pass, years), strict=True):
        passes = _passes_sparing(today, by_one)
        if passes is None:
            return None
        total += passes
    return round(total, 6)


def _spared(scenario: Scenario, years: slice) -> list[Array]:
    """List the share of each age that removal spares in each season of `years`."""
    conditions = Conditions(Inputs([scenario], padded(range(1)), {}))
    spared = [*conditions.spring_spared[years, :, 0, 0], *conditions.fall_spared[years, :1, 0]]
    for season, t in product(AFTER_CENSUS, range(years.start, years.stop)):
        later = conditions.removal.spared_after_census(season, conditions.start, t)
        spared.append(np.ones(len(AGES)) if later is None else later[:, 0, 0])
    return spared


def _passes_sparing(spared: Array, by_one_pass: Array) -> float | None:
    """Solve `by_one_pass ** n == spared` for one n at every age, or return None."""
    telling = (spared > 0) & (by_one_pass > 0) & (by_one_pass < 1)
    by_age = np.log(spared[telling]) / np.log(by_one_pass[telling])
    passes = float(by_age.mean()) if by_age.size else 0.0
    return passes if np.allclose(by_one_pass**passes, spared) else None


# Plans


@dataclass(frozen=True, eq=False)
class Slots:
    """The places to spend passes. A plan is a flat array by reach, then season, then year."""

    budget: Budget
    shares: Array  # what a pass over each reach takes of the budget; they sum to 1

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.shares), len(self.budget.seasons), self.budget.years

    @cached_property
    def limits(self) -> Constraints:
        """The budget, then the yearly cap of each reach."""
        reaches, seasons, years = self.shape
        prices = np.repeat(self.shares, seasons * years)
        in_each_year = np.kron(np.eye(reaches), np.tile(np.eye(years), seasons))
        cap = self.budget.max_per_year
        most = np.array([self.budget.passes] + [cap] * len(in_each_year), float)
        return Constraints(np.vstack([prices, in_each_year]), most, cap)

    def by_reach(self, plan: Array) -> Array:
        """Total the passes of `plan` in each reach."""
        passes: Array = plan.reshape(self.shape).sum(axis=(1, 2))
        return passes

    def spent(self, plan: Array) -> float:
        return round(float(self.shares @ self.by_reach(plan)), 6)

    def along_the_river(self, plan: Array) -> Array:
        """Spread the effort of `plan` evenly along the river, in each season and year."""
        everywhere = self.shares @ plan.reshape(len(self.shares), -1)
        return np.tile(everywhere, len(self.shares))

    def equal(self, season: int = 0) -> Array:
        each_year = min(self.budget.passes / self.budget.years, self.budget.max_per_year)
        return self._only(slice(None), season, each_year)

    def only_in(self, reach: int) -> Array:
        """Plan equal yearly effort in `reach` alone, as far as its yearly cap allows."""
        each_year = self.budget.passes / self.shares[reach] / self.budget.years
        return self._only(reach, 0, min(each_year, self.budget.max_per_year))

    @property
    def first_guesses(self) -> list[Array]:
        """Equal effort, the cap spent as early and as late as can be, and each other place."""
        budget = self.budget
        left = budget.passes - budget.max_per_year * np.arange(budget.years, dtype=float)
        early = np.clip(left, 0, budget.max_per_year)
        guesses = [self.equal(), *(self._only(slice(None), 0, at) for at in (early, early[::-1]))]
        if "surge" in budget.seasons[1:]:
            guesses.append(self.equal(budget.seasons.index("surge")))
        if len(self.shares) > 1:
            guesses += map(self.only_in, range(len(self.shares)))
        return guesses

    def _only(self, reaches: int | slice, season: int, passes: Array | float) -> Array:
        plan = np.zeros(self.shape)
        plan[reaches, season] = passes
        return plan.ravel()


@dataclass(frozen=True)
class Planner:
    """The mapping from a plan to a scenario to simulate, and to the years that score it."""

    scenario: Scenario
    budget: Budget

    @cached_property
    def idle_years(self) -> int:
        """The years before a plan can act: 1 if removal precedes spawning, else 0."""
        timings = {reach["management.removal_timing"] for reach in self.scenario.reaches}
        return int("before_spawning" in timings)

    @property
    def budget_years(self) -> slice:
        """The places, among the projection's years, of those that the budget is spent in."""
        first = self.idle_years + self.budget.years_crashing
        return slice(first, first + self.budget.years)

    @cached_property
    def current(self) -> Scenario:
        """The scenario as it is, ending at the first census that shows the plan's last spring.

        A count before removal shows it a year later. A count after removal shows it at once, and
        the next would be of a spring that nobody fished.
        """
        lag = int(any(Census.of(reach).before_removal for reach in self.scenario.reaches))
        return self.scenario.with_values({"simulation.years": self.budget_years.stop + lag})

    @property
    def scored_years(self) -> slice:
        """The years that are scored. Prey is eaten after the same year's spring removal."""
        if self.budget.aim.of_prey:
            return self.budget_years
        return slice(-1 if self.budget.aim.final else -self.budget.years, None)

    def score(self, paths: Array) -> Array:
        """Average `paths`, shaped (plan, year), over the scored years."""
        scores: Array = paths[:, self.scored_years].mean(axis=1)
        return scores

    @cached_property
    def unfished(self) -> Scenario:
        return by_passes(self.current, self.budget)

    @cached_property
    def length_shares(self) -> Array:
        lengths = np.array([reach.reach.length_rkm for reach in self.scenario.reaches])
        shares: Array = lengths / lengths.sum()
        return shares

    @cached_property
    def prices(self) -> Array:
        """What a pass over each reach costs in money, or 0."""
        return np.array([effort_price(reach) for reach in self.unfished.reaches])

    @property
    def in_money(self) -> bool:
        """Budgets are compared in money where every reach has a price."""
        return self.budget.budgets > 1 and bool(self.prices.all())

    @cached_property
    def slots(self) -> Slots:
        shares = self.prices / self.prices.sum() if self.in_money else self.length_shares
        return Slots(self.budget, shares)

    def planned(self, plan: Array) -> Scenario:
        return self.unfished.with_reaches(self._fished_reaches(plan))

    def trial(self, plan: Array) -> Scenario:
        """Lay out `plan` as `planned` does, but faster, and fit only to be simulated."""
        return self.unfished.with_reaches_unchecked(self._fished_reaches(plan))

    def _fished_reaches(self, plan: Array) -> tuple[Scenario, ...]:
        by_reach = np.maximum(plan, 0).reshape(self.slots.shape).tolist()
        return tuple(map(self._fished, self.unfished.reaches, by_reach))

    def _fished(self, reach: Scenario, passes: Sequence[Sequence[float]]) -> Scenario:
        schedules = dict(reach.schedules)
        by_season = {"spring": (), **dict(zip(self.budget.seasons, passes, strict=True))}
        for season, planned in by_season.items():
            if by_year := (*self._before_the_budget(season), *planned):
                schedules[f"effort.{season}"] = Schedule(by_year, "base")
        return reach.with_checked_schedules(schedules)

    def _before_the_budget(self, season: str) -> list[float]:
        crash = float(self.budget.max_per_year) if season == "spring" else 0.0
        return [0.0] * self.idle_years + [crash] * self.budget.years_crashing


def mean_paths(runs: Sequence[Scenario], observer: Observer, progress: Progress) -> Array:
    """Simulate `runs` and average `observer` over replicates and area, shaped (run, year)."""
    return np.array([seen.mean(axis=1) for seen in simulate(runs, observer, progress)])
