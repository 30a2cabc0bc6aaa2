"""One scenario's projection, and what is read off it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..model.draws import Array
from ..model.simulation import chunks, simulate
from ..progress import Progress, quiet
from ..scenario.scenario import Scenario
from . import measures
from .measures import DETAILS, PER_AREA


@dataclass(frozen=True, eq=False)
class Level:
    """One scenario's census by year and replicate, in fish/ha.

    The other measures would take forty times the memory, so they are recomputed when asked for.
    """

    value: float | None
    scenario: Scenario
    census: Array
    _means: dict[str, Array] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        measures.refuse_explosion(self.census, self.scenario)

    @cached_property
    def density(self) -> Array:
        return measures.reported(self.census, self.scenario)

    @cached_property
    def mean(self) -> Array:
        mean: Array = self.density.mean(axis=1)
        return mean

    @cached_property
    def band(self) -> Array:
        """The 10th, 50th and 90th percentiles, by year."""
        band: Array = np.percentile(self.density, (10, 50, 90), axis=1)
        return band

    @property
    def mean_density(self) -> float:
        return float(self.mean.mean())

    @cached_property
    def extinct_by_year(self) -> Array:
        share: Array = measures.extinct_by_year(self.census, self.scenario).mean(axis=1)
        return share

    @property
    def restocked_share(self) -> float:
        """Share of replicates that died out, yet have fish again in the last year."""
        extinct = measures.extinct_by_year(self.census, self.scenario)[-1]
        return float((extinct & (self.census[-1] > 0)).mean())

    @cached_property
    def reached_by_year(self) -> Array:
        share: Array = measures.reached_by_year(self.census, self.scenario).mean(axis=1)
        return share

    @property
    def growth(self) -> list[float | None]:
        """Lambda of the mean census; None in the last year, and where there are no fish."""
        growth: list[float | None] = _growth(self.census.mean(axis=1)).tolist()
        return growth

    def mean_details(self, progress: Progress = quiet) -> dict[str, Array]:
        """Each of DETAILS by year, averaged across replicates."""
        if not self._means:
            total = np.zeros((len(DETAILS), len(self.census)))
            for chunk in chunks([self.scenario], progress):
                total += chunk.observe(measures.details).sum(axis=(2, 3))
            self._means.update(zip(DETAILS, total / self.census.shape[1], strict=True))
        return self._means

    def first_details(self, replicates: int) -> dict[str, Array]:
        """Each of DETAILS by year and replicate, for the first few replicates."""
        few = {"simulation.replicates": min(replicates, self.census.shape[1])}
        (table,) = simulate([self.scenario.with_values(few)], measures.details)
        return dict(zip(DETAILS, table, strict=True))

    def years(self, unit: str) -> list[dict[str, Any]]:
        factor = self.scenario.reach.factor(unit)
        p10, median, p90 = (self.band * factor).tolist()
        columns = {
            "year": self.scenario.calendar_years,
            "mean": (self.mean * factor).tolist(),
            "p10": p10,
            "median": median,
            "p90": p90,
            "lambda": self.growth,
            "share_reached": self.reached_by_year.tolist(),
            "extinct_share": self.extinct_by_year.tolist(),
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def replicate_rows(self, unit: str, progress: Progress) -> Iterator[list[Any]]:
        """A row for each year of each replicate, made as it is needed."""
        to_density, to_detail = self.factors(unit)
        extinct = measures.extinct_by_year(self.census, self.scenario)
        for chunk in chunks([self.scenario]):
            details = chunk.observe(measures.details)[:, :, 0].T
            for replicate, by_year in zip(chunk.replicates, details, strict=True):
                progress(replicate / self.census.shape[1])
                for year, densities, growth, gone, rest in zip(
                    self.scenario.calendar_years,
                    np.outer(self.density[:, replicate], to_density).tolist(),
                    _growth(self.census[:, replicate]).tolist(),
                    extinct[:, replicate].tolist(),
                    (by_year * to_detail).tolist(),
                    strict=True,
                ):
                    yield [replicate + 1, year, *densities, growth, gone, *rest]

    def factors(self, unit: str) -> tuple[Array, Array]:
        """What turns fish/ha into the three density columns, and into the DETAILS columns."""
        factor = self.scenario.reach.factor
        by_detail = [factor(unit) if name in PER_AREA else 1 for name in DETAILS]
        return np.array([1, factor("rmi"), factor(unit)]), np.array(by_detail)


def _growth(census: Array) -> Any:
    """Next year's census over this year's, along the first axis, with None where undefined."""
    growth = np.full(census.shape, None)
    alive = census[:-1] > 1e-200
    growth[:-1][alive] = census[1:][alive] / census[:-1][alive]
    return growth
