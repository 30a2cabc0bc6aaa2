"""Fit any model to its history, and check the fit."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...errors import InputError
from ...progress import Progress, quiet
from .checks import Following, HoldOut, r_hat
from .model import TO_OPEN, Model, Values
from .observations import INDEX_CV, Observations
from .ranges import Fitted, Interval, Range
from .result import Fit
from .sampler import PARTICLES, NothingPossible, sample

MOST_HELD_OUT = 3  # years with a count, and never more than a third of them


def fit_model(
    model: Model, *, seed: int = 0, particles: int = PARTICLES, progress: Progress = quiet
) -> Fit:
    """The early counts are let in first, so the same run also tests the forecasts."""
    model.history.check_fittable()
    posterior = _Posterior(model)
    try:
        found = sample(
            posterior.log_likelihood,
            posterior.dimensions,
            seed=seed,
            particles=particles,
            progress=progress,
        )
    except NothingPossible:
        likely = f" The reach has no immigrants, which is the likely cause: {TO_OPEN}."
        raise InputError(
            "With almost any values in the ranges, more fish were removed than could be there, or "
            "none were left to count. Check the numbers removed, or widen the ranges."
            + (likely if model.is_closed else "")
        ) from None

    rng = np.random.default_rng([seed, 1])
    values, draws = posterior.split(found.particles)
    fish = model.fish(values, draws)
    no_removal = model.fish(values, draws, removal=False)
    parameters = [Fitted(span, values[span.key]) for span in posterior.free]
    return Fit(
        model=model,
        seed=seed,
        values=values,
        draws=draws,
        parameters=parameters,
        years=_by_year(model.years, fish),
        no_removal=_by_year(model.years, no_removal),
        reduction=_reduction(fish[:, -1], no_removal[:, -1]),
        trend=_trend(model, fish),
        r_hat=r_hat([*(parameter.draws for parameter in parameters), *fish.T]),
        finished=found.finished,
        following=Following.of(posterior.seen, model.counted(values, draws), values, rng),
        hold_out=posterior.hold_out(found.stages[0], rng),
    )


class _Posterior:
    """A particle is a standard normal for each free range, and then the years' draws."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.seen = Observations.of(model.history)
        self.ranges = _with_index_error(model.ranges, self.seen)
        self.free = [span for span in self.ranges if not span.is_fixed]
        self.dimensions = len(self.free) + model.draws
        if not self.dimensions:
            raise InputError("Every value is fixed, so there is nothing to fit. Give one a range.")
        observed = model.history.observed
        self.held_out = min(MOST_HELD_OUT, len(observed) // 3)
        self.known_until = observed[-1 - self.held_out].year
        self.early = self.seen.until(self.known_until)

    def split(self, particles: np.ndarray) -> tuple[Values, np.ndarray]:
        values = {span.key: np.full(len(particles), float(span.low)) for span in self.ranges}
        for place, span in enumerate(self.free):
            values[span.key] = span.values(particles[:, place])
        return values, particles[:, len(self.free) :]

    def log_likelihood(self, particles: np.ndarray) -> np.ndarray:
        values, draws = self.split(particles)
        counted = self.model.counted(values, draws)
        whole = self.seen.log_likelihood(counted, values)
        if not self.held_out:
            return whole
        early = self.early.log_likelihood(counted, values)
        with np.errstate(invalid="ignore"):
            return np.column_stack([early, whole - early])

    def hold_out(self, early_particles: np.ndarray, rng: np.random.Generator) -> HoldOut | None:
        if not self.held_out:
            return None
        values, draws = self.split(early_particles)
        counted = self.model.counted(values, draws)
        return HoldOut.of(self.seen, counted, values, rng, self.known_until)


def _with_index_error(ranges: Sequence[Range], seen: Observations) -> list[Range]:
    """The model's ranges, and one for the index's error if the history does not give it."""
    given = next((span for span in ranges if span.key == INDEX_CV.key), None)
    if given is None:
        return [*ranges, INDEX_CV] if seen.lack_an_error else list(ranges)
    if not seen.lack_an_error:
        raise InputError("index_cv is for an index with no error of its own, and there is none.")
    if given.low <= 0:
        raise InputError("The range of index_cv must be above 0.")
    return list(ranges)


def _by_year(years: Sequence[int], fish: np.ndarray) -> Mapping[int, Interval]:
    """A year in which the census cannot be taken is left out."""
    columns = zip(years, fish.T, strict=True)
    return {year: Interval.of(draws) for year, draws in columns if np.isfinite(draws).all()}


def _trend(model: Model, fish: np.ndarray) -> Interval:
    first, last = fish[:, model.years.index(model.trend_since)], fish[:, -1]
    return Interval.of(np.divide(last, first, out=np.ones(len(last)), where=first > 0))


def _reduction(fish: np.ndarray, no_removal: np.ndarray) -> Interval:
    left = np.divide(fish, no_removal, out=np.ones(len(fish)), where=no_removal > 0)
    return Interval.of(1 - left)
