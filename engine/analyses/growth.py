"""Growth at low density, and where the population settles under each exploitation rate."""

from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from ..model.conditions import Conditions
from ..model.cycle import annual_cycle
from ..model.draws import Array
from ..model.simulation import simulate
from ..parameters import AGES
from ..progress import Progress, portion, quiet
from ..projections import measures
from ..projections.levels import at_rate, steps, tidy
from ..results import Result, Table
from ..scenario.scenario import Scenario

MATRIX_YEARS = 8192  # single years of weather that the matrix averages over
LONG_RUN_YEARS = 200
SETTLED_YEARS = 50
COLLAPSED = 0.01  # of the density with no removal
RATES = steps(0, 1, 0.02)

_CLOSED = {"adjust.immigrants": 0, "adjust.emigrants": 0}


def _steady(scenario: Scenario) -> Scenario:
    """The scenario with every year alike: schedules averaged, and a record resampled."""
    for key, schedule in scenario.schedules.items():
        mean = fmean(schedule.by_year(scenario["simulation.years"], scenario[key]))
        scenario = scenario.with_schedule(key, None).with_values({key: tidy(mean)})
    if scenario["environment.source"] == "replay":
        scenario = scenario.with_values({"environment.source": "resample"})
    return scenario


def _one_fish(age: int) -> list[int]:
    return [1 if other == age else 0 for other in AGES]


def _next_census(conditions: Conditions) -> Array:
    *_, last = annual_cycle(conditions)
    return last.counted[1:]


def leslie_matrix(scenario: Scenario, progress: Progress = quiet) -> Array:
    """From one census of ages 1 to 10 to the next, at mean rates.

    A column is what the annual cycle makes of one fish of that age, so the two cannot disagree.
    """
    sparse = _steady(scenario).with_values(
        {
            **_CLOSED,
            "adjust.start": 1,
            "recruitment.model": "none",
            "recruitment.use_error": False,  # it averages 1
            "depensation.enabled": False,
            "effort.density_power": 0,
            "simulation.extinction_fish": 0,
            "simulation.years": 2,
            "simulation.replicates": MATRIX_YEARS,
        }
    )
    starts = [sparse.with_values({"ages.start": _one_fish(age)}) for age in AGES[1:]]
    columns = [seen.mean(axis=1) for seen in simulate(starts, _next_census, progress)]
    return np.array(columns).T


def _dominant(matrix: Array) -> tuple[float, Array]:
    values, vectors = np.linalg.eig(matrix)
    index = values.real.argmax()
    vector = np.abs(vectors[:, index])
    return max(float(values[index].real), 0), vector / vector.sum()


@dataclass(frozen=True, eq=False)
class Growth(Result):
    scenario: Scenario
    matrix: Array
    long_run: Array  # fish/ha at each of RATES
    long_run_closed: Array  # the same with no migration

    @property
    def growth_rate(self) -> float:
        return _dominant(self.matrix)[0]

    @property
    def stable_ages(self) -> Array:
        return _dominant(self.matrix)[1]

    @property
    def elasticities(self) -> Array | None:
        """Of lambda to each entry of the matrix. None where no fish last, and lambda is 0."""
        _, reproductive_values = _dominant(self.matrix.T)
        weighted = np.outer(reproductive_values, self.stable_ages) * self.matrix
        if self.growth_rate <= 1e-12 or not weighted.any():
            return None
        shares: Array = weighted / weighted.sum()
        return shares

    @property
    def collapse_rate(self) -> float | None:
        """The lowest rate at which the reach, with no migration, keeps under 1% of its fish."""
        # Recruitment with no density dependence has no unfished density, so the start stands in.
        unfished = self.long_run_closed[0]
        if unfished > measures.UNREALISTIC:
            unfished = sum(self.scenario["ages.start"][1:]) * self.scenario["adjust.start"]
        collapsed = np.flatnonzero(self.long_run_closed <= COLLAPSED * unfished)
        return RATES[collapsed[0]] if len(collapsed) else None

    def _by_age(self) -> dict[str, list[Any]]:
        shares = self.elasticities
        unknown = [None] * 10
        return {
            "age": list(AGES[1:]),
            "fecundity": self.matrix[0].tolist(),
            "survival": self.matrix[1:].sum(axis=0).tolist(),
            "stable_share": self.stable_ages.tolist(),
            "fecundity_elasticity": unknown if shares is None else shares[0].tolist(),
            "survival_elasticity": unknown if shares is None else shares[1:].sum(axis=0).tolist(),
        }

    def long_run_rows(self, unit: str) -> list[dict[str, Any]]:
        """Densities are None where the population grows without limit."""
        factor = self.scenario.reach.factor(unit)

        def settled(density: float) -> float | None:
            return None if density > measures.UNREALISTIC else float(density * factor)

        return [
            {"rate": rate, "density": settled(density), "density_closed": settled(closed)}
            for rate, density, closed in zip(
                RATES, self.long_run, self.long_run_closed, strict=True
            )
        ]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        by_age = self._by_age()
        return {
            "lambda": self.growth_rate,
            "source": self.growth_rate > 1,
            "ages": by_age["age"],
            "stable_ages": by_age["stable_share"],
            "elasticities": {
                name: by_age[f"{name}_elasticity"] for name in ("fecundity", "survival")
            },
            "matrix": self.matrix.tolist(),
            "collapse_rate": self.collapse_rate,
            "long_run": self.long_run_rows(unit),
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        by_age = self._by_age()
        rows = [(*row, self.growth_rate) for row in zip(*by_age.values(), strict=True)]
        return Table((*by_age, "lambda"), rows)

    def more_tables(self, unit: str) -> dict[str, Table]:
        return {"long_run": Table.of(self.long_run_rows(unit))}


def _settled(conditions: Conditions) -> Array:
    settled: Array = measures.census(conditions)[-SETTLED_YEARS:].mean(axis=0)
    return settled


def _long_run(scenario: Scenario, progress: Progress) -> Array:
    """Where the mean density settles at each of RATES."""
    runs = [at_rate(scenario, rate) for rate in RATES]
    densities: Array = np.mean(simulate(runs, _settled, progress), axis=1)
    return densities


def growth(scenario: Scenario, *, progress: Progress = quiet) -> Growth:
    settings = {
        "simulation.years": LONG_RUN_YEARS,
        "simulation.replicates": min(scenario["simulation.replicates"], 1000),
        "adjust.spring_exploitation": 1,
        "adjust.fall_exploitation": 1,
    }
    settling = _steady(scenario).with_values(settings)
    matrix = leslie_matrix(scenario, portion(progress, 0, 3))
    long_run = _long_run(settling, portion(progress, 1, 3))
    long_run_closed = _long_run(settling.with_values(_CLOSED), portion(progress, 2, 3))
    return Growth(scenario, matrix, long_run, long_run_closed)
