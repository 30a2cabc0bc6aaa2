"""Starting densities, exploitation and the length-weight curve, from a catch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError
from ...parameters import AGES
from ...results import Table
from ...scenario.history import COLUMNS
from ...scenario.scenario import Scenario
from ...text import figure, plain
from .fish import Fish, age_edges, listed, tally
from .marks import Total
from .selectivity import UNCORRECTED, Sample, Selectivity
from .weights import WeightCurve, weight_curve


@dataclass
class CatchAges:
    scenario: Scenario
    estimate: Total | None
    counts: list[float]
    removed: list[float] | None
    present: list[float] | None  # fish in the reach, before removal
    curve: WeightCurve | None
    selectivity: Selectivity = UNCORRECTED
    min_length: float = 0  # mm; the least that the estimate covers
    year: int | None = None
    trusts_weights: bool = False  # even a doubtful curve is applied
    no_estimate: str = ""  # why the file's passes give none
    columns: dict[str, str] = field(default_factory=dict)  # the file's headings, by role
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, int] = field(default_factory=dict)  # rows, by reason

    @property
    def abundance(self) -> float | None:
        return self.estimate.fish if self.estimate else None

    @property
    def wants_after_removal(self) -> bool:
        """Whether removals are known, and the scenario's first census comes after them."""
        return (
            bool(self.removed and self.estimate)
            and self.scenario["management.removal_timing"] == "before_spawning"
        )

    @property
    def cautions(self) -> list[str]:
        """What to know before trusting the numbers."""
        found = (
            [self.selectivity.sentence, *self.estimate.cautions, *self._gaps()]
            if self.estimate
            else []
        )
        if self.no_estimate:
            found.append(f"The passes are not used. {self.no_estimate}")
        if self.curve and self.curve.doubt:
            fate = "used as asked" if self.trusts_weights else "not applied unasked (--use-weights)"
            found.append(f"The length-weight curve is doubtful: {self.curve.doubt}. It is {fate}.")
        return found

    def _gaps(self) -> Iterator[str]:
        if self.min_length > age_edges(self.scenario)[0]:
            yield (
                f"Fish under {plain(self.min_length)} mm are in the reach but not in these "
                "densities, so a projection from them starts too low."
            )

    def rate(self, age: int) -> float | None:
        if not (self.present and self.present[age] and self.removed):
            return None
        return min(self.removed[age] / self.present[age], 1)

    def density(self, age: int, after_removal: bool = False) -> float | None:
        if self.present is None:
            return None
        left = 1 - (self.rate(age) or 0) if after_removal else 1
        return self.present[age] * left / self.scenario.reach.factor("reach")

    def rows(self, unit: str) -> list[dict[str, Any]]:
        def in_unit(density: float | None) -> float | None:
            return density and density * self.scenario.reach.factor(unit)

        return [
            {
                "age": age,
                "count": self.counts[age],
                "density": in_unit(self.density(age)),
                "exploitation": self.rate(age),
                "density_after_removal": in_unit(self.density(age, True)) if self.removed else None,
            }
            for age in AGES
        ]

    def table(self, unit: str = "ha") -> Table:
        return Table.of(self.rows(unit))

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        return {
            "abundance": self.abundance,
            "abundance_low": self.estimate and self.estimate.low,
            "abundance_high": self.estimate and self.estimate.high,
            "selectivity": self.selectivity.name,
            "min_length": self.min_length,
            "year": self.year,
            "ages": self.rows(unit),
            "weight_a": self.curve and self.curve.a,
            "weight_b": self.curve and self.curve.b,
            "weights_applied": bool(self.weight_values()),
            "columns": self.columns,
            "left_out": [{"reason": why, "rows": rows} for why, rows in self.left_out.items()],
            "notes": [*self.cautions, *self.notes],
        }

    def _check_known(self, after_removal: bool) -> None:
        if self.estimate is None:
            need = "Densities need an abundance, or marked, caught and recaptured."
            raise InputError(f"{need} {self.no_estimate}".strip())
        if after_removal and not self.removed:
            raise InputError("Densities after removal need the fish removed.")

    def weight_values(self) -> dict[str, object]:
        if not self.curve or (self.curve.doubt and not self.trusts_weights):
            return {}
        return {"size.weight_a": self.curve.a, "size.weight_b": self.curve.b}

    def _rate_values(self) -> dict[str, object]:
        values: dict[str, object] = {}
        for age in AGES:
            if (rate := self.rate(age)) is not None:
                values[f"ages.exploitation.{age}"] = rate
                values[f"adjust.{'spring' if age else 'fall'}_exploitation"] = 1
                if rate:
                    values[f"ages.exploited.{age}"] = True
        return values

    def apply(self, after_removal: bool = False) -> Scenario:
        """The scenario with whatever the catch gives. What was measured is not adjusted."""
        values = self.weight_values()
        if self.estimate or not values:
            self._check_known(after_removal)
            start = [self.density(age, after_removal) or 0 for age in AGES]
            values |= {"ages.start": start, "adjust.start": 1}
        return self.scenario.with_values(values | self._rate_values())

    def as_estimate(self, year: int | None, after_removal: bool = False) -> Scenario:
        """The scenario with this catch's density of ages 1 and up as one year's field estimate."""
        return self._with_estimate(self.scenario, year, after_removal)

    def _with_estimate(self, scenario: Scenario, year: int | None, after_removal: bool) -> Scenario:
        if year is None:
            raise InputError("A field estimate needs its year (--year).")
        self._check_known(after_removal)
        fish = sum((self.present or [])[1:])
        left = fish - sum(self.removed[1:]) if after_removal and self.removed else fish
        total = max(left, 0) / scenario.reach.factor("reach")
        entries = {
            "min_length": self.min_length if self.min_length > age_edges(scenario)[0] else 0,
            "timing": "after" if after_removal else "before",
            "cv": self._cv(fish, left),
        }
        history = {column: dict(by_year) for column, by_year in scenario.history.items()}
        for column, entry in entries.items():
            history.setdefault(column, {}).pop(year, None)
            if entry is not None:
                history[column][year] = entry
        return scenario.with_estimates({**scenario.estimates, year: total}).with_history(history)

    def _cv(self, fish: float, left: float) -> float | None:
        """The fish removed are known exactly, so the whole error falls on those that are left."""
        if not (self.estimate and self.estimate.cv and left > 0):
            return None
        column = COLUMNS["cv"]
        return min(max(self.estimate.cv * fish / left, column.low), column.high)


