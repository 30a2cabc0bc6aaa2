"""The value of a parameter that reaches the goal in time, with a stated confidence."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import InputError
from ...model.draws import Array
from ...model.simulation import with_enough_replicates
from ...parameters import PARAMETERS
from ...progress import Progress, portion, quiet
from ...projections.goal import Goal
from ...results import Result, Table
from ...scenario.census import Census
from ...scenario.effort import Effort, capped_ages, check_capture
from ...scenario.river import River
from ...scenario.scenario import Scenario
from ...text import plain, quoted
from .checks import Answer, Checks, checks
from .passes import ONE_RATE, counts_passes, mean_effort
from .target import Target
from .trials import Judge, Trial

GRID = 21
ROUNDS = 7
STEPS = ROUNDS + 5  # of progress: four for the first grid, and one for the checks
PRECISION = 2e-3  # the search ends when the answer is known to this share of itself
MAX_YEARS = int(PARAMETERS["simulation.years"].high)


@dataclass(frozen=True, eq=False)
class Solution(Result):
    scenario: Scenario
    target: Target
    within: int
    confidence: float
    capture: float
    trials: tuple[Trial, ...]
    best: Trial  # the answer, or the nearest to one
    judge: Judge
    more_helps: bool
    checks: Checks

    @property
    def key(self) -> str:
        """KEY, or a river's REACH:KEY."""
        return self.target.address

    @property
    def by_reach(self) -> dict[str, float]:
        """The share of replicates in which each reach meets its own goal, worst first."""
        names = [reach.name for reach in self.scenario.reaches]
        return dict(sorted(zip(names, self.best.by_reach, strict=False), key=lambda pair: pair[1]))

    @property
    def held_back_by(self) -> list[str]:
        """The reaches that fall short even taken alone, worst first."""
        return [name for name, share in self.by_reach.items() if share < self.confidence]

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
        return self.target.at(self.scenario, self.best.value)

    @property
    def effort(self) -> Effort | None:
        """The rate really applied at the best value, adjustment and all, as passes."""
        return self.target.agreed(
            self.solved, lambda reach: mean_effort(reach, self.target.key, self.capture)
        )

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
            "surge_passes": passes.get("surge"),
            "summer_passes": passes.get("summer"),
            "capped_ages": capped_ages(self.judge.as_run(self.solved)),
            "in_whole_passes": in_passes and in_passes.shares(),
            "spring_alone": spring_alone and spring_alone.shares(),
            "fresh_draws": fresh and fresh.shares(),
            "tried": [{"value": trial.value, **trial.shares()} for trial in self.trials],
            **self._river_fields(),
        }

    def _river_fields(self) -> dict[str, Any]:
        if not isinstance(self.scenario, River):
            return {}
        shares = self.by_reach
        reaches = [
            {"name": each.name, "share": shares[each.name]} for each in self.scenario.reaches
        ]
        return {"reaches": reaches, "held_back_by": self.held_back_by}

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        answer = self.best if self.found else None
        rows = [
            (self.key, trial.value, trial.touched, trial == answer, trial.held, trial.at_goal)
            for trial in self.trials
        ]
        columns = ("key", "value", "share_reached", "solution", "share_held", "share_at_goal")
        return Table(columns, rows)


def _candidates(scenario: Scenario, target: Target, values: Array) -> dict[float, Scenario]:
    """The scenario at each value allowed, lowest first. All but the ends are rounded."""
    rounded = {float(f"{value:.4g}") for value in values[1:-1]}
    ends = {float(values[0]), float(values[-1])}
    allowed = rounded | ends
    if any(counts_passes(reach, target.key) for reach in target.reaches(scenario)):
        whole = {
            float(to_whole(value)) for value in allowed for to_whole in (math.floor, math.ceil)
        }
        allowed = {value for value in whole if min(ends) <= value <= max(ends)}
    candidates = {}
    for value in sorted(allowed):
        try:
            candidates[value] = target.at(scenario, value)
        except InputError:
            continue  # at odds with another value, as a length out of order is
    return candidates


def _search_range(
    scenario: Scenario, target: Target, low: object, high: object
) -> tuple[float, float]:
    target.check(scenario)
    declared, address = target.declared, target.address_of(target.declared.key)
    first = float(declared.low if low is None else scenario.read(address, low))
    last = float(declared.high if high is None else scenario.read(address, high))
    if first >= last:
        raise InputError(f"The lowest value to try, {plain(first)}, must be below {plain(last)}.")
    return first, last


def _first_grid(scenario: Scenario, target: Target, first: float, last: float) -> Array:
    grid = np.linspace(first, last, GRID)
    if target.key == ONE_RATE:
        return grid
    # A declared range can be far wider than any real value, so look near the present one too.
    present = max((reach.peak(target.key) for reach in target.reaches(scenario)), key=abs)
    near = (present or target.declared.step) * np.linspace(0, 4, 17)
    return np.unique(np.clip([*grid, *near], first, last))


def _narrow(
    scenario: Scenario,
    target: Target,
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
        between = _candidates(scenario, target, np.linspace(short.value, best.value, 9))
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


def _judge(scenario: Scenario, target: Target, within: int, hold: int | None, ranges: str) -> Judge:
    if ranges not in ("use", "ignore"):
        raise InputError(f"The choice of ranges is use or ignore, not {quoted(ranges)}.")
    return Judge(
        _goal(scenario, within, hold),
        must_hold=hold is not None,
        ranges=target.other_ranges(scenario) if ranges == "use" else {},
        replicates=scenario["simulation.replicates"],
        seed=scenario["simulation.seed"],
    )


def _more_helps(trials: list[Trial], judge: Judge) -> bool:
    low, high = trials[0], trials[-1]
    if judge.must_hold and low.held != high.held:
        return high.held > low.held
    return high.lowest <= low.lowest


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
    target = Target.read(scenario, key)
    check_question(within, confidence)
    check_capture(capture)
    scenario = with_enough_replicates(scenario, replicates)
    scenario = scenario.with_values({"simulation.years": within})
    judge = _judge(scenario, target, within, hold, ranges)
    first, last = _search_range(scenario, target, low, high)
    candidates = _candidates(scenario, target, _first_grid(scenario, target, first, last))
    if not candidates:
        raise InputError(
            f"No value of {target.address} from {plain(first)} to {plain(last)} is allowed here."
        )
    trials = judge.trials(candidates, portion(progress, 0, 3))
    more_helps = _more_helps(trials, judge)
    if not more_helps:
        trials.reverse()
    best, tried = _narrow(scenario, target, judge, trials, confidence, progress)
    answer = Solution(
        scenario,
        target,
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
    to_test = Answer(scenario, target, best.value, confidence, capture)
    return replace(answer, checks=checks(to_test, judge, portion(progress, STEPS - 1, STEPS)))
