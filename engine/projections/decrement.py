"""One scenario at several values of a parameter: decrements, and the rates of PMG."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from ..errors import InputError
from ..model.simulation import check_work, work
from ..parameters import AGE_VECTORS, PARAMETERS
from ..parsing import read_share, split_list
from ..progress import Progress, quiet
from ..scenario.scenario import Scenario
from ..scenario.validation import as_list
from ..text import plain, quoted

MAX_VALUES = 1001
SETUP_SHARE = 0.1  # of a decrement's progress, for making the scenario of each level

_SIZE_KEYS = ("simulation.years", "simulation.replicates")
_RATE_KEYS = ("management.min_rate", "management.max_rate", "management.rate_step")


def tidy(number: float) -> float:
    """Round away the floating-point error of `number`: 0.6, not 0.6000000000000001."""
    return float(f"{number:.12g}")


def steps(first: float, last: float, step: float) -> list[float]:
    """List values from `first` towards `last`, including it if a `step` lands there."""
    if step <= 0 or abs(last - first) / step >= MAX_VALUES:
        raise InputError(
            f"From {plain(first)} to {plain(last)} by {plain(step)} must take a step above 0 "
            f"and give at most {MAX_VALUES:,} values."
        )
    sign = 1 if last >= first else -1
    number = math.floor(abs(last - first) / step + 1e-9) + 1
    digits = 11 - math.floor(math.log10(max(abs(first), abs(last), step)))
    return [round(first + sign * step * i, digits) + 0.0 for i in range(number)]


def at_level(scenario: Scenario, key: str, value: float) -> Scenario:
    """Copy `scenario` with `key` at `value`. A schedule keeps its pattern, and peaks there."""
    return scenario.in_reaches(key, lambda reach, own: _at_level(reach, own, value))


def _at_level(scenario: Scenario, key: str, value: float) -> Scenario:
    if key not in scenario.schedules:
        return scenario.with_values({key: value})
    peak, schedule = scenario.peak(key), scenario.schedules[key]
    if not peak:
        return scenario.with_schedule(key, None).with_values({key: value})
    scaled = [year / peak * value for year in schedule.values]
    base = scenario[key] / peak * value if schedule.then == "base" else value
    return scenario.with_schedule(key, scaled, schedule.then).with_values({key: base})


def at_rate(scenario: Scenario, rate: float) -> Scenario:
    """Copy `scenario` with one exploitation `rate` for every exploited age, in every reach."""
    return scenario.in_reaches("", lambda reach, _: _at_rate(reach, rate))


def _at_rate(scenario: Scenario, rate: float) -> Scenario:
    if scenario.schedules:
        scenario = scenario.with_schedule("ages.exploitation", None)
    rates = dict.fromkeys(AGE_VECTORS["ages.exploitation"], rate)
    return scenario.with_values({**rates, "effort.method": "rates"})


def pmg_rates(scenario: Scenario) -> list[float]:
    return steps(*(scenario[key] for key in _RATE_KEYS))


def read_levels(text: str) -> list[str] | list[float]:
    """Parse a list such as '0, 0.5, 1', or a range FIRST:LAST:STEP such as '0:1:0.1'."""
    if ":" not in text:
        return split_list(text)
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"{quoted(text)} is not a range. Write FIRST:LAST:STEP, as in 0:1:0.1.")
    first, last, step = map(read_share, parts)
    return steps(first, last, abs(step))


@dataclass(frozen=True)
class Decrement:
    """Levels of one numeric parameter: percentage steps down from its value, or a list.

    In a river the key is of every reach, or is REACH:KEY. Reaches that differ in it each step down
    from their own value, and a level's value is then the percentage.
    """

    key: str
    by: float | str = 25
    down_to: float | str = 0
    values: Sequence[Any] | None = None

    @classmethod
    def of(cls, scenario: Scenario) -> Self | None:
        """Return the decrement that the settings of `scenario` ask for, or None."""
        if not scenario["decrement.enabled"]:
            return None
        return cls(
            scenario["decrement.key"], scenario["decrement.by"], scenario["decrement.down_to"]
        )

    def levels(
        self, scenario: Scenario, progress: Progress = quiet
    ) -> tuple[str, list[tuple[float, Scenario]]]:
        """Return the key as it is declared, and each value with its copy of `scenario`."""
        key, values = self.values_in(scenario)
        at, levels = self._setter(scenario, key), []
        for done, value in enumerate(values):
            progress(done / len(values))  # each copy of a large river takes a while
            levels.append((value, at(scenario, key, value)))
        return key, levels

    def check(self, scenario: Scenario) -> None:
        """Refuse a level that `scenario` cannot take. Values clash first at the ends."""
        key, values = self.values_in(scenario)
        for value in (min(values), max(values)):
            self._setter(scenario, key)(scenario, key, value)

    def values_in(self, scenario: Scenario) -> tuple[str, list[float]]:
        """Return the key as it is declared and the value of each level, without making any."""
        key = self._declared_key(scenario)
        if self._setter(scenario, key) is _at_percent:
            return key, self._percents(scenario)
        given = self._percent_steps(scenario, key) if self.values is None else self.values
        values = read_levels(given) if isinstance(given, str) else as_list(key, given)
        if not 1 <= len(values) <= MAX_VALUES:
            raise InputError(f"A decrement takes 1 to {MAX_VALUES:,} values, not {len(values):,}.")
        checked: list[Any] = [scenario.read(key, value) for value in values]
        return key, list(dict.fromkeys(checked))

    def _setter(self, scenario: Scenario, key: str) -> Callable[[Scenario, str, float], Scenario]:
        return _at_percent if self.values is None and _differ_in(scenario, key) else at_level

    def _declared_key(self, scenario: Scenario) -> str:
        reaches, typed = scenario.addressed(self.key)
        key = str(scenario.read("decrement.key", typed))
        return key if typed == self.key else f"{reaches[0].name}:{key}"

    def _percents(self, scenario: Scenario) -> list[float]:
        by = float(scenario.read("decrement.by", self.by))
        down_to = float(scenario.read("decrement.down_to", self.down_to))
        return steps(100, down_to, by)

    def _percent_steps(self, scenario: Scenario, key: str) -> list[float]:
        percents, present = self._percents(scenario), scenario.peak(key)
        if present == 0:
            raise InputError(
                f"{key} is 0, so there is nothing to step down from. "
                "Set it to the highest value to try, or list the values."
            )
        return [_percent_of(present, each, scenario.addressed(key)[1]) for each in percents]


def _percent_of(present: float, percent: float, key: str) -> float:
    value = present if percent == 100 else tidy(present * percent / 100)
    return round(value) if PARAMETERS[key].is_whole else value


def _at_percent(river: Scenario, key: str, percent: float) -> Scenario:
    def stepped(reach: Scenario, own: str) -> Scenario:
        return _at_level(reach, own, _percent_of(reach.peak(own), percent, own))

    return river.in_reaches(key, stepped)


def _differ_in(scenario: Scenario, address: str) -> bool:
    reaches, key = scenario.addressed(address)
    return len({tidy(reach.peak(key)) for reach in reaches}) > 1


def are_percents(key: str | None, first_level: Scenario) -> bool:
    """Test whether the levels of `key` are percentages of each reach's own value."""
    return key is not None and _differ_in(first_level, key)


