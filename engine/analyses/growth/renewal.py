"""Source or sink: whether the fish replace themselves with no help from outside."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ...progress import Progress, portion, quiet
from ...scenario.scenario import Scenario
from .leslie import Care, Leslie, leslie
from .recovery import Recovery, best_share_lasting, recovery

QUICK = Care(1024, 64, 60)
CLOSE_RATE = 0.03  # a quick rate this near 1 could be on the wrong side of it
QUICK_TRIALS = 16
CLOSE_SHARE = 0.4  # the same for the share of trials that last, and a half


@dataclass(frozen=True, eq=False)
class Renewal:
    """Whether the fish of a closed reach replace themselves."""

    leslie: Leslie
    recovery: Recovery | None  # None without depensation

    @property
    def source(self) -> bool:
        return self.leslie.lesser_rate > 1 and (self.recovery is None or self.recovery.possible)


def renewal(scenario: Scenario, progress: Progress = quiet) -> Renewal:
    sparse = leslie(scenario, portion(progress, 0, 2))
    if not any(reach["depensation.enabled"] for reach in scenario.reaches):
        return Renewal(sparse, None)
    return Renewal(sparse, recovery(scenario, portion(progress, 1, 2)))


class OwnGrowth(NamedTuple):
    rate: float  # lambda, good to about 0.01
    source: bool


@dataclass(frozen=True)
class _Model:
    """A scenario as a key of the cache, whatever its name."""

    identity: tuple[object, ...]
    scenario: Scenario = field(compare=False)


def own_growth(reach: Scenario) -> OwnGrowth | None:
    """None where removal is a number of fish, which has no rate at low density."""
    return None if reach["effort.method"] == "fish" else quick_growth(reach)


def quick_growth(reach: Scenario) -> OwnGrowth:
    """One reach's lambda and verdict. A close call gets all the care that Growth takes."""
    parts = (reach.values, reach.schedules, reach.draws)
    return _own_growth(
        _Model((*(tuple(part.items()) for part in parts), repr(reach.record)), reach)
    )


@lru_cache(maxsize=256)
def _own_growth(model: _Model) -> OwnGrowth:
    reach = model.scenario
    sparse = leslie(reach, care=QUICK)
    if abs(sparse.lesser_rate - 1) < CLOSE_RATE:
        sparse = leslie(reach)
    return OwnGrowth(sparse.growth_rate, sparse.lesser_rate > 1 and _outlasts_predators(reach))


def _outlasts_predators(reach: Scenario) -> bool:
    if not reach["depensation.enabled"]:
        return True
    share = best_share_lasting(reach, QUICK_TRIALS)
    if abs(share - 0.5) < CLOSE_SHARE:
        share = best_share_lasting(reach)
    return share >= 0.5
