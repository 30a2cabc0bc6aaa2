"""What one year of the annual cycle leaves on record."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .draws import Array


class Response(NamedTuple):
    """What the rules made of a year."""

    times: Array | None  # the multiplier of its effort; None where no rule acts
    is_low: NDArray[np.bool_] | bool  # a count was low, and none since has called for resuming
    by_count: Array | float = 1.0  # the part of `times` that the rules on counts set


AS_PLANNED = Response(None, is_low=False)


class CycleYear(NamedTuple):
    before_removal: Array  # by age, as are the next two
    after_removal: Array
    counted: Array  # at the census
    census: Array  # all of ages 1 and up; counting.py has the fish that results count
    extinct: NDArray[np.bool_]
    stock: Array
    curve_recruits: Array
    eaten: Array
    recruits: Array  # after predators, error, eggs and fry, nest disturbance and the surge
    before_fall_removal: Array
    fall_recruits: Array
    overwintered: Array  # by age: the fish that open the next year
    removed_surge: Array | float  # all ages together, as is the next
    removed_summer: Array | float
    response: Response

    def at_count(self, before_removal: bool) -> Array:
        """Return the fish of ages 1 to 10, before or after spring removal."""
        if before_removal:
            return self.before_removal[1:]
        if np.count_nonzero(self.extinct):
            return self.after_removal[1:] * ~self.extinct
        return self.after_removal[1:]

    @property
    def spring_recruits(self) -> Array:
        """The fall recruits at age 1, after their winter."""
        recruits: Array = self.overwintered[1]
        return recruits
