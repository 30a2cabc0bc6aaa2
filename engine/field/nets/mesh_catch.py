"""The catch of a gang of nets, by length class and mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...model.draws import Array
from ...text import count

CLASS_WIDTH = 20.0  # mm, as in Hansen (2020)
MOST_CLASSES = 1000
MOST_MESHES = 30
LONGEST = 3000.0  # mm, of a fish or a mesh


@dataclass(frozen=True, eq=False)
class MeshCatch:
    lengths: Array  # the middle of each class, mm, rising
    meshes: Array  # stretch measure, mm, rising
    counts: Array  # (length, mesh)
    effort: Array  # of each mesh; only the ratios matter

    @classmethod
    def of_table(
        cls,
        lengths: Sequence[float],
        meshes: Sequence[float],
        counts: Sequence[Sequence[float]],
        effort: Sequence[float] | None = None,
    ) -> "MeshCatch":
        """From a row of counts for each length, in any order. Rows of one length are added."""
        _check_sizes("length", lengths, MOST_CLASSES)
        _check_sizes("mesh size", meshes, MOST_MESHES)
        if len(set(meshes)) < len(meshes):
            raise InputError("A mesh size is given twice. Add its catches together.")
        if len(counts) != len(lengths) or any(len(row) != len(meshes) for row in counts):
            raise InputError("Each length needs one count for each mesh.")
        given = np.array(counts, dtype=float)
        if not ((given >= 0) & (given <= 1e9)).all():
            raise InputError("A count of fish must be from 0 to 1,000,000,000.")
        classes, rows = np.unique(np.array(lengths, dtype=float), return_inverse=True)
        added = np.zeros((len(classes), len(meshes)))
        np.add.at(added, rows, given)
        order = np.argsort(meshes)
        sizes = np.array(meshes, dtype=float)
        return cls(classes, sizes[order], added[:, order], _effort(effort, len(meshes))[order])

    @classmethod
    def of_fish(
        cls,
        lengths: Sequence[float],
        meshes: Sequence[float],
        counts: Sequence[float] | None = None,
        class_width: float = CLASS_WIDTH,
    ) -> "MeshCatch":
        """From each fish's length and mesh. A class of 20 mm runs from 100 to just under 120."""
        if not 1 <= class_width <= 200:
            raise InputError(f"A length class must be 1 to 200 mm wide, not {class_width:g}.")
        _check_sizes("length", lengths, int(LONGEST) * 1000)
        _check_sizes("mesh size", meshes, MOST_MESHES)
        middles = (np.floor(np.array(lengths) / class_width) + 0.5) * class_width
        classes, rows = np.unique(middles, return_inverse=True)
        sizes, columns = np.unique(meshes, return_inverse=True)
        table = np.zeros((len(classes), len(sizes)))
        np.add.at(table, (rows, columns), 1 if counts is None else np.array(counts))
        return cls.of_table(classes.tolist(), sizes.tolist(), table.tolist())

    def with_effort(self, effort: Sequence[float]) -> "MeshCatch":
        """The same catch, with each mesh's effort from the smallest mesh up."""
        return MeshCatch(self.lengths, self.meshes, self.counts, _effort(effort, len(self.meshes)))

    @property
    def totals(self) -> Array:
        """The catch of each length class."""
        totals: Array = self.counts.sum(axis=1)
        return totals

    @property
    def fish(self) -> int:
        return round(float(self.counts.sum()))

    @property
    def effort_is_equal(self) -> bool:
        return bool(np.ptp(self.effort) == 0)


def _check_sizes(noun: str, sizes: Sequence[float], most: int) -> None:
    different = np.unique(sizes)
    if not len(different):
        raise InputError(f"There is no {noun} to work from.")
    if len(different) > most:
        raise InputError(f"There are {count(len(different), noun)}, and the limit is {most:,}.")
    for size in (different[0], different[-1]):
        if not 1 <= size <= LONGEST:
            raise InputError(f"A {noun} must be from 1 to {LONGEST:,.0f} mm, not {size:g}.")


def _effort(effort: Sequence[float] | None, meshes: int) -> Array:
    if effort is None:
        return np.ones(meshes)
    if len(effort) != meshes:
        raise InputError(f"Give one effort for each of the {meshes} meshes, not {len(effort)}.")
    if not all(1e-9 <= each <= 1e9 for each in effort):
        raise InputError("Each mesh's effort must be above 0. Leave out a mesh that was not set.")
    return np.array(effort, dtype=float)
