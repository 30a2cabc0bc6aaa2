"""Spring removal as a history records it: fish, else passes, else the scenario's own."""

from functools import cached_property

import numpy as np

from ...field.history import History
from ...model.draws import Array
from ...model.inputs import Inputs
from ...model.quota import MOST_TAKEN, Quota, hazards
from ...model.removal import (
    ByEffort,
    Removal,
    hectares,
    long_enough,
    removal_of,
    removes_after_spawning,
)

PRECISION = 0.02  # takes the number to about 1 part in 10,000, in half the steps
ROUNDS = 20  # of finding the density that catchability followed


class RecordedRemoval(Removal):
    """A record is what was done, so no adjustment multiplies it."""

    def __init__(self, inputs: Inputs, history: History) -> None:
        self.inputs = inputs
        self._own = removal_of(inputs)
        self.spring_spared, self.fall_spared = self._own.spring_spared, self._own.fall_spared
        first_year = inputs.option("simulation.start_year")
        self._rows = {row.year - first_year: row for row in history.rows}
        lengths = {row.min_length for row in history.rows}
        self._counts = {length: long_enough(inputs, length) for length in lengths}
        self._hectares = hectares(inputs)[0]

    def spared_in_spring(self, fish: Array, t: int) -> Array:
        if quota := self.recorded_quota(t):
            return quota.spared(fish)
        if (passes := self._passes(t)) is None:
            return self._own.spared_in_spring(fish, t)
        crowding = self._own.crowding(fish, t) if isinstance(self._own, ByEffort) else 1
        spared: Array = (1 - self._catchability[t]) ** (passes * crowding)
        return spared

    def spared_after_census(self, season: str, fish: Array, t: int) -> Array | None:
        """A year's record is of all its seasons, so the scenario's own are not added to it."""
        is_recorded = self.recorded_quota(t) or self._passes(t) is not None
        return None if is_recorded else self._own.spared_after_census(season, fish, t)

    def recorded_quota(self, t: int) -> Quota | None:
        row = self._rows.get(t)
        if row is None or row.removed is None:
            return None
        wanted = row.removed / self._hectares
        return Quota(wanted, self._hazard[t], self._counts[row.min_length], PRECISION)

    def before_opening(self, start: Array) -> Array:
        """The first year's fish before its removal, which a projection opens after."""
        if removes_after_spawning(self.inputs):
            return start
        own_quota = self._own.quota(0) if self._passes(0) is None else None
        if quota := self.recorded_quota(0) or own_quota:
            return start / np.maximum(quota.spared_to_leave(start), 1e-12)
        before = start
        for _ in range(ROUNDS):
            before = start / np.maximum(self.spared_in_spring(before, 0), 1 - MOST_TAKEN)
        return before

    def _passes(self, t: int) -> float | None:
        return self._rows[t].passes if t in self._rows else None

    @cached_property
    def _catchability(self) -> Array:
        return self._of_fished_ages("ages.catchability")

    @cached_property
    def _hazard(self) -> Array:
        """Which ages the gear catches best. A year whose rates are all 0 goes by catchability."""
        gear = self._catchability
        if not isinstance(self._own, ByEffort):
            rates = self._of_fished_ages("ages.exploitation")
            gear = np.where(rates.any(axis=1, keepdims=True), rates, gear)
        return hazards(gear)

    def _of_fished_ages(self, vector: str) -> Array:
        """0 for the other ages. A scenario that exploits none is taken to have spared none."""
        fished = self.inputs.by_age("ages.exploited")
        if not fished[:, 1:].any():
            fished[:] = 1
        fished[:, 0] = 0
        return self._yearly(self.inputs.by_age(vector) * fished)
