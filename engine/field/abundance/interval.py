"""An estimate with its 95% interval, and the ways of finding one that the methods share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scipy.special import ndtri, stdtrit

CONFIDENCE = 0.95
TAIL = (1 - CONFIDENCE) / 2
Z = float(ndtri(1 - TAIL))
UNBOUNDED = 10_000  # times the fish seen; a limit beyond this is no limit


class NoEstimateError(Exception):
    """The data cannot give a number by this method. The message says why."""


class Limits(NamedTuple):
    """What a method's formulas give."""

    estimate: float
    low: float
    high: float  # may be infinite
    se: float


@dataclass(frozen=True)
class Estimate:
    """The fish present before the first pass."""

    method: str
    estimate: float
    low: float  # never under the number of fish seen
    high: float | None  # None if the data set no upper limit
    se: float
    capture_probability: float  # in one pass

    @property
    def cv(self) -> float | None:
        """The CV of a lognormal error with an interval as wide as this one."""
        if self.high is None:
            return None
        log_sd = math.log(self.high / self.low) / (2 * Z)
        return math.sqrt(math.expm1(log_sd**2))

    def holds(self, fish: float) -> bool:
        return self.low <= fish <= (self.high or math.inf)


def added(parts: Sequence[Estimate]) -> Estimate:
    """The sum of independent estimates. Each side of the interval adds in squares."""
    fish = sum(part.estimate for part in parts)
    below = math.hypot(*(part.estimate - part.low for part in parts))
    above = math.hypot(*((part.high or math.inf) - part.estimate for part in parts))
    return Estimate(
        "sum",
        fish,
        fish - below,
        fish + above if math.isfinite(above) else None,
        math.hypot(*(part.se for part in parts)),
        sum(part.capture_probability * part.estimate for part in parts) / fish,
    )


def students_t(degrees_of_freedom: int) -> float:
    return float(stdtrit(degrees_of_freedom, 1 - TAIL))


def first_where(holds: Callable[[int], bool], start: int) -> float:
    """The least number of fish from `start` up at which a lasting condition holds, or infinity."""
    failing, trial = start - 1, start
    while not holds(trial):
        if trial > UNBOUNDED * (start + 1):
            return math.inf
        failing, trial = trial, 2 * trial + 1
    while trial - failing > 1:
        middle = (failing + trial) // 2
        if holds(middle):
            trial = middle
        else:
            failing = middle
    return trial


def likelihood_limits(log_likelihood: Callable[[int], float], seen: int) -> tuple[float, float]:
    """The numbers of fish that a likelihood-ratio test does not reject."""

    def is_falling(fish: int) -> bool:
        # A step of one fish would be lost in rounding where there are very many.
        return log_likelihood(fish + 1 + fish // 10_000) <= log_likelihood(fish)

    peak = int(min(first_where(is_falling, seen), UNBOUNDED * seen))
    least = log_likelihood(peak) - Z**2 / 2
    low = first_where(lambda fish: fish >= peak or log_likelihood(fish) >= least, seen)
    high = first_where(lambda fish: log_likelihood(fish) < least, peak) - 1
    return low, high
