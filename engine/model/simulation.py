"""Runs scenarios through the annual cycle, side by side and a chunk at a time."""

from collections import defaultdict
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..errors import InputError
from ..progress import Progress, quiet
from ..scenario.scenario import Scenario
from .conditions import Conditions
from .cores import on_every_core
from .draws import BLOCK, Array
from .inputs import Inputs, Sampled, structure

MAX_WORK = 100_000_000  # levels x years x replicates, times the reaches of a river
MAX_LEVELS = 20_000
CHUNK_WORK = 256_000  # large enough for threads to gain, small enough for a prompt cancel
WIDE_CHUNK = 1000  # replicates; the steps of a narrower one are too brief for threads to gain

Observer = Callable[[Conditions], Array]  # its array ends in (level, replicate)


def work(scenario: Scenario) -> int:
    years = scenario.values["simulation.years"] * scenario.values["simulation.replicates"]
    return int(years * len(scenario.reaches))


def with_enough_replicates(scenario: Scenario, asked: int | None) -> Scenario:
    """The replicates asked for, else at least the 1,000 that pin a 90% share to 2 points."""
    replicates = asked or max(scenario["simulation.replicates"], 1000)
    return scenario.with_values({"simulation.replicates": replicates})


def check_work(levels: int, total: int) -> None:
    if levels > MAX_LEVELS:
        raise InputError(f"This run has {levels:,} levels and rates; the limit is {MAX_LEVELS:,}.")
    if total > MAX_WORK:
        raise InputError(
            f"This run is {total:,} projected years (simulation.years x simulation.replicates x "
            f"levels and rates, in each reach); the limit is {MAX_WORK:,}. "
            "Use fewer of one of them."
        )


@dataclass(frozen=True)
class Chunk:
    levels: Sequence[int]  # places in the list of scenarios
    replicates: range
    scenarios: Sequence[Scenario]  # of those levels
    sampled: Sampled

    @property
    def work(self) -> int:
        return int(len(self.levels) * len(self.replicates) * self.scenarios[0]["simulation.years"])

    @property
    def conditions(self) -> Conditions:
        """Made anew each time, since a run could not hold those of all its chunks."""
        return Conditions(Inputs(self.scenarios, padded(self.replicates), self.sampled))

    def observe(self, observer: Observer) -> Array:
        return observer(self.conditions)[..., : len(self.replicates)]


def chunks(
    scenarios: Sequence[Scenario], progress: Progress = quiet, sampled: Sampled | None = None
) -> Iterator[Chunk]:
    """Each in turn. Progress is told of a chunk when the next is asked for."""
    return _with_progress(_plan(scenarios, sampled or {}), progress)


def _plan(scenarios: Sequence[Scenario], sampled: Sampled) -> list[Chunk]:
    check_work(len(scenarios), sum(map(work, scenarios)))
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for index, scenario in enumerate(scenarios):
        groups[structure(scenario)].append(index)
    plan = []
    for group in groups.values():
        first = scenarios[group[0]]
        for levels, span in split(group, first["simulation.years"], first["simulation.replicates"]):
            plan.append(Chunk(levels, span, [scenarios[index] for index in levels], sampled))
    return plan


def _with_progress(plan: Sequence[Chunk], progress: Progress) -> Iterator[Chunk]:
    total, done = sum(chunk.work for chunk in plan), 0
    progress(0)
    for chunk in plan:
        yield chunk
        done += chunk.work
        progress(done / total)


def padded(replicates: range) -> range:
    """At least two: numpy sums a lone column in another order, which changes the last digit."""
    return range(replicates.start, max(replicates.stop, replicates.start + 2))


def split(
    group: list[int], years: int, replicates: int, reaches: int = 1
) -> Iterator[tuple[list[int], range]]:
    """Chunks take many levels before many replicates, since levels share their weather."""
    cells = CHUNK_WORK // (max(years, 10) * reaches)
    height = min(len(group), max(cells // min(replicates, BLOCK), 1), 256)
    room = max(cells // height, 1)
    width = room // BLOCK * BLOCK or room
    for top in range(0, len(group), height):
        for left in range(0, replicates, width):
            yield group[top : top + height], range(left, min(left + width, replicates))


def simulate(
    scenarios: Sequence[Scenario],
    observer: Observer,
    progress: Progress = quiet,
    sampled: Sampled | None = None,
) -> list[Array]:
    """What the observer sees of each scenario, with replicates on the last axis."""
    plan = _plan(scenarios, sampled or {})
    results: dict[int, Array] = {}
    with closing(_observed(plan, observer)) as observed:
        for chunk in _with_progress(plan, progress):
            seen, span = next(observed), slice(chunk.replicates.start, chunk.replicates.stop)
            for row, index in enumerate(chunk.levels):
                if index not in results:
                    replicates = scenarios[index]["simulation.replicates"]
                    results[index] = np.empty((*seen.shape[:-2], replicates))
                results[index][..., span] = seen[..., row, :]
    return [results[index] for index in range(len(scenarios))]


def _observed(plan: Sequence[Chunk], observer: Observer) -> Generator[Array, None, None]:
    """Chunks are cut alike for any count of cores, so the numbers are the same on all."""
    observe = partial(Chunk.observe, observer=observer)
    is_large = sum(len(chunk.replicates) >= WIDE_CHUNK for chunk in plan) > 1
    yield from on_every_core(observe, plan) if is_large else map(observe, plan)