def _cautions(found: CatchAges) -> Iterator[str]:
    counts = found.counts
    if counts[0] > 0.9 * sum(counts):
        yield "Nearly every fish is age 0. Check the unit of the lengths."
    if not found.abundance:
        return
    if found.abundance < sum(counts):
        yield "The abundance is below the number of fish in the catch."
    if empty := listed(age for age in AGES[1:] if not counts[age]):
        rates = ", and keep their exploitation rates" if found.removed else ""
        yield f"Ages with no fish in the catch ({empty}) start at 0{rates}."
    if found.removed:
        yield from _rate_cautions(found)


def _rate_cautions(found: CatchAges) -> Iterator[str]:
    counts = found.counts
    if few := listed(age for age in AGES if 0 < counts[age] < 10):
        yield f"These ages' rates rest on fewer than 10 fish: {few}."
    if counts[0]:
        yield "The model applies the rate of age 0 in the fall."
    if found.scenario["effort.method"] == "fish":
        yield "While removal is a number of fish, spring rates only share it among the ages."
    elif found.scenario["effort.method"] != "rates":
        yield "The rates will have no effect while removal is set by effort."
    elif any(key.startswith("ages.exploitation") for key in found.scenario.schedules):
        yield "Where a rate has a schedule, that schedule still applies."


def _check_removals(taken: Sequence[float], present: Sequence[float]) -> None:
    for age in AGES:
        if taken[age] > present[age] * (1 + 1e-9):
            raise InputError(
                f"{figure(taken[age])} fish of age {age} were removed, but the abundance leaves "
                f"only {figure(present[age])} of that age in the reach. Check the abundance."
            )


def catch_ages(
    scenario: Scenario,
    catch: Sequence[Fish],
    abundance: Total | float | None,
    removed: float | None = None,
    selectivity: Selectivity = UNCORRECTED,
    min_length: float = 0,
) -> CatchAges:
    """Ages by the scenario's lengths. `removed`, a total, is shared out as the catch is."""
    estimate = Total(abundance) if isinstance(abundance, float | int) else abundance
    notes: list[str] = []
    counts, taken = tally(scenario, catch, notes)
    if removed is not None:
        if removed < 0:
            raise InputError(f"The fish removed cannot be {plain(removed)}.")
        taken = [removed * number / sum(counts) for number in counts]
    known = removed is not None or any(fish.removed is not None for fish in catch)
    present = None
    if estimate:
        present = selectivity.in_reach(Sample(scenario, catch, counts, estimate.fish))
        _check_removals(taken, present)
    found = CatchAges(
        scenario,
        estimate,
        counts,
        taken if known else None,
        present,
        weight_curve(scenario, catch, notes),
        selectivity,
        min_length,
        notes=notes,
    )
    notes += _cautions(found)
    return found
