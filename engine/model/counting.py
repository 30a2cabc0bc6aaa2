"""The fish that a census counts, read off the annual cycle."""

from functools import cached_property

import numpy as np

from ..scenario.census import Census
from . import size
from .conditions import Conditions
from .draws import Array
from .year import CycleYear


class Counter:
    """Counts by the scenarios' own census, or by another. A year with no such count is NaN."""

    def __init__(self, conditions: Conditions, census: Census | None = None) -> None:
        first = conditions.inputs.levels[0]
        self._conditions = conditions
        self._census = census or Census.of(first)
        self._uncounted_years = self._census.uncounted_years(first)
        at_spawning = self._census.before_removal == conditions.removal_after_spawning
        self._counts_all_spawning = at_spawning and not self._census.min_length

    def density(self, year: CycleYear, t: int) -> Array:
        """Count the fish per hectare in `year`, number `t`, shaped (level, replicate)."""
        if self._counts_all_spawning:
            return year.census
        density: Array = np.add.reduce(self.by_age(year, t))
        return density

    def biomass(self, year: CycleYear, t: int) -> Array:
        kg: Array = np.add.reduce(self.by_age(year, t) * self._conditions.kg_at_age[1:])
        return kg

    def by_age(self, year: CycleYear, t: int) -> Array:
        """Count the fish per hectare of each age from 1 to 10."""
        if t < self._uncounted_years:
            return np.full(year.counted[1:].shape, np.nan)
        fish = year.at_count(self._census.before_removal)
        return fish * self._long_enough if self._census.min_length else fish

    @cached_property
    def _long_enough(self) -> Array:
        share: Array = size.share_at_least(self._conditions.inputs, self._census.min_length)[0, 1:]
        return share
