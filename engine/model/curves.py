"""The model's own curves, for plotting: stock-recruitment, length-weight and logit survival."""

import math

import numpy as np

from ..scenario.scenario import Scenario
from .cycle import curve_recruits, predation
from .draws import Array
from .inputs import Inputs
from .size import grams, length_at_age
from .survival import logit_survival

POINTS = 61


def weather_factor(scenario: Scenario, flow_differential: float = 0) -> float:
    """Return exp(E), the weather's effect on recruits, at `flow_differential` cfs over the mean."""
    effect = 0.0
    if scenario["recruitment.use_flow"]:
        departure = _mean_departure(scenario, "flow") + flow_differential
        effect -= scenario["recruitment.flow_effect"] * departure
    if scenario["recruitment.use_temperature"]:
        departure = _mean_departure(scenario, "temperature")
        effect += scenario["recruitment.temperature_effect"] * departure
    return math.exp(min(max(effect, -200), 200))  # keeps absurd settings finite


def _mean_departure(scenario: Scenario, term: str) -> float:
    if not scenario["recruitment.fixed_reference"]:
        return 0
    mean = scenario[f"environment.june_{term}.mean"]
    return float(mean - scenario[f"recruitment.reference_{term}"])


def carrying_capacity(scenario: Scenario) -> float | None:
    """Return K, the stock at which recruits equal stock, or None if there is none."""
    alpha = scenario["recruitment.alpha"] * weather_factor(scenario)
    beta = scenario["recruitment.beta"]
    if scenario["recruitment.model"] == "none" or alpha <= 1 or beta < 1e-12:
        return None
    if scenario["recruitment.model"] == "ricker":
        return float(math.log(alpha) / beta)
    return float((alpha - 1) / beta)


def stock_recruitment(
    scenario: Scenario, most_stock: float, flow_differential: float = 0
) -> tuple[Array, Array]:
    """Return stocks up to `most_stock`, and their recruits after any depensation."""
    stock = np.linspace(0, most_stock, POINTS)
    curve, alpha, beta = (scenario[f"recruitment.{name}"] for name in ("model", "alpha", "beta"))
    recruits = curve_recruits(curve, alpha, beta, stock)
    recruits = recruits * weather_factor(scenario, flow_differential)
    if scenario["depensation.enabled"]:
        most_eaten = scenario["depensation.predators"] * scenario["depensation.max_eaten"]
        half_saturation = max(scenario["depensation.half_saturation"], 1e-300)
        recruits = recruits - predation(recruits, most_eaten, half_saturation)
    return stock, recruits


def mean_lengths(scenario: Scenario) -> Array:
    return length_at_age(Inputs([scenario], range(1), {}))[0].ravel()


def weights(scenario: Scenario, lengths: Array) -> Array:
    return grams(lengths, scenario["size.weight_a"], scenario["size.weight_b"])


def winter_logit(scenario: Scenario, flow_cv: Array) -> Array:
    return logit_survival(
        scenario["winter.logit_intercept"], scenario["winter.logit_slope"], flow_cv
    )
