"""The value of a parameter that reaches the goal in time, with a stated confidence."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...model.draws import Array
from ...model.simulation import with_enough_replicates
from ...parameters import AGE_VECTORS, PARAMETERS, Parameter, parameter
from ...progress import Progress, portion, quiet
from ...projections.goal import Goal
from ...projections.levels import at_level, at_rate
from ...results import Result, Table
from ...scenario.census import Census
from ...scenario.effort import Effort, capped_ages, check_capture
from ...scenario.scenario import Scenario
from ...text import plain, quoted
from . import passes as solve_passes
from .passes import ONE_RATE as ONE_RATE
from .passes import SEASONS, Passes
from .trials import Judge, Trial

GRID = 21
ROUNDS = 7
STEPS = ROUNDS + 5  # of progress: four for the first grid, and one for the checks
PRECISION = 2e-3  # the search ends when the answer is known to this share of itself
MAX_YEARS = int(PARAMETERS["simulation.years"].high)


class Checks(NamedTuple):
    """Further runs, which put an answer to the test."""

    passes: Passes
    fresh: Trial | None = None  # on draws that the search never saw
    in_passes: Trial | None = None  # with the rates or effort rounded up to whole passes
    spring_alone: Trial | None = None  # without the fall's part of one rate on all ages


@dataclass(frozen=True, eq=False)
class Solution(Result):
    scenario: Scenario
    key: str
    within: int
    confidence: float
    capture: float
    trials: tuple[Trial, ...]
    best: Trial  # the answer, or the nearest to one
    judge: Judge
    more_helps: bool
    checks: Checks

    @property
    def found(self) -> bool:
        return self.best.share >= self.confidence

    @property
    def any_value_will_do(self) -> bool:
        return all(trial.share >= self.confidence for trial in self.trials)

    @property
    def all_tie(self) -> bool:
        return len({(trial.share, trial.lowest) for trial in self.trials}) == 1

    @property
    def solved(self) -> Scenario:
        return with_solved(self.scenario, self.key, self.best.value)

    @property
    def effort(self) -> Effort | None:
        """The rate really applied at the best value, adjustment and all, as passes."""
        return solve_passes.mean_effort(self.solved, self.key, self.capture)

    @property
    def fails_afresh(self) -> bool:
        """Whether fresh draws fall short of the confidence by more than sampling error."""
        variance = self.confidence * (1 - self.confidence) / self.judge.replicates
        error = math.sqrt(2 * variance)  # the search's draws and the fresh ones each have theirs
        fresh = self.checks.fresh
        return fresh is not None and fresh.share < self.confidence - 2 * error

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        effort = self.effort if self.found else None
        passes, fresh, in_passes, spring_alone = self.checks
        return {
            "key": self.key,
            "value": self.best.value if self.found else None,
            **self.best.shares(),
            "best_value": self.best.value,
            "within": self.within,
            "solved_to": "hold" if self.judge.must_hold else "touch",
            "hold": self.judge.goal.hold,
            "confidence": self.confidence,
            "counted": str(Census.of(self.scenario)),
            "ranges": {key: list(span) for key, span in self.judge.ranges.items()},
            "capture": self.capture,
            "rate": effort and effort.rate,
            "passes": effort and effort.passes,
            "spring_passes": passes.get("spring"),
            "fall_passes": passes.get("fall"),
            "capped_ages": capped_ages(self.judge.as_run(self.solved)),
            "in_whole_passes": in_passes and in_passes.shares(),
            "spring_alone": spring_alone and spring_alone.shares(),
            "fresh_draws": fresh and fresh.shares(),
            "tried": [{"value": trial.value, **trial.shares()} for trial in self.trials],
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        answer = self.best if self.found else None
        rows = [
            (self.key, trial.value, trial.touched, trial == answer, trial.held, trial.at_goal)
            for trial in self.trials
        ]
        columns = ("key", "value", "share_reached", "solution", "share_held", "share_at_goal")
        return Table(columns, rows)


def with_solved(scenario: Scenario, key: str, value: float) -> Scenario:
    return at_rate(scenario, value) if key == ONE_RATE else at_level(scenario, key, value)


def declaration(key: str) -> Parameter:
    """What is solved for; the one rate takes the range and unit of any age's rate."""
    return PARAMETERS[f"{ONE_RATE}.4"] if key == ONE_RATE else parameter(key)


def keys_solved(key: str) -> tuple[str, ...]:
    return tuple(AGE_VECTORS[ONE_RATE]) if key == ONE_RATE else (key,)


def _candidates(scenario: Scenario, key: str, values: Array) -> dict[float, Scenario]:
    """The scenario at each value allowed, lowest first. All but the ends are rounded."""
    rounded = {float(f"{value:.4g}") for value in values[1:-1]}
    ends = {float(values[0]), float(values[-1])}
    allowed = rounded | ends
    if solve_passes.counts_passes(scenario, key):
        whole = {
            float(to_whole(value)) for value in allowed for to_whole in (math.floor, math.ceil)
        }
        allowed = {value for value in whole if min(ends) <= value <= max(ends)}
    candidates = {}
    for value in sorted(allowed):
        try:
            candidates[value] = with_solved(scenario, key, value)
        except InputError:
            continue  # at odds with another value, as a length out of order is
    return candidates


def _search_range(scenario: Scenario, key: str, low: object, high: object) -> tuple[float, float]:
    declared = declaration(key)
    if not declared.is_model_number:
        raise InputError(f"{key} cannot be solved for: it is not a number in the model.")
    if key != ONE_RATE and (reason := scenario.unused(key)):
        raise InputError(f"{key} has no effect here, because {reason}.")
    first = float(declared.low if low is None else scenario.read(declared.key, low))
    last = float(declared.high if high is None else scenario.read(declared.key, high))
    if first >= last:
        raise InputError(f"The lowest value to try, {plain(first)}, must be below {plain(last)}.")
    return first, last


