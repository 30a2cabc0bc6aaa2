"""Natural survival in each mode, for every year at once."""

import numpy as np
from scipy.special import expit, ndtr

from ..parameters import AGES, STAGES
from .draws import Array
from .inputs import Inputs, stack
from .weather import covariate

BIN_MM = 10
BINS = 20  # the last takes every age-0 fish over 190 mm


def lognormal_error(inputs: Inputs, process: str, sd: Array) -> Array:
    return np.exp(sd * inputs.normal(process) - sd**2 / 2)


def logit_survival(intercept: Array | float, slope: Array | float, flow_cv: Array) -> Array:
    survival: Array = expit(intercept + slope * flow_cv)
    return survival


def stage_survival(inputs: Inputs, stage: str) -> Array:
    """Survival of a stage such as 'summer.egg' or 'winter.age1', before any error."""
    mode = inputs.option(f"{stage}.mode")
    if mode == "constant":
        return inputs[f"{stage}.mean"]
    if mode == "random":
        return np.clip(inputs[f"{stage}.mean"] + inputs[f"{stage}.sd"] * inputs.normal(stage), 0, 1)
    if mode == "logit":
        flow_cv = covariate(inputs, "winter_flow_cv")
        return logit_survival(
            inputs["winter.logit_intercept"], inputs["winter.logit_slope"], flow_cv
        )
    return _cohort_survival(inputs)


def summer_survival(inputs: Inputs) -> Array:
    return _by_age([stage_survival(inputs, f"summer.{stage}") for stage in STAGES])


def winter_survival(inputs: Inputs) -> Array:
    stages = [stage_survival(inputs, f"winter.{stage}") for stage in STAGES]
    with_error = [i for i, stage in enumerate(STAGES) if inputs.option(f"winter.{stage}.error")]
    if with_error:
        error = lognormal_error(inputs, "winter.error", inputs["winter.error_sd"])
        for i in with_error:
            stages[i] = np.minimum(stages[i] * error, 1)
    return _by_age(stages)


def nests_spared(inputs: Inputs) -> Array:
    """Share of age-0 fish that nest disturbance leaves."""
    spared = 1 - inputs["disturbance.all"]
    if inputs.option("winter.age0.mode") != "cohorts":
        return spared
    early, middle, late = _cohorts_spared(inputs)
    return spared * ((early + middle + late) / 3)


def _by_age(stages: list[Array]) -> Array:
    return stack(stages).take([min(age, len(STAGES) - 1) for age in AGES], axis=1)


def _cohorts_spared(inputs: Inputs) -> list[Array]:
    return [1 - inputs[f"disturbance.cohort{cohort}"] for cohort in (1, 2, 3)]


def _cohort_survival(inputs: Inputs) -> Array:
    """Winter survival of the age-0 fish that disturbance has left, over the three cohorts."""
    high_flow_days = covariate(inputs, "high_flow_days")
    hatch_day = inputs["cohorts.hatch_intercept"] + inputs["cohorts.hatch_slope"] * high_flow_days
    length = (
        inputs["cohorts.growth_intercept"]
        + inputs["cohorts.growth_per_day"] * hatch_day
        + inputs["cohorts.growth_per_degree"] * covariate(inputs, "summer_temperature")
    )
    sd = np.maximum(inputs["cohorts.length_sd"], 1e-9)
    shortest, steps = _survival_steps(inputs)
    spared = _cohorts_spared(inputs)
    survivors: Array = np.zeros(())
    for cohort in range(3 if inputs.option("cohorts.late_cohort_survives") else 2):
        mean = length + inputs[f"cohorts.offset{cohort + 1}"]
        survival = shortest
        for edge, rise in steps:
            survival = survival + rise * ndtr((mean - edge) / sd)
        survivors = survivors + spared[cohort] * survival
    return survivors / np.maximum(spared[0] + spared[1] + spared[2], 1e-300)


def _survival_steps(inputs: Inputs) -> tuple[Array, list[tuple[Array, Array]]]:
    """Survival in the first length bin, and its rise at each bin edge where it rises.

    Summing rises over the share of fish above each edge equals summing over bins, and it skips
    the many bins in which survival is flat.
    """
    days, factor = covariate(inputs, "starvation_days"), inputs["cohorts.length_factor"]
    l20 = (inputs["cohorts.l20_intercept"] + inputs["cohorts.l20_slope"] * days) * factor
    l80 = (inputs["cohorts.l80_intercept"] + inputs["cohorts.l80_slope"] * days) * factor
    slope = 0.6 / np.maximum(l80 - l20, 1e-9)
    described = inputs.option("cohorts.survival_rule") == "described"
    read_at, least, most = (BIN_MM / 2, 0.2, 0.8) if described else (0, 0.0, 1.0)

    def survival(edge: Array) -> Array:
        return np.minimum(np.maximum(0.2 + slope * (edge + read_at - l20), least), most)

    top = (BINS - 1) * BIN_MM
    edge = np.clip((l20 + (least - 0.2) / slope - read_at) // BIN_MM * BIN_MM, 0, top)
    shortest = below = survival(edge)
    steps = []
    while ((below < most) & (edge < top)).any():
        edge = np.minimum(edge + BIN_MM, top)
        above = survival(edge)
        steps.append((edge, above - below))
        below = above
    return shortest, steps
