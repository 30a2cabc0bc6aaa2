"""Fit the age-structured model, and save the fit as a scenario."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from statistics import median
from typing import Self

import numpy as np
from scipy.special import ndtr

from ...errors import InputError
from ...field.history import History, HistoryYear
from ...model import survival
from ...model.conditions import Conditions
from ...model.draws import Array
from ...model.inputs import Inputs, Sampled
from ...model.removal import long_enough
from ...parameters import AGE_VECTORS, COVARIATES, DEFAULTS, PARAMETERS
from ...progress import Progress, quiet
from ...projections.decrement import at_level
from ...scenario.changes import full_label
from ...scenario.scenario import FAILED_FIT, FIT, Scenario
from ...text import MOST_NAMED, count, figure, join_and, quoted
from .fitting import Fit, fit_model
from .hindcast import Course, Past, starting_in
from .likelihood import TO_OPEN, PopulationModel, Values
from .priors import Range

# Priors


ERRORS = {"recruitment.error_sd": "recruitment", "immigration.error_sd": "immigration"}
START_KEYS = ("adjust.start", *AGE_VECTORS["ages.start"])
LABELS = {"recruitment.error_sd": "Recruitment SD", "recruitment.alpha": "Recruitment (alpha)"}
MOST_AT_START = 2.5  # times the first estimate
MOST_ARRIVING = 1.5  # times the fish there in a typical year
MOST_RECRUITMENT = 3  # times the scenario's own
FISH_PER_REMOVED = 3  # a guess at the scale, where there is only an index
MOST_ERROR = 1.0  # an SD on the log scale: one year in twenty is five times the median


@dataclass
class Priors:
    """The uniform priors: the scenario's ranges, or a few scaled to the data.

    The scenario may be changed to suit them, and `notes` then says how.
    """

    scenario: Scenario
    history: History
    immigration: bool = False  # fit it, even if the scenario has none
    yearly_errors: bool = False  # fit their sizes
    ranges: list[Range] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.immigration or any(self.scenario.uncertainty.get("adjust.immigrants", ())):
            self._allow_immigrants()
        for key, (low, high) in self.scenario.uncertainty.items():
            self._take_given(key, low, high)
        if all(span.key in ERRORS for span in self.ranges):
            self._choose()
        if self.immigration and not self._has("adjust.immigrants"):
            self._add_scaled("adjust.immigrants", "ages.immigrants", self._most_arriving())
        if self.yearly_errors:
            self._add_errors()
        if self.is_closed:
            self.notes.append(f"It assumed no immigration. To allow some, {TO_OPEN}.")

    @property
    def is_closed(self) -> bool:
        most = {span.key: span.high for span in self.ranges}
        by_age = (most.get(key, self.scenario.peak(key)) for key in AGE_VECTORS["ages.immigrants"])
        multiplier = most.get("adjust.immigrants", self.scenario.peak("adjust.immigrants"))
        return not (any(by_age) and multiplier)

    @property
    def fit_the_start(self) -> bool:
        return any(span.key in START_KEYS for span in self.ranges)

    def _has(self, key: str) -> bool:
        return any(span.key == key for span in self.ranges)

    def _allow_immigrants(self) -> None:
        """Give the scenario some immigrants, so that a fitted multiplier has an effect."""
        if not any(self._peaks("ages.immigrants")):
            usual = [DEFAULTS[key] for key in AGE_VECTORS["ages.immigrants"]]
            steady = self.scenario.with_schedule("ages.immigrants", None)
            self.scenario = steady.with_values({"ages.immigrants": usual})
            self.notes.append("The scenario has no immigrants, so the baseline's ages stand in.")
        if not self.scenario.peak("adjust.immigrants"):
            steady = self.scenario.with_schedule("adjust.immigrants", None)
            self.scenario = steady.with_values({"adjust.immigrants": 1})

    def _add_errors(self) -> None:
        for key, process in ERRORS.items():
            if not (self._has(key) or (process == "immigration" and self.is_closed)):
                self._take_given(key, 0, MOST_ERROR, chosen=True)

    def _take_given(self, key: str, low: float, high: float, chosen: bool = False) -> None:
        if key in ERRORS and not self.scenario[switch := f"{ERRORS[key]}.use_error"]:
            self.scenario = self.scenario.with_values({switch: True})
            self.notes.append(f"Yearly variation in {ERRORS[key]} was switched on, to be fitted.")
        by_recorded_passes = "catchability" in key and self.history.column("passes")
        if (reason := self.scenario.unused(key)) and not by_recorded_passes:
            self.notes.append(f"{key} was not fitted, because {reason}.")
        else:
            self.ranges.append(_range(key, low, high, chosen))

    def _choose(self) -> None:
        is_open = not self.is_closed
        if is_open:
            self._add_scaled("adjust.immigrants", "ages.immigrants", self._most_arriving())
        self._add("recruitment.alpha", MOST_RECRUITMENT * self.scenario.peak("recruitment.alpha"))
        if not (is_open or self.scenario.unused("recruitment.beta")):
            self._add("recruitment.beta", self._most_beta())
        self._add_scaled("adjust.start", "ages.start", self._most_at_start())
        what = "immigration, recruitment" if is_open else "recruitment"
        self.notes.insert(0, f"It chose to fit {what} and the start, over ranges of its own.")

    def _add(self, key: str, most: float) -> None:
        declared = PARAMETERS[key]
        if high := min(float(f"{most:.2g}"), declared.high):
            self.ranges.append(_range(key, declared.low, high, chosen=True))

    def _add_scaled(self, key: str, vector: str, most: float) -> None:
        """Add a prior up to `most` for multiplier `key`, rescaling `vector` if too small."""
        if most > PARAMETERS[key].high:
            scale = most / MOST_AT_START
            scaled = [peak * scale for peak in self._peaks(vector)]
            steady = self.scenario.with_schedule(vector, None)
            self.scenario, most = steady.with_values({vector: scaled}), MOST_AT_START
            self.notes.append(f"{vector} was multiplied by {figure(scale)} to reach the counts.")
        self._add(key, most)

    def _most_arriving(self) -> float:
        return MOST_ARRIVING * median(self._multiples("ages.immigrants"))

    def _most_at_start(self) -> float:
        if not any(self.scenario["ages.start"][1:]):
            usual = [DEFAULTS[key] for key in AGE_VECTORS["ages.start"]]
            self.scenario = self.scenario.with_values({"ages.start": usual})
            self.notes.append("The scenario starts with no fish, so the baseline's ages stand in.")
        multiples = self._multiples("ages.start")
        opens_with_an_estimate = self.history.rows[0].estimate is not None
        return MOST_AT_START * (multiples[0] if opens_with_an_estimate else max(multiples))

    def _most_beta(self) -> float:
        """Bound beta, allowing stronger density dependence if counts are below the start."""
        beta = self.scenario.peak("recruitment.beta")
        if not any(self.scenario["ages.start"][1:]):
            return MOST_RECRUITMENT * beta
        fewer = self.scenario["adjust.start"] / max(self._multiples("ages.start"))
        return float(MOST_RECRUITMENT * beta * max(fewer, 1))

    def _multiples(self, vector: str) -> list[float]:
        """Express each estimate, before that year's removal, as a multiple of `vector`."""
        rows = [row for row in self.history.rows if row.estimate]
        if rows:
            return [_before_removal(row) / self._fish(vector, row.min_length) for row in rows]
        length = self.history.observed[0].min_length
        removed = median(self.history.column("removed").values() or [0])
        own = self._fish("ages.start", length) * (self.scenario["adjust.start"] or 1)
        return [max(own, FISH_PER_REMOVED * removed) / self._fish(vector, length)]

    def _fish(self, vector: str, min_length: float) -> float:
        """Count the reach's fish in `vector` of `min_length` or more, and at least 2% of all."""
        shares = long_enough(Inputs([self.scenario], range(1), {}), min_length).ravel()
        if not shares.any():
            raise InputError(f"The scenario has no fish as long as {figure(min_length)} mm.")
        by_age = np.array(self._peaks(vector))
        per_ha = max(by_age[1:] @ shares[1:], 0.02 * by_age.sum())
        return float(per_ha * self.scenario.reach.factor("reach")) or 1.0

    def _peaks(self, vector: str) -> list[float]:
        return [self.scenario.peak(key) for key in AGE_VECTORS[vector]]


