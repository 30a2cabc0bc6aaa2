"""Conditions that parameters on more than one tab depend on."""

from .declaration import Need, set_to, switched_on

COHORTS = set_to("winter.age0.mode", "cohorts", "age-0 winter survival is not 'cohorts'")
LOGIT = set_to("winter.age0.mode", "logit", "age-0 winter survival is not 'logit'")
FLOW = switched_on("recruitment.use_flow", "the June flow effect is off")
TEMPERATURE = switched_on("recruitment.use_temperature", "the June temperature effect is off")
BY_RATES = Need(
    lambda values: values["effort.method"] in ("rates", "fish"), "removal is set by effort"
)
NOT_BY_RATES = Need(lambda values: values["effort.method"] != "rates", "removal is set by rates")
BY_EFFORT = (
    NOT_BY_RATES,
    Need(lambda values: values["effort.method"] != "fish", "removal is set by a number of fish"),
)
SPRING_REMOVAL = Need(
    lambda values: any(values[f"ages.exploited.{age}"] for age in range(1, 11)),
    "no age from 1 up is exploited",
)
FALL_REMOVAL = switched_on("ages.exploited.0", "age 0 is not exploited")
