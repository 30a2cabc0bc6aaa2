"""The chance that stocking sterile walleye founds a fertile population (Hansen 2020).

A share of each batch stays fertile (diploid). Fish are stocked for 20 years and followed for 20
more. Arrays are shaped (year, replicate).
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..model.draws import Array
from ..progress import Progress, quiet
from ..results import Standalone, Table
from ..text import plain, quoted

STOCKING_YEARS, YEARS = 20, 40
CATCHABLE_AGE, MATURE_AGE, OLDEST_AGE = 3, 7, 20
ALPHA, BETA, SIGMA = 26, 0.001, 1.008  # the Ricker curve of Escanaba Lake
WILD_SURVIVAL, WILD_SURVIVAL_SD = 0.12, 0.019  # from the first fall to age 3
STOCKED_SURVIVAL = 0.065
PAIR = 2  # a male and a female, at the even sex ratio

# The report gives survival only as 40-66%, and draws the induction rate's SD without its values.
CALIBRATED_SURVIVAL = 0.55
WIDEST_INDUCTION_SD = 0.05
INDUCTION_SDS = 3  # a batch lies within this many of the mean

MARGIN_SES = 3  # so that the least rate holds on other seeds too
RATES = tuple(permille / 1000 for permille in (*range(500, 900, 10), *range(900, 1001, 5)))


@dataclass(frozen=True)
class Stocking:
    """All that describes a programme but its induction rate."""

    fingerlings: int = 25_000
    every: int = 1  # years from one stocking to the next
    interference: float = 0.0  # the share of mature triploid males that spawn
    year_class_every: float = 6.0  # wild young survive in one year of this many, on average
    triploid_survival: float = 0.5  # to age 3, as a share of the stocked diploids'
    survival: float = CALIBRATED_SURVIVAL  # each year from age 3


class StockingDraws(NamedTuple):
    """Each year's random draws, which every induction rate shares."""

    batch: Array  # how many SDs its induction rate is from the mean
    wild: Array  # what turns the Ricker curve's young into fish of age 3

    @classmethod
    def of(cls, stocking: Stocking, replicates: int, seed: int) -> "StockingDraws":
        random, shape = np.random.default_rng(seed), (YEARS, replicates)
        batch = random.standard_normal((STOCKING_YEARS, replicates))
        while (outside := abs(batch) > INDUCTION_SDS).any():
            batch[outside] = random.standard_normal(int(outside.sum()))
        strength = random.lognormal(0, SIGMA, shape)
        survival = random.normal(WILD_SURVIVAL, WILD_SURVIVAL_SD, shape).clip(0, 1)
        succeeds = random.random(shape) < 1 / stocking.year_class_every
        return cls(batch, strength * survival * succeeds)


class Cohorts(NamedTuple):
    """The fish of each year class that reach age 3."""

    diploids: Array
    triploids: Array


class Risk(NamedTuple):
    induction: float
    persistence: float
    replicates: int

    @property
    def standard_error(self) -> float:
        return math.sqrt(self.persistence * (1 - self.persistence) / self.replicates)

    @property
    def at_most(self) -> float:
        """Wilson's upper limit, which stays above 0 when no replicate persists."""
        z2_over_n = MARGIN_SES**2 / self.replicates
        spread = MARGIN_SES * math.sqrt(self.standard_error**2 + z2_over_n / (4 * self.replicates))
        return (self.persistence + z2_over_n / 2 + spread) / (1 + z2_over_n)


