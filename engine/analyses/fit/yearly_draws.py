"""The years' random draws as unknowns of a fit."""

from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr

from ...model.conditions import Conditions
from ...model.draws import Array
from ...model.inputs import Inputs, Sampled
from ...parameters import COVARIATES
from ...scenario.scenario import Scenario

EDGE = 2.0**-53  # a uniform draw lies strictly between 0 and 1

Unknowns = Mapping[str, list[int]]  # for each random process, the years that it is unknown in


class DrawnInputs(Inputs):
    """A replicate for each particle, whose standard normals stand in for the random draws."""

    def __init__(
        self, scenario: Scenario, sampled: Sampled, unknowns: Unknowns, normals: Array
    ) -> None:
        super().__init__([scenario], range(len(normals)), sampled)
        self._normals = {}
        taken = 0
        for process, years in unknowns.items():
            by_year = np.zeros((self.years, 1, len(normals) if years else 1))
            if years:
                by_year[years, 0] = normals[:, taken : taken + len(years)].T
            self._normals[process] = by_year
            taken += len(years)

    def normal(self, process: str) -> Array:
        return self._normals[process]

    def uniform(self, process: str) -> Array:
        if process not in self._draws:
            self._draws[process] = np.clip(ndtr(self._normals[process]), EDGE, 1 - EDGE)
        return self._draws[process]


class _Listening(Inputs):
    """Notes which processes the model draws on."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__([scenario], range(1), {})
        self.processes: set[str] = set()

    def uniform(self, process: str) -> Array:
        self.processes.add(process)
        return super().uniform(process)


def unknowns(scenario: Scenario) -> Unknowns:
    """The processes that the scenario uses, in the years that its record does not settle."""
    listening = _Listening(scenario)
    Conditions(listening)
    years = {process: set(range(listening.years)) for process in listening.processes}
    seasons: dict[str, set[int]] = {"summer": set(), "winter": set()}
    for name, about in COVARIATES.items():
        if (process := f"environment.{name}") in years:
            first = scenario["simulation.start_year"] + about.record_offset
            years[process] -= {year - first for year in scenario.record.get(name, ())}
            if scenario[f"{process}.use_threshold"]:
                seasons[about.season] |= years[process]
    if scenario["poor.scales_migration"] or scenario["poor.scales_breeding"]:
        del seasons["summer"]  # its draw counts whatever the weather was
    years |= {f"poor.{season}": unsettled for season, unsettled in seasons.items()}
    return {process: sorted(years[process]) for process in sorted(listening.processes)}
