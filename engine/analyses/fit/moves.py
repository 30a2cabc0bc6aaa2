"""The normal distribution about which the sampler moves its particles."""

from dataclasses import dataclass

import numpy as np

LEAST_VARIANCE = 1e-12


@dataclass(frozen=True)
class Shape:
    mean: np.ndarray
    axes: np.ndarray  # one in each column
    spreads: np.ndarray  # the standard deviation along each axis

    @classmethod
    def of(cls, points: np.ndarray, weights: np.ndarray) -> "Shape":
        """A weighted cloud's mean and covariance, less what chance alone would put in them.

        With many unknowns, the variances of a cloud of standard normals scatter down to the
        Marchenko-Pastur limit. Along any axis wider than that the data have said little, so the
        prior's 1 is the better guess.
        """
        weights = weights / weights.sum()
        mean = weights @ points
        scaled = (points - mean) * np.sqrt(weights)[:, None]
        variances, axes = np.linalg.eigh(scaled.T @ scaled)

        crowding = min(len(mean) * float(weights @ weights), 0.8)  # unknowns per particle
        narrow = variances < (1 - crowding**0.5) ** 2
        # The narrowest axes of a sample are narrower than the same axes of its source.
        variances = np.where(narrow, np.minimum(variances / (1 - crowding) ** 2, 1.0), 1.0)
        return cls(mean, axes, np.sqrt(np.maximum(variances, LEAST_VARIANCE)))

    def offsets(self, points: np.ndarray) -> np.ndarray:
        """How many standard deviations each point lies from the mean, along each axis."""
        return np.asarray((points - self.mean) @ self.axes / self.spreads)

    def points(self, offsets: np.ndarray) -> np.ndarray:
        return np.asarray(self.mean + (offsets * self.spreads) @ self.axes.T)
