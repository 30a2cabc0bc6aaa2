"""Fish that move along links, all at once and as numbers of fish."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..parameters import AGES
from ..scenario.scenario import Scenario
from ..text import fold
from .draws import Array


class Movement:
    """The links of rivers whose reaches lie one after another on the level axis."""

    def __init__(self, rivers: Sequence[Scenario]) -> None:
        years = rivers[0]["simulation.years"]
        links_of = [river.links for river in rivers]
        hectares: list[float] = []
        sources, targets = [], []
        for river, links in zip(rivers, links_of, strict=True):
            place = {fold(reach.name): i for i, reach in enumerate(river.reaches, len(hectares))}
            sources += [place[fold(link.source)] for link in links]
            targets += [place[fold(link.target)] for link in links]
            hectares += [reach.reach.factor("reach") for reach in river.reaches]
        every = [link for links in links_of for link in links]
        self._sources, self._targets = np.array(sources, int), np.array(targets, int)
        self._shares = np.array([link.shares(years) for link in every]).reshape(-1, years).T
        self._old_enough = np.array([[age >= link.from_age for link in every] for age in AGES])
        self._source_hectares = np.take(hectares, self._sources)[:, None]
        self._spread = self._source_hectares / np.take(hectares, self._targets)[:, None]
        self._rounds = _rounds(targets)

    def move(self, fish: Array, t: int) -> tuple[Array, Array]:
        """The densities after the move, and the number that took each link, by replicate."""
        shares = self._old_enough * self._shares[t]
        staying = np.ones(fish.shape[:2])
        np.subtract.at(staying.T, self._sources, shares.T)
        after = fish * np.maximum(staying, 0)[:, :, None]
        leaving = fish.take(self._sources, axis=1) * shares[:, :, None]
        arriving = leaving * self._spread
        for links in self._rounds:
            after[:, self._targets[links]] += arriving[:, links]
        return after, np.add.reduce(leaving) * self._source_hectares


def _rounds(targets: Sequence[int]) -> list[NDArray[np.int_]]:
    """The links in lots that name no target twice, so that each lot is added in one step."""
    earlier: Counter[int] = Counter()
    rounds: dict[int, list[int]] = {}
    for link, target in enumerate(targets):
        rounds.setdefault(earlier[target], []).append(link)
        earlier[target] += 1
    return [np.array(links) for links in rounds.values()]
