"""Further runs, which put an answer to the test."""

from dataclasses import replace
from typing import NamedTuple

from ...parameters import PARAMETERS
from ...progress import Progress, portion
from ...scenario.scenario import Scenario
from .passes import (
    ONE_RATE,
    RATE_SEASONS,
    Passes,
    fished_ages,
    season_of,
    whole_passes,
    with_passes,
    without_more_in_fall,
)
from .target import Target
from .trials import Judge, Trial


class Checks(NamedTuple):
    passes: Passes
    fresh: Trial | None = None  # on draws that the search never saw
    in_passes: Trial | None = None  # with the rates or effort rounded up to whole passes
    spring_alone: Trial | None = None  # without the fall's part of one rate on all ages


class Answer(NamedTuple):
    today: Scenario
    target: Target
    value: float
    confidence: float
    capture: float


def _passes(answer: Answer, solved: Scenario, judge: Judge) -> Passes:
    """A season is left out where the reaches would need different numbers."""

    def of_reach(reach: Scenario) -> Passes:
        ranged = reach.uncertainty.keys() - answer.target.keys if judge.ranges else ()
        return whole_passes(reach, answer.target.key, answer.capture, ranged)

    first, *others = map(of_reach, answer.target.acts_in(solved) or answer.target.reaches(solved))
    agreed = dict(item for item in first.items() if all(item in other.items() for other in others))
    return agreed if season_of(answer.target.key) in agreed else {}


def _crewed(answer: Answer, solved: Scenario, passes: Passes) -> Scenario:
    idle = answer.target.idle_in(solved)

    def crew(reach: Scenario, _: str) -> Scenario:
        return reach if reach in idle else with_passes(reach, passes, answer.capture)

    return solved.in_reaches(answer.target.address, crew)


def _spring_alone(answer: Answer, solved: Scenario) -> Scenario | None:
    reaches = answer.target.reaches(solved)
    both = any(all(fished_ages(reach, season) for season in RATE_SEASONS) for reach in reaches)
    if answer.target.key != ONE_RATE or not both:
        return None
    today = {reach.name: reach for reach in answer.today.reaches}
    return solved.in_reaches(
        answer.target.address, lambda reach, _: without_more_in_fall(reach, today[reach.name])
    )


def checks(answer: Answer, judge: Judge, progress: Progress) -> Checks:
    value, solved = answer.value, answer.target.at(answer.today, answer.value)
    next_seed = (judge.seed + 1) % int(PARAMETERS["simulation.seed"].high)
    fresh = replace(judge, seed=next_seed).trial(value, solved, portion(progress, 0, 3))
    passes = _passes(answer, solved, judge)
    in_passes = spring_alone = None
    if passes:
        crewed = _crewed(answer, solved, passes)
        in_passes = judge.trial(value, crewed, portion(progress, 1, 3))
        if in_passes.share >= answer.confidence:
            solved = crewed
        else:
            passes = {}  # more removal does not always help
    if spring := _spring_alone(answer, solved):
        spring_alone = judge.trial(value, spring, portion(progress, 2, 3))
    return Checks(passes, fresh, in_passes, spring_alone)
