"""What keeps a crew from the goal, found by taking each obstacle away in turn."""

import math
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from typing import Any, NamedTuple

from ..model.simulation import simulate
from ..parameters import AGES, PARAMETERS
from ..progress import Progress, portion, quiet
from ..projections import measures
from ..projections.decrement import at_rate
from ..scenario.scenario import Scenario
from .trials import Crew, Trial, TrialRunner, first_enough, least_passes

STOPPED = "management.immigrants_stopped"
SHARES = tuple(tenths / 10 for tenths in range(1, 11))  # the help that is tried
ROUGH_REPLICATES = 200  # for seeing quickly that a help is useless
ROUGH_ERROR = 0.1  # a chance this far short in so few is surely short
MOST_DELAY = 20  # years
MOST_CREWS = 5  # effort is tried up to this many times what a crew could make


class Cause(StrEnum):
    """The obstacles, in the order in which they are taken away."""

    IMMIGRATION = "immigration"
    NEIGHBOURS = "neighbours"
    YOUNG_FISH = "young_fish"
    TIME = "time"
    EFFORT = "effort"


class Remedy(NamedTuple):
    """The help that meets the goal, and the least passes that it then takes."""

    help: float  # the share stopped, the share of young taken each fall, or the years more
    passes: int
    chance: float
    scenario: Scenario  # with the help and the passes, and run to the end of its goal


@dataclass(frozen=True)
class Obstacle:
    """Why a crew falls short, and what would do instead."""

    cause: Cause
    remedy: Remedy | None = None  # None if no one change is enough
    neighbours: tuple[str, ...] = ()  # whose fish are stopped, or that miss their own goals
    immigrants_alone: float | None = None  # fish/ha that they make, if that is over the goal
    unaided: Remedy | None = None  # more passes than a crew could make, with no help

    def summary(self) -> dict[str, Any]:
        remedy = self.remedy
        return {
            "cause": self.cause.value,
            "neighbours": list(self.neighbours),
            "help": remedy and remedy.help,
            "passes": remedy and remedy.passes,
            "chance": remedy and remedy.chance,
            "passes_unaided": self.unaided and self.unaided.passes,
        }


class PassesNeeded(NamedTuple):
    """The least whole passes that meet the goal, or else the obstacle."""

    crew: Crew
    runner: TrialRunner
    trials: tuple[Trial, ...]
    least: Trial | None
    obstacle: Obstacle | None


def passes_needed(
    crew: Crew, runner: TrialRunner, confidence: float = 0.9, progress: Progress = quiet
) -> PassesNeeded:
    """Find the least passes of `crew` that meet the goal of `runner`, or what stands in the way."""
    runner = crew.without_own_range(runner)
    trials, least = least_passes(crew, runner, confidence, portion(progress, 0, 2))
    obstacle = None if least else find_obstacle(crew, runner, confidence, portion(progress, 1, 2))
    return PassesNeeded(crew, runner, trials, least, obstacle)


def find_obstacle(
    crew: Crew, runner: TrialRunner, confidence: float = 0.9, progress: Progress = quiet
) -> Obstacle:
    """Find why the most passes of `crew` miss the goal of `runner`, and the least help needed."""
    search = _HelpSearch(crew, crew.without_own_range(runner), confidence, lambda _: progress(0))
    alone, unaided = _immigrants_alone(crew.scenario, runner), search.more_effort()
    found = partial(Obstacle, immigrants_alone=alone, unaided=unaided)
    for cause, neighbours, stop in _inflows(crew):
        if remedy := search.least_share(stop):
            return found(cause, remedy, neighbours)
    if alone:
        return found(Cause.IMMIGRATION)
    if search.is_enough(_young_as_catchable(crew)) and (
        remedy := search.least_share(partial(_young_taken, crew))
    ):
        return found(Cause.YOUNG_FISH, remedy)
    if remedy := search.least_delay():
        return found(Cause.TIME, remedy)
    if not unaided and (short := search.short_neighbours()):
        return found(Cause.NEIGHBOURS, None, short)
    return found(Cause.EFFORT, unaided)


def remedy_with(
    passes: float,
    obstacle: Obstacle,
    crew: Crew,
    runner: TrialRunner,
    confidence: float,
    shares: Sequence[float] = SHARES,
    progress: Progress = quiet,
) -> Remedy | None:
    """Find the least of `shares` of the fish behind `obstacle` to take away, beside `passes`.

    Return None if no share will do, or if no fish are behind it.
    """
    helps = {(cause, names): stop for cause, names, stop in _inflows(crew)}
    helps[Cause.YOUNG_FISH, ()] = partial(_young_taken, crew)
    if not (obstacle.remedy and (helped := helps.get((obstacle.cause, obstacle.neighbours)))):
        return None
    plans = {share: crew.on(helped(share)).making(passes) for share in shares}
    least = first_enough(runner.trials(plans, progress), confidence)
    if least is None:
        return None
    return Remedy(least.value, math.ceil(passes), least.share, runner.as_run(plans[least.value]))


