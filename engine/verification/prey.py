"""What a bass eats, beside the consumption model's worked value and the Yampa's yearly total."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..model.conditions import Conditions
from ..model.counting import Counter
from ..model.cycle import annual_cycle
from ..model.draws import Array
from ..model.simulation import simulate
from ..parameters import DEFAULTS
from ..projections.consumption import full_ration, yearly_food
from .check import REPLICATES, Check, Presets, within

SOURCE = "Whitledge et al. (2003) and Johnson et al. (2008): grams eaten"
ROUNDING_OF_P = 0.005 / float(DEFAULTS["prey.p"])  # p is given to two places


def checks(preset: Presets) -> Iterator[Check]:
    daily = float(full_ration(100, 19.8))
    yield Check("A day: 100 g, 19.8 C, p = 1", 7.5198, daily, 7.51975, 7.51985, source=SOURCE)
    yearly = Check(
        "A year: 150 mm and over, p = 0.46",
        949,
        None,
        *within(949, ROUNDING_OF_P),
        preset="LYC_2010_Baseline",
        changed={"census.min_length": 150, "census.before_removal": True},
        calibrated="prey.p",
        source=SOURCE,
    )
    run = yearly.scenario(preset).with_values({"simulation.replicates": REPLICATES})
    ((food, bass),) = simulate([run], _food_and_bass)
    yield replace(yearly, computed=float(np.nansum(food) / np.nansum(bass)))


def _food_and_bass(conditions: Conditions) -> Array:
    """By year, of the fish that the census counts."""
    counter = Counter(conditions)
    bass = np.array([counter.by_age(year, t) for t, year in enumerate(annual_cycle(conditions))])
    return np.array([(bass * yearly_food(conditions)).sum(axis=1), bass.sum(axis=1)])