def _first_grid(scenario: Scenario, key: str, first: float, last: float) -> Array:
    grid = np.linspace(first, last, GRID)
    if key == ONE_RATE:
        return grid
    # A declared range can be far wider than any real value, so look near the present one too.
    present = scenario.peak(key) or declaration(key).step
    near = present * np.linspace(0, 4, 17)
    return np.unique(np.clip([*grid, *near], first, last))


def _narrow(
    scenario: Scenario,
    key: str,
    judge: Judge,
    trials: list[Trial],
    confidence: float,
    progress: Progress,
) -> tuple[Trial, set[Trial]]:
    """The best trial, and all those made. The trials given start with the least helpful."""
    tried = set(trials)
    for done in range(ROUNDS):
        enough = [index for index, trial in enumerate(trials) if trial.share >= confidence]
        if not enough:
            return min(trials, key=lambda trial: (-trial.share, trial.lowest)), tried
        best, short = trials[enough[0]], trials[max(enough[0] - 1, 0)]
        if abs(best.value - short.value) <= PRECISION * abs(best.value):
            break
        between = _candidates(scenario, key, np.linspace(short.value, best.value, 9))
        if len(between) <= 2:
            break
        trials = judge.trials(between, portion(progress, done + 4, STEPS))
        if short.value > best.value:
            trials.reverse()
        tried.update(trials)
    return best, tried


def check_question(within: int, confidence: float) -> None:
    if not 0 < confidence <= 1:
        raise InputError(f"The confidence must be above 0 and at most 1, not {plain(confidence)}.")
    if not 1 <= within <= MAX_YEARS:
        raise InputError(f"The years to reach the goal within must be 1 to 500, not {within}.")


def _goal(scenario: Scenario, within: int, hold: int | None) -> Goal:
    """With no hold to solve for, the share that holds is given for the scenario's own."""
    longest = MAX_YEARS - within + 1
    if hold is None:
        hold = min(scenario["management.hold_years"], longest)
    if not 1 <= hold <= longest or hold != int(hold):
        raise InputError(
            f"The years to hold the goal from year {within} must be a whole number from 1 to "
            f"{longest}, not {hold}. Leave them out to touch the goal once."
        )
    return Goal(scenario["management.goal"], within, int(hold))


def _judge(scenario: Scenario, key: str, within: int, hold: int | None, ranges: str) -> Judge:
    if ranges not in ("use", "ignore"):
        raise InputError(f"The choice of ranges is use or ignore, not {quoted(ranges)}.")
    spans = scenario.uncertainty if ranges == "use" else {}
    return Judge(
        _goal(scenario, within, hold),
        must_hold=hold is not None,
        ranges={other: span for other, span in spans.items() if other not in keys_solved(key)},
        replicates=scenario["simulation.replicates"],
        seed=scenario["simulation.seed"],
    )


def _more_helps(trials: list[Trial], judge: Judge) -> bool:
    low, high = trials[0], trials[-1]
    if judge.must_hold and low.held != high.held:
        return high.held > low.held
    return high.lowest <= low.lowest


def _checks(answer: Solution, progress: Progress) -> Checks:
    judge, value, solved = answer.judge, answer.best.value, answer.solved
    next_seed = (judge.seed + 1) % int(PARAMETERS["simulation.seed"].high)
    fresh = replace(judge, seed=next_seed).trial(value, solved, portion(progress, 0, 3))
    passes = solve_passes.whole_passes(solved, answer.key, answer.capture, judge.ranges)
    in_passes = spring_alone = None
    if passes:
        crewed = solve_passes.with_passes(solved, passes, answer.capture)
        in_passes = judge.trial(value, crewed, portion(progress, 1, 3))
        if in_passes.share >= answer.confidence:
            solved = crewed
        else:
            passes = {}  # more removal does not always help
    if answer.key == ONE_RATE and all(solve_passes.fished_ages(solved, each) for each in SEASONS):
        spring = solve_passes.without_more_in_fall(solved, answer.scenario)
        spring_alone = judge.trial(value, spring, portion(progress, 2, 3))
    return Checks(passes, fresh, in_passes, spring_alone)


def solve(
    scenario: Scenario,
    key: str,
    within: int,
    confidence: float = 0.9,
    *,
    low: object = None,
    high: object = None,
    capture: float = 0.1,
    replicates: int | None = None,
    hold: int | None = None,
    ranges: str = "use",
    progress: Progress = quiet,
) -> Solution:
    """Search from the end of the range that helps least, for the first value that will do."""
    key = ONE_RATE if key.strip().casefold() == ONE_RATE else parameter(key).key
    check_question(within, confidence)
    check_capture(capture)
    scenario = with_enough_replicates(scenario, replicates)
    scenario = scenario.with_values({"simulation.years": within})
    judge = _judge(scenario, key, within, hold, ranges)
    first, last = _search_range(scenario, key, low, high)
    candidates = _candidates(scenario, key, _first_grid(scenario, key, first, last))
    if not candidates:
        raise InputError(f"No value of {key} from {plain(first)} to {plain(last)} is allowed here.")
    trials = judge.trials(candidates, portion(progress, 0, 3))
    more_helps = _more_helps(trials, judge)
    if not more_helps:
        trials.reverse()
    best, tried = _narrow(scenario, key, judge, trials, confidence, progress)
    answer = Solution(
        scenario,
        key,
        within,
        confidence,
        capture,
        tuple(sorted(tried)),
        best,
        judge,
        more_helps,
        Checks({}),
    )
    if not answer.found:
        return answer
    return replace(answer, checks=_checks(answer, portion(progress, STEPS - 1, STEPS)))
