"""Runs rivers through the annual cycle: every reach in lockstep, with fish moving between years.

Reaches of one structure lie side by side on the level axis, whichever river they belong to, and so
share the work of their weather. A scenario is taken as a river of one reach.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..progress import Progress, quiet
from ..scenario.scenario import Scenario, split_address
from .conditions import Conditions
from .cycle import live_year
from .draws import Array
from .inputs import Inputs, Sampled, structure
from .movement import Movement
from .simulation import Observer, check_work, padded, split, work
from .year import Year

# Makes one array, which ends in replicates, of a river and what was seen of its reaches.
Combine = Callable[[Scenario, Array], Array]


class RiverRun(NamedTuple):
    seen: Array  # (reach, ..., replicate), unless it was combined
    moved: Array  # (link, year): the number of fish, averaged across replicates


class RiverChunk:
    """Some replicates of some rivers, with every year lived."""

    def __init__(
        self, rivers: Sequence[Scenario], levels: Sequence[int], replicates: range, sampled: Sampled
    ) -> None:
        self.levels = levels  # places in the list of rivers
        self.replicates = replicates
        self._rivers = [rivers[index] for index in levels]
        self._groups = list(_side_by_side(self._rivers, padded(replicates), sampled))
        self._movement = Movement(self._rivers)
        self._moved = self._live()

    def observe(self, observer: Observer) -> list[Array]:
        """What the observer sees of each river, shaped (reach, ..., replicate)."""
        seen = self._in_order([observer(conditions) for _, conditions in self._groups])
        by_reach = np.moveaxis(seen[..., : len(self.replicates)], -2, 0)
        return _parts(by_reach, [len(river.reaches) for river in self._rivers])

    def moved(self) -> list[Array]:
        """For each river, the fish that take each link by year, summed over the replicates."""
        return _parts(self._moved, self._movement.links_by_river)

    def _live(self) -> Array:
        years = self._rivers[0]["simulation.years"]
        moved = np.zeros((sum(self._movement.links_by_river), years))
        lived: list[list[Year]] = [[] for _ in self._groups]
        fish = self._in_order([conditions.start for _, conditions in self._groups])
        for t in range(years):
            if t:
                fish = self._in_order([past[-1].overwintered for past in lived])
                fish, numbers = self._movement.move(fish, t)
                moved[:, t] = numbers[:, : len(self.replicates)].sum(axis=1)
            for (places, conditions), past in zip(self._groups, lived, strict=True):
                own = fish if len(self._groups) == 1 else fish.take(places, axis=1)
                past.append(live_year(own, past[-1] if t else None, conditions, t))
        for (_, conditions), past in zip(self._groups, lived, strict=True):
            conditions.lived = past
        return moved

    def _in_order(self, by_group: Sequence[Array]) -> Array:
        """One array from the groups', with the reaches in the order of their rivers."""
        first = by_group[0]
        if len(by_group) == 1:
            return first
        reaches = sum(len(places) for places, _ in self._groups)
        joined = np.empty((*first.shape[:-2], reaches, first.shape[-1]))
        for (places, _), array in zip(self._groups, by_group, strict=True):
            joined[..., places, :] = array
        return joined


def _parts(array: Array, lengths: Sequence[int]) -> list[Array]:
    return np.split(array, np.cumsum(lengths)[:-1])


def _side_by_side(
    rivers: Sequence[Scenario], replicates: range, sampled: Sampled
) -> Iterator[tuple[list[int], Conditions]]:
    """Reaches that can run together: their places among all the reaches, and their conditions."""
    reaches = [reach for river in rivers for reach in river.reaches]
    groups: dict[tuple[Hashable, str], list[int]] = defaultdict(list)
    for place, reach in enumerate(reaches):
        groups[structure(reach), reach.name if sampled else ""].append(place)
    for (_, name), places in groups.items():
        inputs = Inputs([reaches[place] for place in places], replicates, _own(sampled, name))
        yield places, Conditions(inputs)


def _own(sampled: Sampled, name: str) -> Sampled:
    """The samples of one reach: those of a bare KEY, and of its own REACH:KEY."""
    addressed = ((*split_address(address), values) for address, values in sampled.items())
    return {key: values for reach, key, values in addressed if reach in ("", name)}


def river_chunks(
    rivers: Sequence[Scenario], progress: Progress = quiet, sampled: Sampled | None = None
) -> Iterator[RiverChunk]:
    total, done = sum(map(work, rivers)), 0
    check_work(len(rivers), total)
    groups: dict[tuple[int, int, int], list[int]] = defaultdict(list)
    for index, river in enumerate(rivers):
        size = river["simulation.years"], river["simulation.replicates"], len(river.reaches)
        groups[size].append(index)
    progress(0)
    for (years, replicates, reaches), group in groups.items():
        for levels, span in split(group, years, replicates, reaches):
            yield RiverChunk(rivers, levels, span, sampled or {})
            done += len(levels) * len(span) * years * reaches
            progress(done / total)


def simulate_rivers(
    rivers: Sequence[Scenario],
    observer: Observer,
    progress: Progress = quiet,
    sampled: Sampled | None = None,
    combine: Combine | None = None,
) -> list[RiverRun]:
    """What the observer sees of each reach of each river, and the fish that move.

    `combine` is given a chunk at a time, so a sweep need not keep every reach's every year.
    """
    runs: dict[int, RiverRun] = {}
    for chunk in river_chunks(rivers, progress, sampled):
        outcomes = zip(chunk.levels, chunk.observe(observer), chunk.moved(), strict=True)
        for index, by_reach, moved in outcomes:
            replicates = rivers[index]["simulation.replicates"]
            seen = combine(rivers[index], by_reach) if combine else by_reach
            if index not in runs:
                whole_run = np.empty((*seen.shape[:-1], replicates))
                runs[index] = RiverRun(whole_run, np.zeros(moved.shape))
            runs[index].seen[..., chunk.replicates.start : chunk.replicates.stop] = seen
            runs[index].moved[:] += moved / replicates
    return [runs[index] for index in range(len(rivers))]


def over_whole_area(river: Scenario, by_reach: Sequence[Array] | Array) -> Array:
    """Amounts per hectare of each reach, as the amount per hectare of the river."""
    hectares = [reach.reach.factor("reach") for reach in river.reaches]
    whole = np.zeros(by_reach[0].shape)
    for amount, area in zip(by_reach, hectares, strict=True):
        whole += amount * (area / sum(hectares))
    return whole