def parameter_of(key: str | None, first_level: Scenario) -> str | None:
    """Name the decremented `key` for an export, saying so if its levels are percentages."""
    return f"{key}, % of each reach's own" if are_percents(key, first_level) else key


def levels_of(
    scenario: Scenario, decrement: Decrement | None, progress: Progress, *, at_rates: bool = False
) -> tuple[str | None, Sequence[tuple[float | None, Scenario]], Progress]:
    """Make the levels of a run: of `decrement`, else of the scenario's own, else just itself.

    Return the key, the levels, and what is left of `progress` for the run. `at_rates` says that
    each level will be run at every rate of PMG.
    """
    decrement = decrement or Decrement.of(scenario)
    if not decrement:
        return None, [(None, scenario)], progress
    _check_size(scenario, *decrement.values_in(scenario), at_rates)
    key, levels = decrement.levels(scenario, lambda done: progress(SETUP_SHARE * done))
    return key, levels, lambda done: progress(SETUP_SHARE + (1 - SETUP_SHARE) * done)


def _check_size(scenario: Scenario, address: str, values: Sequence[float], at_rates: bool) -> None:
    """Refuse a decrement that is too large from its values alone, before any level is made."""
    key = scenario.addressed(address)[1]
    rates = len(pmg_rates(scenario)) if at_rates and key not in _RATE_KEYS else 1
    total = work(scenario) * len(values)
    if key in _SIZE_KEYS:
        total = work(scenario) // scenario[key] * int(sum(values))
    check_work(len(values) * rates, total * rates)
