"""What a fit gives, whichever the model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...progress import Progress
from ...results import Result, Table
from ...scenario.scenario import Scenario
from .checks import MOST_R_HAT, Following, HoldOut
from .model import Model, Values
from .ranges import CONFIDENCE, Fitted, Interval


@dataclass(frozen=True, eq=False)
class Fit(Result):
    """Fish are those in the whole reach, in `model.census`, whatever the unit."""

    model: Model
    seed: int
    values: Values  # equally likely joint draws, fixed values too; `draws` has the same rows
    draws: np.ndarray  # particles by the years' standard normals
    parameters: Sequence[Fitted]  # all but the fixed
    years: Mapping[int, Interval]
    no_removal: Mapping[int, Interval]  # the same years, had no fish been removed
    reduction: Interval  # how far the last year lies below `no_removal`, as a share
    r_hat: float
    finished: bool  # False if the sampler had to hurry
    following: Following
    hold_out: HoldOut | None  # None if there are too few counts to spare any

    def __post_init__(self) -> None:
        if self.scenarios:
            object.__setattr__(self, "scenario", self.scenarios[0])

    @property
    def scenarios(self) -> Sequence[Scenario]:
        return self.model.scenarios

    @property
    def converged(self) -> bool:
        return self.finished and self.r_hat <= MOST_R_HAT

    @property
    def last_year(self) -> int:
        return max(self.years)

    @property
    def now(self) -> Interval:
        return self.years[self.last_year]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        following = self.following
        return {
            "model": self.model.name,
            "seed": self.seed,
            "confidence": CONFIDENCE,
            "counted": str(self.model.census),
            "parameters": [parameter.fields() for parameter in self.parameters],
            "years": [{"year": year, **fish.fields()} for year, fish in self.years.items()],
            "no_removal": [
                {"year": year, **fish.fields()} for year, fish in self.no_removal.items()
            ],
            "reduction": self.reduction.fields(),
            "converged": self.converged,
            "r_hat": self.r_hat,
            "follows_data": following.follows,
            "size_p": following.size_p,
            "pattern_p": following.pattern_p,
            "residuals": [residual.fields() for residual in following.residuals],
            "hold_out": self.hold_out.fields() if self.hold_out else None,
            "assumptions": list(self.model.notes),
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of(
            [
                {"year": year, **fish.fields(), **self.no_removal[year].fields("no_removal_")}
                for year, fish in self.years.items()
            ]
        )

    def more_tables(self, unit: str) -> dict[str, Table]:
        summary = self.summary(unit)
        tables = {
            "Fitted values": Table.of(summary["parameters"]),
            "Residuals": Table.of(summary["residuals"]),
        }
        if self.hold_out:
            tables["Forecasts"] = Table.of(summary["hold_out"]["forecasts"])
        return tables
