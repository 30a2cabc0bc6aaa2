"""Table A2 of Haines and Modde (2007): mean biomass over the 40 years that follow a crash."""

from collections.abc import Iterator

import numpy as np

from ..analyses.allocation.budget import Budget
from ..analyses.allocation.plans import Planner
from ..model.simulation import simulate
from ..projections import measures
from .check import Check, Presets, middle_half
from .winters import STEADY

SOURCE = "Haines and Modde (2007), Table A2"
REPLICATES = 1000

# The preset, then kg/ha with no removal, equal effort on ages 0 and 3+, on 3+ only, and optimal.
TABLE_A2 = {
    "Ricker 85": ("HM07_Figure_5", 7.39, 5.09, 4.35, 0.19),
    "B-H 75": ("HM07_BH75", 4.84, 1.96, 1.43, 0.50),
    "B-H 150": ("HM07_BH150", 8.85, 2.56, 1.29, 0.70),
}
BUDGET = Budget(passes=160, max_per_year=8, capture=0.1, years=40, objective="keep_down")

# It says only that the crash took biomass below 2 kg/ha by year 11, as these passes do.
CRASH = {"crash_years": BUDGET.crash_years, "crash_passes_a_year": BUDGET.max_per_year}

_ONE_SERIES = "it rests on one flow series that we lack, and on a crash that is not described"
_FORESIGHT = "its plan was fitted to one flow series, known in advance, that we lack"


def table_a2(preset: Presets) -> Iterator[Check]:
    each_year = BUDGET.passes / BUDGET.years
    efforts = {
        "no removal": (0.0, 0.0),
        "ages 0 and 3+": (each_year / 2, each_year / 2),
        "ages 3+ only": (each_year, 0.0),
    }
    for label, (name, *equal_efforts, optimal) in TABLE_A2.items():
        scenario = preset(name).with_values({**STEADY, "simulation.replicates": REPLICATES})
        planner = Planner(scenario, BUDGET)
        for (effort, passes), published in zip(efforts.items(), equal_efforts, strict=True):
            (biomass,) = simulate(
                [planner.planned(np.repeat(passes, BUDGET.years))], measures.biomass
            )
            means = biomass[-BUDGET.years :].mean(axis=0)
            yield Check(
                f"Table A2, {label}, {effort}",
                published,
                float(means.mean()),
                *middle_half(published, means),
                reason="" if label == "B-H 75" else _ONE_SERIES,
                preset=name,
                stated={
                    "ages.catchability": BUDGET.capture,
                    "effort.spring": passes[0],
                    "effort.fall": passes[1],
                },
                changed={**STEADY, **CRASH},
                source=SOURCE,
            )
        case = f"Table A2, {label}, optimal"
        yield Check(case, optimal, None, reason=_FORESIGHT, preset=name, source=SOURCE)
