"""Leslie matrices of all the fish, read off the annual cycle, and the growth that they give."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.conditions import Conditions
from ...model.cycle import annual_cycle
from ...model.draws import Array
from ...model.simulation import simulate
from ...parameters import AGES
from ...progress import Progress, portion, quiet
from ...scenario.scenario import Scenario
from ...scenario.schedule import MAX_LENGTH

MATRIX_YEARS = 8192  # single years of weather that a matrix averages over
MOST_DRAWS = 4 * MATRIX_YEARS  # over all the years of a cycle
CHAINS = 256  # sequences of weather behind the stochastic growth rate
CHAIN_YEARS = 400
WARM_UP_YEARS = 100

_SPARSE = {
    "adjust.start": 1,
    "recruitment.model": "none",
    "recruitment.use_error": False,  # it averages 1
    "depensation.enabled": False,
    "effort.density_power": 0,
    "simulation.extinction_fish": 0,
    "simulation.years": 2,
}


def lasting(scenario: Scenario) -> Scenario:
    """The scenario as it goes on for ever: only schedules that repeat, and a record resampled."""
    for key, schedule in scenario.schedules.items():
        if schedule.then == "base":
            scenario = scenario.with_schedule(key, None)
        elif schedule.then == "hold" or len(set(schedule.values)) == 1:
            scenario = fixed(scenario, {key: schedule.values[-1]}).with_doubt_of(scenario)
    if scenario["environment.source"] == "replay":
        scenario = scenario.with_values({"environment.source": "resample"})
    return scenario


def fixed(scenario: Scenario, values: Mapping[str, object]) -> Scenario:
    """The scenario with these values in every year, whatever their schedules said."""
    others = {key: schedule for key, schedule in scenario.schedules.items() if key not in values}
    return scenario.with_checked_schedules(others).with_values(values)


def closed(scenario: Scenario) -> Scenario:
    return fixed(scenario, {"adjust.immigrants": 0, "adjust.emigrants": 0})


def cycle_years(scenario: Scenario) -> int:
    """The years until a lasting scenario's schedules all start again together."""
    return math.lcm(*(len(schedule.values) for schedule in scenario.schedules.values()))


def _from_year(scenario: Scenario, t: int) -> Scenario:
    """Each repeating schedule cut down to years t and t + 1, which one matrix spans."""
    for key, schedule in scenario.schedules.items():
        scenario = scenario.with_schedule(key, schedule.by_year(t + 2, scenario[key])[t:])
    return scenario


def _next_census(conditions: Conditions) -> Array:
    *_, last = annual_cycle(conditions)
    return last.counted[1:]


def _drawn(year: Scenario, progress: Progress) -> Array:
    """A matrix for each draw of the weather, shaped (draw, to age, from age).

    A column is what the annual cycle makes of one fish of that age, so the two cannot disagree.
    """
    one_fish = np.eye(len(AGES))[1:].tolist()
    starts = [year.with_values({"ages.start": start}) for start in one_fish]
    return np.array(simulate(starts, _next_census, progress)).T


