"""The values of scenarios that run side by side, as arrays.

Arrays are shaped (year, level, replicate), with age after year where there is one. An axis along
which nothing varies has length 1, so whatever levels have in common is computed once.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..parameters import AGE_VECTORS, PARAMETERS
from ..scenario.river import one_reach
from ..scenario.scenario import Scenario
from .draws import Array, quantile, uniform

Sampled = Mapping[str, Array]  # a value of the key for each replicate
CACHE_CELLS = 40_000

_BY_AGE = {key for keys in AGE_VECTORS.values() for key in keys}
_structural_values = itemgetter(
    *(
        key
        for key, declared in PARAMETERS.items()
        if declared.is_whole
        or key.startswith("census.")
        or key == "cohorts.length_sd"  # each SD has a table of its own
        or (declared.shapes_population and not declared.is_number and key not in _BY_AGE)
    )
)


def structure(scenario: Scenario) -> Hashable:
    """Return a key that is equal for scenarios that can run side by side."""
    recorded = scenario.values["environment.source"] != "random"
    return _structural_values(scenario.values), repr(scenario.record) if recorded else None


def stack(arrays: Sequence[Array]) -> Array:
    """Stack (year, level, replicate) `arrays` on a new axis after year."""
    if len({array.shape for array in arrays}) > 1:
        arrays = np.broadcast_arrays(*arrays)
    return np.array(arrays).swapaxes(0, 1)


def in_cache(function: Callable[..., Array], *arrays: NDArray[Any]) -> Array:
    """Apply `function` to `arrays` a few years at a time, so that its steps stay in CPU cache."""
    years, levels, replicates = np.broadcast(*arrays).shape
    few = max(CACHE_CELLS // (levels * replicates), 1)
    if few >= years:
        return function(*arrays)
    parts = [
        function(*(array[t : t + few] if len(array) > 1 else array for array in arrays))
        for t in range(0, years, few)
    ]
    return np.concatenate(parts)


def _levels(rows: list[Any]) -> Array:
    """Make an array of `rows`, one for each level, or of one row if they are all the same."""
    return np.array(rows[:1] if rows.count(rows[0]) == len(rows) else rows, float)


class Inputs:
    """The parameter values of `levels`, for some `replicates`.

    Replicates take a scenario's posterior draws in turn, unless `sampled` gives that key. No run
    has fewer than two replicates: a lone one describes the scenario, at its plain values.
    """

    def __init__(self, levels: Sequence[Scenario], replicates: range, sampled: Sampled) -> None:
        for level in levels:
            one_reach(level)
        self.levels = levels
        self.replicates = replicates
        self.years: int = self.option("simulation.years")
        self._sampled = sampled
        self._scheduled = {key for level in levels for key in level.schedules}
        is_run = len(replicates) > 1
        self._fitted = {key for level in levels for key in level.draws if is_run}
        self._draws: dict[str, Array] = {}

    def option(self, key: str) -> Any:
        """Return the switch, choice or whole number `key`, which all levels share."""
        return self.levels[0].values[key]

    def __getitem__(self, key: str) -> Array:
        if key in self._sampled:
            return self._sample(key)
        if key in self._fitted:
            return self._fitted_values(key)
        return self._by_year(key) if key in self._scheduled else self._constant(key)

    def by_age(self, vector: str) -> Array:
        keys = AGE_VECTORS[vector]
        if not self._scheduled.union(self._sampled, self._fitted).isdisjoint(keys):
            return stack([self[key] for key in keys])
        by_level = _levels([itemgetter(*keys)(level.values) for level in self.levels])
        return by_level.T[None, :, :, None]

    def uniform(self, process: str) -> Array:
        if process not in self._draws:
            draws = uniform(self.option("simulation.seed"), process, self.years, self.replicates)
            self._draws[process] = draws[:, None, :]
        return self._draws[process]

    def normal(self, process: str) -> Array:
        return in_cache(quantile, self.uniform(process))

    def _constant(self, key: str) -> Array:
        return _levels([level.values[key] for level in self.levels])[None, :, None]

    def _by_year(self, key: str) -> Array:
        rows = [
            level.schedules[key].by_year(self.years, level.values[key])
            if key in level.schedules
            else (level.values[key],) * self.years
            for level in self.levels
        ]
        return _levels(rows).T[:, :, None]

    def _fitted_values(self, key: str) -> Array:
        in_turn = self._in_turn(key)
        if key not in self._scheduled:
            return in_turn
        # A schedule scales each draw as it scales the plain value.
        plain, by_year = self._constant(key), self._by_year(key)
        is_scaled = (in_turn != plain) & (plain != 0)
        scaled = by_year / np.where(plain == 0, 1, plain) * in_turn
        declared = PARAMETERS[key]
        return np.where(is_scaled, np.clip(scaled, declared.low, declared.high), by_year)

    def _in_turn(self, key: str) -> Array:
        """Return each replicate's draw of `key`, or the plain value for a level with no draws."""
        rows = [level.draws.get(key, (level.values[key],)) for level in self.levels]
        if rows.count(rows[0]) == len(rows):
            rows = rows[:1]
        replicates = np.arange(self.replicates.start, self.replicates.stop)
        return np.array([np.take(row, replicates % len(row)) for row in rows], float)[None]

    def _sample(self, key: str) -> Array:
        sample = self._sampled[key].take(self.replicates, mode="clip")[None, None, :]
        peak = self.levels[0].peak(key)
        # A schedule keeps its pattern, and the sample sets its peak.
        return self._by_year(key) / peak * sample if key in self._scheduled and peak else sample