def _before_removal(row: HistoryYear) -> float:
    taken = row.removed if row.timing == "after" else 0
    return (row.estimate or 0) + (taken or 0)


def _range(key: str, low: float, high: float, chosen: bool) -> Range:
    declared = PARAMETERS[key]
    label = LABELS.get(key, declared.label)
    return Range(key, low, high, label, chosen, (declared.low, declared.high))


# First-winter survival


FIRST_WINTER = "winter.age0"
QUANTILES = 4096
_FIRST_WINTER_KEYS = ("cohorts.", "environment.", "poor.", "disturbance.", "winter.age0.")


class _RecordingInputs(Inputs):
    """Inputs that record which random processes are drawn on."""

    def __init__(self, scenario: Scenario, replicates: int = 1) -> None:
        super().__init__([scenario], range(replicates), {})
        self.processes: set[str] = set()

    def uniform(self, process: str) -> Array:
        self.processes.add(process)
        return super().uniform(process)


def processes_used(scenario: Scenario) -> set[str]:
    inputs = _RecordingInputs(scenario)
    Conditions(inputs)
    return inputs.processes


@dataclass(frozen=True, eq=False)
class FirstWinter:
    """First-winter survival as one latent variable a year, in place of the five behind it.

    Where the cohorts' weather acts on nothing else, and nothing behind it is fitted, only the
    survival matters. Drawing that from its own distribution is the same model, and far faster.
    """

    scenario: Scenario  # in which that survival is a plain value, which `values` supplies
    quantiles: Array  # by year, lowest first
    nests_lost: Array  # the cohorts' losses, which a plain survival would leave out

    @classmethod
    def of(cls, scenario: Scenario, fitted: Iterable[str]) -> Self | None:
        """Tabulate the survival's quantiles, or return None if weather must be drawn in full."""
        if scenario["winter.age0.mode"] != "cohorts":
            return None
        if any(key.startswith(_FIRST_WINTER_KEYS) for key in fitted):
            return None
        inputs = _RecordingInputs(scenario, QUANTILES)
        drawn = survival.stage_survival(inputs, FIRST_WINTER)[:, 0]
        plain = scenario.with_values({"winter.age0.mode": "constant"})
        if inputs.processes & processes_used(plain):
            return None
        return cls(plain, np.sort(drawn), 1 - survival.nests_spared(inputs))

    @property
    def unknown_years(self) -> list[int]:
        """The years whose survival the weather record does not settle."""
        return [t for t, row in enumerate(self.quantiles) if row[0] < row[-1]]

    def values(self, uniform: Array) -> dict[str, Array]:
        places = (uniform[:, 0] * QUANTILES).astype(int)
        drawn = np.take_along_axis(self.quantiles, places, axis=1)
        return {"winter.age0.mean": drawn[:, None], "disturbance.all": self.nests_lost}


