"""What bass eat: the consumption model of Whitledge et al. (2003)."""

import math

import numpy as np

from ..model.conditions import Conditions
from ..model.cycle import annual_cycle
from ..model.draws import Array
from ..model.year import CycleYear
from ..parameters.prey import TEMPERATURES

FULL_RATION = 0.339  # grams a day, for a bass of 1 g at the best temperature
WEIGHT_POWER = 0.69
BEST_C, LIMIT_C = 22, 37
Q10 = 4.2
DAYS_IN_A_QUARTER = 91.25

_Z = math.log(Q10) * (LIMIT_C - BEST_C)
_Y = math.log(Q10) * (LIMIT_C - BEST_C + 2)
_X = _Z**2 * (1 + math.sqrt(1 + 40 / _Y)) ** 2 / 400


def appetite(celsius: Array | float) -> Array:
    """Return the temperature multiplier of consumption: 1 at BEST_C, and 0 at LIMIT_C."""
    v = np.maximum((LIMIT_C - celsius) / (LIMIT_C - BEST_C), 0)
    share: Array = v**_X * np.exp(_X * (1 - v))
    return share


def full_ration(grams: Array | float, celsius: Array | float) -> Array:
    """Return the maximum daily consumption, in grams, of a bass of `grams` at `celsius`."""
    ration: Array = FULL_RATION * grams**WEIGHT_POWER * appetite(celsius)
    return ration


def yearly_food(conditions: Conditions) -> Array:
    """Return the grams of all food that one bass eats in a year, for ages 1 to 10."""
    inputs, grams = conditions.inputs, 1000 * conditions.kg_at_age[1:]
    rations = sum(full_ration(grams, inputs[key]) for key in TEMPERATURES)
    food: Array = inputs["prey.p"] * DAYS_IN_A_QUARTER * rations
    return food


class Diet:
    """Prey is eaten by all ages 1 and up after spring removal, whatever the census counts."""

    def __init__(self, conditions: Conditions) -> None:
        self._kg_per_bass = yearly_food(conditions) * conditions.inputs["prey.fish_share"] / 1000

    @staticmethod
    def bass(year: CycleYear) -> Array:
        return year.at_count(before_removal=False)

    def prey_fish(self, year: CycleYear) -> Array:
        """Return the kg/ha of fish eaten in `year`."""
        return self.eaten_by(self.bass(year))

    def eaten_by(self, bass: Array) -> Array:
        kg: Array = np.add.reduce(bass * self._kg_per_bass)
        return kg


def prey_fish(conditions: Conditions) -> Array:
    """Return the kg/ha of fish eaten, by year."""
    diet = Diet(conditions)
    return np.array([diet.prey_fish(year) for year in annual_cycle(conditions)])


def prey_and_bass(conditions: Conditions) -> Array:
    """Stack the kg/ha of fish eaten by year, and the density of the bass that ate them."""
    diet, prey, bass = Diet(conditions), [], []
    for year in annual_cycle(conditions):
        prey.append(diet.prey_fish(year))
        bass.append(np.add.reduce(diet.bass(year)))
    return np.array([prey, bass])
