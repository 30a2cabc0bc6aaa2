"""Fit Hansen's (2020) logistic model, for a river with counts but no ages."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import InputError, nearest
from ...field.history import History, HistoryYear
from ...progress import Progress, quiet
from ...results import Result
from ...scenario.census import Census
from ...scenario.scenario import Scenario
from ...text import count, plain, quoted
from .fitting import Fit, fit_model
from .likelihood import INDEX_CV, PopulationModel, Values
from .priors import Interval, Range

# Priors


Ends = tuple[float, float]

USUAL_R = (0.05, 1.5)
K_PER_ESTIMATE = (0.5, 5.0)  # times the highest estimate
K_PER_CATCH = (2.0, 40.0)  # times the largest yearly catch, where there is only an index
MOST_ANGLED = 0.9  # the share of the fish that anglers could take in their busiest year


@dataclass(frozen=True)
class LogisticParameter:
    label: str
    least: float
    most: float

    @property
    def possible(self) -> Ends:
        return self.least, self.most


KEYS = {
    "r": LogisticParameter(
        "Growth rate when scarce (r)", -1, 3
    ),  # past 3 the model itself goes below 0
    "K": LogisticParameter("Carrying capacity (K)", 0, 1e13),
    "start": LogisticParameter("Fish in the first year", 0, 1e13),
    "q": LogisticParameter("Anglers' catchability (q)", 0, 1e6),
    "retention": LogisticParameter("Share of their catch that anglers keep", 0, 1),
    "harvest_rate": LogisticParameter("Harvest rate in years with no record", 0, 1),
    INDEX_CV.key: LogisticParameter(INDEX_CV.label, 0, 10),
}


def logistic_ranges(history: History, given: Mapping[str, Ends], start_at_k: bool) -> list[Range]:
    """Check the `given` priors, and choose the rest from `history`."""
    ranges = {key: _given_range(key, ends) for key, ends in given.items()}
    if start_at_k and "start" in ranges:
        raise InputError("The start is set to K, so it cannot also have a range.")
    efforts = [
        row.effort
        for row in history.rows
        if row.effort is not None and row.harvest is None and row.harvest_rate is None
    ]
    if not efforts and ranges.keys() & {"q", "retention"}:
        raise InputError("q and retention are for years with anglers' effort and no harvest.")

    def choose(key: str, ends: Ends) -> None:
        low, high = (float(f"{end:.2g}") for end in ends)
        known = KEYS[key]
        ranges.setdefault(key, Range(key, low, high, known.label, True, known.possible))

    choose("r", USUAL_R)
    if "K" not in ranges:
        choose("K", _usual_capacity(history))
    if not start_at_k:
        choose("start", _usual_start(history, ranges["K"]))
    if efforts:
        kept = ranges["retention"].high if "retention" in ranges else 1.0
        busiest = kept * max(efforts)
        choose("q", (0, MOST_ANGLED / busiest if busiest else 0))
    return [ranges[key] for key in KEYS if key in ranges]


def _given_range(key: str, ends: Ends) -> Range:
    if key not in KEYS:
        raise InputError(
            f"The logistic model has no {quoted(key)}.{nearest(key, KEYS)} "
            f"Its keys are {', '.join(KEYS)}."
        )
    known = KEYS[key]
    span = Range(key, *ends, known.label, possible=known.possible)
    if span.low < known.least or span.high > known.most:
        raise InputError(
            f"The range of {key} must lie between {plain(known.least)} and {plain(known.most)}."
        )
    if key in ("K", "start") and span.high == 0:
        raise InputError(f"{key} must be above 0.")
    return span


def _usual_capacity(history: History) -> Ends:
    if estimates := history.column("estimate").values():
        return K_PER_ESTIMATE[0] * max(estimates), K_PER_ESTIMATE[1] * max(estimates)
    catch = max((row.removed or 0) + (row.harvest or 0) for row in history.rows)
    if not catch:
        raise InputError(
            "An index alone cannot say how many fish there are. Add an estimate or the numbers "
            "removed, or give K a range."
        )
    return K_PER_CATCH[0] * catch, K_PER_CATCH[1] * catch


def _usual_start(history: History, capacity: Range) -> Ends:
    """Choose the start's prior: a tenth of the lowest estimate to 3 times the highest.

    With no estimate, it runs up to the top of `capacity`.
    """
    if estimates := history.column("estimate").values():
        return min(estimates) / 10, 3 * max(estimates)
    return capacity.high / 1000, capacity.high


# The model


class _Ageless(Census):
    @property
    def fish(self) -> str:
        return "of the sizes counted"

    @property
    def brief(self) -> str:
        return self.timing


class Logistic(PopulationModel):
    """Hansen's (2020) model: N' = N + rN(1 - N/K) - harvest - removed.

    N is the fish before that year's removal.
    """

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
        self.rows = [recorded.get(year, HistoryYear(year)) for year in history.years]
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
        """Project the fish, particles by years and one more. Anglers fish whatever `removal`."""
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
            "established and unfished then, start them at carrying capacity (--start capacity)."
        )


def _has_angling(row: HistoryYear) -> bool:
    return (row.harvest, row.harvest_rate, row.effort) != (None, None, None)


def _harvest(row: HistoryYear, fish: np.ndarray, values: Values) -> np.ndarray | float:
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
        """Compute the yearly take that holds `abundance`, which is 0 at or above K."""
        rate = np.maximum(self.values["r"] * (1 - abundance / self.values["K"]), 0)
        return Holding(abundance, Interval.of(rate), Interval.of(rate * abundance))

    @property
    def greatest_surplus(self) -> Interval:
        """The maximum sustainable yield, rK/4; taking more brings the fish down."""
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


@dataclass(frozen=True, eq=False)
class StoredLogisticFit(LogisticFit):
    """A logistic fit to the stored history of `source`, which supplies nothing else."""

    source: Scenario = field(kw_only=True)


def source_of(result: Result) -> Scenario | None:
    """Return the scenario that `result` was made from, even if only its history was used."""
    if isinstance(result, StoredLogisticFit):
        return result.source
    return result.scenario if result.scenarios else None
