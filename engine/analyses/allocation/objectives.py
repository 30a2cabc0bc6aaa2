"""What a plan can be asked to make least."""

from dataclasses import dataclass

from ...model.draws import Array
from ...model.simulation import Observer
from ...projections import measures


@dataclass(frozen=True)
class Objective:
    words: str
    of_biomass: bool  # or of density
    final: bool  # or the mean over the plan's censuses
    after_crash: bool = False

    @property
    def observer(self) -> Observer:
        return measures.biomass if self.of_biomass else measures.census

    def score(self, paths: Array, years: int) -> Array:
        """Of paths shaped (plan, year), which end at the last of the plan's censuses."""
        scores: Array = paths[:, -1] if self.final else paths[:, -years:].mean(axis=1)
        return scores


BY_NAME = {
    "final_biomass": Objective("final biomass", of_biomass=True, final=True),
    "mean_biomass": Objective("mean biomass", of_biomass=True, final=False),
    "final_density": Objective("final density", of_biomass=False, final=True),
    "mean_density": Objective("mean density", of_biomass=False, final=False),
    # Table A2 of Haines and Modde (2007).
    "keep_down": Objective(
        "mean biomass after a crash", of_biomass=True, final=False, after_crash=True
    ),
}
OBJECTIVES = tuple(BY_NAME)
