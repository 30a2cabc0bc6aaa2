"""How near each rate of removal comes to a goal that it may never touch."""

from collections.abc import Sequence

import numpy as np

from ..progress import quiet
from ..scenario.scenario import Scenario
from .level import project
from .levels import at_rate


def lowest_by_rate(scenario: Scenario, rates: Sequence[float], replicates: int) -> list[float]:
    """Fish/ha in each replicate's lowest year, averaged over the first replicates."""
    sample = scenario.with_values({"simulation.replicates": replicates})
    levels = project([at_rate(sample, rate) for rate in rates], quiet)
    return [float(np.nanmin(level.census, axis=0).mean()) for level in levels]
