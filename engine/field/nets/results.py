"""What a netting file gives: retention by length, or a density."""

from dataclasses import dataclass
from statistics import fmean
from typing import Any

from ...errors import InputError
from ...progress import Progress
from ...results import Standalone, Table
from ...scenario.scenario import Scenario
from .index import CONFIDENCE, IndexDensity
from .retention import Retention


class Nets(Standalone):
    """Either kind of result."""


@dataclass(frozen=True)
class NetRetention(Nets):
    retention: Retention

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        catch = self.retention.catch
        return {
            "fish": catch.fish,
            "meshes": catch.meshes.tolist(),
            "effort": catch.effort.tolist(),
            "overdispersion": self.retention.overdispersion,
            "models": self.retention.model_rows(),
            "lengths": self.retention.length_rows(),
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of(self.retention.length_rows())

    def more_tables(self, unit: str) -> dict[str, Table]:
        rows = [
            (model.title, model.deviance, self.retention.behind(model), name, value)
            for model in self.retention.models
            for name, value in model.parameters.items()
        ]
        return {"Curves": Table(("curve", "deviance", "delta_qaic", "parameter", "value"), rows)}


@dataclass(frozen=True)
class NetDensity(Nets):
    """It is always in fish/ha, since a reservoir has no river miles."""

    index: IndexDensity

    @property
    def abundance(self) -> dict[str, float] | None:
        """The fish in all the strata, if their areas are in a known unit."""
        index = self.index
        if not index.netting.in_hectares:
            return None
        per_ha = {"estimate": index.density, "low": index.low, "high": index.high}
        return {name: density * index.netting.area for name, density in per_ha.items()}

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        index = self.index
        return {
            "nets": index.netting.nets,
            "catch_per_net": index.catch_per_net,
            "catchability": index.netting.catchability.hectares,
            "density": index.density,
            "low": index.low,
            "high": index.high,
            "unit": "ha",
            "confidence": CONFIDENCE,
            "cv": index.cv,
            "abundance": self.abundance,
            "year": index.netting.year,
            "min_length": index.netting.min_length,
            "strata": self.stratum_rows(),
        }

    def stratum_rows(self) -> list[dict[str, Any]]:
        netting = self.index.netting
        return [
            {
                "stratum": stratum.name,
                "share_of_area": stratum.area / netting.area,
                "nets": len(stratum.catches),
                "catch_per_net": fmean(stratum.catches),
            }
            for stratum in netting.strata
        ]

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        index = self.index
        row = (index.netting.nets, index.catch_per_net, index.density, index.low, index.high)
        return Table(("nets", "catch_per_net", "fish_per_ha", "low", "high"), [row])

    def more_tables(self, unit: str) -> dict[str, Table]:
        return {"Strata": Table.of(self.stratum_rows())}

    def stored_in(self, scenario: Scenario) -> Scenario:
        """The scenario with this density as the year's field estimate."""
        year, min_length = self.index.netting.year, self.index.netting.min_length
        if year is None:
            raise InputError("Give the year of the netting (--year) to store its density.")
        if min_length is None:
            raise InputError(
                "Nets miss small fish, so give the shortest fish counted (--min-length) to store "
                "the density."
            )
        history = {column: dict(by_year) for column, by_year in scenario.history.items()}
        history.get("timing", {}).pop(year, None)  # it described the estimate replaced
        history.setdefault("min_length", {})[year] = min_length
        history.setdefault("cv", {})[year] = self.index.cv
        estimates = {**scenario.estimates, year: self.index.density}
        return scenario.with_estimates(estimates).with_history(history)
