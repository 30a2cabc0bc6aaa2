"""A scenario's removal effort in one number."""

import numpy as np

from ..model.draws import Array
from ..model.inputs import Inputs
from ..parameters import AGES
from ..scenario.scenario import Scenario


def mean_effort(scenario: Scenario) -> float:
    """Passes, hours or fish in an average year; with rates, the mean spring rate by age."""
    inputs = Inputs([scenario], range(1), {})
    ages = [age for age in AGES[1:] if scenario[f"ages.exploited.{age}"]]
    adjustment = inputs["adjust.spring_exploitation"]
    if scenario["effort.method"] == "rates":
        rates = [np.minimum(inputs[f"ages.exploitation.{age}"] * adjustment, 1) for age in ages]
        return sum(_spring_mean(rate, scenario) for rate in rates) / max(len(ages), 1)
    if scenario["effort.method"] == "fish":
        return _spring_mean(inputs["effort.spring"] * adjustment, scenario) if ages else 0
    # An adjustment of 0 calls the season off.
    spring = np.where(adjustment > 0, inputs["effort.spring"], 0)
    fall = np.where(inputs["adjust.fall_exploitation"] > 0, inputs["effort.fall"], 0)
    in_spring = _spring_mean(spring, scenario) if ages else 0
    in_fall = float(fall.mean()) if scenario["ages.exploited.0"] else 0
    return in_spring + in_fall


def _spring_mean(by_year: Array, scenario: Scenario) -> float:
    opens_after_removal = scenario["management.removal_timing"] == "before_spawning"
    if opens_after_removal and len(by_year) > 1:
        by_year = by_year[1:]
    return float(by_year.mean())
