"""The value of a parameter that reaches the goal in time, with a stated confidence."""

from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..model.conditions import Conditions
from ..model.draws import Array
from ..model.simulation import simulate, with_enough_replicates
from ..parameters import AGES, PARAMETERS, Parameter, parameter
from ..progress import Progress, portion, quiet
from ..projections import measures
from ..projections.levels import at_level, at_rate, tidy
from ..results import Result, Table
from ..scenario.effort import Effort, check_capture, complete
from ..scenario.scenario import Scenario
from ..text import plain

ONE_RATE = "ages.exploitation"  # solves for one rate on every exploited age, as PMG applies it
GRID = 21
ROUNDS = 7
PRECISION = 2e-3  # the search ends when the answer is known to this share of itself


class Trial(NamedTuple):
    value: float
    share: float  # of replicates at the goal in time
    lowest: float  # mean of each replicate's lowest census


@dataclass(frozen=True, eq=False)
class Solution(Result):
    scenario: Scenario
    key: str
    within: int
    confidence: float
    capture: float
    trials: tuple[Trial, ...]
    best: Trial  # the answer, or the nearest to one

    @property
    def found(self) -> bool:
        return self.best.share >= self.confidence

    @property
    def any_value_will_do(self) -> bool:
        return all(trial.share >= self.confidence for trial in self.trials)

    @property
    def all_tie(self) -> bool:
        return len({trial[1:] for trial in self.trials}) == 1

    @property
    def effort(self) -> Effort | None:
        """The rate really applied at the best value, adjustment and all, as passes."""
        solved = with_solved(self.scenario, self.key, self.best.value)
        if "exploitation" not in self.key or solved["effort.method"] != "rates":
            return None
        rates = [_applied_rate(solved, age) for age in _ages_affected(solved, self.key)]
        rate = tidy(fmean(rates)) if rates else 1
        return complete(self.capture, None, rate) if rate < 1 else None

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        effort = self.effort if self.found else None
        return {
            "key": self.key,
            "value": self.best.value if self.found else None,
            "share_reached": self.best.share,
            "best_value": self.best.value,
            "within": self.within,
            "confidence": self.confidence,
            "capture": self.capture,
            "rate": effort and effort.rate,
            "passes": effort and effort.passes,
            "tried": [
                {"value": trial.value, "share_reached": trial.share} for trial in self.trials
            ],
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        rows = [
            (self.key, trial.value, trial.share, self.found and trial == self.best)
            for trial in self.trials
        ]
        return Table(("key", "value", "share_reached", "solution"), rows)


def _ages_affected(scenario: Scenario, key: str) -> list[int]:
    """The ages whose rate an exploitation key sets, in one season: spring, where it sets both."""
    if key[-1].isdigit():
        return [int(key.rpartition(".")[2])]
    exploited = [age for age in AGES if scenario[f"ages.exploited.{age}"]]
    if "fall" in key or exploited == [0]:
        return [0]
    return [age for age in exploited if age > 0]


def _applied_rate(scenario: Scenario, age: int) -> float:
    season = "spring" if age else "fall"
    rate = scenario.peak(f"{ONE_RATE}.{age}") * scenario.peak(f"adjust.{season}_exploitation")
    return min(rate, 1)


def with_solved(scenario: Scenario, key: str, value: float) -> Scenario:
    return at_rate(scenario, value) if key == ONE_RATE else at_level(scenario, key, value)


def declaration(key: str) -> Parameter:
    """What is solved for; the one rate takes the range and unit of any age's rate."""
    return PARAMETERS[f"{ONE_RATE}.4"] if key == ONE_RATE else parameter(key)


def _lowest(conditions: Conditions) -> Array:
    lowest: Array = np.nanmin(measures.census(conditions), axis=0)
    return lowest


def _candidates(scenario: Scenario, key: str, values: Array) -> dict[float, Scenario]:
    """The scenario at each value allowed, lowest first. All but the ends are rounded."""
    rounded = {float(f"{value:.4g}") for value in values[1:-1]}
    ends = {float(values[0]), float(values[-1])}
    candidates = {}
    for value in sorted(rounded | ends):
        try:
            candidates[value] = with_solved(scenario, key, value)
        except InputError:
            continue  # at odds with another value, as a length out of order is
    return candidates


def _try(candidates: dict[float, Scenario], goal: float, progress: Progress) -> list[Trial]:
    lowests = simulate(list(candidates.values()), _lowest, progress)
    return [
        Trial(value, share=float((lowest <= goal).mean()), lowest=float(lowest.mean()))
        for value, lowest in zip(candidates, lowests, strict=True)
    ]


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
    scenario: Scenario, key: str, trials: list[Trial], confidence: float, progress: Progress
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
        trials = _try(between, scenario["management.goal"], portion(progress, done + 4, ROUNDS + 4))
        if short.value > best.value:
            trials.reverse()
        tried.update(trials)
    return best, tried


def check_question(within: int, confidence: float) -> None:
    if not 0 < confidence <= 1:
        raise InputError(f"The confidence must be above 0 and at most 1, not {plain(confidence)}.")
    if not 1 <= within <= PARAMETERS["simulation.years"].high:
        raise InputError(f"The years to reach the goal within must be 1 to 500, not {within}.")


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
    progress: Progress = quiet,
) -> Solution:
    """Search from the end of the range that helps least, for the first value that will do."""
    key = ONE_RATE if key.strip().casefold() == ONE_RATE else parameter(key).key
    check_question(within, confidence)
    check_capture(capture)
    scenario = with_enough_replicates(scenario, replicates)
    scenario = scenario.with_values({"simulation.years": within})
    first, last = _search_range(scenario, key, low, high)
    candidates = _candidates(scenario, key, _first_grid(scenario, key, first, last))
    if not candidates:
        raise InputError(f"No value of {key} from {plain(first)} to {plain(last)} is allowed here.")
    trials = _try(candidates, scenario["management.goal"], portion(progress, 0, 3))
    if trials[0].lowest < trials[-1].lowest:
        trials.reverse()
    best, tried = _narrow(scenario, key, trials, confidence, progress)
    return Solution(scenario, key, within, confidence, capture, tuple(sorted(tried)), best)