@dataclass(frozen=True)
class _HelpSearch:
    """Searches for the least help with which a crew's most passes meet the goal."""

    crew: Crew
    runner: TrialRunner
    confidence: float
    progress: Progress

    def is_enough(self, scenario: Scenario) -> bool:
        return self._at_most(scenario).share >= self.confidence

    def least_share(self, helped: Callable[[float], Scenario]) -> Remedy | None:
        """Find the least share of help that will do, and the passes that it then takes."""
        rough = replace(self, runner=self.runner.with_at_most(ROUGH_REPLICATES))
        if rough._at_most(helped(1)).share < self.confidence - ROUGH_ERROR:
            return None
        most = {share: self.crew.on(helped(share)).making(self.crew.most) for share in SHARES}
        unchecked = self.runner.with_at_most(self.runner.replicates)
        if not (least := first_enough(unchecked.trials(most, self.progress), self.confidence)):
            return None
        for enough in SHARES[SHARES.index(least.value) :]:  # the first may fail on fresh runs
            if remedy := self._remedy(enough, self.crew.on(helped(enough))):
                return remedy
        return None

    def least_delay(self) -> Remedy | None:
        def is_enough(years: int) -> bool:
            return self._later(years).is_enough(self.crew.scenario)

        room = int(PARAMETERS["simulation.years"].high) - self.runner.goal.last_year
        most = min(MOST_DELAY, room)
        if not most or not is_enough(most):
            return None
        years = bisect_left(range(most), True, lo=1, key=is_enough)
        return self._later(years)._remedy(years, self.crew)

    def more_effort(self) -> Remedy | None:
        most = min(MOST_CREWS * self.crew.most, int(PARAMETERS[self.crew.key].high))
        larger = replace(self, crew=replace(self.crew, most=most))
        return larger._remedy(0, larger.crew) if larger.is_enough(self.crew.scenario) else None

    def short_neighbours(self) -> tuple[str, ...]:
        """Name the reaches that the crew does not fish and that miss their goals, worst first."""
        river = self.crew.scenario
        shares = zip(self._at_most(river).by_reach, river.members, strict=True)
        short = sorted((share, each.name) for share, each in shares if share < self.confidence)
        judged = self.runner.judged or [reach.name for reach in river.members]
        return tuple(name for _, name in short if name in judged and name not in self.crew.reaches)

    def _at_most(self, scenario: Scenario) -> Trial:
        most = self.crew.most
        return self.runner.trial(most, self.crew.on(scenario).making(most), self.progress)

    def _later(self, years: int) -> "_HelpSearch":
        goal = replace(self.runner.goal, year=self.runner.goal.year + years)
        return replace(self, runner=replace(self.runner, goal=goal))

    def _remedy(self, help: float, crew: Crew) -> Remedy | None:
        least = least_passes(crew, self.runner, self.confidence, self.progress, every=False).least
        if least is None:
            return None
        scenario = self.runner.as_run(crew.making(least.value))
        return Remedy(help, int(least.value), least.share, scenario)


# Taking each obstacle away


def with_immigrants_stopped(scenario: Scenario, share: float) -> Scenario:
    """Stop at least `share` of the immigrants to every reach of `scenario`, from the start."""

    def stop(reach: Scenario, key: str) -> Scenario:
        if share <= reach[key] and key not in reach.schedules:
            return reach
        return _steady(reach, {key: share})

    return scenario.in_reaches(STOPPED, stop)


def _with_links_stopped(crew: Crew, sources: Collection[str], share: float) -> Scenario:
    river = crew.scenario
    links = [
        link.with_stopped(share) if link.source in sources and link.target in crew.reaches else link
        for link in river.links
    ]
    return river.with_reaches(river.reaches, links)


def _inflows(crew: Crew) -> Iterator[tuple[Cause, tuple[str, ...], Callable[[float], Scenario]]]:
    """List the ways in which fish come to the fished reaches, each with what stops a share."""
    river = crew.scenario
    yield Cause.IMMIGRATION, (), partial(with_immigrants_stopped, river)
    sources = dict.fromkeys(link.source for link in river.links if link.target in crew.reaches)
    neighbours = tuple(name for name in sources if name not in crew.reaches)
    for names in dict.fromkeys([*((name,) for name in neighbours), neighbours]):
        if names:
            yield Cause.NEIGHBOURS, names, partial(_with_links_stopped, crew, names)


def _immigrants_alone(reach: Scenario, runner: TrialRunner) -> float | None:
    """Find the mean count in the year due if every fish is removed yearly, if over the goal."""
    if reach.members or runner.goal.year < 3:  # until then the starting fish may be counted
        return None
    everything = {"adjust.spring_exploitation": 1, "adjust.fall_exploitation": 1}
    emptied = _steady(at_rate(reach, 1), {**everything, "ages.exploited": True})
    closed = with_immigrants_stopped(emptied, 1)
    counts = simulate([runner.as_run(emptied), runner.as_run(closed)], measures.census)
    alone = float((counts[0] - counts[1])[runner.goal.year - 1].mean())
    return alone if alone > runner.goal.density else None


def _young_as_catchable(crew: Crew) -> Scenario:
    """Let a pass take the yearlings and older young as it takes the age that it catches best."""

    def values(reach: Scenario) -> dict[str, object]:
        best = max(reach[f"ages.catchability.{age}"] for age in AGES[1:])
        young = [age for age in AGES[1:] if not reach[f"ages.breeds.{age}"]]
        caught: dict[str, object] = {f"ages.exploited.{age}": True for age in young}
        return caught | {f"ages.catchability.{age}": best for age in young}

    return _in_fished(crew, values)


def _young_taken(crew: Crew, share: float) -> Scenario:
    """Take `share` of the year's young each fall, in place of today's fall passes."""
    one_pass = {"ages.exploited.0": True, "effort.fall": 1, "adjust.fall_exploitation": 1}
    return _in_fished(crew, lambda _: {**one_pass, "ages.catchability.0": share})


def _in_fished(crew: Crew, values: Callable[[Scenario], dict[str, object]]) -> Scenario:
    def change(reach: Scenario, _: str) -> Scenario:
        return _steady(reach, values(reach)) if reach.name in crew.reaches else reach

    return crew.scenario.in_reaches("", change)


def _steady(reach: Scenario, values: dict[str, Any]) -> Scenario:
    for key in values.keys() & reach.schedules.keys():
        reach = reach.with_schedule(key, None)
    return reach.with_values(values)