def _drawn_cycle(scenario: Scenario, progress: Progress) -> list[Array]:
    """The drawn matrices of each year of the cycle. A very long cycle is cut short."""
    sparse = fixed(closed(lasting(scenario)), _SPARSE)
    years = min(cycle_years(sparse), MAX_LENGTH)
    draws = min(MATRIX_YEARS, MOST_DRAWS // years)
    cycle = []
    for t in range(years):
        # Where draws are few, each year has its own, so that their errors cancel over the cycle.
        seed = abs(sparse["simulation.seed"] - (t if draws < MATRIX_YEARS else 0))
        settings = {"simulation.replicates": draws, "simulation.seed": seed}
        year = _from_year(sparse, t).with_values(settings)
        cycle.append(_drawn(year, portion(progress, t, years)))
    return cycle


def _shares(fish: Array) -> Array:
    total = fish.sum()
    return fish / total if total else fish


def _dominant(matrix: Array) -> tuple[float, Array]:
    values, vectors = np.linalg.eig(matrix)
    index = values.real.argmax()
    return max(float(values[index].real), 0), _shares(np.abs(vectors[:, index]))


def _around(matrices: Sequence[Array]) -> tuple[float, list[Array]]:
    """Growth a year through the matrices in turn, and the stable shares before each of them."""
    product, scale = np.eye(len(matrices[0])), 1.0
    for matrix in matrices:
        product = matrix @ product
        size = product.max() or 1  # taken out as it goes, lest a long cycle overflow
        product = product / size
        scale *= size ** (1 / len(matrices))
    value, shares = _dominant(product)
    by_year = [shares]
    for matrix in matrices[:-1]:
        by_year.append(_shares(matrix @ by_year[-1]))
    return float(scale * value ** (1 / len(matrices))), by_year


def _error_sds(scenario: Scenario, years: int) -> Sequence[float]:
    key = "recruitment.error_sd"
    if not scenario["recruitment.use_error"]:
        return [0] * years
    if schedule := scenario.schedules.get(key):
        return schedule.by_year(years, scenario[key])
    return [scenario[key]] * years


def _stochastic_rate(cycle: Sequence[Array], scenario: Scenario) -> float:
    """The geometric mean of yearly growth, along random sequences of the drawn matrices."""
    rng = np.random.default_rng(scenario["simulation.seed"])
    error_sds = _error_sds(scenario, len(cycle))
    years = math.ceil(CHAIN_YEARS / len(cycle)) * len(cycle)
    fish = np.ones((CHAINS, len(AGES) - 1, 1))
    logs = []
    for t in range(WARM_UP_YEARS + years):
        drawn, sd = cycle[t % len(cycle)], error_sds[t % len(cycle)]
        fish = drawn[rng.integers(len(drawn), size=CHAINS)] @ fish
        fish[:, 0] *= rng.lognormal(-(sd**2) / 2, sd, (CHAINS, 1))
        total = fish.sum(axis=1, keepdims=True)
        if not total.all():
            return 0  # some run of weather leaves no fish, and sooner or later it comes
        fish /= total
        logs.append(np.log(total).mean())
    return math.exp(np.mean(logs[WARM_UP_YEARS:]))


@dataclass(frozen=True, eq=False)
class Leslie:
    """Growth at low density, with no migration or depensation."""

    matrices: Sequence[Array]  # at mean rates, one for each year of the schedules' cycle
    stochastic_rate: float

    @cached_property
    def growth_rate(self) -> float:
        return _around(self.matrices)[0]

    @property
    def matrix(self) -> Array:
        """The mean over the cycle's years."""
        mean: Array = np.mean(self.matrices, axis=0)
        return mean

    @property
    def stable_ages(self) -> Array:
        """The mean over the cycle's years."""
        return _shares(np.mean(_around(self.matrices)[1], axis=0))

    @cached_property
    def elasticities(self) -> Array | None:
        """Of lambda to each entry, changed in every year. None where no fish last."""
        _, ages = _around(self.matrices)
        _, backwards = _around([matrix.T for matrix in reversed(self.matrices)])
        years = zip(reversed(backwards), ages, self.matrices, strict=True)
        weighted = [np.outer(worth, shares) * matrix for worth, shares, matrix in years]
        if self.growth_rate <= 1e-12 or not all(year.any() for year in weighted):
            return None
        mean: Array = np.mean([_shares(year) for year in weighted], axis=0)
        return mean


def leslie(scenario: Scenario, progress: Progress = quiet) -> Leslie:
    cycle = _drawn_cycle(scenario, progress)
    means = [drawn.mean(axis=0) for drawn in cycle]
    return Leslie(means, _stochastic_rate(cycle, lasting(scenario)))
