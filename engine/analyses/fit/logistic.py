"""Fit Hansen's (2020) logistic model, for a river with counts but no ages."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from statistics import median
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
from .likelihood import (
    COUNT_ERROR,
    INDEX_CV,
    ModelYear,
    Paths,
    PopulationModel,
    Values,
    chance_of_enough,
    first_catch,
    scale_years,
    scaled_until,
)
from .priors import Interval, Range
from .sampler import Settings, State

# Priors


Ends = tuple[float, float]

# The default priors are lognormal: a median, and the SD of the logarithm.
USUAL_R = (0.4, 0.9)
K_PER_ESTIMATE = (2, 1.2)
K_PER_CATCH = (15, 1.5)  # times the first year's catch, where there is only an index
START_SD = 1.0
LEAST_LEFT = 0.01  # of the fish, by a removal that would take them all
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
    COUNT_ERROR.key: LogisticParameter(COUNT_ERROR.label, 0, 10),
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

    def choose(key: str, middle: float, log_sd: float) -> None:
        known = KEYS[key]
        ranges.setdefault(key, Range.around(key, middle, log_sd, known.label, known.possible))

    years = scale_years(history)
    estimates = [row.estimate for row in history.rows if row.estimate and row.year in years]
    choose("r", *USUAL_R)
    if estimates:
        choose("K", K_PER_ESTIMATE[0] * median(estimates), K_PER_ESTIMATE[1])
    elif catch := first_catch(history)[1]:
        choose("K", K_PER_CATCH[0] * catch, K_PER_CATCH[1])
    elif "K" not in ranges:
        raise InputError(
            "An index alone cannot say how many fish there are. Add an estimate or the numbers "
            "removed, or give K a range."
        )
    if not start_at_k:
        capacity = float(ranges["K"].values(np.zeros(1))[0])
        choose("start", *((estimates[0], START_SD) if estimates else (capacity, K_PER_CATCH[1])))
    if efforts and "q" not in ranges:
        busiest = max(efforts) * (ranges["retention"].high if "retention" in ranges else 1.0)
        most = float(f"{MOST_ANGLED / busiest:.2g}") if busiest else 0
        ranges["q"] = Range("q", 0, most, KEYS["q"].label, True, KEYS["q"].possible)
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
    settings = Settings(particles=4000, states=1, random_walks=1)

    def __init__(
        self, history: History, ranges: Mapping[str, tuple[float, float]], start_at_k: bool = False
    ) -> None:
        history.check_fittable()
        _check_suits(history)
        self.history = history
        self.census = replace(history.observed[0].census, before_removal=True)
        self._after = replace(self.census, before_removal=False)
        self.scaled_until = scaled_until(history)
        self.ranges = logistic_ranges(history, ranges, start_at_k)
        recorded = {row.year: row for row in history.rows}
        self.rows = [recorded.get(year, HistoryYear(year)) for year in history.years]
        self.notes = self._notes(start_at_k)

    def worded(self, census: Census) -> Census:
        return _Ageless(0, census.before_removal) if census.is_all_sizes else census

    def stepper(self, values: Values) -> Callable[[State, int, np.ndarray], ModelYear]:
        def step(state: State, t: int, picks: np.ndarray) -> ModelYear:
            fish = state[0][0] if t else values.get("start", values["K"])[None]
            removed, grown = self.rows[t].removed, self._grown(fish, t, values)
            enough = np.log(chance_of_enough(grown, removed)) if removed else None
            return ModelYear((_less(grown, removed)[None],), self._counted(fish, removed), enough)

        return step

    def paths(self, values: Values, picks: np.ndarray) -> Paths:
        fish = unremoved = values.get("start", values["K"])
        counted, no_removal, share_met = [], [], []
        for t, row in enumerate(self.rows):
            counted.append(self._counted(fish, row.removed))
            no_removal.append(unremoved)
            grown, unremoved = self._grown(fish, t, values), self._grown(unremoved, t, values)
            share_met.append(grown / row.removed if row.removed else np.ones(len(grown)))
            fish = _less(grown, row.removed)
        by_census = {census: np.array([year[census] for year in counted]) for census in counted[0]}
        return Paths(by_census, np.array(no_removal), np.array(share_met))

    def _grown(self, fish: np.ndarray, t: int, values: Values) -> np.ndarray:
        """Add year `t`'s growth to `fish`, and take the anglers' harvest."""
        growth = values["r"] * fish * (1 - fish / values["K"])
        return np.asarray(np.maximum(fish + growth - _harvest(self.rows[t], fish, values), 0))

    def _counted(self, fish: np.ndarray, removed: float | None) -> dict[Census, np.ndarray]:
        return {self.census: fish, self._after: _less(fish, removed)}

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
        fish = plain(start.low, 3 if start.log_sd else 6)
        if not start.is_fixed:
            fish = (
                f"{'about' if start.log_sd else 'anywhere from'} {fish} to {plain(start.high, 3)}"
            )
        return (
            f"It took the fish of {first} to be {fish}, whatever K is. If they were long "
            "established and unfished then, start them at carrying capacity (--start capacity)."
        )


def _less(fish: np.ndarray, removed: float | None) -> np.ndarray:
    return np.asarray(np.maximum(fish - (removed or 0), LEAST_LEFT * fish))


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
    several = (row for rows in history.by_year.values() if len(rows) > 1 for row in rows)
    lengths = list(dict.fromkeys(row.census.fish for row in (*history.observed, *several)))
    if len(lengths) > 1:
        raise InputError(
            "The logistic model has no lengths, so every count must be of the same fish. Here "
            f"some are of {lengths[0]}, and some of {lengths[1]}. Choose one, or fit by ages."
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
