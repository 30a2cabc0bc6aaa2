"""Leslie matrices of all the fish, and the growth that they give."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.draws import Array
from ...progress import Progress, portion, quiet
from ...scenario.fitted import Draws
from ...scenario.frozen import Frozen
from ...scenario.scenario import Scenario
from .drawn import CLASSES, FEWEST_DRAWS, DrawnYear, drawn_cycle


class Care(NamedTuple):
    draws: int  # single years of weather that a matrix averages over
    chains: int  # sequences of weather behind the stochastic growth rate
    years: int  # of each sequence, after a quarter as many to warm up


FULL = Care(8192, 256, 400)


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


def _fitted_draws(scenario: Scenario) -> int:
    """The replicates it takes for every reach's fitted draws to come round; 1 with no fit."""
    return math.lcm(*(len(draws) for reach in scenario.reaches for draws in reach.draws.values()))


def _with_few_draws(reach: Scenario, _: str) -> Scenario:
    """A fit's first draws span the rest, and leave each enough weather of its own."""
    few = {key: np.resize(draws, FEWEST_DRAWS).tolist() for key, draws in reach.draws.items()}
    return replace(reach, draws=Frozen((key, Draws(draws)) for key, draws in few.items()))


def _log_growth(cycle: Sequence[DrawnYear], fitted: int, seed: int, care: Care) -> Array:
    """The mean log of yearly growth along each random sequence of the drawn years.

    A fitted value is unknown, but the same every year, so each sequence keeps to one draw of it.
    """
    rng = np.random.default_rng(seed)
    reaches, draws, _ = cycle[0].young.shape
    years, warm_up = math.ceil(care.years / len(cycle)) * len(cycle), care.years // 4
    chains = care.chains // fitted * fitted
    own_draw = np.arange(chains) % fitted
    fish = np.ones((reaches, chains, CLASSES))
    totals = []
    for t in range(warm_up + years):
        picks = own_draw + fitted * rng.integers(draws // fitted, size=chains)
        fish = cycle[t % len(cycle)].step(fish, picks, rng.standard_normal(chains))
        total = np.einsum("rsa->s", fish)
        fish /= np.where(total > 0, total, 1)[:, None]
        totals.append(total)
    with np.errstate(divide="ignore"):  # a run of weather that leaves no fish makes the rate 0
        logs: Array = np.log(totals[warm_up:]).mean(axis=0)
    return logs


def _by_reach(matrix: Array) -> Array:
    """Shaped (to reach, to age, from reach, from age)."""
    return matrix.reshape(-1, CLASSES, len(matrix) // CLASSES, CLASSES)


def _as_one_reach(matrix: Array, stable: Array) -> Array:
    """What becomes of the average fish of each age, when they are spread in the stable way."""
    spread = np.array(
        [_shares(age if age.any() else age + 1) for age in stable.reshape(-1, CLASSES).T]
    )
    whole: Array = np.einsum("tifj,jf->ij", _by_reach(matrix), spread)
    return whole


@dataclass(frozen=True, eq=False)
class Leslie:
    """Growth at low density, with no depensation, and no migration but along a river's links."""

    linked: Sequence[Array]  # at mean rates, one for each year of the schedules' cycle
    unlinked: Sequence[Sequence[Array]]  # the same for each reach on its own
    stochastic_rate: float
    share_growing: float | None  # of a fit's draws, by their own stochastic rates

    @cached_property
    def _stable(self) -> tuple[float, list[Array]]:
        return _around(self.linked)

    @property
    def growth_rate(self) -> float:
        return self._stable[0]

    @property
    def lesser_rate(self) -> float:
        return min(self.growth_rate, self.stochastic_rate)

    def own_rate(self, place: int) -> float:
        return _around(self.unlinked[place])[0]

    def rate_after_leavers(self, place: int) -> float:
        return _around([_by_reach(matrix)[place, :, place] for matrix in self.linked])[0]

    @cached_property
    def matrices(self) -> list[Array]:
        """By age alone, for each year of the cycle."""
        return list(map(_as_one_reach, self.linked, self._stable[1]))

    @property
    def matrix(self) -> Array:
        """The mean over the cycle's years."""
        mean: Array = np.mean(self.matrices, axis=0)
        return mean

    @property
    def stable_ages(self) -> Array:
        """The mean over the cycle's years."""
        return _shares(np.mean(self._stable[1], axis=0).reshape(-1, CLASSES).sum(axis=0))

    @cached_property
    def elasticities(self) -> Array | None:
        """Of lambda to each entry, changed in every year and reach. None where no fish last."""
        _, backwards = _around([matrix.T for matrix in reversed(self.linked)])
        years = zip(reversed(backwards), self._stable[1], self.linked, strict=True)
        weighted = [np.outer(worth, shares) * matrix for worth, shares, matrix in years]
        if self.growth_rate <= 1e-12 or not all(year.any() for year in weighted):
            return None
        mean = np.mean([_shares(year) for year in weighted], axis=0)
        by_age: Array = _by_reach(mean).sum(axis=(0, 2))
        return by_age


def leslie(scenario: Scenario, progress: Progress = quiet, care: Care = FULL) -> Leslie:
    cycle = drawn_cycle(scenario, care.draws, portion(progress, 0, 2))
    linked = [year.mean_matrix() for year in cycle]
    places = range(len(scenario.reaches))
    unlinked = [[year.own_matrix(place) for year in cycle] for place in places]
    if _fitted_draws(scenario) > FEWEST_DRAWS:
        scenario = scenario.in_reaches("", _with_few_draws)
        cycle = drawn_cycle(scenario, care.draws, portion(progress, 1, 2))
    fitted = _fitted_draws(scenario)
    logs = _log_growth(cycle, fitted, scenario["simulation.seed"], care)
    growing = logs.reshape(-1, fitted).mean(axis=0) > 0
    share_growing = float(growing.mean()) if fitted > 1 else None
    return Leslie(linked, unlinked, math.exp(logs.mean()), share_growing)
