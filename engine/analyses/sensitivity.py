"""How far mean density moves when each parameter moves on its own."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..model.simulation import check_work, work
from ..parameters import PARAMETERS
from ..parameters.declaration import SHARE
from ..progress import Progress, portion, quiet
from ..projections.decrement import at_level, steps, tidy
from ..projections.level import project
from ..published import TABLE_3
from ..results import Result, Table
from ..scenario.changes import changes, full_label
from ..scenario.river import one_reach
from ..scenario.scenario import Scenario
from ..text import plain, quoted
from .uncertainty import no_ranges

RANGES = ("percent", "report", "uncertainty")

Levels = dict[float, Scenario]


@dataclass(frozen=True)
class Effect:
    key: str
    densities: dict[float, float]  # mean fish/ha at each value, lowest value first

    @property
    def ends(self) -> tuple[float, float]:
        return self.densities[min(self.densities)], self.densities[max(self.densities)]

    @property
    def swing(self) -> float:
        return abs(self.ends[1] - self.ends[0])


@dataclass(frozen=True, eq=False)
class Sensitivity(Result):
    scenario: Scenario
    ranges: str
    percent: float
    mean_density: float
    effects: tuple[Effect, ...]  # largest first

    @property
    def on_baseline(self) -> bool:
        """Whether the model is the report's own, whatever the seed or the length of the run."""
        differ = (change.key for change in changes(Scenario(), self.scenario))
        return all(key in PARAMETERS and not PARAMETERS[key].shapes_population for key in differ)

    def rows(self, unit: str) -> list[dict[str, Any]]:
        factor = self.scenario.reach.factor(unit)
        return [
            {
                "key": effect.key,
                "label": full_label(effect.key),
                "low": min(effect.densities),
                "high": max(effect.densities),
                "density_low": effect.ends[0] * factor,
                "density_high": effect.ends[1] * factor,
                "difference": effect.swing * factor,
            }
            for effect in self.effects
        ]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        factor, rows = self.scenario.reach.factor(unit), self.rows(unit)
        for row, effect in zip(rows, self.effects, strict=True):
            row["levels"] = [
                {"value": value, "mean_density": density * factor}
                for value, density in effect.densities.items()
            ]
        return {
            "ranges": self.ranges,
            "mean_density": self.mean_density * factor,
            "parameters": rows,
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of(self.rows(unit))


def _percent_levels(scenario: Scenario, percent: float) -> Iterator[tuple[str, Levels]]:
    for key, declared in PARAMETERS.items():
        if not declared.is_model_number or scenario.unused(key):
            continue
        present = scenario.peak(key)
        size = abs(present)
        if size == 0 and declared.unit == SHARE:
            size = 1  # a percentage of 0 is 0, so the share moves by percentage points
        move = size * percent / 100
        levels = {}
        for value in (max(present - move, declared.low), min(present + move, declared.high)):
            try:
                levels[tidy(value)] = at_level(scenario, key, tidy(value))
            except InputError:
                levels[present] = scenario  # that far would put the lengths out of order
        if len(levels) > 1:
            yield key, levels


def table_3_levels(scenario: Scenario) -> Iterator[tuple[str, Levels]]:
    for row in TABLE_3:
        start = scenario.with_values(row.settings)
        values = steps(row.low, row.high, row.step)
        yield row.key, {float(value): at_level(start, row.key, value) for value in values}


def _sweeps(scenario: Scenario, ranges: str, percent: float) -> dict[str, Levels]:
    if ranges == "report":
        return dict(table_3_levels(scenario))
    if ranges == "percent":
        if not 0 < percent <= 100:
            raise InputError(
                f"The percentage must be above 0 and at most 100, not {plain(percent)}."
            )
        return dict(_percent_levels(scenario, percent))
    if ranges != "uncertainty":
        raise InputError(f"The ranges are one of {', '.join(RANGES)}, not {quoted(ranges)}.")
    if not scenario.uncertainty:
        raise no_ranges([scenario])
    return {
        key: {value: at_level(scenario, key, value) for value in span}
        for key, span in scenario.uncertainty.items()
    }


def _mean_densities(levels: list[Scenario], progress: Progress) -> list[float]:
    return [level.mean_density for level in project(levels, progress)]


def sensitivity(
    scenario: Scenario, ranges: str = "percent", percent: float = 20, *, progress: Progress = quiet
) -> Sensitivity:
    """Vary each parameter of `scenario` alone, and rank the effects on mean density.

    `ranges` is "percent" (up and down by `percent`), "report" (Table 3) or "uncertainty".
    """
    one_reach(scenario, "Sensitivity")
    if ranges == "report":  # its table averages rounded densities
        scenario = scenario.with_values({"simulation.round_density": True})
    sweeps = _sweeps(scenario, ranges, percent)
    runs = 1 + sum(map(len, sweeps.values()))
    check_work(runs, runs * work(scenario))
    parts = len(sweeps) + 1
    (base,) = _mean_densities([scenario], portion(progress, 0, parts))
    effects = []
    # One parameter at a time, so that its levels share all that it leaves unchanged.
    for part, (key, levels) in enumerate(sweeps.items(), 1):
        # A fitted value moves with its draws, or losing its posterior would pass for an effect.
        with_posterior = [level.with_draws_scaled_from(scenario) for level in levels.values()]
        densities = _mean_densities(with_posterior, portion(progress, part, parts))
        effect = Effect(key, dict(zip(levels, densities, strict=True)))
        if ranges != "percent" or effect.swing > base * 1e-12:
            effects.append(effect)
    effects.sort(key=lambda effect: -effect.swing)
    return Sensitivity(scenario, ranges, percent, base, tuple(effects))
