"""Recomputes the published figures."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from ..model.draws import Array
from ..model.simulation import simulate
from ..progress import Progress, quiet
from ..projections import measures
from ..projections.levels import at_rate
from ..projections.p0 import p0
from ..projections.pmg import time_to_goal
from ..published import BASELINE_DENSITY, SURGES, TABLE_3, TABLE_A1
from ..scenario.scenario import Scenario

REPLICATES = 1000
TABLE_TOLERANCE = 0.04

Presets = Callable[[str], Scenario]


@dataclass(frozen=True)
class Check:
    case: str
    published: float | None
    computed: float | None
    low: float = 0
    high: float = 0
    reason: str = ""  # why the figure cannot be met

    @property
    def ok(self) -> bool:
        return self.computed is not None and self.low <= self.computed <= self.high

    @property
    def difference(self) -> float | None:
        """Computed over published, less 1."""
        if self.computed is None or not self.published:
            return None
        return self.computed / self.published - 1

    def fields(self) -> dict[str, Any]:
        known = {"case": self.case, "published": self.published, "computed": self.computed}
        known["difference"] = self.difference
        if self.reason:
            return {**known, "reason": self.reason}
        return {**known, "low": self.low, "high": self.high, "ok": self.ok}


def _within(case: str, published: float, computed: float, share: float) -> Check:
    return Check(case, published, computed, published * (1 - share), published * (1 + share))


def _typical(case: str, published: float, replicates: Array) -> Check:
    """A figure from a single run is met if it falls in the middle half of our replicates."""
    mean, (lower, upper) = float(replicates.mean()), np.percentile(replicates, (25, 75)).tolist()
    return Check(case, published, mean, published - (upper - mean), published + (mean - lower))


def verify(preset: Presets, progress: Progress = quiet) -> tuple[list[Check], list[Check]]:
    """The figures that should be met, and those known not to be."""
    checks = []
    for done, check in enumerate(chain(_breton(preset), _figure_5(preset), _table_a1(preset))):
        checks.append(check)
        progress(min(done / 50, 1))
    unknown = "the guide does not give the example's settings"
    checks.append(
        Check("guide: years to goal at rate 0.35, 25% of nests", 30, None, reason=unknown)
    )
    return [c for c in checks if not c.reason], [c for c in checks if c.reason]


def _breton(preset: Presets) -> Iterator[Check]:
    def density(scenario: Scenario) -> float:
        as_published = {"simulation.replicates": REPLICATES, "simulation.round_density": True}
        return p0(scenario.with_values(as_published)).levels[0].mean_density

    baseline = preset("LYC_2010_Baseline")
    yield _within("baseline", BASELINE_DENSITY, density(baseline), TABLE_TOLERANCE)
    for row in TABLE_3:
        for value, published in ((row.low, row.at_low), (row.high, row.at_high)):
            if value == baseline[row.key]:
                continue  # the report's own reruns of the baseline
            computed = density(baseline.with_values({**row.settings, row.key: value}))
            case = f"{row.key}={value}"
            if row.key == "adjust.immigrants":
                yield Check(case, published, computed, reason="the extinction rule is unpublished")
            else:
                yield _within(case, published, computed, TABLE_TOLERANCE)
    for name, published in SURGES.items():
        yield _within(name, published, density(preset(name)), TABLE_TOLERANCE)


def _figure_5(preset: Presets) -> Iterator[Check]:
    def years(rate: float, goal: float = 4.2) -> float:
        settings = {"simulation.replicates": REPLICATES, "management.goal": goal}
        run = at_rate(preset("HM07_Figure_5").with_values(settings), rate)
        return time_to_goal(simulate([run], measures.years_to_goal)[0])["mean_years"] or 0

    # The report gives these in words, so each has the span that its words allow.
    yield Check("Figure 5, rate 0.60: just under 20 years", 20, years(0.6), 17, 20)
    yield Check("Figure 5, rate 0.80: under 10 years", 10, years(0.8), 7, 10)
    yield Check("Figure 5, rate 0.85: about 8 years", 8, years(0.85), 6.5, 9.5)
    yield Check("Figure 5, rate 0.80: 2 more to 0.4/ha", 2, years(0.8, 0.4) - years(0.8), 1.5, 2.5)


def _table_a1(preset: Presets) -> Iterator[Check]:
    def biomass(name: str, spring: float, fall: float) -> Array:
        settings = {
            "simulation.years": 21,
            "simulation.replicates": 10_000,  # one year's biomass is noisier than a mean
            "environment.winter_flow_cv.mean": 0.2,
            "environment.winter_flow_cv.sd": 0.15,
            "ages.exploited.0": True,
            "ages.catchability": 0.1,
            "effort.method": "passes",
            "effort.spring": spring,
            "effort.fall": fall,
        }
        final: Array = simulate([preset(name).with_values(settings)], measures.biomass)[0][-1]
        return final

    lacking = "it rests on one flow series that we lack"
    for label, (name, unfished, both, older, optimal) in TABLE_A1.items():
        case = f"Table A1, {label}"
        yield _typical(f"{case}, no removal", unfished, biomass(name, 0, 0))
        yield _typical(f"{case}, ages 0 and 3+", both, biomass(name, 4.5, 4.5))
        yield Check(
            f"{case}, ages 3+ only", older, float(biomass(name, 9, 0).mean()), reason=lacking
        )
        yield Check(f"{case}, optimal", optimal, None, reason=lacking)
