"""Leslie matrices of a reach or a river, and the growth rates that they give."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..model.conditions import Conditions
from ..model.cycle import live_year
from ..model.draws import Array
from ..model.removal import yearly
from ..model.simulation import simulate
from ..parameters import AGES
from ..progress import Progress, portion, quiet
from ..scenario.effort import has_rules
from ..scenario.links import Link
from ..scenario.posterior import PosteriorDraws
from ..scenario.scenario import Frozen, Scenario
from ..scenario.schedule import MAX_LENGTH, Schedule
from ..text import fold

# The scenario in the long run


def lasting(scenario: Scenario) -> Scenario:
    """Return `scenario` with only its repeating schedules, and any weather record resampled."""
    reaches = [_lasting_reach(reach) for reach in scenario.reaches]
    return scenario.with_reaches(reaches, map(_lasting_link, scenario.links))


def _lasting_reach(scenario: Scenario) -> Scenario:
    for key, schedule in scenario.schedules.items():
        if schedule.then == "base":
            scenario = scenario.with_schedule(key, None)
        elif schedule.then == "hold" or len(set(schedule.values)) == 1:
            scenario = fixed(scenario, {key: schedule.values[-1]}).with_draws_scaled_from(scenario)
    if scenario["environment.source"] == "replay":
        scenario = scenario.with_values({"environment.source": "resample"})
    return scenario


def _lasting_link(link: Link) -> Link:
    if link.stopped and link.stopped.then != "repeat":
        link = link.with_stopped(link.stopped.values[-1] if link.stopped.then == "hold" else 0)
    if link.schedule is None or link.schedule.then == "repeat":
        return link
    share = link.schedule.values[-1] if link.schedule.then == "hold" else link.share
    return replace(link, share=share, schedule=None)


def fixed(scenario: Scenario, values: Mapping[str, object]) -> Scenario:
    """Set `values` in every reach and year of `scenario`, dropping their schedules."""

    def fix(reach: Scenario, _: str) -> Scenario:
        others = {key: schedule for key, schedule in reach.schedules.items() if key not in values}
        return reach.with_checked_schedules(others).with_values(values)

    return scenario.in_reaches("", fix)


def closed(scenario: Scenario) -> Scenario:
    """Return `scenario` with no immigrants or emigrants. A river keeps its links."""
    return fixed(scenario, {"adjust.immigrants": 0, "adjust.emigrants": 0})


def schedules_of(scenario: Scenario) -> list[Schedule]:
    """List the schedules of every reach and link of `scenario`."""
    of_reaches = [schedule for reach in scenario.reaches for schedule in reach.schedules.values()]
    screens = [link.stopped for link in scenario.links if link.steady_stopped is None]
    of_links = [link.schedule for link in scenario.links] + screens
    return of_reaches + [schedule for schedule in of_links if schedule]


def cycle_years(scenario: Scenario) -> int:
    """Count the years until the schedules of a lasting `scenario` all start again together."""
    return math.lcm(*(len(schedule.values) for schedule in schedules_of(scenario)))


# Vital rates


AGE_CLASSES = len(AGES) - 1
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
    """Vital rates from one spawning to the next, under many draws of the weather.

    They are read off the annual cycle, so the two cannot disagree. Ages are 1 to 10, and arrays are
    shaped (reach, draw, age), except `moves`.
    """

    young: Array  # that come through their first winter
    survival: Array  # through the winter
    spared: Array  # from then until spawning, in the reach where the fish is by then
    error_sd: Array  # of recruitment, alike at every age
    moves: Array | None  # shares, shaped (age, to, from); None for a lone reach

    def mean_matrix(self) -> Array:
        """Build the mean Leslie matrix, with a row and column for each age of each reach."""
        reaches, draws, _ = self.young.shape
        matrix = np.zeros((reaches, AGE_CLASSES, reaches, AGE_CLASSES))
        for age in range(AGE_CLASSES):
            for to_age, rates in ((0, self.young), (min(age + 1, AGE_CLASSES - 1), self.survival)):
                mean = np.einsum("td,fd->tf", self.spared[..., to_age], rates[..., age]) / draws
                matrix[:, to_age, :, age] = (
                    mean if self.moves is None else mean * self.moves[to_age]
                )
        return matrix.reshape(reaches * AGE_CLASSES, -1)

    def own_matrix(self, place: int) -> Array:
        """Build the mean Leslie matrix of the reach at `place`, with no links."""
        own = slice(place, place + 1)
        rates = self.young[own], self.survival[own], self.spared[own], self.error_sd[own]
        return DrawnYear(*rates, None).mean_matrix()

    def step(self, fish: Array, picks: NDArray[np.int64], normal: Array) -> Array:
        """Advance `fish`, shaped (reach, sequence, age), a year under the draws in `picks`."""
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


def moves_in(river: Scenario, years: range) -> Iterator[Array]:
    """Yield the shares that move as each of `years` opens, shaped (age from 0, to, from)."""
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
    """Count the years to run first, so that a rule has a count and a summer to respond to."""
    lags = [reach["rule.years_after"] for reach in scenario.reaches if has_rules(reach)]
    return int(max(2, *lags)) if lags else 0


def _from_year(reach: Scenario, first: int, years: int) -> Scenario:
    """Cut each repeating schedule of `reach` down to `years` values from `first`."""
    for key, schedule in reach.schedules.items():
        values = np.take(schedule.values, range(first, first + years), mode="wrap")
        reach = reach.with_schedule(key, values.tolist())
    return reach


def _vital_rates(conditions: Conditions) -> Array:
    """Measure a DrawnYear's first four arrays in the last two years, one age to a level."""
    last = conditions.years - 1
    year = live_year(conditions.start, None, conditions, 0)
    for t in range(1, last):
        year = live_year(conditions.start, year, conditions, t)
    spawners = np.where(year.census > 0, year.census, 1)
    young, survival = year.overwintered[1] / spawners, year.overwintered[2:].sum(axis=0) / spawners
    spared = live_year(conditions.start, year, conditions, last).census / FEW_FISH
    error_sd = yearly(conditions.inputs["recruitment.error_sd"], conditions.years)[last - 1]
    return np.array(np.broadcast_arrays(young, survival, spared, error_sd))


