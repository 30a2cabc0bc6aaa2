"""A river's plan: where its passes go, whether that matters, and what it does for each reach."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from ...model.draws import Array
from ...projections.level import Level
from ...text import figure
from .optimum import Optimum

# Where the passes go matters if it takes this much off the score, or gives this much of the gain.
OF_THE_SCORE = 0.05
OF_THE_GAIN = 0.1

# Effort in a reach, as a multiple of the river's average.
FAVOURED = 1.1
NEGLECTED = 2 / 3


class Verdict(StrEnum):
    EVERYWHERE = "everywhere"  # no reach is neglected, or where the passes go matters little
    SOURCE = "source"  # most of the effort above the average goes to sources
    ELSEWHERE = "elsewhere"  # some reaches come first, but not as sources


@dataclass(frozen=True, eq=False, kw_only=True)
class RiverOptimum(Optimum):
    """Its paths add 'densest', and 'spread': the plan's passes shared evenly along the river."""

    densest: int  # the place of the reach with most fish a hectare at the first scored count
    exports: Array  # by reach: fish a year sent along links under today's effort, less those got
    outcome: Level  # of the plan, on the fresh draws

    @property
    def names(self) -> list[str]:
        return [reach.name for reach in self.scenario.reaches]

    @property
    def passes(self) -> float:
        return self.planner.slots.spent(self.plan)

    @property
    def passes_in_words(self) -> str:
        passes = figure(self.passes, 4)
        return f"{passes} river {'pass' if passes == '1' else 'passes'}"

    @cached_property
    def budget_shares(self) -> Array:
        """What each reach gets of all that is spent."""
        slots = self.planner.slots
        return slots.shares * slots.by_reach(self.plan) / (self.passes or 1)

    @property
    def relative_effort(self) -> Array:
        """Each reach's passes, as a multiple of the river's average."""
        return self.budget_shares / self.planner.slots.shares

    def effort_in(self, places: Sequence[int]) -> float:
        """The same for several reaches together."""
        places = list(places)
        return float(self.budget_shares[places].sum() / self.planner.slots.shares[places].sum())

    @property
    def favoured(self) -> list[int]:
        """The reaches that are fished hardest, from the hardest down."""
        effort = self.relative_effort
        places = np.flatnonzero(effort >= min(FAVOURED, effort.max()))
        return sorted(places.tolist(), key=lambda place: -effort[place])

    @property
    def sources(self) -> list[int]:
        return np.flatnonzero(self.exports > 0).tolist()

    @property
    def place_matters(self) -> bool:
        scores = self.scores("ha")
        best, gain = scores["optimal"], scores["none"] - scores["optimal"]
        return scores["spread"] - best > max(min(OF_THE_SCORE * best, OF_THE_GAIN * gain), 0)

    @property
    def verdict(self) -> Verdict:
        if not self.place_matters or self.relative_effort.min() >= NEGLECTED:
            return Verdict.EVERYWHERE
        extra = self.budget_shares - self.planner.slots.shares
        is_source = extra[self.favoured_sources].sum() > extra[self.favoured].sum() / 2
        return Verdict.SOURCE if is_source else Verdict.ELSEWHERE

    @property
    def favoured_sources(self) -> list[int]:
        return [place for place in self.favoured if place in self.sources]

    @property
    def densest_passes(self) -> float:
        """What fishing only the densest reach spends, which its yearly cap may limit."""
        slots = self.planner.slots
        return slots.spent(slots.only_in(self.densest))

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"reach": name, **row}
            for place, name in enumerate(self.names)
            for row in self.reach_rows(place)
        ]

    def by_reach(self) -> list[dict[str, Any]]:
        columns = {
            "name": self.names,
            "passes": self.planner.slots.by_reach(self.plan).astype(int).tolist(),
            "budget_share": self.budget_shares.tolist(),
            "length_share": self.planner.length_shares.tolist(),
            "source": (self.exports > 0).tolist(),
            "held_share": self.outcome.held_by_reach,
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        return {
            **super().summary(unit),
            "passes": self.passes,
            "verdict": self.verdict.value,
            "densest": self.names[self.densest],
            "held_share": self.outcome.held_share,
            "reaches": self.by_reach(),
        }


def net_exports(level: Level) -> Array:
    river = level.river
    exports = np.zeros(len(river.reaches))
    for link, fish in zip(river.links, level.moved[:, 1:].mean(axis=1), strict=True):
        exports[river.place_of(link.source)] += fish
        exports[river.place_of(link.target)] -= fish
    return exports.round(6)  # equal exchanges cancel
