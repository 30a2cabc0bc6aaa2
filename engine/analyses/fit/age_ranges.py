"""What the age-structured fit estimates: the scenario's ranges, or a few scaled to the data."""

from dataclasses import dataclass, field
from statistics import median

import numpy as np

from ...errors import InputError
from ...field.history import History, Year
from ...model.inputs import Inputs
from ...model.removal import long_enough
from ...parameters import AGE_VECTORS, DEFAULTS, PARAMETERS
from ...scenario.scenario import Scenario
from ...text import figure
from .model import TO_OPEN
from .ranges import Range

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
    """The scenario may be changed to suit them, and `notes` then says how."""

    scenario: Scenario
    history: History
    immigration: bool = False  # fit it, even if the scenario has none
    yearly_errors: bool = False  # fit their sizes
    ranges: list[Range] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.immigration or any(self.scenario.uncertainty.get("adjust.immigrants", ())):
            self._open()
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

    def _open(self) -> None:
        """A multiplier needs some immigrants to multiply."""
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
        by_recorded_passes = key.startswith("ages.catchability") and self.history.column("passes")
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
        """A multiplier of fish by age, which are rescaled if it could not reach the data."""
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
        """Fewer fish than the scenario starts with call for stronger crowding."""
        beta = self.scenario.peak("recruitment.beta")
        if not any(self.scenario["ages.start"][1:]):
            return MOST_RECRUITMENT * beta
        fewer = self.scenario["adjust.start"] / max(self._multiples("ages.start"))
        return float(MOST_RECRUITMENT * beta * max(fewer, 1))

    def _multiples(self, vector: str) -> list[float]:
        """How many times these fish by age each estimate is, before that year's removal."""
        rows = [row for row in self.history.rows if row.estimate]
        if rows:
            return [_before_removal(row) / self._fish(vector, row.min_length) for row in rows]
        length = self.history.observed[0].min_length
        removed = median(self.history.column("removed").values() or [0])
        own = self._fish("ages.start", length) * (self.scenario["adjust.start"] or 1)
        return [max(own, FISH_PER_REMOVED * removed) / self._fish(vector, length)]

    def _fish(self, vector: str, min_length: float) -> float:
        """In the reach. Where few are long enough yet, a share of them stands for their growth."""
        shares = long_enough(Inputs([self.scenario], range(1), {}), min_length).ravel()
        if not shares.any():
            raise InputError(f"The scenario has no fish as long as {figure(min_length)} mm.")
        by_age = np.array(self._peaks(vector))
        per_ha = max(by_age[1:] @ shares[1:], 0.02 * by_age.sum())
        return float(per_ha * self.scenario.reach.factor("reach")) or 1.0

    def _peaks(self, vector: str) -> list[float]:
        return [self.scenario.peak(key) for key in AGE_VECTORS[vector]]


def _before_removal(row: Year) -> float:
    taken = row.removed if row.timing == "after" else 0
    return (row.estimate or 0) + (taken or 0)


def _range(key: str, low: float, high: float, chosen: bool) -> Range:
    declared = PARAMETERS[key]
    label = LABELS.get(key, declared.label)
    return Range(key, low, high, label, chosen, (declared.low, declared.high))
