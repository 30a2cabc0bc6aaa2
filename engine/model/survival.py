"""Natural survival in each mode, for every year at once."""

from functools import partial

import numpy as np
from scipy.special import expit

from ..parameters import AGES, STAGES
from .draws import Array
from .inputs import Inputs, in_cache, stack
from .normal import share_below
from .weather import covariate

BIN_MM = 10
BINS = 20  # the last takes every age-0 fish over 190 mm
STAGE_OF_AGE = np.minimum(AGES, len(STAGES) - 1)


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


def summer_by_stage(inputs: Inputs) -> Array:
    return stack([stage_survival(inputs, f"summer.{stage}") for stage in STAGES])


def winter_by_stage(inputs: Inputs) -> Array:
    stages = [stage_survival(inputs, f"winter.{stage}") for stage in STAGES]
    with_error = [i for i, stage in enumerate(STAGES) if inputs.option(f"winter.{stage}.error")]
    if with_error:
        error = lognormal_error(inputs, "winter.error", inputs["winter.error_sd"])
        for i in with_error:
            stages[i] = np.minimum(stages[i] * error, 1)
    return stack(stages)


def by_age(by_stage: Array) -> Array:
    return by_stage.take(STAGE_OF_AGE, axis=1)


def nests_spared(inputs: Inputs) -> Array:
    """Share of age-0 fish that nest disturbance leaves."""
    spared = 1 - inputs["disturbance.all"]
    if inputs.option("winter.age0.mode") != "cohorts":
        return spared
    early, middle, late = _cohorts_spared(inputs)
    return spared * ((early + middle + late) / 3)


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
    days, factor = covariate(inputs, "starvation_days"), inputs["cohorts.length_factor"]
    l20 = (inputs["cohorts.l20_intercept"] + inputs["cohorts.l20_slope"] * days) * factor
    l80 = (inputs["cohorts.l80_intercept"] + inputs["cohorts.l80_slope"] * days) * factor
    cohorts = (1, 2, 3) if inputs.option("cohorts.late_cohort_survives") else (1, 2)
    means = [length + inputs[f"cohorts.offset{cohort}"] for cohort in cohorts]
    over_bins = partial(_over_length_bins, inputs.option("cohorts.survival_rule"))
    survival = in_cache(over_bins, l20, l80, sd, *means)
    spared = _cohorts_spared(inputs)
    survivors = sum(spared[cohort] * survival[:, cohort] for cohort in range(len(cohorts)))
    mixed: Array = survivors / np.maximum(spared[0] + spared[1] + spared[2], 1e-300)
    return mixed


def _over_length_bins(rule: str, l20: Array, l80: Array, sd: Array, *means: Array) -> Array:
    """Each cohort's survival: that of the first bin, and each rise for the fish above its edge.

    This equals a sum over the bins, and it skips the many in which survival is flat.
    """
    read_at, least, most = (BIN_MM / 2, 0.2, 0.8) if rule == "described" else (0, 0.0, 1.0)
    slope = 0.6 / np.maximum(l80 - l20, 1e-9)
    edge_at_20 = l20 - read_at

    def in_bin(edge: Array) -> Array:
        return (0.2 + slope * (edge - edge_at_20)).clip(least, most)

    top = (BINS - 1) * BIN_MM
    starts_to_rise = edge_at_20 + (least - 0.2) / slope
    edge = (np.floor(starts_to_rise / BIN_MM) * BIN_MM).clip(0, top)
    below = in_bin(edge)
    mean_in_sds = stack([mean / sd for mean in means])
    survival = below[:, None] + np.zeros(mean_in_sds.shape)
    while ((below < most) & (edge < top)).any():
        edge = (edge + BIN_MM).clip(0, top)
        above = in_bin(edge)
        gain = share_below(mean_in_sds - (edge / sd)[:, None])
        gain *= (above - below)[:, None]
        survival += gain
        below = above
    return survival
