"""A river's projection: a Level of the whole, which has a Level of each reach."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..model.conditions import Conditions
from ..model.cycle import annual_cycle
from ..model.draws import Array
from ..model.inputs import Sampled
from ..model.river import RiverRun, over_whole_area, river_chunks, simulate_rivers
from ..model.simulation import Observer
from ..progress import Progress
from ..scenario.river import River
from ..scenario.scenario import Scenario
from . import measures
from .goal import Goal, Met, first_year
from .measures import DETAILS, PER_AREA, TOTALS
from .one_level import Level

_NOT_PER_AREA = [index for index, name in enumerate(DETAILS) if name not in PER_AREA]


@dataclass(frozen=True, eq=False, kw_only=True)
class ReachLevel(Level):
    """One reach, with the fish that its neighbours send and take."""

    river: River
    place: int

    def _observed(
        self, observer: Observer, replicates: int, progress: Progress
    ) -> Iterator[tuple[range, Array]]:
        for span, by_reach in _observed(self.river, observer, replicates, progress):
            yield span, by_reach[self.place]


@dataclass(frozen=True, eq=False, kw_only=True)
class RiverLevel(Level):
    """All the fish over all the area. It is at its goal in a year when every reach is at its own.

    It has died out when no reach has fish, and its removal falls short where any reach's does.
    """

    river: River
    members: tuple[ReachLevel, ...]
    moved: Array  # (link, year): the number of fish, averaged across replicates

    @property
    def reaches(self) -> Sequence[Level]:
        return self.members

    @cached_property
    def density(self) -> Array:
        return over_whole_area(self.scenario, [reach.density for reach in self.members])

    @cached_property
    def at_goal(self) -> Met:
        return Goal.met_in_every_reach(self.scenario, [reach.census for reach in self.members])

    def reach_rows(self, unit: str) -> list[dict[str, Any]]:
        return [
            {"reach": reach.scenario.name, **year}
            for reach in self.members
            for year in reach.years(unit)
        ]

    def link_rows(self) -> list[dict[str, Any]]:
        return [
            {"from": link.source, "to": link.target, "year": year, "fish": fish}
            for link, by_year in zip(self.river.links, self.moved.tolist(), strict=True)
            for year, fish in zip(self.river.calendar_years, by_year, strict=True)
        ]

    def _observed(
        self, observer: Observer, replicates: int, progress: Progress
    ) -> Iterator[tuple[range, Array]]:
        for span, by_reach in _observed(self.river, observer, replicates, progress):
            yield span, over_whole_area(self.scenario, by_reach)

    def _details(self, replicates: int, progress: Progress) -> Iterator[tuple[range, Array]]:
        """What cannot be added up, such as the weather, is NaN unless the reaches agree on it."""
        stocks = {reach["recruitment.stock"] for reach in self.scenario.reaches}
        for span, by_reach in _observed(self.river, measures.details, replicates, progress):
            details = over_whole_area(self.scenario, by_reach)
            others = by_reach[:, _NOT_PER_AREA]
            agreed = (others == others[0]).all(axis=0)
            details[_NOT_PER_AREA] = np.where(agreed, others[0], np.nan)
            if len(stocks) > 1:
                details[DETAILS.index("stock")] = np.nan
            yield span, details


def _observed(
    river: River, observer: Observer, replicates: int, progress: Progress
) -> Iterator[tuple[range, Array]]:
    if replicates != river["simulation.replicates"]:
        river = river.with_values({"simulation.replicates": replicates})
    for chunk in river_chunks([river], progress):
        yield chunk.replicates, chunk.observe(observer)[0]


def project_rivers(
    rivers: Sequence[River], progress: Progress, sampled: Sampled | None
) -> list[RiverLevel]:
    runs = simulate_rivers(rivers, _totals_and_emptiness, progress, sampled, _whole_then_reaches)
    return [_river_level(river, run) for river, run in zip(rivers, runs, strict=True)]


def _totals_and_emptiness(conditions: Conditions) -> Array:
    """What a Level keeps, and then for each year 1 where the reach has no fish."""
    empty = [year.extinct for year in annual_cycle(conditions)]
    return np.concatenate([measures.census_and_totals(conditions), empty])


def _whole_then_reaches(river: Scenario, seen: Array) -> Array:
    years = river["simulation.years"]
    by_reach, empty = seen[:, :-years], seen[:, -years:].min(axis=0) > 0
    whole = over_whole_area(river, by_reach)
    row = {name: years + index for index, name in enumerate(TOTALS)}
    whole[row["extinction_year"]] = first_year(empty)
    whole[row["ends_empty"]] = empty[-1]
    whole[row["short_years"]] = by_reach[:, row["short_years"]].max(axis=0)
    return np.concatenate([whole[None], by_reach])


def _river_level(river: River, run: RiverRun) -> RiverLevel:
    years, (whole, *by_reach) = river["simulation.years"], run.seen
    members = tuple(
        ReachLevel(None, reach, rows[:years], *rows[years:], river=river, place=place)
        for place, (reach, rows) in enumerate(zip(river.reaches, by_reach, strict=True))
    )
    return RiverLevel(
        None, river, whole[:years], *whole[years:], river=river, members=members, moved=run.moved
    )
