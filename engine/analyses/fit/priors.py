"""A parameter's prior, and what the data left of it."""

import math
from dataclasses import asdict, dataclass
from statistics import NormalDist
from typing import Any, Self

import numpy as np

from ...errors import InputError
from ...text import plain

CONFIDENCE = 0.9
BINS = 20
_Z_95, _Z_90 = NormalDist().inv_cdf(0.975), NormalDist().inv_cdf(0.95)
LITTLE = 1 / 3  # of a range; ruling out less is telling little
# Of the draws, within a tenth of their interval's width of an end. The prior itself has 0.09
# there, and a bell whose peak is at the end has 0.15.
PILED_UP = 0.125


@dataclass(frozen=True)
class Range:
    """A parameter's prior: uniform, or lognormal with its ends as 95% limits.

    Equal ends fix the value.
    """

    key: str
    low: float
    high: float
    label: str = ""
    chosen: bool = False  # by the fit, since the user gave none
    possible: tuple[float, float] = (0, math.inf)  # no range could be wider
    log_sd: float = 0  # of a lognormal prior

    def __post_init__(self) -> None:
        if not (math.isfinite(self.high - self.low) and self.low <= self.high):
            raise InputError(
                f"The range of {self.key} must run from a lower number to a higher one, not from "
                f"{plain(self.low)} to {plain(self.high)}."
            )

    @classmethod
    def around(
        cls,
        key: str,
        median: float,
        log_sd: float,
        label: str,
        possible: tuple[float, float] = (0, math.inf),
    ) -> Self:
        """Make a default prior, which is lognormal so that no wall decides the answer."""
        factor = math.exp(_Z_95 * log_sd)
        return cls(key, median / factor, median * factor, label, True, possible, log_sd)

    @property
    def is_fixed(self) -> bool:
        return self.low == self.high

    def values(self, normals: np.ndarray) -> np.ndarray:
        """Transform standard `normals` into draws from the prior."""
        from scipy.special import ndtr

        if self.log_sd:
            return np.asarray(np.clip(self._median * np.exp(self.log_sd * normals), *self.possible))
        return np.asarray(self.low + (self.high - self.low) * ndtr(normals))

    def share_below(self, values: np.ndarray) -> np.ndarray:
        """Find the share of the prior that lies below each of `values`."""
        from scipy.special import ndtr

        if self.log_sd:
            return np.asarray(ndtr(np.log(values / self._median) / self.log_sd))
        return np.asarray((values - self.low) / (self.high - self.low))

    @property
    def _median(self) -> float:
        return math.sqrt(self.low * self.high)


@dataclass(frozen=True)
class Interval:
    """A median, and the limits of the middle 90%."""

    median: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: np.ndarray) -> Self:
        tail = (1 - CONFIDENCE) / 2
        return cls(*np.quantile(draws, [0.5, tail, 1 - tail]).tolist())

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def fields(self, prefix: str = "") -> dict[str, float]:
        return {prefix + name: value for name, value in asdict(self).items()}


@dataclass(frozen=True, eq=False)
class Fitted:
    """One parameter's prior and posterior."""

    range: Range
    draws: np.ndarray

    @property
    def key(self) -> str:
        return self.range.key

    @property
    def label(self) -> str:
        return self.range.label or self.key

    @property
    def before(self) -> Interval:
        return Interval(*self.range.values(np.array([0, -_Z_90, _Z_90])).tolist())

    @property
    def after(self) -> Interval:
        return Interval.of(self.draws)

    @property
    def ruled_out(self) -> float:
        """The share by which the data narrowed the interval."""
        before, after = self.before, self.after
        if self.range.log_sd:
            return max(1 - math.log(after.high / after.low) / (2 * _Z_90 * self.range.log_sd), 0.0)
        return max(1 - (after.high - after.low) / (before.high - before.low), 0.0)

    @property
    def told_little(self) -> bool:
        return self.ruled_out < LITTLE

    @property
    def at_end(self) -> str | None:
        """'low' or 'high' if the draws pile up there, so that the range decides the answer."""
        if self.range.log_sd:
            return None
        after = self.after
        near = (after.high - after.low) / 10
        at_low = np.mean(self.draws <= self.range.low + near)
        at_high = np.mean(self.draws >= self.range.high - near)
        if max(at_low, at_high) < PILED_UP:
            return None
        return "low" if at_low > at_high else "high"

    @property
    def end(self) -> float:
        """The end that `at_end` names."""
        return self.range.low if self.at_end == "low" else self.range.high

    @property
    def cut_short(self) -> bool:
        """Whether the posterior piles up at an end that could be moved, unlike one such as 0."""
        return self.at_end is not None and self.end not in self.range.possible

    def histogram(self, bins: int = BINS) -> tuple[list[float], list[float]]:
        """Cut the prior into `bins` equal shares. Return their middles, and shares of the draws."""
        counts, edges = np.histogram(self.range.share_below(self.draws), bins, (0, 1))
        return ((edges[:-1] + edges[1:]) / 2).tolist(), (counts / len(self.draws)).tolist()

    def fields(self) -> dict[str, Any]:
        return {
            "key": self.key,
            **self.after.fields(),
            "range_low": self.range.low,
            "range_high": self.range.high,
            "range_chosen": self.range.chosen,
            "prior": "lognormal" if self.range.log_sd else "uniform",
            "ruled_out": self.ruled_out,
            "at_end": self.at_end,
            "cut_short": self.cut_short,
        }
