"""Natural survival in each mode, for every year at once."""

from functools import partial

import numpy as np
from scipy.special import expit

from ..parameters import AGES, STAGES
from .draws import Array
from .inputs import Inputs, in_cache, stack
from .length_bins import survival_over_bins
from .weather import covariate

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
    over_bins = partial(survival_over_bins, inputs.option("cohorts.survival_rule"))
    survival = in_cache(over_bins, l20, l80, sd, *means)
    spared = _cohorts_spared(inputs)
    survivors = sum(spared[cohort] * survival[:, cohort] for cohort in range(len(cohorts)))
    mixed: Array = survivors / np.maximum(spared[0] + spared[1] + spared[2], 1e-300)
    return mixed
