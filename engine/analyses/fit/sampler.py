"""Sequential Monte Carlo sampling of a posterior. It knows nothing of fish."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...progress import Progress, portion, quiet

# The normal distribution about which the sampler moves its particles.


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

        aspect_ratio = min(len(mean) * float(weights @ weights), 0.8)  # unknowns per particle
        narrow = variances < (1 - aspect_ratio**0.5) ** 2
        # The narrowest axes of a sample are narrower than the same axes of its source.
        variances = np.where(narrow, np.minimum(variances / (1 - aspect_ratio) ** 2, 1.0), 1.0)
        return cls(mean, axes, np.sqrt(np.maximum(variances, LEAST_VARIANCE)))

    def offsets(self, points: np.ndarray) -> np.ndarray:
        """How many standard deviations each point lies from the mean, along each axis."""
        return np.asarray((points - self.mean) @ self.axes / self.spreads)

    def points(self, offsets: np.ndarray) -> np.ndarray:
        return np.asarray(self.mean + (offsets * self.spreads) @ self.axes.T)


# Tempered sequential Monte Carlo, for unknowns whose prior is the standard normal.
#
# A cloud of particles starts as the prior. The likelihood is let in a little at a time, and after
# each step the cloud is resampled and moved. Several runs go side by side, so that one pass through
# the model serves them all. They never exchange particles, so their agreement is a check.


# Takes particles by unknowns. Gives a value for each particle, or particles by stages, where the
# stages add up to the whole and are let in one after another. NaN and -inf mean impossible.
LogLikelihood = Callable[[np.ndarray], np.ndarray]

PARTICLES = 2000  # in all the runs together
RUNS = 4
TARGET_ESS_SHARE = 0.5  # of the cloud's effective sample size, at each rise in temperature
ACCEPTANCE = 0.3  # the share of moves that their length is tuned to have accepted
MEMORY = 0.55  # moves go on until particles are this little correlated with where they were
FINAL_MEMORY = 0.15
FEWEST_MOVES = 4  # at one temperature; fewer leave the tails of a curved posterior unstirred
MOST_MOVES = 25
MOST_PASSES = 600  # through the model; past it the sampler hurries to the end, and says so
MOST_TEMPERATURES = 100
MOST_STARTS = 25  # clouds drawn from the prior in search of possible particles
FEWEST_POSSIBLE = 10  # in each run


class NothingPossible(InputError):
    """Almost no draw from the prior could have given the data."""


@dataclass(frozen=True)
class PosteriorSample:
    stages: list[np.ndarray]  # particles by unknowns after each stage, one run after another
    passes: int  # through the model
    finished: bool  # False if the sampler had to hurry

    @property
    def particles(self) -> np.ndarray:
        """Equally likely draws from the posterior."""
        return self.stages[-1]


def sample(
    log_likelihood: LogLikelihood,
    dimensions: int,
    *,
    seed: int = 0,
    particles: int = PARTICLES,
    progress: Progress = quiet,
) -> PosteriorSample:
    """Draw from the posterior. A particle impossible at any stage is left out of every stage."""
    cloud = _Cloud(log_likelihood, dimensions, particles // RUNS, np.random.default_rng(seed))
    cloud.start(progress)
    count = len(cloud.powers)
    stages = [cloud.let_in(stage, portion(progress, stage, count)) for stage in range(count)]
    return PosteriorSample(stages, cloud.passes, not cloud.hurried)


class _Cloud:
    """Every run's particles. The arrays are runs by particles by unknowns, or by stages."""

    points: np.ndarray
    scores: np.ndarray  # log-likelihoods
    powers: np.ndarray  # how much of each stage has been let in

    def __init__(
        self, log_likelihood: LogLikelihood, dimensions: int, each: int, rng: np.random.Generator
    ) -> None:
        self.log_likelihood = log_likelihood
        self.size = (RUNS, each, dimensions)
        self.rng = rng
        self.step = 1.0
        self.passes = 0
        self.hurried = False

    def start(self, progress: Progress) -> None:
        """Draw from the prior, and again in place of the particles that are impossible."""
        self.points = self.rng.standard_normal(self.size)
        self.scores, possible = self._score(self.points)
        for _ in range(MOST_STARTS - 1):
            if possible.all():
                break
            progress(0.0)
            points = self.rng.standard_normal(self.size)
            scores, usable = self._score(points)
            for run in range(RUNS):
                spares = np.flatnonzero(usable[run])
                places = np.flatnonzero(~possible[run])[: len(spares)]
                self.points[run, places] = points[run, spares[: len(places)]]
                self.scores[run, places] = scores[run, spares[: len(places)]]
                possible[run, places] = True
        if possible.sum(axis=1).min() < FEWEST_POSSIBLE:
            raise NothingPossible("Almost no values in the ranges could have given these data.")
        self.powers = np.zeros(self.scores.shape[-1])
        self._resample(possible / possible.sum(axis=1, keepdims=True))

    def let_in(self, stage: int, progress: Progress) -> np.ndarray:
        """Raise one stage's power from 0 to 1, and give the particles then."""
        temperatures = 0
        while self.powers[stage] < 1:
            temperatures += 1
            left = 1 - self.powers[stage]
            rise = _greatest_rise(self.scores[..., stage], left)
            if temperatures == MOST_TEMPERATURES:
                rise, self.hurried = left, True
            self.powers[stage] = 1.0 if rise == left else self.powers[stage] + rise
            weights = _weights(rise * self.scores[..., stage])
            shapes = [self._shape_of_others(run, weights) for run in range(RUNS)]
            self._resample(weights)
            # The power grows about geometrically, so its root is nearer the share of the work.
            self._move(shapes, progress, done=0.95 * float(self.powers[stage]) ** 0.3)
        progress(1.0)
        return self.points.reshape(-1, self.size[-1]).copy()

    def _score(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each stage's log-likelihood, and which particles are possible; the rest score 0."""
        self.passes += 1
        scores = self.log_likelihood(points.reshape(-1, self.size[-1]))
        scores = np.reshape(scores, (*self.size[:2], -1))
        possible = np.isfinite(scores).all(axis=-1)
        return np.where(possible[..., None], scores, 0.0), possible

    def _shape_of_others(self, run: int, weights: np.ndarray) -> Shape:
        """Moves shaped on the very particles that they move would bias a fit of many unknowns."""
        others = np.arange(RUNS) != run
        return Shape.of(self.points[others].reshape(-1, self.size[-1]), weights[others].ravel())

    def _resample(self, weights: np.ndarray) -> None:
        """Systematic resampling, within each run."""
        each = self.size[1]
        for run in range(RUNS):
            ladder = np.cumsum(weights[run])
            marks = (self.rng.random() + np.arange(each)) / each * ladder[-1]
            chosen = np.searchsorted(ladder, marks)
            self.points[run] = self.points[run, chosen]
            self.scores[run] = self.scores[run, chosen]

    def _move(self, shapes: list[Shape], progress: Progress, done: float) -> None:
        """Move the particles until the copies that resampling made have gone their own ways."""
        enough = FINAL_MEMORY if self.powers[-1] == 1 else MEMORY
        memory = np.ones(self.size[:2])
        offsets = np.stack(
            [shape.offsets(run) for shape, run in zip(shapes, self.points, strict=True)]
        )
        for moves in range(1, MOST_MOVES + 1):
            progress(done)
            memory *= self._move_once(shapes, offsets)
            self.hurried |= self.passes > MOST_PASSES
            if self.hurried or (moves >= FEWEST_MOVES and memory.mean() < enough):
                return

    def _move_once(self, shapes: list[Shape], offsets: np.ndarray) -> np.ndarray:
        """One Crank-Nicolson move. Gives the share of its offset that each particle kept."""
        # Steps of mixed lengths serve both the narrow and the wide parts of a posterior.
        steps = np.minimum(self.step * self.rng.lognormal(0, 0.5, (*self.size[:2], 1)), 1)
        kept = np.sqrt(1 - steps**2)
        tried = kept * offsets + steps * self.rng.standard_normal(self.size)
        points = np.stack([shape.points(run) for shape, run in zip(shapes, tried, strict=True)])
        scores, possible = self._score(points)

        gain = (scores - self.scores) @ self.powers
        gain += _log_normal(points) - _log_normal(self.points)
        gain -= _log_normal(tried) - _log_normal(offsets)
        accepted = possible & (gain > -self.rng.exponential(size=gain.shape))

        self.points[accepted] = points[accepted]
        self.scores[accepted] = scores[accepted]
        offsets[accepted] = tried[accepted]
        self.step = min(self.step * np.exp(2 * (accepted.mean() - ACCEPTANCE)), 2.0)
        return np.where(accepted, kept[..., 0], 1.0)


def _log_normal(points: np.ndarray) -> np.ndarray:
    return np.asarray(-0.5 * np.einsum("...i,...i", points, points))


def _weights(scores: np.ndarray) -> np.ndarray:
    """Weights that add up to 1 in each run."""
    weights = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _greatest_rise(scores: np.ndarray, left: float) -> float:
    """Find the largest rise in power, up to `left`, that keeps the effective sample size."""

    def keeps_effective_sample_size(rise: float) -> bool:
        n_over_ess = (_weights(rise * scores) ** 2).sum(axis=1).mean() * scores.shape[1]
        return bool(n_over_ess * TARGET_ESS_SHARE <= 1)

    if keeps_effective_sample_size(left):
        return left
    low, high = left * 1e-15, left
    for _ in range(12):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if keeps_effective_sample_size(middle) else (low, middle)
    return low
