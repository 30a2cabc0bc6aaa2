"""Where the fish of each reach were born, under the whole projection.

Fish of one age in one reach fare alike wherever they came from. So their mix of birthplaces changes
only where fish join them: at birth, along links, from outside, and in the oldest age.
"""

from typing import NamedTuple

import numpy as np

from ...model.conditions import Conditions
from ...model.counting import Counter
from ...model.cycle import annual_cycle, repeated
from ...model.draws import Array
from ...model.inputs import Inputs
from ...model.simulation import chunks
from ...model.year import Year
from ...progress import Progress, quiet
from ...scenario.effort import AFTER_CENSUS
from ...scenario.river import River
from .drawn import moves_in
from .lasting import fixed

OUTSIDE = -1  # the last birthplace, after the reaches


class _Numbers(NamedTuple):
    """One year's fish, each shaped (age, reach, replicate)."""

    immigrants: Array
    counted: Array
    born: Array  # at age 0
    aged: Array  # by next year's age: those that came through the winter from the age below
    overwintered: Array  # the same, with those that stayed in the oldest age


def _immigrants(conditions: Conditions) -> Array:
    """The cycle nets them against emigrants, who are of any birthplace."""
    inputs = conditions.inputs
    staying = [fixed(level, {"adjust.emigrants": 0}) for level in inputs.levels]
    return Conditions(Inputs(staying, inputs.replicates, {})).migrants


def _born(year: Year, conditions: Conditions, t: int) -> Array:
    eggs = (year.curve_recruits - year.eaten) * conditions.recruitment_error[t]
    fry: Array = eggs * conditions.egg_and_fry_survival[t]
    return fry


def _newly_oldest(year: Year, conditions: Conditions, t: int) -> Array:
    fish = year.after_removal * ~year.extinct
    for season in AFTER_CENSUS:
        if (spared := conditions.removal.spared_after_census(season, fish, t)) is not None:
            fish = fish * repeated(spared, year.response.times)
    survival = conditions.summer_survival[t, -2] * conditions.winter_survival[t, -2]
    survivors: Array = fish[-2] * survival
    return survivors


def _densities(conditions: Conditions) -> Array:
    """The fields of _Numbers, per hectare, for each year."""
    counter, immigrants = Counter(conditions), _immigrants(conditions)
    table = np.zeros((conditions.years, len(_Numbers._fields), *conditions.start.shape))
    for t, year in enumerate(annual_cycle(conditions)):
        row = _Numbers(*table[t])
        row.immigrants[:] = immigrants[t]
        row.counted[1:] = counter.by_age(year, t)
        row.born[0] = _born(year, conditions, t)
        row.aged[:] = row.overwintered[:] = year.overwintered
        row.aged[-1] = np.minimum(_newly_oldest(year, conditions, t), year.overwintered[-1])
    return table


def _mix(tagged: Array) -> Array:
    total = tagged.sum(axis=2, keepdims=True)
    mix: Array = tagged / np.where(total > 0, total, 1)
    return mix


def _counted_by_birthplace(river: River, table: Array, first: int) -> Array:
    """Fish that count, summed over replicates and the years from `first`: (reach, birthplace)."""
    years, _, ages, reaches, replicates = table.shape
    own = np.eye(reaches, reaches + 1)[:, :, None]
    tagged = np.ones((ages, 1, 1, replicates)) * own  # (age, reach, birthplace, replicate)
    tagged[0] = 0
    counted = np.zeros((reaches, reaches + 1))
    for t, moves in enumerate(moves_in(river, range(years))):
        fish = _Numbers(*table[t, :, :, :, None])
        if t:
            tagged = (moves @ tagged.reshape(ages, reaches, -1)).reshape(tagged.shape)
            tagged[:, :, OUTSIDE:] += fish.immigrants
        tagged[0] += own * fish.born[0]
        mix = _mix(tagged)
        if t >= first:
            counted += (mix * fish.counted).sum(axis=(0, 3))
        tagged = np.roll(mix, 1, axis=0) * fish.aged
        tagged[-1] += mix[-1] * (fish.overwintered[-1] - fish.aged[-1])
    return counted


def birthplaces(river: River, last_years: int, progress: Progress = quiet) -> Array:
    """The mean fish/ha that count in the last years, shaped (reach, birthplace).

    The fish that the run starts with count as born where they are.
    """
    hectares = np.array([reach.reach.factor("reach") for reach in river.reaches])[:, None]
    first = river["simulation.years"] - last_years
    counted = np.zeros((len(hectares), len(hectares) + 1))
    for chunk in chunks(river, progress):
        seen = chunk.run(_densities)[0].seen
        counted += _counted_by_birthplace(river, np.moveaxis(seen, 0, -2) * hectares, first)
    densities: Array = counted / hectares / (last_years * river["simulation.replicates"])
    return densities
