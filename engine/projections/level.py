"""Projects scenarios and rivers, to a Level each."""

from collections.abc import Sequence

from ..model.inputs import Sampled
from ..model.simulation import check_work, simulate, work
from ..progress import Progress, portion, quiet
from ..scenario.river import River
from ..scenario.scenario import Scenario
from . import measures
from .one_level import Level, listed
from .river_level import RiverLevel, project_rivers

__all__ = ["Level", "RiverLevel", "listed", "project"]


def project(
    scenarios: Sequence[Scenario], progress: Progress = quiet, sampled: Sampled | None = None
) -> tuple[Level, ...]:
    """A river's Level is a RiverLevel."""
    rivers = [each for each in scenarios if isinstance(each, River)]
    if not rivers:
        return _project_alone(scenarios, progress, sampled)
    check_work(len(scenarios), sum(map(work, scenarios)))
    alone = [each for each in scenarios if not isinstance(each, River)]
    parts = 2 if alone else 1
    of_rivers = iter(project_rivers(rivers, portion(progress, 0, parts), sampled))
    of_others = iter(_project_alone(alone, portion(progress, 1, parts), sampled) if alone else ())
    return tuple(next(of_rivers if isinstance(each, River) else of_others) for each in scenarios)


def _project_alone(
    scenarios: Sequence[Scenario], progress: Progress, sampled: Sampled | None
) -> tuple[Level, ...]:
    seen = simulate(scenarios, measures.census_and_totals, progress, sampled)
    totals = len(measures.TOTALS)
    return tuple(
        Level(None, scenario, rows[:-totals], *rows[-totals:])
        for scenario, rows in zip(scenarios, seen, strict=True)
    )
