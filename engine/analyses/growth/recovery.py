"""The density below which depensation stops a closed reach from recovering, found by trial."""

from dataclasses import dataclass

import numpy as np

from ...model.conditions import Conditions
from ...model.cycle import annual_cycle
from ...model.draws import Array
from ...model.simulation import simulate
from ...progress import Progress, portion, quiet
from ...projections import measures
from ...scenario.census import Census
from ...scenario.scenario import Scenario
from .lasting import closed, fixed, lasting
from .whole import affordable

YEARS = 200
REPLICATES = 192
RIVER_REPLICATES = 1000  # over all its reaches
AT_SPAWNING = {"census.before_removal": False}
RUNGS = 12
FEWEST, MOST = 0.01, 1000  # fish/ha of ages 1 and up to start from
GONE = FEWEST / 10  # where the scenario never counts a population as extinct
SURE = 0.95  # of the trials, so that "9 times in 10" is true of fresh weather too


@dataclass(frozen=True)
class Recovery:
    """Densities are fish/ha at spawning, in the scenario's own starting mix of ages."""

    census: Census
    best_share: float  # of replicates that last, from the most favourable start
    dies_below: float | None  # None if it dies out from anywhere, or may last from very few
    lasts_above: float | None  # None if no start makes it sure

    @property
    def possible(self) -> bool:
        return self.best_share >= 0.5


def _lasts(conditions: Conditions) -> Array:
    for year in annual_cycle(conditions):
        if not year.census.any() and not year.spring_recruits.any():
            break
    return (year.census > GONE).astype(float)


def _started_at(scenario: Scenario, density: float) -> Scenario:
    def start(reach: Scenario, key: str) -> Scenario:
        mix = np.array(reach[key], float)
        if not mix[1:].any():
            mix[1:] = 1
        return reach.with_values({key: (mix / mix[1:].sum() * density).tolist()})

    return scenario.in_reaches("ages.start", start)


def _shares_lasting(
    scenario: Scenario, low: float, high: float, progress: Progress
) -> dict[float, float]:
    densities = np.geomspace(low, high, RUNGS).tolist()
    starts = [_started_at(scenario, density) for density in densities]
    shares = (np.array(simulate(starts, _lasts, progress)) > 0).mean(axis=1)
    return dict(zip(densities, shares.tolist(), strict=True))


def _bracket(shares: dict[float, float], enough: float) -> tuple[float | None, float | None]:
    """The last start before any may last, and the first from which enough do."""
    starts = sorted(shares)
    hopeful = next(i for i, start in enumerate(starts) if shares[start] > 1 - SURE)
    above = next((start for start in starts if shares[start] >= enough), None)
    return (starts[hopeful - 1] if hopeful else None), above


def _counted(scenario: Scenario, density: float | None) -> float | None:
    """A start of all ages, as the census counts it."""
    if density is None:
        return None
    one_count = {"simulation.years": 2, "simulation.replicates": 1, **AT_SPAWNING}
    start = _started_at(scenario, density).with_values(one_count)
    (counted,) = simulate([start], measures.census)
    return float(counted[0, 0])


def _trial(scenario: Scenario, replicates: int) -> Scenario:
    settings = {"adjust.start": 1, "simulation.years": YEARS, "simulation.replicates": replicates}
    return fixed(closed(lasting(scenario)), settings)


def _fewest(scenario: Scenario) -> float:
    """The lowest start that does not count as extinct."""
    extinct: float = max(
        reach["simulation.extinction_fish"] / reach.reach.factor("reach")
        for reach in scenario.reaches
    )
    return min(max(FEWEST, 2 * extinct), MOST)


def best_share_lasting(scenario: Scenario, replicates: int = REPLICATES) -> float:
    """From the most favourable start."""
    trial = _trial(scenario, replicates)
    return max(_shares_lasting(trial, _fewest(scenario), MOST, quiet).values())


def recovery(scenario: Scenario, progress: Progress) -> Recovery:
    trial = _trial(scenario, affordable(scenario, REPLICATES, RIVER_REPLICATES))
    census = Census.of(scenario.with_values(AT_SPAWNING))
    shares = _shares_lasting(trial, _fewest(scenario), MOST, portion(progress, 0, 2))
    best = max(shares.values())
    if best < 0.5:
        return Recovery(census, best, None, None)
    below, above = _bracket(shares, SURE * best)
    if below and above:
        shares |= _shares_lasting(trial, below, above, portion(progress, 1, 2))
    below, above = _bracket(shares, SURE)
    return Recovery(census, best, _counted(trial, below), _counted(trial, above))
