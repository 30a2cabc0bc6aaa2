"""Whether a fit can be trusted: do its runs agree, does it follow the data, can it forecast?"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any, Self

import numpy as np

from .likelihood import Count, Observations, Values
from .priors import Interval
from .sampler import RUNS

MOST_R_HAT = 1.05
UNLIKELY = 0.01


def r_hat(quantities: Iterable[np.ndarray]) -> float:
    """Return the largest R-hat of `quantities` across the sampler's runs, where 1 is agreement.

    It is the rank-normalised and folded R-hat of Vehtari and others (2021).
    """
    return max(
        _r_hat(form) for draws in quantities for form in (draws, np.abs(draws - np.median(draws)))
    )


def _r_hat(draws: np.ndarray) -> float:
    from scipy.special import ndtri

    ordered = np.sort(draws)
    ranks = (np.searchsorted(ordered, draws) + np.searchsorted(ordered, draws, "right")) / 2
    runs = ndtri(ranks / len(draws)).reshape(RUNS, -1)
    within = max(runs.var(axis=1).mean(), 1e-6)
    return math.sqrt(1 + runs.mean(axis=1).var(ddof=1) / within)


@dataclass(frozen=True)
class Residual:
    count: Count
    fitted: Interval  # what the count would have been without error, in its own units
    log_sd: float  # of its error, given or fitted
    fish: float  # the count as fish in the reach; an index is divided by its fitted factor

    @property
    def log_ratio(self) -> float:
        return math.log(self.count.value / self.fitted.median)

    @property
    def standardised(self) -> float:
        """How many of its standard errors the count lies above the fit."""
        return self.log_ratio / self.log_sd

    def fields(self) -> dict[str, Any]:
        return {
            "year": self.count.year,
            "kind": self.count.kind,
            "observed": self.count.value,
            **self.fitted.fields(),
            "residual": self.standardised,
        }


@dataclass(frozen=True)
class PredictiveCheck:
    """A posterior predictive check: how often would the model's own counts miss as these do?"""

    residuals: Sequence[Residual]
    size_p: float  # the chance of misses as large
    pattern_p: float  # and of misses that stay on one side for as long

    @classmethod
    def of(
        cls, seen: Observations, counted: np.ndarray, values: Values, rng: np.random.Generator
    ) -> Self:
        sds = seen.log_sds(values, len(counted))
        expected = seen.log_expected(counted, sds, rng, seen.counts[-1].year)
        residuals = []
        for count, logs, sd in zip(seen.counts, expected.T, np.median(sds, axis=0), strict=True):
            fitted = Interval.of(np.exp(logs))
            factor = fitted.median / float(np.median(counted[:, count.row]))
            residuals.append(Residual(count, fitted, float(sd), count.value / factor))

        misses = (seen.logs - expected) / sds
        by_chance = rng.standard_normal(misses.shape)
        larger = (by_chance**2).sum(axis=1) >= (misses**2).sum(axis=1)
        longer = _lag_one_autocorrelation(by_chance, seen.counts) >= _lag_one_autocorrelation(
            misses, seen.counts
        )
        return cls(residuals, float(larger.mean()), float(longer.mean()))

    @property
    def misses_too_far(self) -> bool:
        return self.size_p < UNLIKELY

    @property
    def misses_in_runs(self) -> bool:
        return self.pattern_p < UNLIKELY

    @property
    def follows(self) -> bool:
        return not (self.misses_too_far or self.misses_in_runs)

    @property
    def worst(self) -> Residual:
        return max(self.residuals, key=lambda residual: abs(residual.standardised))


def _lag_one_autocorrelation(misses: np.ndarray, counts: Sequence[Count]) -> np.ndarray:
    """Correlate each residual with the next of its kind, for each particle."""
    products = np.zeros(len(misses))
    for kind in ("estimate", "index"):
        series = misses[:, [count.kind == kind for count in counts]]
        products += (series[:, 1:] * series[:, :-1]).sum(axis=1)
    return np.asarray(products / (misses**2).sum(axis=1))


@dataclass(frozen=True)
class Forecast:
    count: Count
    forecast: Interval  # of the count, with its error of observation
    same_as_last: float  # the last count of its kind that the forecast knew
    chance: float  # of a miss as far out, on either side

    def fields(self) -> dict[str, Any]:
        return {
            "year": self.count.year,
            "kind": self.count.kind,
            "observed": self.count.value,
            **self.forecast.fields(),
            "same_as_last": self.same_as_last,
            "chance": self.chance,
        }


@dataclass(frozen=True)
class HoldOut:
    """The last counts, forecast from the earlier ones and the recorded removals."""

    known_until: int
    forecasts: Sequence[Forecast]

    @classmethod
    def of(
        cls,
        seen: Observations,
        counted: np.ndarray,
        values: Values,
        rng: np.random.Generator,
        known_until: int,
    ) -> Self | None:
        """Forecast the counts after `known_until`; None if none is like an earlier count."""
        sds = seen.log_sds(values, len(counted))
        drawn = np.exp(rng.normal(seen.log_expected(counted, sds, rng, known_until), sds))
        last = {(count.kind, count.census): count.value for count in seen.until(known_until).counts}
        forecasts = [
            Forecast(
                count,
                Interval.of(draws),
                last[count.kind, count.census],
                _two_sided_p(count, draws),
            )
            for count, draws in zip(seen.counts, drawn.T, strict=True)
            if count.year > known_until and (count.kind, count.census) in last
        ]
        return cls(known_until, forecasts) if forecasts else None

    @property
    def error(self) -> float:
        """The forecasts' typical miss: 0.2 is a factor of 1.2, either way."""
        return _typical_error(one.forecast.median / one.count.value for one in self.forecasts)

    @property
    def same_as_last_error(self) -> float:
        return _typical_error(one.same_as_last / one.count.value for one in self.forecasts)

    @property
    def inside(self) -> int:
        """How many of the counts fell in their forecast's interval."""
        return sum(one.forecast.holds(one.count.value) for one in self.forecasts)

    @property
    def beat_same_as_last(self) -> bool:
        return self.error < self.same_as_last_error

    @property
    def worst(self) -> Forecast:
        return min(self.forecasts, key=lambda one: one.chance)

    @property
    def failed(self) -> bool:
        """Whether a count was all but ruled out by its forecast."""
        return self.worst.chance < UNLIKELY

    def fields(self) -> dict[str, Any]:
        return {
            "failed": self.failed,
            "known_until": self.known_until,
            "error": self.error,
            "same_as_last_error": self.same_as_last_error,
            "inside": self.inside,
            "forecasts": [forecast.fields() for forecast in self.forecasts],
        }


def _two_sided_p(count: Count, draws: np.ndarray) -> float:
    below = float(np.mean(draws < count.value))
    return 2 * min(below, 1 - below)


def _typical_error(ratios: Iterable[float]) -> float:
    return math.expm1(fmean(abs(math.log(ratio)) for ratio in ratios))
