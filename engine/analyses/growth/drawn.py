"""What becomes of one fish in a year, under many draws of the weather.

It is read off the annual cycle, so the two cannot disagree. Ages are 1 to 10, and fish are numbers.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...model.conditions import Conditions
from ...model.cycle import live_year
from ...model.draws import Array
from ...model.removal import yearly
from ...model.simulation import simulate
from ...parameters import AGES
from ...progress import Progress, portion
from ...scenario.effort import has_rules
from ...scenario.river import River
from ...scenario.scenario import Scenario
from ...scenario.schedule import MAX_LENGTH
from ...text import fold
from .lasting import closed, cycle_years, fixed, lasting

CLASSES = len(AGES) - 1
FEWEST_DRAWS = 64  # of a year
MOST_DRAWS = 200_000  # over all the reaches and years of a cycle
MOST_REACH_YEARS = 600
FEW_FISH = 2.0**-40  # fish/ha; so few that a rule finds every count low

_SPARSE = {
    "adjust.start": FEW_FISH,
    "recruitment.model": "none",
    "recruitment.use_error": False,  # it averages 1
    "depensation.enabled": False,
    "effort.density_power": 0,
    "simulation.extinction_fish": 0,
}


@dataclass(frozen=True, eq=False)
class DrawnYear:
    """From one spawning to the next. Arrays are shaped (reach, draw, age), but for `moves`."""

    young: Array  # that come through their first winter
    survival: Array  # through the winter
    spared: Array  # from then until spawning, in the reach where the fish is by then
    error_sd: Array  # of recruitment, alike at every age
    moves: Array | None  # shares, shaped (age, to, from); None for a lone reach

    def mean_matrix(self) -> Array:
        """A row and a column for each age of each reach in turn."""
        reaches, draws, _ = self.young.shape
        matrix = np.zeros((reaches, CLASSES, reaches, CLASSES))
        for age in range(CLASSES):
            for to_age, rates in ((0, self.young), (min(age + 1, CLASSES - 1), self.survival)):
                mean = np.einsum("td,fd->tf", self.spared[..., to_age], rates[..., age]) / draws
                matrix[:, to_age, :, age] = (
                    mean if self.moves is None else mean * self.moves[to_age]
                )
        return matrix.reshape(reaches * CLASSES, -1)

    def own_matrix(self, place: int) -> Array:
        """The mean matrix of one reach with no links."""
        own = slice(place, place + 1)
        rates = self.young[own], self.survival[own], self.spared[own], self.error_sd[own]
        return DrawnYear(*rates, None).mean_matrix()

    def step(self, fish: Array, picks: NDArray[np.int64], normal: Array) -> Array:
        """Fish shaped (reach, sequence, age) a year on, each sequence under the draw it picked."""
        sd = self.error_sd[:, picks, 0]
        young = np.einsum("rsa,rsa->rs", fish, self.young.take(picks, axis=1))
        survivors = fish * self.survival.take(picks, axis=1)
        older = np.empty(fish.shape)
        older[..., 0] = young * np.exp(sd * normal - sd**2 / 2)
        older[..., 1:] = survivors[..., :-1]
        older[..., -1] += survivors[..., -1]
        if self.moves is not None:
            older = (self.moves @ older.transpose(2, 0, 1).copy()).transpose(1, 2, 0)
        spawning: Array = older * self.spared.take(picks, axis=1)
        return spawning


def moves_in(river: River, years: range) -> Iterator[Array]:
    """Where each reach's fish go as each of these years opens, shaped (age from 0, to, from)."""
    place = {fold(reach.name): i for i, reach in enumerate(river.reaches)}
    shares = np.zeros((years.stop, len(place), len(place)))
    from_age = np.zeros(shares.shape[1:])
    for link in river.links:
        target, source = place[fold(link.target)], place[fold(link.source)]
        shares[:, target, source] = link.shares(years.stop)
        from_age[target, source] = link.from_age
    old_enough = np.array([age >= from_age for age in AGES])
    for t in years:
        moving = shares[t] * old_enough
        staying = np.maximum(1 - moving.sum(axis=1, keepdims=True), 0)
        yield moving + staying * np.eye(len(place))


