"""The fish that a census counts, read off the annual cycle."""

from functools import cached_property

import numpy as np

from ..scenario.census import Census
from . import size
from .conditions import Conditions
from .draws import Array
from .inputs import Inputs
from .year import CycleYear


def share_counted(inputs: Inputs, census: Census) -> Array:
    """Give the share of each age within the lengths of `census`, by (age, level, replicate)."""
    share: Array = np.ones((11, 1, 1))
    if census.min_length:
        share = size.share_at_least(inputs, census.min_length)[0]
    if census.max_length is not None:
        share = share - size.share_at_least(inputs, census.under)[0]
    return share


class Counter:
    """Counts by the scenarios' own census, or by another. A year with no such count is NaN."""

    def __init__(self, conditions: Conditions, census: Census | None = None) -> None:
        first = conditions.inputs.levels[0]
        self._conditions = conditions
        self._census = census or Census.of(first)
        self._uncounted_years = self._census.uncounted_years(first)
        at_spawning = self._census.before_removal == conditions.removal_after_spawning
        self._counts_all_spawning = at_spawning and self._census.is_all_sizes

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
        return fish if self._census.is_all_sizes else fish * self._share_counted

    @cached_property
    def _share_counted(self) -> Array:
        return share_counted(self._conditions.inputs, self._census)[1:]
