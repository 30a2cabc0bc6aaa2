"""Hansen's (2020) logistic model, for a river with counts but no ages.

N' = N + rN(1 - N/K) - harvest - removed, where N is the fish before that year's removal.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...field.history import History, Year
from ...progress import Progress, quiet
from ...scenario.census import Census
from ...text import count, plain
from .fitting import fit_model
from .logistic_ranges import logistic_ranges
from .model import Model, Values
from .ranges import Interval
from .result import Fit


class _Ageless(Census):
    @property
    def fish(self) -> str:
        return "of the sizes counted"

    @property
    def brief(self) -> str:
        return self.timing


class Logistic(Model):
    name = "logistic"

    def __init__(
        self, history: History, ranges: Mapping[str, tuple[float, float]], start_at_k: bool = False
    ) -> None:
        history.check_fittable()
        _check_suits(history)
        self.history = history
        self.census = Census(history.observed[0].min_length, True)
        self.ranges = logistic_ranges(history, ranges, start_at_k)
        recorded = {row.year: row for row in history.rows}
        self.rows = [recorded.get(year, Year(year)) for year in history.years]
        self.notes = self._notes(start_at_k)

    def worded(self, census: Census) -> Census:
        return census if census.min_length else _Ageless(0, census.before_removal)

    def counted(self, values: Values, draws: np.ndarray) -> np.ndarray:
        path = self._path(values, removal=True)
        observed = self.history.observed
        before = path[:, [row.year - self.years[0] for row in observed]]
        taken = [(row.removed or 0) if row.timing == "after" else 0 for row in observed]
        # Fish must be left after the last year's catch too.
        return np.where(path[:, -1:] > 0, before - taken, np.nan)

    def fish(self, values: Values, draws: np.ndarray, removal: bool = True) -> np.ndarray:
        return self._path(values, removal)[:, :-1]

    def _path(self, values: Values, removal: bool) -> np.ndarray:
        """Particles by years, and one year more. Anglers fish with or without removal."""
        r, capacity = values["r"], values["K"]
        fish = values.get("start", capacity)
        path = [fish]
        for row in self.rows:
            growth = r * fish * (1 - fish / capacity)
            removed = (row.removed or 0) if removal else 0
            fish = np.maximum(fish + growth - _harvest(row, fish, values) - removed, 0)
            path.append(fish)
        return np.column_stack(path)

    def _notes(self, start_at_k: bool) -> list[str]:
        notes = ["The logistic model has no immigration, and no good or bad years."]
        notes.append(self._start_note(start_at_k))
        blank = [row for row in self.rows[:-1] if row.removed is None and row.passes is None]
        if blank and self.history.column("removed"):
            notes.append(f"Removal is taken as 0 in {count(len(blank), 'year')} with no record.")
        unfished = [row for row in self.rows[:-1] if not _has_angling(row)]
        rate_given = any(span.key == "harvest_rate" for span in self.ranges)
        if unfished and any(map(_has_angling, self.rows)) and not rate_given:
            notes.append(f"Harvest is taken as 0 in {count(len(unfished), 'year')} with no record.")
        return notes

    def _start_note(self, start_at_k: bool) -> str:
        first = self.years[0]
        if start_at_k:
            return f"It assumed that the fish were at their carrying capacity in {first}."
        start = next(span for span in self.ranges if span.key == "start")
        fish = plain(start.low)
        if not start.is_fixed:
            fish = f"anywhere from {fish} to {plain(start.high)}"
        return (
            f"It took the fish of {first} to be {fish}, whatever K is. If they were long "
            "established and unfished then, use --start capacity."
        )


def _has_angling(row: Year) -> bool:
    return (row.harvest, row.harvest_rate, row.effort) != (None, None, None)


def _harvest(row: Year, fish: np.ndarray, values: Values) -> np.ndarray | float:
    if row.harvest is not None:
        return row.harvest
    if row.harvest_rate is not None:
        return np.asarray(row.harvest_rate * fish)
    if row.effort is not None:
        return np.asarray(values.get("retention", 1.0) * values["q"] * row.effort * fish)
    return np.asarray(values.get("harvest_rate", 0.0) * fish)


def _check_suits(history: History) -> None:
    lengths = sorted({row.min_length for row in history.observed})
    if len(lengths) > 1:
        raise InputError(
            "The logistic model has no lengths, so every count must be of the same fish. Here "
            f"min_length is {lengths[0]:g} in some years and {lengths[1]:g} in others."
        )
    for row in history.rows:
        if row.passes and row.removed is None:
            raise InputError(
                f"{row.place}: The logistic model needs the number of fish removed, not passes."
            )


@dataclass(frozen=True)
class Holding:
    """What anglers and crews together must take each year to keep the fish at one abundance."""

    abundance: float
    rate: Interval
    number: Interval

    def fields(self) -> dict[str, Any]:
        return {
            "abundance": self.abundance,
            "rate": self.rate.fields(),
            "number": self.number.fields(),
        }


@dataclass(frozen=True, eq=False)
class LogisticFit(Fit):
    hold: float | None = None  # the abundance chosen; the last year's if None

    @property
    def holding(self) -> Holding:
        return self.holding_at(self.now.median if self.hold is None else self.hold)

    def holding_at(self, abundance: float) -> Holding:
        """Nothing need be taken to stay at or above the carrying capacity."""
        rate = np.maximum(self.values["r"] * (1 - abundance / self.values["K"]), 0)
        return Holding(abundance, Interval.of(rate), Interval.of(rate * abundance))

    @property
    def greatest_surplus(self) -> Interval:
        """The most that the fish can replace in a year; taking more always brings them down."""
        return Interval.of(np.maximum(self.values["r"], 0) * self.values["K"] / 4)

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        return {
            **super().summary(unit),
            "holding": self.holding.fields(),
            "greatest_surplus": self.greatest_surplus.fields(),
        }


def fit_logistic(
    history: History,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    *,
    start_at_k: bool = False,
    hold: float | None = None,
    seed: int = 0,
    progress: Progress = quiet,
) -> LogisticFit:
    """Fit r, K and the start. A key with no range gets a wide one; equal ends fix a value."""
    if hold is not None and not 0 < hold < math.inf:
        raise InputError("The abundance to hold must be a number of fish above 0.")
    fit = fit_model(Logistic(history, ranges or {}, start_at_k), seed=seed, progress=progress)
    return LogisticFit(**vars(fit), hold=hold)
