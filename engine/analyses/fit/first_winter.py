"""The first winter's survival as one unknown a year, in place of the five draws behind it.

Where the cohorts' weather acts on nothing else, and nothing behind it is fitted, only the survival
that it gives matters. Drawing that from its own distribution is the same model, and far faster.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...model import survival
from ...model.conditions import Conditions
from ...model.draws import Array
from ...model.inputs import Inputs
from ...scenario.scenario import Scenario

PROCESS = "winter.age0"
QUANTILES = 4096
_BEHIND_IT = ("cohorts.", "environment.", "poor.", "disturbance.", "winter.age0.")


class Listening(Inputs):
    """Notes which random processes are drawn on."""

    def __init__(self, scenario: Scenario, replicates: int = 1) -> None:
        super().__init__([scenario], range(replicates), {})
        self.processes: set[str] = set()

    def uniform(self, process: str) -> Array:
        self.processes.add(process)
        return super().uniform(process)


def processes_used(scenario: Scenario) -> set[str]:
    listening = Listening(scenario)
    Conditions(listening)
    return listening.processes


@dataclass(frozen=True, eq=False)
class FirstWinter:
    scenario: Scenario  # in which that survival is a plain value, which `values` supplies
    quantiles: Array  # by year, lowest first
    nests_lost: Array  # the cohorts' losses, which a plain survival would leave out

    @classmethod
    def of(cls, scenario: Scenario, fitted: Iterable[str]) -> Self | None:
        """None where the weather has to be drawn in full."""
        if scenario["winter.age0.mode"] != "cohorts":
            return None
        if any(key.startswith(_BEHIND_IT) for key in fitted):
            return None
        inputs = Listening(scenario, QUANTILES)
        drawn = survival.stage_survival(inputs, PROCESS)[:, 0]
        plain = scenario.with_values({"winter.age0.mode": "constant"})
        if inputs.processes & processes_used(plain):
            return None
        return cls(plain, np.sort(drawn), 1 - survival.nests_spared(inputs))

    @property
    def unknown_years(self) -> list[int]:
        """Those whose survival the record does not settle."""
        return [t for t, row in enumerate(self.quantiles) if row[0] < row[-1]]

    def values(self, uniform: Array) -> dict[str, Array]:
        places = (uniform[:, 0] * QUANTILES).astype(int)
        drawn = np.take_along_axis(self.quantiles, places, axis=1)
        return {"winter.age0.mean": drawn[:, None], "disturbance.all": self.nests_lost}
