"""The part that each reach plays in a river."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...model.draws import Array
from ...progress import Progress
from ...scenario.river import River
from ...scenario.scenario import Scenario
from .leslie import Leslie
from .origins import OUTSIDE
from .renewal import quick_growth

NO_FISH = 1e-6  # fish/ha


@dataclass(frozen=True, eq=False)
class ReachGrowth:
    scenario: Scenario
    growth_rate: float  # on its own
    source: bool  # on its own
    after_leavers: float  # lambda with the fish that links take away, and none that they bring
    settled: float  # fish/ha that count, in the river's long run
    born_in: Mapping[str, float]  # shares by reach; empty where no fish last
    born_outside: float | None

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def born_elsewhere(self) -> dict[str, float]:
        """The shares born in other reaches, greatest first."""
        others = [(name, share) for name, share in self.born_in.items() if name != self.name]
        return dict(sorted(others, key=lambda item: -item[1]))

    def fields(self, settled_density: float | None) -> dict[str, Any]:
        return {
            "name": self.name,
            "lambda": self.growth_rate,
            "source": self.source,
            "lambda_after_leavers": self.after_leavers,
            "settled_density": settled_density,
            "born_outside": self.born_outside,
        }


def reach_growths(
    river: River, sparse: Leslie, birthplaces: Array, progress: Progress
) -> tuple[ReachGrowth, ...]:
    names = [reach.name for reach in river.reaches]
    found = []
    for place, (reach, densities) in enumerate(zip(river.reaches, birthplaces, strict=True)):
        progress(place / len(names))
        settled = float(densities.sum())
        shares = (densities / settled).tolist() if settled > NO_FISH else None
        found.append(
            ReachGrowth(
                reach,
                sparse.own_rate(place),
                quick_growth(reach).source,
                sparse.rate_after_leavers(place),
                settled,
                dict(zip(names, shares[:OUTSIDE], strict=True)) if shares else {},
                shares[OUTSIDE] if shares else None,
            )
        )
    return tuple(found)
