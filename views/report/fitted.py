"""What a report says of a scenario that came from a fit."""

import numpy as np

from ...engine.analyses.fit.age_structured import WARNING
from ...engine.analyses.fit.priors import Interval
from ...engine.parameters import AGE_VECTORS
from ...engine.scenario.changes import full_label
from ...engine.scenario.scenario import Scenario
from ..fit.words import SIMULATED, about, limits
from ..view import sentences
from .assumptions import with_unit
from .tables import Grid

_STARTING = AGE_VECTORS["ages.start"]


def standing(scenario: Scenario) -> str:
    """What a reader must know before any of its numbers, or ''."""
    is_simulated = SIMULATED in scenario.tags
    if not scenario.draws:
        return f"The counts stored with {scenario.name} are simulated." if is_simulated else ""
    record = "simulated counts" if is_simulated else "the river's own counts"
    return sentences(
        f"{scenario.name} has values fitted to {record}, and its projections carry their doubt.",
        *(line for line in scenario.notes.split("\n") if line.startswith(WARNING)),
    )


def fitted_values(scenario: Scenario, unit: str) -> Grid:
    rows = []
    if any(key in scenario.draws for key in _STARTING[1:]):
        by_age = (np.array(scenario.draws.get(key, scenario[key])) for key in _STARTING[1:])
        fish = Interval.of(np.asarray(sum(by_age)) * scenario.reach.factor("reach"))
        label = f"Starting fish of {scenario['simulation.start_year']} in the reach, ages 1 and up"
        rows.append((label, about(fish.median), limits(fish)))
    for key, draws in scenario.draws.items():
        if key not in _STARTING:
            value = Interval.of(np.array(draws) * scenario.factor(key, unit))
            rows.append((full_label(key), with_unit(about(value.median), key, unit), limits(value)))
    number = len(next(iter(scenario.draws.values())))
    note = f"Replicates take {number:,} joint draws of these in turn."
    if rows and _STARTING[1] in scenario.draws:
        note += f" The starting fish are those {_opening(scenario)} that year's spring removal."
    return Grid(f"Fitted values of {scenario.name}", ("", "median", "90% interval"), rows, note)


def _opening(scenario: Scenario) -> str:
    return "before" if scenario["management.removal_timing"] == "after_spawning" else "left by"
