"""All that the annual cycle needs and that does not depend on the population."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from . import size, survival
from .draws import Array
from .inputs import Inputs
from .removal import Removal, hectares, removal_of, removes_after_spawning, starting_fish, yearly
from .rules import rules_of
from .weather import covariate, summer_tenths
from .year import CycleYear

SHORT_ROW = 500  # replicates; numpy is slow to broadcast along fewer, so constants are written out


class Conditions:
    """Arrays that are indexed by year first, and then broadcast over (age,) level and replicate."""

    def __init__(self, inputs: Inputs, removal: Removal | None = None) -> None:
        self.inputs = inputs
        self.years = inputs.years
        self.curve: str = inputs.option("recruitment.model")
        self.removal_after_spawning = removes_after_spawning(inputs)
        self.plus_group: bool = inputs.option("ages.plus_group")
        self.depensation: bool = inputs.option("depensation.enabled")

        self.start = starting_fish(inputs)
        self.extinction_density: Array = (inputs["simulation.extinction_fish"] / hectares(inputs))[
            0
        ]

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
        error = _error(inputs, "recruitment")
        eggs, fry = (survival.stage_survival(inputs, f"summer.{stage}") for stage in ("egg", "fry"))
        self.recruitment_error = self._yearly(error)
        self.egg_and_fry_survival = self._yearly(eggs * fry)
        self.fry_per_recruit = self._yearly(error * eggs * fry)
        self.nests_spared = self._yearly(survival.nests_spared(inputs))
        in_summer = survival.summer_by_stage(inputs)
        self.summer_survival = self._yearly(survival.by_age(in_summer))
        self.has_summer_deaths = bool((in_summer != 1).any())
        self.winter_by_stage = self._yearly(survival.winter_by_stage(inputs))
        self.removal = removal or removal_of(inputs)
        self.nest_failure = self._yearly(inputs["effort.nest_failure"])
        self.rules = None if removal else rules_of(inputs)  # no rule changes a removal on record
        self.lived: Sequence[CycleYear] | None = (
            None  # set by a river, for `annual_cycle` to replay
        )

    @property
    def spring_spared(self) -> Array:
        return self.removal.spring_spared

    @property
    def fall_spared(self) -> Array:
        return self.removal.fall_spared

    @cached_property
    def winter_survival(self) -> Array:
        """By age. The cycle reads it by stage, which takes under half the memory."""
        return survival.by_age(self.winter_by_stage)

    @cached_property
    def kg_at_age(self) -> Array:
        kg: Array = size.kg_at_age(self.inputs)[0]
        return kg

    def _yearly(self, array: Array) -> Array:
        cells = self.start.shape[1:]
        if len(array) == 1 and cells[1] < SHORT_ROW:
            array = np.full((*array.shape[:-2], *cells), array)
        return yearly(array, self.years)


def _net_migrants(inputs: Inputs) -> Array:
    let_in = 1 - inputs["management.immigrants_stopped"]
    arriving = inputs["adjust.immigrants"] * let_in * _error(inputs, "immigration")
    net = (
        inputs.by_age("ages.immigrants") * arriving[:, None]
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


def _error(inputs: Inputs, process: str) -> Array:
    if not inputs.option(f"{process}.use_error"):
        return np.ones((1, 1, 1))
    return survival.lognormal_error(inputs, f"{process}.error", inputs[f"{process}.error_sd"])