def _draw_vital_rates(year: Scenario, progress: Progress) -> Array:
    one_age = np.eye(len(AGES))[1:].tolist()
    starts = [year.with_values({"ages.start": start}) for start in one_age]
    return np.stack(simulate(starts, _vital_rates, progress), axis=-1)


def _sparse(reach: Scenario, _: str) -> Scenario:
    no_error = {} if reach["recruitment.use_error"] else {"recruitment.error_sd": 0}
    return fixed(reach, _SPARSE | no_error)


def _cycle_years_followed(sparse: Scenario) -> int:
    """Count the years of the schedules' cycle to follow, cutting a very long one short."""
    years, reaches = min(cycle_years(sparse), MAX_LENGTH), len(sparse.reaches)
    if years * reaches > MOST_REACH_YEARS:
        raise InputError(
            f"The schedules that repeat take {cycle_years(sparse):,} years to start again "
            f"together. With {reaches} reaches, Growth follows up to {MOST_REACH_YEARS // reaches}."
        )
    return years


def drawn_cycle(scenario: Scenario, most: int, progress: Progress) -> list[DrawnYear]:
    """Draw vital rates for each year of the schedules' cycle, with up to `most` draws each."""
    sparse = closed(lasting(scenario)).in_reaches("", _sparse)
    years, reaches = _cycle_years_followed(sparse), len(sparse.reaches)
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
            fates.append(_draw_vital_rates(year, portion(progress, done, years * reaches)))
        young, survival, spared, error_sd = np.stack(fates, axis=1)
        moves = next(moves_in(sparse, range(t + 1, t + 2)))[1:] if sparse.members else None
        cycle.append(DrawnYear(young, survival, spared, error_sd, moves))
    return cycle


# Matrices and growth rates


class SampleSizes(NamedTuple):
    """The Monte Carlo sample sizes behind a growth rate."""

    draws: int  # single years of weather that a matrix averages over
    chains: int  # sequences of weather behind the stochastic growth rate
    years: int  # of each sequence, after a quarter as many to warm up


FULL_SAMPLE = SampleSizes(8192, 256, 400)


def _shares(fish: Array) -> Array:
    total = fish.sum()
    return fish / total if total else fish


def _dominant_eigenpair(matrix: Array) -> tuple[float, Array]:
    values, vectors = np.linalg.eig(matrix)
    index = values.real.argmax()
    return max(float(values[index].real), 0), _shares(np.abs(vectors[:, index]))


