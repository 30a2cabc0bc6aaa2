"""Things about a scenario that are allowed, but that its user may not expect."""

from ..parameters import COVARIATES
from .scenario import Scenario


def cautions(scenario: Scenario) -> list[str]:
    source = scenario["environment.source"]
    if source == "random":
        return []
    used = [name for name in scenario.record if COVARIATES[name].need.met(scenario.values)]
    if not used:
        return ["The record holds no covariate that this scenario uses, so weather is random."]
    recorded = {
        year - COVARIATES[name].record_offset for name in used for year in scenario.record[name]
    }
    missing = sum(year not in recorded for year in scenario.calendar_years)
    if source == "replay" and missing:
        return [f"The record lacks {missing} of the years, whose weather is random."]
    return []