# Process error as latent variables


UNIFORM_MARGIN = 2.0**-53  # a uniform draw lies strictly between 0 and 1


class Unknowns:
    """The processes that a scenario uses, in the years that its record does not settle."""

    def __init__(self, scenario: Scenario, fitted: Iterable[str]) -> None:
        self.first_winter = FirstWinter.of(scenario, fitted)
        self.scenario = self.first_winter.scenario if self.first_winter else scenario
        self.years = _unsettled_years(self.scenario)  # by process
        if self.first_winter:
            self.years[FIRST_WINTER] = self.first_winter.unknown_years

    @property
    def count(self) -> int:
        return sum(map(len, self.years.values()))


class DrawnInputs(Inputs):
    """A replicate for each particle, whose standard normals stand in for the random draws."""

    def __init__(self, unknowns: Unknowns, sampled: Sampled, normals: Array) -> None:
        super().__init__([unknowns.scenario], range(len(normals)), sampled)
        self._normals = {}
        taken = 0
        for process, years in unknowns.years.items():
            self._normals[process] = np.zeros((self.years, 1, len(normals) if years else 1))
            if years:
                self._normals[process][years, 0] = normals[:, taken : taken + len(years)].T
            taken += len(years)
        self._given: Mapping[str, Array] = {}
        if unknowns.first_winter:
            self._given = unknowns.first_winter.values(self.uniform(FIRST_WINTER))

    def __getitem__(self, key: str) -> Array:
        return self._given[key] if key in self._given else super().__getitem__(key)

    def normal(self, process: str) -> Array:
        return self._normals[process]

    def uniform(self, process: str) -> Array:
        if process not in self._draws:
            self._draws[process] = np.clip(
                ndtr(self._normals[process]), UNIFORM_MARGIN, 1 - UNIFORM_MARGIN
            )
        return self._draws[process]


