"""How many replicates the long runs of a river can afford."""

from ...scenario.river import River
from ...scenario.scenario import Scenario


def affordable(scenario: Scenario, replicates: int, in_all: int) -> int:
    """Fewer replicates of a river, whose reaches share so many in all."""
    if not isinstance(scenario, River):
        return replicates
    return min(replicates, in_all // len(scenario.reaches))
