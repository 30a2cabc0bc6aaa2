"""What a fit gives, whichever the model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...progress import Progress
from ...results import Result, Table
from ...scenario.census import Census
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
    trend: Interval  # the last of `years` over `model.trend_since`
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
    def failed_forecast(self) -> bool:
        return self.hold_out is not None and self.hold_out.failed

    @property
    def index_only(self) -> bool:
        return not self.model.history.column("estimate")

    @property
    def lacks_immigrants(self) -> bool:
        """A closed reach that cannot follow the counts, or that ran out of fish in its forecast."""
        worst = self.hold_out.worst if self.hold_out and self.hold_out.failed else None
        too_few = worst is not None and worst.forecast.median < worst.count.value
        return self.model.is_closed and (too_few or not self.following.follows)

    @property
    def counted(self) -> Census:
        """For words only."""
        return self.model.worded(self.model.census)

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
            "counted": str(self.counted),
            "parameters": [parameter.fields() for parameter in self.parameters],
            "years": [{"year": year, **fish.fields()} for year, fish in self.years.items()],
            "no_removal": [
                {"year": year, **fish.fields()} for year, fish in self.no_removal.items()
            ],
            "reduction": self.reduction.fields(),
            "trend": {"since": self.model.trend_since, **self.trend.fields()},
            "index_only": self.index_only,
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
