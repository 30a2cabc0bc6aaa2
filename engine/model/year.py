"""What one year of the annual cycle leaves on record."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .draws import Array


class Year(NamedTuple):
    before_removal: Array  # by age, as are the next two
    after_removal: Array
    counted: Array  # at the census
    census: Array  # all of ages 1 and up; counting.py has the fish that results count
    extinct: NDArray[np.bool_]
    stock: Array
    curve_recruits: Array
    eaten: Array
    recruits: Array  # after predators, error, eggs and fry, and nest disturbance
    before_fall_removal: Array
    fall_recruits: Array
    overwintered: Array  # by age: the fish that open the next year

    @property
    def spring_recruits(self) -> Array:
        """The fall recruits at age 1, after their winter."""
        recruits: Array = self.overwintered[1]
        return recruits
