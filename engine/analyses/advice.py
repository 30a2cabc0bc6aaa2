"""Advice: how many spring passes a year hold the goal, how sure that is, and what to measure.

`advise` finds only what the verdict needs. The options and what to measure next are worked out
when they are first asked for.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..errors import InputError
from ..model.draws import Array
from ..model.simulation import with_enough_replicates
from ..parameters import AGE_VECTORS, PARAMETERS
from ..progress import Progress, portion, quiet
from ..projections.cost import cost_of, priced_alike
from ..projections.goal import Goal, Met
from ..projections.level import Level, project
from ..results import Result, Table
from ..scenario.basics import MOST_PASSES, YEARS_ON, crew_limit, due_year
from ..scenario.effort import has_costs
from ..scenario.plans import MovedPlan, on_water
from ..scenario.scenario import Scenario
from .obstacle import (
    MOST_CREWS,
    SHARES,
    Cause,
    Obstacle,
    PassesNeeded,
    Remedy,
    passes_needed,
    remedy_with,
)
from .trials import (
    CheckedRunner,
    Crew,
    Search,
    Trial,
    TrialRunner,
    check_confidence,
    fished_reaches,
    least_passes,
    uses_ranges,
)
from .uncertainty import Ranges, ranges_of

T = TypeVar("T")

STARTING_FISH = "adjust.start"  # stands for the fitted starting fish of every age
LEAST_EXPLAINED = 0.05  # of the spread of the passes needed, for a value to be worth measuring

# Where the goal is out of reach, a pass is worth making if it cuts the fish by this share, until
# most years meet the goal, or if it adds this much to the chance of holding it.
WORTH_A_PASS = 0.05
MOST_YEARS = 0.6  # the chance of the goal in the year due

# Multiples of a reach's own values, for one that has neither a fit nor ranges. Catchability's has
# the lower tail of a CV of 0.3, which is the tail that decides the advice.
BORROWED = {
    "adjust.catchability": (0.6, 1.4),
    "adjust.immigrants": (0.5, 1.5),
    "recruitment.alpha": (0.5, 1.5),
}


class Outcome(StrEnum):
    """How today's effort stands against the goal."""

    ENOUGH = "enough"
    MORE = "more"
    OUT_OF_REACH = "out_of_reach"


class Role(StrEnum):
    """Why an option is in the table."""

    OTHER = "other"
    TODAY = "today"
    ADVISED = "advised"
    WITH_HELP = "with_help"
    PLAN = "plan"


class Choice(NamedTuple):
    """One way to fish."""

    role: Role
    passes: float | None  # None if no one number describes it
    scenario: Scenario
    help: float | None = None  # the share of the immigrants stopped, or of the young taken


@dataclass(frozen=True, eq=False)
class Option:
    """A choice, with its projection in the reaches that the advice is for."""

    choice: Choice
    reaches: Sequence[Level]
    goal: Goal
    share_held: float
    cost: float | None = None  # a year; None if nothing has a price

    @cached_property
    def at_goal(self) -> Met:
        """Whether all the reaches are at their goals, by year and replicate."""
        met: Met = np.logical_and.reduce([reach.at_goal for reach in self.reaches])
        return met

    @property
    def year_reached(self) -> int | None:
        """The first calendar year with half of the runs at the goal, if as many are when due."""
        shares = self.at_goal.mean(axis=1)
        if shares[self.goal.year - 1 :].mean() < 0.5:
            return None
        return self.reaches[0].scenario.calendar_years[int((shares >= 0.5).argmax())]

    def band(self, unit: str) -> Array:
        """Give the 10th, 50th and 90th percentiles of the fish per `unit`, by year."""
        fish = self._per(unit, [reach.density for reach in self.reaches])
        band: Array = np.percentile(fish, (10, 50, 90), axis=1)
        return band

    def _per(self, unit: str, by_reach: Sequence[Array]) -> Array:
        """Pool the amounts per hectare `by_reach` into one amount per `unit`."""
        sizes = [reach.scenario.reach for reach in self.reaches]
        pairs = zip(by_reach, sizes, strict=True)
        total = np.sum([amount * size.hectares for amount, size in pairs], axis=0)
        units = sum(size.hectares / size.factor(unit) for size in sizes)
        pooled: Array = total if unit == "reach" else total / units
        return pooled

    def row(self, unit: str) -> dict[str, Any]:
        low, median, high = self.band(unit)[:, self.goal.year - 1].tolist()
        role, passes, scenario, help = self.choice
        return {
            "option": role.value,
            "plan": scenario.name if role is Role.PLAN else None,
            "spring_passes": passes,
            "help": help,
            "share_held": self.share_held,
            "median": median,
            "p10": low,
            "p90": high,
            "year_reached": self.year_reached,
            "yearly_cost": self.cost,
            "prey_fish_kg": float(self._per(unit, [each.prey_kg for each in self.reaches]).mean()),
        }


