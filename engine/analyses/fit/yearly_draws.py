"""The years' random draws as unknowns of a fit."""

from collections.abc import Iterable, Mapping

import numpy as np
from scipy.special import ndtr

from ...model.draws import Array
from ...model.inputs import Inputs, Sampled
from ...parameters import COVARIATES
from ...scenario.scenario import Scenario
from .first_winter import PROCESS, FirstWinter, processes_used

EDGE = 2.0**-53  # a uniform draw lies strictly between 0 and 1


class Unknowns:
    """The processes that a scenario uses, in the years that its record does not settle."""

    def __init__(self, scenario: Scenario, fitted: Iterable[str]) -> None:
        self.first_winter = FirstWinter.of(scenario, fitted)
        self.scenario = self.first_winter.scenario if self.first_winter else scenario
        self.years = _unsettled_years(self.scenario)  # by process
        if self.first_winter:
            self.years[PROCESS] = self.first_winter.unknown_years

    @property
    def count(self) -> int:
        return sum(map(len, self.years.values()))


class DrawnInputs(Inputs):
    """A replicate for each particle, whose standard normals stand in for the random draws."""

    def __init__(self, unknowns: Unknowns, sampled: Sampled, normals: Array) -> None:
        super().__init__([unknowns.scenario], range(len(normals)), sampled)
        self._normals = {}
        taken = 0
        for process, years in unknowns.years.items():
            self._normals[process] = np.zeros((self.years, 1, len(normals) if years else 1))
            if years:
                self._normals[process][years, 0] = normals[:, taken : taken + len(years)].T
            taken += len(years)
        self._given: Mapping[str, Array] = {}
        if unknowns.first_winter:
            self._given = unknowns.first_winter.values(self.uniform(PROCESS))

    def __getitem__(self, key: str) -> Array:
        return self._given[key] if key in self._given else super().__getitem__(key)

    def normal(self, process: str) -> Array:
        return self._normals[process]

    def uniform(self, process: str) -> Array:
        if process not in self._draws:
            self._draws[process] = np.clip(ndtr(self._normals[process]), EDGE, 1 - EDGE)
        return self._draws[process]


def _unsettled_years(scenario: Scenario) -> dict[str, list[int]]:
    used = processes_used(scenario)
    years = {process: set(range(scenario["simulation.years"])) for process in used}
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
    return {process: sorted(years[process]) for process in sorted(used)}
