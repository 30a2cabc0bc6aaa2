"""Long runs of a scenario, or of a river as a whole."""

from collections.abc import Sequence

from ...model.draws import Array
from ...model.river import over_whole_area, simulate_rivers
from ...model.simulation import Observer, simulate
from ...progress import Progress, quiet
from ...scenario.river import River
from ...scenario.scenario import Scenario


def simulate_whole(
    runs: Sequence[Scenario], observer: Observer, progress: Progress = quiet
) -> list[Array]:
    """What the observer sees of each run. A river's is the mean over all its area."""
    if not isinstance(runs[0], River):
        return simulate(runs, observer, progress)
    return [run.seen for run in simulate_rivers(runs, observer, progress, combine=over_whole_area)]


def affordable(scenario: Scenario, replicates: int, in_all: int) -> int:
    """Fewer replicates of a river, whose reaches share so many in all."""
    if not isinstance(scenario, River):
        return replicates
    return min(replicates, in_all // len(scenario.reaches))