def _unsettled_years(scenario: Scenario) -> dict[str, list[int]]:
    used = processes_used(scenario)
    years = {process: set(range(scenario["simulation.years"])) for process in used}
    seasons: dict[str, set[int]] = {"summer": set(), "winter": set()}
    for name, about in COVARIATES.items():
        if (process := f"environment.{name}") in years:
            first = scenario["simulation.start_year"] + about.record_offset
            years[process] -= {year - first for year in scenario.record.get(name, ())}
            if scenario[f"{process}.use_threshold"]:
                seasons[about.season] |= years[process]
    if scenario["poor.scales_migration"] or scenario["poor.scales_breeding"]:
        del seasons["summer"]  # its draw counts whatever the weather was
    years |= {f"poor.{season}": unsettled for season, unsettled in seasons.items()}
    return {process: sorted(years[process]) for process in sorted(used)}


# The model


PARTICLES = 1600


class AgeStructured(PopulationModel):
    """The scenario itself as the model to fit, run through the annual cycle."""

    name = "ages"

    def __init__(
        self,
        scenario: Scenario,
        history: History,
        immigration: bool = False,
        yearly_errors: bool = False,
    ) -> None:
        history.check_fittable()
        priors = Priors(scenario.with_draws({}), history, immigration, yearly_errors)
        start, first = scenario["simulation.start_year"], history.years[0]
        self.past = Past(
            priors.scenario, history, first if priors.fit_the_start else min(start, first)
        )
        self.history = history
        self.ranges = priors.ranges
        self.is_closed = priors.is_closed
        self.census = self.past.census
        self.scenarios = [history.stored_in(scenario)]
        self.unknowns = Unknowns(self.past.scenario, [span.key for span in self.ranges])
        self.draws = self.unknowns.count
        self.notes = [*priors.notes, *self.past.notes]
        if first < start and not priors.fit_the_start:
            self.notes.insert(0, f"The starting fish of {start} stand in for those of {first}.")

    @property
    def years(self) -> range:
        return self.past.years

    def counted(self, values: Values, draws: np.ndarray) -> np.ndarray:
        course = self.course(values, draws)
        had_the_fish = (course.share_met == 1).all(axis=0)
        return np.where(had_the_fish, self.past.observed(course), np.nan).T

    def fish(self, values: Values, draws: np.ndarray, removal: bool = True) -> np.ndarray:
        return self.course(values, draws, removal).counts[self.census].T

    def course(self, values: Values, draws: np.ndarray, removal: bool = True) -> Course:
        sampled = {span.key: values[span.key] for span in self.ranges}
        inputs = DrawnInputs(self.unknowns, sampled, draws)
        return self.past.course(inputs, removal)


def fit_ages(
    scenario: Scenario,
    history: History | None = None,
    *,
    immigration: bool = False,
    yearly_errors: bool = False,
    seed: int | None = None,
    particles: int = PARTICLES,
    progress: Progress = quiet,
) -> Fit:
    """Fit `scenario` to `history`. The history and `seed` default to the scenario's own."""
    history = History.of(scenario) if history is None else history
    model = AgeStructured(scenario, history, immigration, yearly_errors)
    seed = scenario["simulation.seed"] if seed is None else seed
    return fit_model(model, seed=seed, particles=particles, progress=progress)


