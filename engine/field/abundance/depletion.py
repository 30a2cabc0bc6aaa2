"""Leslie's and DeLury's estimates, from the fall in catch per effort (as in Seber 2002)."""

import math
from dataclasses import dataclass

import numpy as np

from ...model.draws import Array
from .interval import Limits, NoEstimateError, students_t
from .passes import Passes

NOT_FALLING = "Catch per effort does not fall, so it cannot show how many fish were left."


@dataclass(frozen=True)
class _Decline:
    """A straight line, fitted by least squares."""

    points: int
    mean_x: float
    mean_y: float
    spread_x: float  # the sum of squares
    fall: float  # in y for each unit of x
    scatter: float  # the residual SD
    margin: float  # the scatter, scaled for the interval

    @property
    def is_clear(self) -> bool:
        return self.fall * math.sqrt(self.spread_x) > self.margin

    def leverage(self, x: float) -> float:
        return math.sqrt(1 / self.points + (x - self.mean_x) ** 2 / self.spread_x)


def _fit(x: Array, y: Array, counting_error: Array) -> _Decline:
    if len(x) < 3:
        raise NoEstimateError("A fall in catch per effort needs at least 3 passes.")
    across, up = x - x.mean(), y - y.mean()
    if across @ up >= -1e-12 * np.abs(across) @ np.abs(y):
        raise NoEstimateError(NOT_FALLING)
    fall = float(-(across @ up) / (across @ across))
    scatter = math.sqrt(((up + fall * across) ** 2).sum() / (len(x) - 2))
    # A few points can line up by luck, which does not make the counts exact.
    margin = max(students_t(len(x) - 2) * scatter, float(counting_error.mean()))
    means = float(x.mean()), float(y.mean())
    return _Decline(len(x), *means, float(across @ across), fall, scatter, margin)


def _so_far(amounts: Array, ricker: bool) -> Array:
    """The total before each pass or, with Ricker's correction, halfway through it."""
    return np.cumsum(amounts) - (amounts / 2 if ricker else amounts)


def _catch_and_effort(passes: Passes) -> tuple[Array, Array]:
    return np.array(passes.caught, float), np.array(passes.effort, float)


def leslie(passes: Passes, ricker: bool = False) -> Limits:
    """Catch per effort against the catch so far. The interval is Fieller's."""
    catch, effort = _catch_and_effort(passes)
    line = _fit(_so_far(catch, ricker), catch / effort, np.sqrt(catch) / effort)
    fish = line.mean_x + line.mean_y / line.fall
    se = line.scatter / line.fall * line.leverage(fish)

    # The limits are where the line's confidence band meets zero: the roots of a quadratic.
    square = line.fall**2 - line.margin**2 / line.spread_x
    cross = line.fall * line.mean_y
    constant = line.mean_y**2 - line.margin**2 / line.points
    root = math.sqrt(max(cross**2 - square * constant, 0))
    low = line.mean_x + constant / (cross + root)
    high = line.mean_x + (cross + root) / square if line.is_clear else math.inf
    return Limits(fish, low, high, se)


def delury(passes: Passes, ricker: bool = False) -> Limits:
    """The log of catch per effort against the effort so far.

    The uncorrected estimate runs low, so the interval is always that of the corrected one.
    """
    corrected = _delury(passes, ricker=True)
    return _delury(passes, ricker)._replace(low=corrected.low, high=corrected.high)


def _delury(passes: Passes, ricker: bool) -> Limits:
    catch, effort = _catch_and_effort(passes)
    if not catch.all():
        raise NoEstimateError("It cannot use a pass that caught nothing.")
    line = _fit(_so_far(effort, ricker), np.log(catch / effort), 1 / np.sqrt(catch))
    fish = math.exp(line.mean_y + line.fall * line.mean_x) / line.fall
    leverage = line.leverage(1 / line.fall)
    factor = math.exp(min(line.margin * leverage, 100))
    high = fish * factor if line.is_clear else math.inf
    return Limits(fish, fish / factor, high, fish * line.scatter * leverage)