def _lead_years(scenario: Scenario) -> int:
    """The years that must go before, so that a rule has a count and a summer to answer to."""
    lags = [reach["rule.years_after"] for reach in scenario.reaches if has_rules(reach)]
    return int(max(2, *lags)) if lags else 0


def _from_year(reach: Scenario, first: int, years: int) -> Scenario:
    """Each repeating schedule cut down to these years."""
    for key, schedule in reach.schedules.items():
        values = np.take(schedule.values, range(first, first + years), mode="wrap")
        reach = reach.with_schedule(key, values.tolist())
    return reach


def _fates(conditions: Conditions) -> Array:
    """A DrawnYear's first four arrays over the last two years. Each level has fish of one age."""
    last = conditions.years - 1
    year = live_year(conditions.start, None, conditions, 0)
    for t in range(1, last):
        year = live_year(conditions.start, year, conditions, t)
    spawners = np.where(year.census > 0, year.census, 1)
    young, survival = year.overwintered[1] / spawners, year.overwintered[2:].sum(axis=0) / spawners
    spared = live_year(conditions.start, year, conditions, last).census / FEW_FISH
    error_sd = yearly(conditions.inputs["recruitment.error_sd"], conditions.years)[last - 1]
    return np.array(np.broadcast_arrays(young, survival, spared, error_sd))


def _drawn(year: Scenario, progress: Progress) -> Array:
    one_age = np.eye(len(AGES))[1:].tolist()
    starts = [year.with_values({"ages.start": start}) for start in one_age]
    return np.stack(simulate(starts, _fates, progress), axis=-1)


def _sparse(reach: Scenario, _: str) -> Scenario:
    no_error = {} if reach["recruitment.use_error"] else {"recruitment.error_sd": 0}
    return fixed(reach, _SPARSE | no_error)


def _years(sparse: Scenario) -> int:
    """A very long cycle is cut short."""
    years, reaches = min(cycle_years(sparse), MAX_LENGTH), len(sparse.reaches)
    if years * reaches > MOST_REACH_YEARS:
        raise InputError(
            f"The schedules that repeat take {cycle_years(sparse):,} years to start again "
            f"together. With {reaches} reaches, Growth follows up to {MOST_REACH_YEARS // reaches}."
        )
    return years


def drawn_cycle(scenario: Scenario, most: int, progress: Progress) -> list[DrawnYear]:
    """Each year of the schedules' cycle, with `most` draws unless the years or reaches are many."""
    sparse = closed(lasting(scenario)).in_reaches("", _sparse)
    years, reaches = _years(sparse), len(sparse.reaches)
    in_all = min(4 * most, MOST_DRAWS // reaches)
    draws = max(min(most, in_all // years), FEWEST_DRAWS)
    lead, cycle = _lead_years(sparse), []
    for t in range(years):
        # Where draws are few, each year has its own, so that their errors cancel over the cycle.
        seed = abs(sparse["simulation.seed"] - (t if draws < most else 0))
        run = {
            "simulation.replicates": draws,
            "simulation.seed": seed,
            "simulation.years": lead + 2,
        }
        fates = []
        for done, reach in enumerate(sparse.reaches, t * reaches):
            year = _from_year(reach, t - lead, lead + 2).with_values(run)
            fates.append(_drawn(year, portion(progress, done, years * reaches)))
        young, survival, spared, error_sd = np.stack(fates, axis=1)
        moves = (
            next(moves_in(sparse, range(t + 1, t + 2)))[1:] if isinstance(sparse, River) else None
        )
        cycle.append(DrawnYear(young, survival, spared, error_sd, moves))
    return cycle