def _periodic_growth(matrices: Sequence[Array]) -> tuple[float, list[Array]]:
    """Return yearly growth through the cycle of `matrices`, and the stable shares before each."""
    product, scale = np.eye(len(matrices[0])), 1.0
    for matrix in matrices:
        product = matrix @ product
        size = product.max() or 1  # taken out as it goes, lest a long cycle overflow
        product = product / size
        scale *= size ** (1 / len(matrices))
    value, shares = _dominant_eigenpair(product)
    by_year = [shares]
    for matrix in matrices[:-1]:
        by_year.append(_shares(matrix @ by_year[-1]))
    return float(scale * value ** (1 / len(matrices))), by_year


def _fitted_draws(scenario: Scenario) -> int:
    """Count the replicates after which all posterior draws repeat; 1 with no fit."""
    return math.lcm(*(len(draws) for reach in scenario.reaches for draws in reach.draws.values()))


def _with_few_draws(reach: Scenario, _: str) -> Scenario:
    """Keep the first posterior draws of `reach`, so that each gets enough weather."""
    few = {key: np.resize(draws, FEWEST_DRAWS).tolist() for key, draws in reach.draws.items()}
    return replace(reach, draws=Frozen((key, PosteriorDraws(draws)) for key, draws in few.items()))


def _log_growth(cycle: Sequence[DrawnYear], fitted: int, seed: int, care: SampleSizes) -> Array:
    """Estimate the stochastic log growth rate along each random sequence of `cycle`.

    A fitted value is the same every year, so each sequence keeps to one of the `fitted` posterior
    draws.
    """
    rng = np.random.default_rng(seed)
    reaches, draws, _ = cycle[0].young.shape
    years, warm_up = math.ceil(care.years / len(cycle)) * len(cycle), care.years // 4
    chains = care.chains // fitted * fitted
    own_draw = np.arange(chains) % fitted
    fish = np.ones((reaches, chains, AGE_CLASSES))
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
    """Reshape `matrix` to (to reach, to age, from reach, from age)."""
    return matrix.reshape(-1, AGE_CLASSES, len(matrix) // AGE_CLASSES, AGE_CLASSES)


def _as_one_reach(matrix: Array, stable: Array) -> Array:
    """Collapse `matrix` to ages alone, weighting reaches by the `stable` distribution."""
    spread = np.array(
        [_shares(age if age.any() else age + 1) for age in stable.reshape(-1, AGE_CLASSES).T]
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
        return _periodic_growth(self.linked)

    @property
    def growth_rate(self) -> float:
        return self._stable[0]

    @property
    def lesser_rate(self) -> float:
        return min(self.growth_rate, self.stochastic_rate)

    def own_rate(self, place: int) -> float:
        """Compute lambda for the reach at `place`, with no links."""
        return _periodic_growth(self.unlinked[place])[0]

    def rate_after_leavers(self, place: int) -> float:
        """Compute lambda for the reach at `place`, as links take fish but bring none."""
        return _periodic_growth([_by_reach(matrix)[place, :, place] for matrix in self.linked])[0]

    @cached_property
    def matrices(self) -> list[Array]:
        """The Leslie matrix by age alone, for each year of the cycle."""
        return list(map(_as_one_reach, self.linked, self._stable[1]))

    @property
    def matrix(self) -> Array:
        """The mean Leslie matrix over the cycle's years."""
        mean: Array = np.mean(self.matrices, axis=0)
        return mean

    @property
    def stable_ages(self) -> Array:
        """The stable age distribution, averaged over the cycle's years."""
        return _shares(np.mean(self._stable[1], axis=0).reshape(-1, AGE_CLASSES).sum(axis=0))

    @cached_property
    def elasticities(self) -> Array | None:
        """The elasticity of lambda to each entry, in all years and reaches; None if 0."""
        _, backwards = _periodic_growth([matrix.T for matrix in reversed(self.linked)])
        years = zip(reversed(backwards), self._stable[1], self.linked, strict=True)
        weighted = [
            np.outer(reproductive_value, shares) * matrix
            for reproductive_value, shares, matrix in years
        ]
        if self.growth_rate <= 1e-12 or not all(year.any() for year in weighted):
            return None
        mean = np.mean([_shares(year) for year in weighted], axis=0)
        by_age: Array = _by_reach(mean).sum(axis=(0, 2))
        return by_age


def leslie(
    scenario: Scenario, progress: Progress = quiet, care: SampleSizes = FULL_SAMPLE
) -> Leslie:
    """Build the Leslie matrices of `scenario` at low density, with the sample sizes in `care`."""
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