# Saving a fit as a scenario


KEPT_DRAWS = 500
GOLDEN_FRACTION = (5**0.5 - 1) / 2
FITTED = "Fitted to "


def fitted_scenario(fit: Fit) -> Scenario:
    """Turn `fit` into a scenario that starts in its last year and carries posterior draws."""
    model = fit.model
    if not isinstance(model, AgeStructured):
        raise InputError("Only a fit by ages can be saved as a scenario.")
    last_fish = model.course(fit.values, fit.draws).last_fish
    kept = _low_discrepancy_order(last_fish.sum(axis=0))
    draws = dict(zip(AGE_VECTORS["ages.start"], last_fish[:, kept], strict=True))

    scenario = starting_in(model.past.source, model.years[0])
    for span in model.ranges:
        scenario = scenario.with_uncertainty(span.key, None)
        if span.key in START_KEYS:
            continue
        values = fit.values[span.key][kept]
        middle = float(np.median(values))
        scenario = at_level(scenario, span.key, middle)
        if not span.is_fixed and middle and scenario[span.key]:
            # With a schedule, what was fitted is its peak, and the draws are of the plain value.
            draws[span.key] = values * (scenario[span.key] / middle)
    scenario = starting_in(scenario, model.years[-1]).with_values({"adjust.start": 1})
    scenario = scenario.with_draws({key: values.tolist() for key, values in draws.items()})
    scenario = scenario.with_warnings(FAILED_FIT, _failures(fit)).with_warnings(FIT, _warnings(fit))
    return model.history.added_to(scenario).described(notes=_notes(fit, scenario))


def _low_discrepancy_order(totals: np.ndarray) -> np.ndarray:
    """Order particles so that the first few span `totals`, for runs of few replicates."""
    kept = min(KEPT_DRAWS, len(totals))
    steps = (0.5 + GOLDEN_FRACTION * np.arange(kept)) % 1
    places = np.argsort(np.argsort(steps))
    ranks = (2 * places + 1) * len(totals) // (2 * kept)
    return np.asarray(np.argsort(totals)[ranks])


def _failures(fit: Fit) -> Iterator[str]:
    """Yield the warnings that make every projection from `fit` unsound."""
    if not fit.converged:
        yield "The fit did not converge. Narrow its ranges and fit again before you decide."
    if not fit.following.follows:
        yield "The fit does not follow the counts. Check them, or widen its ranges, and fit again."


def _warnings(fit: Fit) -> Iterator[str]:
    """Yield the lesser warnings of `fit`."""
    if fit.failed_forecast:
        yield "The fit failed to forecast the last counts. Check the plan against each new count."
    if fit.model.is_closed:
        yield "The fit assumed no immigration, which is too hopeful if bass move in. If so, fit it."
    if fit.index_only:
        yield "The fit had only an index, so its numbers may be far out. Add an abundance estimate."
    if cut_short := [_label(each.key) for each in fit.parameters if each.cut_short]:
        which = join_and(cut_short, MOST_NAMED)
        yield f"The fit pressed against the range of {which}. Widen it and fit again."


def _label(key: str) -> str:
    return quoted(full_label(key)) if key in PARAMETERS else key.replace("_", " ")


def _notes(fit: Fit, scenario: Scenario) -> str:
    """Write the summary of `fit` above the notes, replacing an earlier fit's."""
    observed = fit.model.history.observed
    summary = (
        f"{FITTED}{count(len(observed), 'year')} of counts, {observed[0].year} to "
        f"{observed[-1].year}, with seed {fit.seed}: "
        f"{', '.join(parameter.key for parameter in fit.parameters) or 'the yearly draws'}. "
        f"It starts from the fish of {fit.last_year}. Any notes below are from before the fit."
    )
    earlier = [line for line in scenario.notes.split("\n") if not line.startswith(FITTED)]
    return "\n".join([summary, *earlier])
