"""Fit any model to a history, and hold the result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...progress import Progress, quiet
from ...results import Result, Table
from ...scenario.census import Census
from ...scenario.scenario import Scenario
from .diagnostics import MOST_R_HAT, HoldOut, PredictiveCheck, r_hat
from .likelihood import INDEX_CV, TO_OPEN, Observations, PopulationModel, Values
from .priors import CONFIDENCE, Fitted, Interval, Range
from .sampler import PARTICLES, NothingPossible, sample


@dataclass(frozen=True, eq=False)
class Fit(Result):
    """The posterior and diagnostics of any model. Fish are `model.census` in the whole reach."""

    model: PopulationModel
    seed: int
    values: Values  # equally likely joint draws, fixed values too; `draws` has the same rows
    draws: np.ndarray  # particles by the years' standard normals
    parameters: Sequence[Fitted]  # all but the fixed
    years: Mapping[int, Interval]
    no_removal: Mapping[int, Interval]  # the same years, had no fish been removed
    reduction: Interval  # how far the last year lies below `no_removal`, as a share
    trend: Interval  # the last of `years` over `model.trend_since`
    r_hat: float
    finished: bool  # False if the sampler had to hurry
    following: PredictiveCheck
    hold_out: HoldOut | None  # None if there are too few counts to spare any

    def __post_init__(self) -> None:
        if self.scenarios:
            object.__setattr__(self, "scenario", self.scenarios[0])

    @property
    def scenarios(self) -> Sequence[Scenario]:
        return self.model.scenarios

    @property
    def converged(self) -> bool:
        return self.finished and self.r_hat <= MOST_R_HAT

    @property
    def failed_forecast(self) -> bool:
        return self.hold_out is not None and self.hold_out.failed

    @property
    def index_only(self) -> bool:
        return not self.model.history.column("estimate")

    @property
    def lacks_immigrants(self) -> bool:
        """Whether a closed reach misses the counts, or ran out of fish in its forecast."""
        worst = self.hold_out.worst if self.hold_out and self.hold_out.failed else None
        too_few = worst is not None and worst.forecast.median < worst.count.value
        return self.model.is_closed and (too_few or not self.following.follows)

    @property
    def counted(self) -> Census:
        """The census as the model describes it, for display only."""
        return self.model.worded(self.model.census)

    @property
    def last_year(self) -> int:
        return max(self.years)

    @property
    def now(self) -> Interval:
        return self.years[self.last_year]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        following = self.following
        return {
            "model": self.model.name,
            "seed": self.seed,
            "confidence": CONFIDENCE,
            "counted": str(self.counted),
            "parameters": [parameter.fields() for parameter in self.parameters],
            "years": [{"year": year, **fish.fields()} for year, fish in self.years.items()],
            "no_removal": [
                {"year": year, **fish.fields()} for year, fish in self.no_removal.items()
            ],
            "reduction": self.reduction.fields(),
            "trend": {"since": self.model.trend_since, **self.trend.fields()},
            "index_only": self.index_only,
            "converged": self.converged,
            "r_hat": self.r_hat,
            "follows_data": following.follows,
            "size_p": following.size_p,
            "pattern_p": following.pattern_p,
            "residuals": [residual.fields() for residual in following.residuals],
            "hold_out": self.hold_out.fields() if self.hold_out else None,
            "assumptions": list(self.model.notes),
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of(
            [
                {"year": year, **fish.fields(), **self.no_removal[year].fields("no_removal_")}
                for year, fish in self.years.items()
            ]
        )

    def more_tables(self, unit: str) -> dict[str, Table]:
        summary = self.summary(unit)
        tables = {
            "Fitted values": Table.of(summary["parameters"]),
            "Residuals": Table.of(summary["residuals"]),
        }
        if self.hold_out:
            tables["Forecasts"] = Table.of(summary["hold_out"]["forecasts"])
        return tables


MOST_HELD_OUT = 3  # years with a count, and never more than a third of them


def fit_model(
    model: PopulationModel, *, seed: int = 0, particles: int = PARTICLES, progress: Progress = quiet
) -> Fit:
    """Sample the posterior of `model`, and check the fit.

    The early counts enter the likelihood first, so the same run also tests the forecasts.
    """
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
        following=PredictiveCheck.of(posterior.seen, model.counted(values, draws), values, rng),
        hold_out=posterior.hold_out(found.stages[0], rng),
    )


class _Posterior:
    """The posterior over particles: a standard normal for each free range, then the years'."""

    def __init__(self, model: PopulationModel) -> None:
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
    """Add a prior for the index's CV to `ranges`, if `seen` needs one."""
    given = next((span for span in ranges if span.key == INDEX_CV.key), None)
    if given is None:
        return [*ranges, INDEX_CV] if seen.lack_an_error else list(ranges)
    if not seen.lack_an_error:
        raise InputError("index_cv is for an index with no error of its own, and there is none.")
    if given.low <= 0:
        raise InputError("The range of index_cv must be above 0.")
    return list(ranges)


def _by_year(years: Sequence[int], fish: np.ndarray) -> Mapping[int, Interval]:
    """Summarise `fish` for each of `years` in which the census can be taken."""
    columns = zip(years, fish.T, strict=True)
    return {year: Interval.of(draws) for year, draws in columns if np.isfinite(draws).all()}


def _trend(model: PopulationModel, fish: np.ndarray) -> Interval:
    first, last = fish[:, model.years.index(model.trend_since)], fish[:, -1]
    return Interval.of(np.divide(last, first, out=np.ones(len(last)), where=first > 0))


def _reduction(fish: np.ndarray, no_removal: np.ndarray) -> Interval:
    left = np.divide(fish, no_removal, out=np.ones(len(fish)), where=no_removal > 0)
    return Interval.of(1 - left)
