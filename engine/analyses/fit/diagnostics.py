"""Whether a fit can be trusted: do its runs agree, does it follow the data, can it forecast?"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Any, Self

import numpy as np

from .likelihood import Count, Observations, Prediction, Values
from .priors import CONFIDENCE, Interval
from .sampler import RUNS

MOST_R_HAT = 1.05
UNLIKELY = 0.01
FALSE_ALARMS = 0.05  # the most that a sound fit's many forecasts may raise between them
CLEARLY = 1.3  # standard errors: a one-sided 90% test
FEWEST_TO_JUDGE = 3  # forecasts, or years with both passes and fish removed
FORECAST_DRAWS = 1500  # of the states of each run
LEAST_FALL = 0.25  # in catchability, over the record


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
        cls, seen: Observations, fish: np.ndarray, values: Values, rng: np.random.Generator
    ) -> Self:
        """Check the counts `seen` against the model's `fish`, which are draws by counts."""
        sds = np.sqrt(np.column_stack([seen.variance(count, values) for count in seen.counts]))
        expected = seen.log_expected(fish, sds, rng)
        residuals = []
        for place, count in enumerate(seen.counts):
            fitted, sd = Interval.of(np.exp(expected[:, place])), np.median(sds[:, place])
            factor = fitted.median / float(np.median(fish[:, place]))
            residuals.append(Residual(count, fitted, float(sd), count.value / factor))

        misses = (np.log([count.value for count in seen.counts]) - expected) / sds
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
    """Correlate each residual with the next of its kind and size, for each particle."""
    products = np.zeros(len(misses))
    kinds = [(count.kind, count.lengths) for count in counts]
    for kind in dict.fromkeys(kinds):
        series = misses[:, [each == kind for each in kinds]]
        products += (series[:, 1:] * series[:, :-1]).sum(axis=1)
    return np.asarray(products / (misses**2).sum(axis=1))


@dataclass(frozen=True)
class Forecast:
    """A count beside its forecast, which knew nothing from after the count was made."""

    count: Count
    forecast: Interval  # of the count, with its error of observation
    same_as_last: float  # the count of the year before
    chance: float  # of a miss as far out, on either side

    @classmethod
    def of(cls, count: Count, last: float, by_run: Sequence[tuple[np.ndarray, Prediction]]) -> Self:
        """Mix the predictions of each run's states, by the weights of their particles."""
        from scipy.special import ndtr

        parts = []
        for weights, (mean, variance) in by_run:
            arrays = np.broadcast_arrays(weights, mean, np.sqrt(variance))
            # A filter's first states are no fair sample of it. An odd stride visits every place.
            stride = mean.size // FORECAST_DRAWS | 1
            parts.append([each.T.ravel()[::stride] for each in arrays])
        weights, means, sds = np.hstack(parts)
        means = np.clip(np.nan_to_num(means, nan=-30), -30, 60)

        def below(log_count: float) -> float:
            return float((ndtr((log_count - means) / sds) * weights).sum() / weights.sum())

        def quantile(share: float) -> float:
            low, high = (means - 5 * sds).min(), (means + 5 * sds).max()
            while high - low > 1e-3:
                middle = (low + high) / 2
                low, high = (middle, high) if below(middle) < share else (low, middle)
            return math.exp((low + high) / 2)

        tail, share = (1 - CONFIDENCE) / 2, below(math.log(count.value))
        forecast = Interval(*map(quantile, (0.5, tail, 1 - tail)))
        return cls(count, forecast, last, 2 * min(share, 1 - share))

    @property
    def gain(self) -> float:
        """How much nearer the forecast came than last year's count, in logs."""
        own, last = self.forecast.median / self.count.value, self.same_as_last / self.count.value
        return abs(math.log(last)) - abs(math.log(own))

    def fields(self) -> dict[str, Any]:
        return {
            "year": self.count.year,
            "kind": self.count.kind,
            "counted": str(self.count.census),
            "observed": self.count.value,
            **self.forecast.fields(),
            "same_as_last": self.same_as_last,
            "chance": self.chance,
        }


@dataclass(frozen=True)
class HoldOut:
    """Each count that can be, forecast a year ahead."""

    known_until: int  # the year before the first forecast
    forecasts: Sequence[Forecast]

    @classmethod
    def of(
        cls,
        seen: Observations,
        predicted: Mapping[int, Sequence[tuple[np.ndarray, Mapping[Count, Prediction]]]],
        scaled_until: int,
    ) -> Self | None:
        """Forecast the counts after `scaled_until` that have a like count in the year before.

        `predicted` has each run's weights and predictions, by year.
        """
        known = {(count.year, count.kind, count.census): count.value for count in seen.counts}
        forecasts = [
            Forecast.of(count, last, [(w, each[count]) for w, each in predicted[count.year]])
            for count in seen.counts
            if count.year > scaled_until
            and (last := known.get((count.year - 1, count.kind, count.census)))
        ]
        return cls(forecasts[0].count.year - 1, forecasts) if forecasts else None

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
    def is_clear(self) -> bool:
        """Whether the forecasts differ from last year's count by more than luck would give."""
        gains = [one.gain for one in self.forecasts]
        if len(gains) < FEWEST_TO_JUDGE:
            return False
        return abs(fmean(gains)) > CLEARLY * stdev(gains) / math.sqrt(len(gains))

    @property
    def worst(self) -> Forecast:
        return min(self.forecasts, key=lambda one: one.chance)

    @property
    def failed(self) -> bool:
        """Whether a count was all but ruled out by its forecast."""
        return self.worst.chance < min(UNLIKELY, FALSE_ALARMS / len(self.forecasts))

    def fields(self) -> dict[str, Any]:
        return {
            "failed": self.failed,
            "known_until": self.known_until,
            "error": self.error,
            "same_as_last_error": self.same_as_last_error,
            "inside": self.inside,
            "forecasts": [forecast.fields() for forecast in self.forecasts],
        }


def fall_in_catch(log_catch: Mapping[int, np.ndarray]) -> float | None:
    """Find the share by which a pass's catch fell over the years, if it clearly did."""
    if len(log_catch) <= FEWEST_TO_JUDGE:
        return None
    years = np.array(list(log_catch), float)
    years -= years.mean()
    logs = np.array(list(log_catch.values()))
    slopes = years @ logs / (years @ years)
    scatter = ((logs - logs.mean(axis=0) - np.outer(years, slopes)) ** 2).sum(axis=0)
    variance = np.mean(scatter) / (len(years) - 2) / (years @ years) + slopes.var()
    fall = -math.expm1(slopes.mean() * np.ptp(years))
    return fall if fall > LEAST_FALL and slopes.mean() < -2 * math.sqrt(variance) else None


def prior_sensitivity(points: np.ndarray, fish: np.ndarray) -> float:
    """Measure how far the log of `fish` would move if the priors moved by one SD, at worst.

    For standard normal priors, that derivative is the posterior covariance with `points`.
    """
    logs = np.log(np.maximum(fish, 1e-3 * np.median(fish) + 1e-9))
    return float(np.linalg.norm((logs - logs.mean()) @ (points - points.mean(axis=0))) / len(logs))


def _typical_error(ratios: Iterable[float]) -> float:
    return math.expm1(fmean(abs(math.log(ratio)) for ratio in ratios))
