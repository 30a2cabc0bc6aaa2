"""The five retention curves of Hansen (2020, Table 2), each with a peak of 1.

All are written by the length that a mesh holds best and a spread about it, so that one search
serves them all. `published` turns those two into the parameters that the literature gives.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...model.draws import Array


@dataclass(frozen=True)
class Curve:
    name: str
    title: str
    log_retention: Callable[[Array, Array, Array], Array]  # of lengths, peaks and the spread
    published: Callable[[float, float, Array], dict[str, float]]  # of peak/mesh, spread, meshes

    def log_held(
        self, lengths: Array, peaks: Array, spread: Array, tangling: Array | None
    ) -> Array:
        """Log retention. A fish too big to wedge may still tangle, which sets a floor."""
        wedged = self.log_retention(lengths, peaks, spread)
        if tangling is None:
            return wedged
        return np.where(lengths > peaks, np.maximum(wedged, np.log(tangling)), wedged)


def _normal_location(lengths: Array, peaks: Array, spread: Array) -> Array:
    deviation: Array = spread * peaks.mean(axis=-1, keepdims=True)  # the same for every mesh
    return -0.5 * ((lengths - peaks) / deviation) ** 2


def _normal_scale(lengths: Array, peaks: Array, spread: Array) -> Array:
    return -0.5 * ((lengths / peaks - 1) / spread) ** 2


def _lognormal(lengths: Array, peaks: Array, spread: Array) -> Array:
    return -0.5 * (np.log(lengths / peaks) / spread) ** 2


def _gamma(lengths: Array, peaks: Array, spread: Array) -> Array:
    relative = lengths / peaks
    fall: Array = np.log(relative) + 1 - relative
    return fall / spread**2


def _inverse_gaussian(lengths: Array, peaks: Array, spread: Array) -> Array:
    relative = lengths / peaks
    skew = 1.5 * (1 - 1 / relative - np.log(relative))
    return skew - (relative + 1 / relative - 2) / (2 * spread**2)


def _of_normal_location(peak: float, spread: float, meshes: Array) -> dict[str, float]:
    return {"k": peak, "sigma_squared": (spread * peak * float(meshes.mean())) ** 2}


def _of_normal_scale(peak: float, spread: float, meshes: Array) -> dict[str, float]:
    return {"k1": peak, "k2_squared": (spread * peak) ** 2}


def _of_lognormal(peak: float, spread: float, meshes: Array) -> dict[str, float]:
    return {"mu": math.log(peak * meshes.min()) + spread**2, "sigma_squared": spread**2}


def _of_gamma(peak: float, spread: float, meshes: Array) -> dict[str, float]:
    return {"alpha": 1 + 1 / spread**2, "k": peak * spread**2}


def _of_inverse_gaussian(peak: float, spread: float, meshes: Array) -> dict[str, float]:
    return {"k1_squared": peak**2 * (1 + 3 * spread**2), "k2": peak * (3 + 1 / spread**2)}


CURVES = (
    Curve("normal_location", "normal location", _normal_location, _of_normal_location),
    Curve("normal_scale", "normal scale", _normal_scale, _of_normal_scale),
    Curve("lognormal", "lognormal", _lognormal, _of_lognormal),
    Curve("gamma", "gamma", _gamma, _of_gamma),
    Curve("inverse_gaussian", "inverse Gaussian", _inverse_gaussian, _of_inverse_gaussian),
)
