"""The best retention curve for a catch, and the length frequency that it corrects."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...model.draws import Array
from ...progress import Progress, quiet
from ...text import count
from .curves import CURVES
from .fitting import Model, fit_curve, flat_deviance
from .mesh_catch import MeshCatch

LEAST_FISH = 30
LEAST_CLASSES = 4
LEAST_RETENTION = 0.1  # under this, one fish more or less would swamp the corrected number
CLEARLY_WORSE = 10.0  # in QAIC, as Hansen (2020) has it


@dataclass(frozen=True, eq=False)
class Retention:
    catch: MeshCatch
    models: Sequence[Model]  # best first
    overdispersion: float  # c-hat: the scatter about the best curve, over what chance would give

    @property
    def best(self) -> Model:
        return self.models[0]

    def at(self, lengths: Sequence[float] | Array, model: Model | None = None) -> Array:
        """The whole gang's retention of fish of these lengths, mm, by the best curve.

        It is relative: 1 for the catch's best-held class. Do not divide by under LEAST_RETENTION.
        """
        held: Array = self.by_mesh(lengths, model).sum(axis=1)
        return held

    def by_mesh(self, lengths: Sequence[float] | Array, model: Model | None = None) -> Array:
        """Each mesh's part of the gang's retention, by (length, mesh)."""
        model = model or self.best
        effort = self.catch.effort
        most = (model.by_mesh(self.catch.lengths) @ effort).max()
        parts: Array = model.by_mesh(np.maximum(lengths, 1e-3)) * effort / most
        return parts

    def behind(self, model: Model) -> float:
        """Its QAIC less the best model's."""
        return _qaic(model, self.overdispersion) - _qaic(self.best, self.overdispersion)

    @property
    def rivals(self) -> list[Model]:
        """The other curves that the catch cannot rule out."""
        return [model for model in self.models[1:] if self.behind(model) < CLEARLY_WORSE]

    @property
    def disagreement(self) -> float:
        """The largest share by which a rival's retention differs, where fish are corrected."""
        lengths = self.catch.lengths[self.catch.totals > 0]
        lengths = lengths[self.at(lengths) >= LEAST_RETENTION]
        gaps = [abs(self.at(lengths, rival) / self.at(lengths) - 1) for rival in self.rivals]
        return float(np.max(gaps, initial=0))

    def model_rows(self) -> list[dict[str, Any]]:
        return [
            {
                "name": model.curve.name,
                "tangle": model.tangle,
                "deviance": model.deviance,
                "parameters": model.parameters,
                "delta_qaic": self.behind(model),
            }
            for model in self.models
        ]

    def length_rows(self) -> list[dict[str, Any]]:
        lengths = self.catch.lengths
        columns = lengths.tolist(), self.catch.totals.tolist(), self.at(lengths).tolist()
        return [
            {
                "length": length,
                "catch": int(caught) if caught.is_integer() else caught,
                "retention": held,
                "corrected": caught / held if held >= LEAST_RETENTION else None,
            }
            for length, caught, held in zip(*columns, strict=True)
        ]


def fit_retention(catch: MeshCatch, progress: Progress = quiet) -> Retention:
    """Fit the five curves, with and without tangling, or say why the catch cannot."""
    _check_enough(catch)
    forms = [(curve, tangle) for curve in CURVES for tangle in (False, True)]
    models = []
    for done, (curve, tangle) in enumerate(forms):
        progress(done / len(forms))
        models.append(fit_curve(catch, curve, tangle))
    overdispersion = _overdispersion(catch, min(models, key=lambda model: model.deviance))
    models.sort(key=lambda model: _qaic(model, overdispersion))
    _check_informative(catch, models[0], overdispersion)
    return Retention(catch, models, overdispersion)


def _qaic(model: Model, overdispersion: float) -> float:
    return model.deviance / overdispersion + 2 * len(model.parameters)


def _overdispersion(catch: MeshCatch, model: Model) -> float:
    """Deviance for each degree of freedom. Cells that hold no fish, and should not, give none."""
    held = model.by_mesh(catch.lengths) * catch.effort + 1e-300
    expected = catch.totals[:, None] * held / held.sum(axis=1, keepdims=True)
    cells = np.count_nonzero((expected >= 0.5) | (catch.counts > 0))
    freedom = int(cells - np.count_nonzero(catch.totals)) - len(model.parameters)
    return max(model.deviance / max(freedom, 1), 1)


def _check_enough(catch: MeshCatch) -> None:
    if catch.fish < LEAST_FISH:
        raise InputError(
            f"{catch.fish} fish are too few for a retention curve, which needs {LEAST_FISH} at "
            "the very least and is better with some hundreds. Pool several nettings."
        )
    if np.count_nonzero(catch.counts.sum(axis=0)) < 2:
        raise InputError(
            "All the fish came from one mesh. Retention is found by comparing meshes that were "
            "fished together, so it needs catches from at least two."
        )
    classes = int(np.count_nonzero(catch.totals))
    if classes < LEAST_CLASSES:
        raise InputError(
            f"The fish fall in only {count(classes, 'length class')}, and a retention curve "
            f"needs {LEAST_CLASSES}. Use narrower classes, or pool several nettings."
        )
    if not (np.count_nonzero(catch.counts, axis=1) > 1).any():
        raise InputError(
            "No length class was caught in two meshes, so the meshes cannot be compared. "
            "Use wider classes, or pool several nettings."
        )


def _check_informative(catch: MeshCatch, best: Model, overdispersion: float) -> None:
    if flat_deviance(catch) / overdispersion - _qaic(best, overdispersion) < CLEARLY_WORSE:
        raise InputError(
            "Larger meshes did not clearly catch longer fish, so this catch cannot give a "
            "retention curve. Check the mesh sizes, or pool several nettings."
        )
    if best.at_limit:
        raise InputError(
            "The catch does not show which length each mesh holds best, so it cannot give a "
            "retention curve. Check the mesh sizes and their effort, or pool several nettings."
        )