class Unknown(NamedTuple):
    """An uncertain value, and how much knowing it would settle."""

    address: str
    explained: float  # its share of the variance of the passes that the runs need
    held_if_low: float  # the chance of the goal on the advice, in the runs of its lowest fifth
    held_if_high: float


@dataclass(frozen=True, eq=False)
class Advice(Result):
    """The passes that hold the goal, or what stands in their way."""

    scenario: Scenario
    confidence: float
    crew: Crew
    runner: TrialRunner
    today_share: float  # the chance of the goal if nothing changes
    needed: PassesNeeded | None  # None if today's effort is enough
    borrowed: Ranges
    plans: tuple[MovedPlan, ...] = ()  # the user's own, on this water
    _found: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def outcome(self) -> Outcome:
        if self.needed is None:
            return Outcome.ENOUGH
        return Outcome.MORE if self.needed.least else Outcome.OUT_OF_REACH

    @property
    def obstacle(self) -> Obstacle | None:
        return self.needed.obstacle if self.needed else None

    @property
    def years(self) -> range:
        """The calendar years in which the goal must be held."""
        return self.runner.goal.calendar_years(self.scenario)

    @property
    def reaches(self) -> list[Scenario]:
        """The reaches that the advice is for."""
        return [reach for reach in self.scenario.reaches if reach.name in self.crew.reaches]

    @cached_property
    def today_by_reach(self) -> list[float]:
        """Today's spring passes in each of `reaches` that does not take a number of fish."""
        crew = self.crew
        sides = zip(self.scenario.reaches, crew.scenario.reaches, crew.fished.today, strict=True)
        return [
            fished.peak(crew.key) if own["effort.method"] in ("passes", "hours") else worth
            for own, fished, worth in sides
            if own.name in crew.reaches and worth is not None
        ]

    @property
    def today_passes(self) -> float | None:
        """Today's spring passes, if one number gives them."""
        known = self.today_by_reach
        return known[0] if len(known) == len(self.reaches) and len(set(known)) == 1 else None

    @property
    def spring_passes(self) -> int | None:
        """The whole passes advised: today's if they are enough, and None if none are."""
        if self.needed:
            return int(self.needed.least.value) if self.needed.least else None
        if self.today_passes is not None:
            return math.ceil(self.today_passes - 1e-9)
        least = self.search.least
        return int(least.value) if least else None

    @property
    def share_held(self) -> float | None:
        """The chance of the goal if the advice is followed."""
        if self.needed is None:
            return self.today_share
        return self.needed.least.share if self.needed.least else None

    @property
    def advised(self) -> Scenario | None:
        """The scenario that follows the advice, or None if the goal is out of reach."""
        if self.needed is None:
            return self.scenario
        return self.crew.making(self.needed.least.value) if self.needed.least else None

    @cached_property
    def option(self) -> Option:
        """The passes to make, with no other help, in or out of reach."""
        trial = self.needed and (self.needed.least or self._worth_making())
        if not trial:
            return self.today
        choice = Choice(Role.ADVISED, int(trial.value), self.crew.making(trial.value))
        (level,) = _projected([choice], self.runner, quiet)
        return _checked(self, choice, level, trial.share)

    def _worth_making(self) -> Trial | None:
        """Choose the passes for a goal that is out of reach, or None for today's.

        They are never fewer than today's, since a program that falls short should not do less.
        """
        today = min(round(self.today_passes or 0), self.crew.most)
        trials = [each for each in self.search.trials if each.value >= today]
        cut = min(trials, key=lambda each: each.left / (1 - WORTH_A_PASS) ** each.value)
        least = next(each for each in trials if each.at_goal >= MOST_YEARS or each is cut)
        worth = trials[trials.index(least) :]
        best = max(worth, key=lambda each: each.share - WORTH_A_PASS * each.value)
        return None if today and self.is_today(best.value) else best

    @cached_property
    def remedy(self) -> Remedy | None:
        """The help to add to the passes advised, for a goal that is out of reach.

        It goes with today's passes if they would do as well. If it is more time, or takes still
        more passes, it is the obstacle's own.
        """
        if not self.obstacle:
            return None
        passes, today = self.option.choice.passes, self.today_passes
        if passes is None or not (added := self.help_with(passes)):
            return self.obstacle.remedy
        return (today and today < passes and self.help_with(today, [added.help])) or added

    def help_with(
        self, passes: float, shares: Sequence[float] = SHARES, progress: Progress = quiet
    ) -> Remedy | None:
        """Find the least of `shares` of help with which these `passes` would hold the goal."""
        assert self.obstacle
        question = self.crew, self.runner, self.confidence
        return remedy_with(passes, self.obstacle, *question, shares, progress)

    @property
    def passes_to_make(self) -> int | None:
        """The passes advised for next year, in or out of reach; None if today's are to be kept."""
        choice = self.option.choice
        return int(choice.passes or 0) if choice.role is Role.ADVISED else None

    @property
    def followed(self) -> Scenario:
        """The scenario that makes those passes, with no other help."""
        return self.option.choice.scenario

    def is_today(self, passes: float) -> bool:
        """Test whether today's effort rounds to these whole `passes`."""
        return self.today_passes is not None and abs(passes - self.today_passes) < 0.5

    @cached_property
    def search(self) -> Search:
        """The whole passes tried. If today's are enough, they are tried only when asked for."""
        if self.needed:
            return Search(self.needed.trials, self.needed.least)
        return least_passes(self.crew, self.runner, self.confidence)

    @cached_property
    def today(self) -> Option:
        """The projection if nothing changes."""
        choice = Choice(Role.TODAY, self.today_passes, self.scenario)
        (level,) = _projected([choice], self.runner, quiet)
        return Option(choice, _judged(level, self.crew), self.runner.goal, self.today_share)

    @property
    def options(self) -> list[Option]:
        """No passes, today's, the advised and a few between, and then the user's plans."""
        return list(self._once("options", _options, quiet))

    def is_as_saved(self, plan: Scenario) -> bool:
        """Test whether `plan` has the scenario's own name, which makes this a what-if of it."""
        return plan.name == self.scenario.name

    @property
    def is_what_if(self) -> bool:
        return any(self.is_as_saved(plan.scenario) for plan in self.plans)

    @property
    def as_saved(self) -> Option | None:
        """The option of the plan that this is a what-if of."""
        plans = (each for each in self.options if each.choice.role is Role.PLAN)
        return next((each for each in plans if self.is_as_saved(each.choice.scenario)), None)

    @property
    def unknowns(self) -> list[Unknown]:
        """The uncertain values, those that would most narrow the passes needed first."""
        return list(self._once("unknowns", _unknowns, quiet))

    @property
    def measure_next(self) -> Unknown | None:
        return next((each for each in self.unknowns if each.explained >= LEAST_EXPLAINED), None)

    def work_out_the_rest(self, progress: Progress) -> None:
        """Find the options and unknowns now, where `progress` can follow or stop the work."""
        self._once("options", _options, portion(progress, 0, 2))
        self._once("unknowns", _unknowns, portion(progress, 1, 2))

    def _once(self, name: str, find: Callable[["Advice", Progress], T], progress: Progress) -> T:
        if name not in self._found:
            self._found[name] = find(self, progress)
        found: T = self._found[name]
        return found

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        obstacle, measure, least = self.obstacle, self.measure_next, self.search.least
        return {
            "outcome": self.outcome.value,
            "spring_passes": self.spring_passes,
            "share_held": self.share_held,
            "least_passes": int(least.value) if least else None,
            "today": {"spring_passes": self.today_passes, "share_held": self.today_share},
            "by": self.years[0],
            "held_through": self.years[-1],
            "confidence": self.confidence,
            "most_passes": self.crew.most,
            "reaches": list(self.crew.reaches),
            "obstacle": obstacle.cause.value if obstacle else None,
            "neighbours": list(obstacle.neighbours) if obstacle else [],
            "with_help": obstacle and _with_help(obstacle.cause, obstacle.remedy),
            "advised_help": obstacle and _with_help(obstacle.cause, self.remedy),
            "without_help": obstacle and _without_help(self.option),
            "options": [option.row(unit) for option in self.options],
            "measure_next": measure.address if measure else None,
            "share_explained": {each.address: each.explained for each in self.unknowns},
            "ranges": {address: list(span) for address, span in self.runner.ranges.items()},
            "borrowed": list(self.borrowed),
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of([option.row(unit) for option in self.options])


_HELP_FIELDS = {
    Cause.IMMIGRATION: "immigrants_stopped",
    Cause.NEIGHBOURS: "immigrants_stopped",
    Cause.YOUNG_FISH: "young_taken",
    Cause.TIME: "more_years",
}


def _with_help(cause: Cause, remedy: Remedy | None) -> dict[str, float] | None:
    if not remedy:
        return None
    help = {_HELP_FIELDS[cause]: remedy.help} if cause in _HELP_FIELDS else {}
    return {"spring_passes": remedy.passes, **help, "share_held": remedy.chance}


def _without_help(option: Option) -> dict[str, float | None]:
    return {"spring_passes": option.choice.passes, "share_held": option.share_held}


# The question


def advise(
    scenario: Scenario,
    *,
    by: int | None = None,
    confidence: float = 0.9,
    most_passes: int | None = None,
    ranges: str = "use",
    plans: Sequence[Scenario] = (),
    replicates: int | None = None,
    progress: Progress = quiet,
) -> Advice:
    """Find the spring passes that hold the goal of `scenario` from the calendar year `by`.

    They must do so with a chance of `confidence`, and be no more than `most_passes`. The year and
    that limit are by default the scenario's. `plans` are set beside them, on the same water.
    """
    check_confidence(confidence)
    is_ranged = uses_ranges(ranges)
    goal, crew = _goal(scenario, by), _crew(scenario, most_passes)
    borrowed = borrowed_ranges(scenario) if is_ranged else {}
    runner: TrialRunner = CheckedRunner(
        goal,
        must_hold=True,
        ranges={**ranges_of(crew.scenario), **borrowed} if is_ranged else {},
        replicates=with_enough_replicates(scenario, replicates)["simulation.replicates"],
        seed=scenario["simulation.seed"],
        judged=crew.reaches if scenario.members else (),  # a lone reach goes by its plan's name
        confidence=confidence,
    )
    runner = crew.without_own_range(runner)
    own = tuple(on_water(plan, scenario) for plan in plans)
    today = runner.trial(0, scenario, portion(progress, 0, 10)).share
    needed = None
    if today < confidence:
        needed = passes_needed(crew, runner, confidence, lambda done: progress(0.1 + 0.9 * done))
    return Advice(scenario, confidence, crew, runner, today, needed, borrowed, own)


def _goal(scenario: Scenario, by: int | None) -> Goal:
    start, longest = scenario["simulation.start_year"], int(PARAMETERS["simulation.years"].high)
    hold = min(scenario["management.hold_years"], longest - YEARS_ON)
    by = due_year(scenario) if by is None else by
    last = start + longest - hold
    if not start < by <= last or by != int(by):
        raise InputError(
            f"{scenario.name} starts in {start}, so the goal can be due in a calendar year from "
            f"{start + 1} to {last}, not {by}."
        )
    return Goal(scenario["management.goal"], int(by) - start + 1, hold)


def _crew(scenario: Scenario, most_passes: int | None) -> Crew:
    crew = Crew.of(scenario, fished_reaches(scenario))
    if most_passes is None:
        return replace(crew, most=crew_limit(scenario)) if scenario[MOST_PASSES] else crew
    high = int(PARAMETERS[MOST_PASSES].high)
    if not 1 <= most_passes <= high or most_passes != int(most_passes):
        raise InputError(
            f"The most passes must be a whole number from 1 to {high}, not {most_passes}."
        )
    return replace(crew, most=int(most_passes))


def borrowed_ranges(scenario: Scenario) -> Ranges:
    """Give broad ranges to each reach of `scenario` that has neither a fit nor any of its own."""
    ranges = {}
    for reach in scenario.reaches:
        for key, (low, high) in () if reach.draws or reach.uncertainty else BORROWED.items():
            if (value := reach.peak(key)) and _acts(reach, key):
                span = low * value, min(high * value, PARAMETERS[key].high)
                ranges[scenario.address_of(reach, key)] = span
    return ranges


def _acts(reach: Scenario, key: str) -> bool:
    if key == "adjust.immigrants":
        return any(map(reach.peak, AGE_VECTORS["ages.immigrants"]))
    return key == "adjust.catchability" or not reach.unused(key)  # any reach is put in passes


# The options


def _choices(advice: Advice, progress: Progress) -> Iterator[Choice]:
    crew, advised = advice.crew, advice.passes_to_make
    now = round(max(advice.today_by_reach, default=0))
    least = int(advice.search.least.value) if advice.search.least else crew.most
    if advice.outcome is Outcome.ENOUGH:
        numbers = {0, least // 2, max(least - 1, 0), least, (least + now) // 2}
    else:
        steps = np.linspace(now, least if advised is None else advised, 4).round().tolist()
        numbers = {0, *map(int, steps[1:]), least}
    if obstacle := advice.obstacle:  # what a larger crew would buy
        if obstacle.unaided:
            numbers.add(obstacle.unaided.passes)
        elif (advised or now) >= crew.most:
            numbers.add(math.ceil(1.5 * crew.most))
    plans = [
        Choice(Role.PLAN, _passes_of(each.scenario, crew), each.scenario) for each in advice.plans
    ]
    saved = [each for each in plans if advice.is_as_saved(each.scenario)]
    choices = [Choice(Role.TODAY, advice.today_passes, advice.scenario), *saved]
    for number in numbers:
        plan = crew.making(number)
        if number == advised:
            choices.append(Choice(Role.ADVISED, number, plan))
        elif not (advice.is_today(number) or any(plan.same_model(each.scenario) for each in saved)):
            choices.append(Choice(Role.OTHER, number, plan))
    yield from sorted(choices, key=lambda choice: now if choice.passes is None else choice.passes)
    yield from _helped(advice, now, progress)
    yield from (each for each in plans if each not in saved)


def _helped(advice: Advice, now: int, progress: Progress) -> Iterator[Choice]:
    """Yield the remedy, and the help with which a crew that can add no passes would get by."""
    obstacle, remedy = advice.obstacle, advice.remedy
    if not (obstacle and remedy) or obstacle.cause in (Cause.TIME, Cause.EFFORT):
        return
    yield Choice(Role.WITH_HELP, remedy.passes, remedy.scenario, remedy.help)
    if 0 < now < remedy.passes - 0.5 and (other := advice.help_with(now, progress=progress)):
        yield Choice(Role.WITH_HELP, other.passes, other.scenario, other.help)


def _passes_of(plan: Scenario, crew: Crew) -> float | None:
    """Give the spring passes of `plan` where `crew` fishes, if it is planned as one number."""
    fished = [reach for reach in plan.reaches if reach.name in crew.reaches] or plan.reaches
    first, *others = {
        reach.peak(crew.key) if reach["effort.method"] == "passes" else None for reach in fished
    }
    return None if others else first


def _projected(
    choices: Sequence[Choice], runner: TrialRunner, progress: Progress
) -> Sequence[Level]:
    """Project `choices` on the runs that did not pick the passes."""
    fresh = runner.afresh()
    return project([fresh.as_run(choice.scenario) for choice in choices], progress, fresh.sampled)


def _judged(level: Level, crew: Crew) -> list[Level]:
    return [reach for reach in level.members if reach.scenario.name in crew.reaches] or [level]


def _options(advice: Advice, progress: Progress) -> list[Option]:
    """Project each choice. Its chance is the lower of the two sets of runs, as the verdict's is."""
    choices, runner = list(_choices(advice, progress)), advice.runner
    scenarios = [choice.scenario for choice in choices]
    levels = _projected(choices, runner, portion(progress, 0, 2))
    shares = runner.held_by_replicate(scenarios, portion(progress, 1, 2)).mean(axis=1).tolist()
    costs: list[float | None] = [None for _ in choices]
    if any(map(has_costs, scenarios)):
        # Today's rates are priced as the passes that they stand for.
        is_rates = all(reach["effort.method"] == "rates" for reach in advice.reaches)
        today = advice.crew.scenario if is_rates else advice.scenario
        plans = [today if each.role is Role.TODAY else each.scenario for each in choices]
        priced = map(cost_of, priced_alike(list(map(runner.as_run, plans))))
        costs = [cost.yearly if cost.yearly or not any(cost.unpriced) else None for cost in priced]
    options = []
    for choice, level, share, cost in zip(choices, levels, shares, costs, strict=True):
        options.append(replace(_checked(advice, choice, level, share), cost=cost))
    return options


def _checked(advice: Advice, choice: Choice, level: Level, share: float) -> Option:
    """Make the option of `choice`, with the lower of `share` and the chance in its `level`."""
    goal = advice.runner.goal
    option = Option(choice, _judged(level, advice.crew), goal, share)
    again = float(goal.held_in(option.at_goal).mean())
    # Today's effort is run again only if it passes, so the verdict's figure stands.
    lower = advice.today_share if choice.role is Role.TODAY else min(share, again)
    return replace(option, share_held=lower)


# Quality


_OUTSIDE = 0.1  # the share of counts that a 90% range should miss
_BY_CHANCE = 0.05  # a record of misses less likely than this is a poor one


def too_many_misses(missed: int, forecasts: int) -> bool:
    """Test whether chance could hardly have put `missed` counts outside their `forecasts`."""
    from scipy.special import bdtrc  # slow to import

    return missed > 0 and bool(bdtrc(missed - 1, forecasts, _OUTSIDE) < _BY_CHANCE)


# What to measure next


_GROUPS = 10  # of runs, by a value, between which the passes needed are compared
_LEAST_RUNS = 5 * _GROUPS


def _unknowns(advice: Advice, progress: Progress) -> list[Unknown]:
    """Find each run's own least passes, and how much of their spread each drawn value explains."""
    runner, crew = advice.runner, advice.crew
    drawn = {**_fitted_draws(advice.scenario, runner.replicates), **runner.sampled}
    if not drawn or runner.replicates < _LEAST_RUNS:
        return []
    most = min(MOST_CREWS * crew.most, PARAMETERS[crew.key].high)
    ladder = np.unique([0, *np.geomspace(1, most, 28).round()])
    plans = [advice.followed, *map(crew.making, ladder.tolist())]
    followed, *by_step = runner.held_by_replicate(plans, progress)
    held = np.array(by_step) > 0
    steps = np.where(held.any(axis=0), held.argmax(axis=0), len(ladder))
    unknowns = []
    for address, values in drawn.items():
        order = np.argsort(values, kind="stable")
        low, *_, high = (float(part.mean()) for part in np.array_split(followed[order], 5))
        # Steps of the ladder, and not passes, so that a few hopeless runs do not decide it.
        unknowns.append(Unknown(address, share_explained(steps[order].astype(float)), low, high))
    return sorted(unknowns, key=lambda each: -each.explained)


def _fitted_draws(scenario: Scenario, replicates: int) -> dict[str, Array]:
    """Give each replicate's posterior draws, with the starting fish of all ages as one value."""
    drawn: dict[str, Array] = {}
    for reach in scenario.reaches:
        for key, draws in reach.draws.items():
            if key != "ages.start.0" and min(draws) < max(draws):
                name = STARTING_FISH if key in AGE_VECTORS["ages.start"] else key
                address = scenario.address_of(reach, name)
                drawn[address] = drawn.get(address, 0) + np.resize(draws, replicates)
    return drawn


def share_explained(outcomes: Array) -> float:
    """Estimate the share of the variance of `outcomes` that the value they are sorted by explains.

    This is the correlation ratio, less what chance alone would give (epsilon squared).
    """
    if not (total := outcomes.var(ddof=1)):
        return 0
    groups = np.array_split(outcomes, _GROUPS)
    within = sum(len(group) * group.var() for group in groups) / (len(outcomes) - _GROUPS)
    return max(float(1 - within / total), 0)
