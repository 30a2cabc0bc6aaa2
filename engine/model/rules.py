"""Effort that answers to what a crew knows when the year opens: past counts and past summers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..parameters import COVARIATES
from ..parameters.environment import has_threshold
from ..scenario.census import Census
from ..scenario.effort import RULES
from .draws import Array
from .inputs import Inputs
from .removal import long_enough, yearly
from .weather import covariate
from .year import AS_PLANNED, CycleYear, Response


class _Thresholds(NamedTuple):
    low: Array
    resume: Array
    high: Array


class Rules:
    def __init__(self, inputs: Inputs) -> None:
        first = inputs.levels[0]
        self._census = Census.of(first)
        self._uncounted_years = self._census.uncounted_years(first)
        self._counts = long_enough(inputs, self._census.min_length)[1:]
        self._limits = _Thresholds(*(inputs[f"rule.{name}"][0] for name in _Thresholds._fields))
        self._when_low = yearly(inputs["rule.low_effort"], inputs.years)
        self._when_high = yearly(inputs["rule.high_effort"], inputs.years)
        self._by_summer = _by_summer(inputs)

    def respond(self, last_year: CycleYear | None, t: int) -> Response:
        """Return the effort multiplier of year `t`: the product of the rules that act."""
        if last_year is None:
            return AS_PLANNED
        if t <= self._uncounted_years:
            return Response(self._by_summer[t], is_low=False)
        count = np.add.reduce(last_year.at_count(self._census.before_removal) * self._counts)
        stays_low = last_year.response.is_low & (count <= self._limits.resume)
        is_low = (count <= self._limits.low) | stays_low
        when_low = np.where(is_low, self._when_low[t], 1)
        when_high = np.where(count > self._limits.high, self._when_high[t], 1)
        by_count = when_low * when_high
        return Response(by_count * self._by_summer[t], is_low, by_count)


def rules_of(inputs: Inputs) -> Rules | None:
    """Build the rules of `inputs`, or return None if no rule changes effort."""
    return Rules(inputs) if any((inputs[key] != 1).any() for key in RULES) else None


def _by_summer(inputs: Inputs) -> Array:
    """Return each year's multiplier for a past summer. Those before the first change nothing."""
    times = np.ones((inputs.years, len(inputs.levels), len(inputs.replicates)))
    signs = _signs_of_a_poor_summer(inputs)
    if signs:
        lag = inputs.option("rule.years_after")
        was_poor = np.any([np.broadcast_to(sign, times.shape) for sign in signs], axis=0)[:-lag]
        after_poor = yearly(inputs["rule.poor_effort"], inputs.years)[lag:]
        after_good = yearly(inputs["rule.good_effort"], inputs.years)[lag:]
        times[lag:] = np.where(was_poor, after_poor, after_good)
    return times


def _signs_of_a_poor_summer(inputs: Inputs) -> list[NDArray[np.bool_]]:
    """Test each summer covariate against its threshold, whether it is recorded or drawn."""
    signs = []
    for name, about in COVARIATES.items():
        if about.season == "summer" and has_threshold(name, inputs.levels[0].values):
            value, threshold = covariate(inputs, name), inputs[f"environment.{name}.threshold"]
            signs.append(value >= threshold if about.poor_is_high else value <= threshold)
    return signs
