"""Taking a number of fish: the effort k at which rates of 1 - (1 - rate)^k take that many."""

from dataclasses import dataclass

import numpy as np

from .draws import Array

MOST_TAKEN = 0.99  # of the fish that count and that the gear can catch
LEAST_RATE = 1e-6  # an age with a lower rate is not caught; a rate of 1 counts as 1 less this
MOST_STEPS = 100


def hazards(rates: Array) -> Array:
    """-log(1 - rate), so that effort k spares exp(-k x hazard)."""
    return np.where(rates < LEAST_RATE, 0, -np.log1p(-np.minimum(rates, 1 - LEAST_RATE)))


@dataclass(frozen=True, eq=False)
class Quota:
    """One spring's number of fish. Arrays broadcast over (age,) level and replicate."""

    wanted: Array | float  # fish/ha
    hazard: Array  # by age
    counts: Array  # the share of each age that is long enough to count toward the number
    precision: float = 1e-6  # the error in the share left is about the square of this

    def spared(self, fish: Array) -> Array:
        """The share of each age that is spared, of these fish before removal."""
        catchable, total = self._catchable(fish)
        taken = np.minimum(self.wanted, MOST_TAKEN * total) / np.maximum(total, 1e-200)
        return self._after(np.maximum(self._effort(catchable, total, np.log1p(-taken)), 0))

    def spared_to_leave(self, fish: Array) -> Array:
        """The share of each age that was spared, if these are the fish that removal left."""
        catchable, total = self._catchable(fish)
        most = total * MOST_TAKEN / (1 - MOST_TAKEN)
        put_back = np.minimum(self.wanted, most) / np.maximum(total, 1e-200)
        return self._after(-self._effort(catchable, total, np.log1p(put_back)))

    def share_met(self, fish: Array) -> Array:
        """How much of the number can be taken from these fish: 1 where all of it can."""
        most = MOST_TAKEN * self._catchable(fish)[1]
        short = most < self.wanted
        return np.where(short, most / np.where(short, self.wanted, 1), 1)

    def _catchable(self, fish: Array) -> tuple[Array, Array]:
        catchable = fish * (self.counts * (self.hazard > 0))
        return catchable, np.add.reduce(catchable)

    def _after(self, effort: Array) -> Array:
        return np.exp(np.minimum(self.hazard * -effort, 200))

    def _effort(self, catchable: Array, total: Array, log_left: Array) -> Array:
        """By Newton's method. The log of the share left is convex in effort, so it converges.

        Each replicate stops by itself, so its answer does not depend on those beside it.
        """
        seeking = total > 1e-200
        shares = catchable / np.where(seeking, total, 1)
        effort, left = np.zeros(total.shape), shares
        for _ in range(MOST_STEPS):
            all_left = np.maximum(np.add.reduce(left), 1e-200)
            slope = np.maximum(np.add.reduce(left * self.hazard) / all_left, LEAST_RATE)
            excess = np.log(all_left) - log_left
            effort += seeking * excess / slope
            seeking &= np.abs(excess) > self.precision
            if not seeking.any():
                break
            left = shares * self._after(effort)
        return effort
