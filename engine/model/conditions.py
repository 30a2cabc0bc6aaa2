"""All that the annual cycle needs and that does not depend on the population."""

from functools import cached_property

import numpy as np

from . import size, survival
from .draws import Array
from .inputs import Inputs
from .removal import removal_of, yearly
from .weather import covariate, summer_tenths


class Conditions:
    """Arrays that are indexed by year first, and then broadcast over (age,) level and replicate."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.years = inputs.years
        self.curve: str = inputs.option("recruitment.model")
        self.removal_after_spawning = inputs.option("management.removal_timing") == "after_spawning"
        self.plus_group: bool = inputs.option("ages.plus_group")
        self.depensation: bool = inputs.option("depensation.enabled")

        start = inputs.by_age("ages.start")[0] * inputs["adjust.start"]
        self.start = np.broadcast_to(start, (11, len(inputs.levels), len(inputs.replicates)))
        hectares = inputs["reach.ha_per_rkm"] * inputs["reach.length_rkm"]
        self.extinction_density: Array = (inputs["simulation.extinction_fish"] / hectares)[0]

        self.migrants = self._yearly(_net_migrants(inputs))
        self.stock_per_fish = self._yearly(_stock_per_fish(inputs))
        self.productivity = self._yearly(inputs["recruitment.alpha"] * _weather_effect(inputs))
        self.beta = self._yearly(inputs["recruitment.beta"])
        self.most_eaten = self._yearly(
            inputs["depensation.predators"] * inputs["depensation.max_eaten"]
        )
        self.half_saturation = self._yearly(
            np.maximum(inputs["depensation.half_saturation"], 1e-300)
        )
        self.recruitment_error = self._yearly(_recruitment_error(inputs))
        self.egg_and_fry_survival = self._yearly(
            survival.stage_survival(inputs, "summer.egg")
            * survival.stage_survival(inputs, "summer.fry")
        )
        self.nests_spared = self._yearly(survival.nests_spared(inputs))
        self.summer_survival = self._yearly(survival.summer_survival(inputs))
        self.winter_survival = self._yearly(survival.winter_survival(inputs))
        self.removal = removal_of(inputs)
        self.spring_spared = self.removal.spring_spared
        self.fall_spared = self.removal.fall_spared

    @cached_property
    def kg_at_age(self) -> Array:
        kg: Array = size.kg_at_age(self.inputs)[0]
        return kg

    def _yearly(self, array: Array) -> Array:
        return yearly(array, self.years)


def _net_migrants(inputs: Inputs) -> Array:
    net = (
        inputs.by_age("ages.immigrants") * inputs["adjust.immigrants"][:, None]
        - inputs.by_age("ages.emigrants") * inputs["adjust.emigrants"][:, None]
    )
    return net * summer_tenths(inputs)[:, None] if inputs.option("poor.scales_migration") else net


def _stock_per_fish(inputs: Inputs) -> Array:
    proportion = inputs["recruitment.breeding_proportion"]
    if inputs.option("poor.scales_breeding"):
        proportion = proportion * summer_tenths(inputs)
    stock = size.breeding_share(inputs) * proportion[:, None]
    if inputs.option("recruitment.stock") == "biomass":
        stock = stock * size.kg_at_age(inputs) * inputs["recruitment.fecundity"][:, None]
    return stock


def _weather_effect(inputs: Inputs) -> Array:
    effect = np.zeros((1, 1, 1))
    fixed = inputs.option("recruitment.fixed_reference")
    for term, name, sign in (("flow", "june_flow", -1), ("temperature", "june_temperature", 1)):
        if inputs.option(f"recruitment.use_{term}"):
            reference = f"recruitment.reference_{term}" if fixed else f"environment.{name}.mean"
            departure = covariate(inputs, name) - inputs[reference]
            effect = effect + sign * inputs[f"recruitment.{term}_effect"] * departure
    return np.exp(np.minimum(effect, 200))  # keeps absurd settings finite


def _recruitment_error(inputs: Inputs) -> Array:
    if not inputs.option("recruitment.use_error"):
        return np.ones((1, 1, 1))
    return survival.lognormal_error(inputs, "recruitment.error", inputs["recruitment.error_sd"])
