"""One retention curve fitted to each length class's shares among the meshes.

That is the Poisson likelihood of Millar and Fryer (1999), with a free total for each class.
"""

from dataclasses import dataclass

import numpy as np

from ...model.draws import Array
from .curves import Curve
from .mesh_catch import MeshCatch

# A point of the search is the logs of peak length over mesh, the spread and, if any, tangling.
_PEAK_RANGE = 3.0  # times the catch's own length over mesh, either way
_SPREADS = (0.01, 2.0)
_TANGLING = (1e-6, 1.0)
_GRID_PEAKS = np.geomspace(0.55, 1.3, 25)
_GRID_SPREADS = np.geomspace(0.04, 0.6, 8)
_GRID_TANGLING = (0.005, 0.05, 0.3)  # a start at each, because the floor's kink makes false minima
_FIRST_STEPS = (0.03, 0.2, 0.6)


@dataclass(frozen=True, eq=False)
class Model:
    """A curve, fitted."""

    curve: Curve
    meshes: Array
    peak: float  # the length held best, over the stretch mesh
    spread: float
    tangling: float | None  # omega
    deviance: float
    at_limit: bool  # whether the peak or the spread ran to the edge of the search

    @property
    def tangle(self) -> bool:
        return self.tangling is not None

    @property
    def title(self) -> str:
        return f"{self.curve.title} with tangling" if self.tangle else self.curve.title

    @property
    def parameters(self) -> dict[str, float]:
        named = self.curve.published(self.peak, self.spread, self.meshes)
        return named if self.tangling is None else {**named, "omega": self.tangling}

    def by_mesh(self, lengths: Array) -> Array:
        """Retention by (length, mesh), which is 1 at each mesh's peak."""
        floor = None if self.tangling is None else np.array(self.tangling)
        peaks = self.peak * self.meshes
        return np.exp(self.curve.log_held(lengths[:, None], peaks, np.array(self.spread), floor))


class _Likelihood:
    def __init__(self, catch: MeshCatch) -> None:
        caught = catch.totals > 0
        self.lengths = catch.lengths[caught, None]
        self.meshes = catch.meshes
        self.counts = catch.counts[caught]
        self.log_effort = np.log(catch.effort)
        shares = self.counts / catch.totals[caught, None]
        self.saturated = (self.counts * np.log(np.where(shares > 0, shares, 1))).sum()

    def deviance(self, points: Array, curve: Curve) -> Array:
        """At one point, or at each column of many."""
        peak, spread, *tangling = np.exp(points)[..., None, None]
        floor = tangling[0] if tangling else None
        return self.deviance_of(curve.log_held(self.lengths, peak * self.meshes, spread, floor))

    def deviance_of(self, log_held: Array) -> Array:
        log_catch = log_held + self.log_effort
        log_shares = log_catch - np.logaddexp.reduce(log_catch, axis=-1, keepdims=True)
        deviance: Array = 2 * (self.saturated - (self.counts * log_shares).sum(axis=(-2, -1)))
        return deviance

    def usual_peak(self) -> float:
        return float(np.exp(np.average(np.log(self.lengths / self.meshes), weights=self.counts)))


def flat_deviance(catch: MeshCatch) -> float:
    """The deviance if every mesh held every length alike."""
    likelihood = _Likelihood(catch)
    return float(likelihood.deviance_of(np.zeros_like(likelihood.counts)))


def fit_curve(catch: MeshCatch, curve: Curve, tangle: bool) -> Model:
    likelihood = _Likelihood(catch)
    usual = likelihood.usual_peak()
    limits = [(usual / _PEAK_RANGE, usual * _PEAK_RANGE), _SPREADS]
    floors: list[tuple[float, ...]] = [()]
    if tangle:
        limits.append(_TANGLING)
        floors = [(floor,) for floor in _GRID_TANGLING]
    bounds = np.log(limits)
    starts = [_best_of_grid(likelihood, curve, floor) for floor in floors]
    rough = [_descend(likelihood, curve, start, bounds, 1e-2) for start in starts]
    nearest = min(rough, key=lambda point: float(likelihood.deviance(point, curve)))
    best = _descend(likelihood, curve, nearest, bounds, 1e-5)
    peak, spread, *tangling = np.exp(best).tolist()
    return Model(
        curve,
        catch.meshes,
        peak,
        spread,
        tangling[0] if tangle else None,
        deviance=max(float(likelihood.deviance(best, curve)), 0),
        at_limit=bool((abs(bounds - best[:, None])[:2] < 1e-2).any()),
    )


def _best_of_grid(likelihood: _Likelihood, curve: Curve, floor: tuple[float, ...]) -> Array:
    axes = np.meshgrid(likelihood.usual_peak() * _GRID_PEAKS, _GRID_SPREADS, *floor)
    points: Array = np.log([axis.ravel() for axis in axes])
    return points[:, likelihood.deviance(points, curve).argmin()]


def _descend(
    likelihood: _Likelihood, curve: Curve, start: Array, bounds: Array, tolerance: float
) -> Array:
    """Nelder-Mead, which needs no slope and so passes over the kinks."""
    from scipy.optimize import minimize

    steps = np.diag(_FIRST_STEPS[: len(start)])
    simplex = np.vstack([start, start + steps])
    options = {"initial_simplex": simplex, "xatol": tolerance, "fatol": tolerance}
    found = minimize(
        likelihood.deviance, start, (curve,), "Nelder-Mead", bounds=bounds, options=options
    )
    point: Array = found.x
    return point
