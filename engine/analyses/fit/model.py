"""What a model must supply in order to be fitted."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import numpy as np

from ...field.history import History
from ...scenario.census import Census
from ...scenario.scenario import Scenario
from .ranges import Range

TO_OPEN = "fit again with --immigration fitted"

Values = Mapping[str, np.ndarray]  # by key, a value for each particle


class Model(ABC):
    """Its methods take the values of its `ranges`, and particles by `draws` standard normals."""

    name: str
    history: History
    ranges: Sequence[Range]
    census: Census  # which fish `fish` counts
    draws: int = 0  # the years' random draws, in all
    notes: Sequence[str] = ()  # what it assumed, in sentences
    scenarios: Sequence[Scenario] = ()  # the one that it was built from, if any
    is_closed = False  # it has no immigrants, though it could be fitted with some

    @property
    def years(self) -> Sequence[int]:
        return self.history.years

    @property
    def trend_since(self) -> int:
        """The first year counted as `census` is. Any before it rest on more than their counts."""
        observed = self.history.observed
        alike = (row.year for row in observed[:-1] if row.census == self.census)
        return next(alike, observed[0].year)

    def worded(self, census: Census) -> Census:
        """The census as this model can speak of it."""
        return census

    @abstractmethod
    def counted(self, values: Values, draws: np.ndarray) -> np.ndarray:
        """Particles by `history.observed`: the fish in the reach, in each row's own census.

        A particle with 0 or NaN anywhere is impossible.
        """

    @abstractmethod
    def fish(self, values: Values, draws: np.ndarray, removal: bool = True) -> np.ndarray:
        """Particles by `years`: the fish in the reach, with the recorded removal or with none."""
