"""What a model must supply to be fitted, and the likelihood of the counts."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...field.history import History
from ...scenario.census import Census
from ...scenario.scenario import Scenario
from .priors import Range

TO_OPEN = "fit again with immigration set to fitted"

Values = Mapping[str, np.ndarray]  # by key, a value for each particle


class PopulationModel(ABC):
    """A population model that can be fitted.

    Its methods take the values of its `ranges`, and particles by `draws` standard normals.
    """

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
        """Return `census` as this model can describe it."""
        return census

    @abstractmethod
    def counted(self, values: Values, draws: np.ndarray) -> np.ndarray:
        """Predict the reach's fish, particles by `history.observed`, in each row's census.

        A particle with 0 or NaN anywhere is impossible.
        """

    @abstractmethod
    def fish(self, values: Values, draws: np.ndarray, removal: bool = True) -> np.ndarray:
        """Predict the reach's fish, particles by `years`, with or without recorded `removal`."""


INDEX_CV = Range("index_cv", 0.05, 1.0, "Error of the index (CV)", chosen=True)


@dataclass(frozen=True)
class Count:
    """An estimate or an index. A year may have both."""

    year: int
    kind: str  # estimate or index
    value: float
    cv: float | None  # None for an index whose error is fitted
    census: Census
    row: int  # in `history.observed`


@dataclass(frozen=True)
class Observations:
    """The counts, which have lognormal errors whose median is the truth.

    An index is the fish times a factor, whose logarithm has a flat prior and is integrated out. The
    methods take a model's `counted`, and give particles by counts.
    """

    counts: Sequence[Count]  # in order of year

    @classmethod
    def of(cls, history: History) -> Self:
        counts = []
        for place, row in enumerate(history.observed):
            kinds = (("estimate", row.estimate, row.cv), ("index", row.index, row.index_cv))
            for kind, value, cv in kinds:
                if value is not None:
                    counts.append(Count(row.year, kind, value, cv, row.census, place))
        return cls(counts)

    def until(self, last_year: int) -> Self:
        return type(self)([count for count in self.counts if count.year <= last_year])

    @property
    def lack_an_error(self) -> bool:
        return any(count.cv is None for count in self.counts)

    @property
    def logs(self) -> np.ndarray:
        return np.log([count.value for count in self.counts])

    def log_sds(self, values: Values, particles: int) -> np.ndarray:
        cvs = np.empty((particles, len(self.counts)))
        for place, count in enumerate(self.counts):
            cvs[:, place] = values[INDEX_CV.key] if count.cv is None else count.cv
        return np.asarray(np.sqrt(np.log1p(cvs**2)))

    def log_likelihood(self, counted: np.ndarray, values: Values) -> np.ndarray:
        """Compute each particle's log-likelihood up to a constant; not finite if impossible."""
        with np.errstate(divide="ignore", invalid="ignore"):
            sds = self.log_sds(values, len(counted))
            residuals = self.logs - self._log_fish(counted)
            total = -np.log(sds).sum(axis=1)
            for series in self._indices():
                factor, standard_error = _log_factor(residuals[:, series], sds[:, series])
                residuals[:, series] -= factor
                total += np.log(standard_error[:, 0])
            return np.asarray(total - 0.5 * ((residuals / sds) ** 2).sum(axis=1))

    def log_expected(
        self, counted: np.ndarray, sds: np.ndarray, rng: np.random.Generator, known_until: int
    ) -> np.ndarray:
        """Compute each log count without error, drawing factors from years to `known_until`.

        It is NaN for an index that has no known year.
        """
        expected = self._log_fish(counted)
        residuals = self.logs - expected
        for series in self._indices():
            known = [place for place in series if self.counts[place].year <= known_until]
            if known:
                expected[:, series] += rng.normal(*_log_factor(residuals[:, known], sds[:, known]))
            else:
                expected[:, series] = np.nan
        return expected

    def _log_fish(self, counted: np.ndarray) -> np.ndarray:
        return np.asarray(np.log(counted[:, [count.row for count in self.counts]]))

    def _indices(self) -> list[list[int]]:
        """Group the index counts by minimum length, since each length has its own factor."""
        series: dict[float, list[int]] = {}
        for place, count in enumerate(self.counts):
            if count.kind == "index":
                series.setdefault(count.census.min_length, []).append(place)
        return list(series.values())


def _log_factor(residuals: np.ndarray, sds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and standard error of an index's log factor, for each particle."""
    weights = sds**-2
    weight = weights.sum(axis=1, keepdims=True)
    return (weights * residuals).sum(axis=1, keepdims=True) / weight, weight**-0.5
