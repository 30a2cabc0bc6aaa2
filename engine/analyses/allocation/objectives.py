"""What a plan can be asked to make least."""

from dataclasses import dataclass

from ...model.simulation import Observer
from ...projections.consumption import prey_fish
from ...projections.measures import biomass, census


@dataclass(frozen=True)
class Objective:
    words: str
    observer: Observer
    final: bool  # or the mean over the plan's years
    after_crash: bool = False

    @property
    def in_kg(self) -> bool:
        return self.observer is not census

    @property
    def of_prey(self) -> bool:
        return self.observer is prey_fish


BY_NAME = {
    "final_biomass": Objective("final biomass", biomass, final=True),
    "mean_biomass": Objective("mean biomass", biomass, final=False),
    "final_density": Objective("final density", census, final=True),
    "mean_density": Objective("mean density", census, final=False),
    # Table A2 of Haines and Modde (2007).
    "keep_down": Objective("mean biomass after a crash", biomass, final=False, after_crash=True),
    "mean_prey": Objective("prey eaten", prey_fish, final=False),
}
OBJECTIVES = tuple(BY_NAME)