@dataclass(frozen=True)
class Triploids(Standalone):
    stocking: Stocking
    asked: Risk
    curve: Sequence[Risk]  # by rising induction rate
    risk: float  # the chance that is acceptable
    seed: int
    diploids: Sequence[float]  # the mean of age 3 and over after each year, at the rate asked
    triploids: Sequence[float]

    @property
    def persistence(self) -> float:
        return self.asked.persistence

    @property
    def least(self) -> Risk:
        """The least rate that is safely under the risk, with every rate above it.

        A lower rate can look safe by itself, where crowded spawners leave few young.
        """
        least = self.curve[-1]
        for tried in reversed(self.curve):
            if tried.at_most > self.risk:
                break
            least = tried
        return least

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        return {
            "induction": self.asked.induction,
            "persistence": self.persistence,
            "standard_error": self.asked.standard_error,
            "risk": self.risk,
            "least_induction": self.least.induction,
            "persistence_at_least_induction": self.least.persistence,
            **asdict(self.stocking),
            "survival_is_calibrated": self.stocking.survival == CALIBRATED_SURVIVAL,
            "replicates": self.asked.replicates,
            "seed": self.seed,
            "curve": self._curve_rows(),
            "mean_diploids": list(self.diploids),
            "mean_triploids": list(self.triploids),
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of(self._curve_rows())

    def _curve_rows(self) -> list[dict[str, float]]:
        return [
            {
                "induction": tried.induction,
                "persistence": tried.persistence,
                "standard_error": tried.standard_error,
            }
            for tried in self.curve
        ]


def triploids(
    induction: float,
    stocking: Stocking,
    risk: float,
    replicates: int,
    seed: int,
    progress: Progress = quiet,
) -> Triploids:
    """Simulate `stocking` at `induction`, and at each of RATES to find the least under `risk`."""
    _check(induction, stocking, risk, replicates, seed)
    progress(0)
    draws = StockingDraws.of(stocking, replicates, seed)
    curve = []
    for done, rate in enumerate(RATES, 1):
        curve.append(risk_at(rate, stocking, draws))
        progress(done / len(RATES))
    cohorts = simulate(induction, stocking, draws)
    return Triploids(
        stocking,
        risk_at(induction, stocking, draws),
        curve,
        risk,
        seed,
        mean_catchable(cohorts.diploids, stocking),
        mean_catchable(cohorts.triploids, stocking),
    )


def risk_at(induction: float, stocking: Stocking, draws: StockingDraws) -> Risk:
    """Estimate the chance that diploids persist, at the rate `induction`.

    They persist if the last year leaves a mature pair and a younger, catchable pair.
    """
    diploids = simulate(induction, stocking, draws).diploids
    mature = _alive(diploids, YEARS, stocking, MATURE_AGE)
    younger = _alive(diploids, YEARS, stocking, CATCHABLE_AGE, MATURE_AGE - 1)
    persists = (mature >= PAIR) & (younger >= PAIR)
    return Risk(induction, float(persists.mean()), persists.size)


def simulate(induction: float, stocking: Stocking, draws: StockingDraws) -> Cohorts:
    """Follow the stocked and wild year classes at the rate `induction`, by the Ricker curve."""
    diploids, sterile = _stocked(induction, stocking, draws)
    for year in range(MATURE_AGE, YEARS):
        spawners = _alive(diploids, year, stocking, MATURE_AGE)
        if stocking.interference:
            rivals = stocking.interference * _alive(sterile, year, stocking, MATURE_AGE)
            spawners *= spawners / np.maximum(spawners + rivals, np.finfo(float).tiny)
        young = ALPHA * spawners * np.exp(-BETA * spawners)
        diploids[year] += young * draws.wild[year]
    return Cohorts(diploids, sterile)


def mean_catchable(cohorts: Array, stocking: Stocking) -> list[float]:
    mean = cohorts.mean(axis=1)
    return [float(_alive(mean, year, stocking, CATCHABLE_AGE)) for year in range(1, YEARS + 1)]


def _stocked(induction: float, stocking: Stocking, draws: StockingDraws) -> Cohorts:
    years = slice(0, STOCKING_YEARS, stocking.every)
    sd = min(WIDEST_INDUCTION_SD, (1 - induction) / INDUCTION_SDS)
    induced = (induction + sd * draws.batch[years]).clip(0, 1)
    surviving = stocking.fingerlings * STOCKED_SURVIVAL
    stocked = Cohorts(np.zeros_like(draws.wild), np.zeros_like(draws.wild))
    stocked.diploids[years] = surviving * (1 - induced)
    stocked.triploids[years] = surviving * induced * stocking.triploid_survival
    return stocked


def _alive(
    cohorts: Array, year: int, stocking: Stocking, youngest: int, oldest: int = OLDEST_AGE
) -> Array:
    born = slice(max(year - oldest, 0), max(year - youngest + 1, 0))
    ages = year - np.arange(YEARS)[born]
    # einsum, because a matrix product would start threads for so small a sum
    alive: Array = np.einsum("a,a...", stocking.survival ** (ages - CATCHABLE_AGE), cohorts[born])
    return alive


def _check(induction: float, stocking: Stocking, risk: float, replicates: int, seed: int) -> None:
    _check_share("The induction rate", induction)
    _check_share("The acceptable chance", risk)
    _check_share("The share of triploid males that spawn", stocking.interference)
    _check_share("Triploid survival", stocking.triploid_survival)
    _check_share("Yearly survival", stocking.survival)
    _check_range("The years to a wild year class", stocking.year_class_every, 1, 100, Real)
    _check_range("Fingerlings", stocking.fingerlings, 1, 100_000_000, Integral)
    _check_range("The years between stockings", stocking.every, 1, STOCKING_YEARS, Integral)
    _check_range("The number of runs", replicates, 100, 100_000, Integral)
    _check_range("The seed", seed, 0, 2**32 - 1, Integral)
    if risk < (least := Risk(1, 0, replicates).at_most):
        raise InputError(
            f"{replicates:,} runs cannot show a chance to be under {plain(risk * 100)}%. "
            f"Ask for more of them, or for a chance over {plain(least * 100, 2)}%."
        )


def _check_share(name: str, value: float) -> None:
    if not isinstance(value, Real) or not 0 <= value <= 1:
        raise InputError(f"{name} is from 0 to 1, or from 0% to 100%, not {quoted(value)}.")


def _check_range(name: str, value: float, low: int, high: int, kind: type) -> None:
    if not isinstance(value, kind) or not low <= value <= high:
        number = "a whole number" if kind is Integral else "a number"
        raise InputError(f"{name} must be {number} from {low:,} to {high:,}, not {quoted(value)}.")
