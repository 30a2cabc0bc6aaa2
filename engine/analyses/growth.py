"""Growth at low density, and where the population settles under each exploitation rate."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.conditions import Conditions
from ..model.counting import Counter
from ..model.cycle import annual_cycle
from ..model.draws import Array
from ..model.simulation import over_whole_area, simulate
from ..parameters import AGES
from ..progress import Progress, portion, quiet
from ..projections import measures
from ..projections.decrement import at_rate, steps
from ..results import Result, Table
from ..scenario.effort import RULES
from ..scenario.scenario import Scenario
from .leslie import closed, fixed, lasting
from .source_sink import (
    RIVER_REPLICATES,
    ReachGrowth,
    Renewal,
    birthplaces,
    count_rule_efforts,
    has_migrants,
    long_running,
    reach_growths,
    renewal,
    settled_years,
    with_steady_efforts,
)

COLLAPSED = 0.01  # of the density with no removal
RATES = steps(0, 1, 0.02)
SWEEP_REPLICATES = 150  # over all the reaches of a river, at each of RATES


@dataclass(frozen=True, eq=False)
class Growth(Result):
    """Growth at low density with and without removal, and the long-run densities."""

    scenario: Scenario
    fished: Renewal
    unfished: Renewal
    settled: float  # fish/ha that count, under the scenario's own removal and migration
    long_run: Array  # fish/ha that count, at each of RATES
    long_run_closed: Array  # the same with no migration
    all_fish_closed: Array  # the same, whatever the census
    reaches: tuple[ReachGrowth, ...] = ()  # of a river
    rule_efforts: Mapping[str, float] = field(default_factory=dict)  # see count_rule_efforts

    @property
    def matrix(self) -> Array:
        return self.fished.leslie.matrix

    @property
    def growth_rate(self) -> float:
        return self.fished.leslie.growth_rate

    @property
    def stable_ages(self) -> Array:
        return self.fished.leslie.stable_ages

    @property
    def elasticities(self) -> Array | None:
        return self.fished.leslie.elasticities

    @property
    def removal_makes_sink(self) -> bool:
        return self.unfished.source and not self.fished.source

    @property
    def kept_by_immigrants(self) -> bool:
        arrive = any(has_migrants(reach, "immigrants") for reach in lasting(self.scenario).reaches)
        return arrive and self.settled > 0 and not self.fished.source

    @property
    def collapse_rate(self) -> float | None:
        """The lowest rate at which the reach, with no migration, keeps under 1% of its fish."""
        # Recruitment with no density dependence has no unfished density, so the start stands in.
        unfished = self.all_fish_closed[0]
        if unfished > measures.UNREALISTIC:
            unfished = _starting_density(self.scenario)
        collapsed = np.flatnonzero(self.all_fish_closed <= COLLAPSED * unfished)
        return RATES[collapsed[0]] if len(collapsed) else None

    def _by_age(self) -> dict[str, list[Any]]:
        shares = self.elasticities
        unknown = [None] * 10
        return {
            "age": list(AGES[1:]),
            "fecundity": self.matrix[0].tolist(),
            "survival": self.matrix[1:].sum(axis=0).tolist(),
            "stable_share": self.stable_ages.tolist(),
            "fecundity_elasticity": unknown if shares is None else shares[0].tolist(),
            "survival_elasticity": unknown if shares is None else shares[1:].sum(axis=0).tolist(),
        }

    def long_run_rows(self, unit: str) -> list[dict[str, Any]]:
        """List the long-run density in `unit` at each rate; None where it is unbounded."""
        factor = self.scenario.reach.factor(unit)

        return [
            {
                "rate": rate,
                "density": _unless_unbounded(density, factor),
                "density_closed": _unless_unbounded(alone, factor),
            }
            for rate, density, alone in zip(RATES, self.long_run, self.long_run_closed, strict=True)
        ]

    def _recovery_fields(self, factor: float) -> dict[str, Any] | None:
        found = self.fished.recovery
        if found is None:
            return None
        return {
            "counted": str(found.census),
            "possible": found.possible,
            "dies_below": _unless_unbounded(found.dies_below, factor),
            "lasts_above": _unless_unbounded(found.lasts_above, factor),
        }

    def reach_rows(self, unit: str) -> list[dict[str, Any]]:
        return [
            reach.fields(_unless_unbounded(reach.settled, reach.scenario.reach.factor(unit)))
            for reach in self.reaches
        ]

    def _river_fields(self, unit: str) -> dict[str, Any]:
        pairs = zip(self.reach_rows(unit), self.reaches, strict=True)
        reaches = [{**row, "born_in": dict(reach.born_in) or None} for row, reach in pairs]
        return {"reaches": reaches} if reaches else {}

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        by_age, factor = self._by_age(), self.scenario.reach.factor(unit)
        return {
            "lambda": self.growth_rate,
            "source": self.fished.source,
            "stochastic_lambda": self.fished.leslie.stochastic_rate,
            "lambda_without_removal": self.unfished.leslie.growth_rate,
            "removal_makes_sink": self.removal_makes_sink,
            "kept_by_immigrants": self.kept_by_immigrants,
            "settled_density": _unless_unbounded(self.settled, factor),
            "recovery": self._recovery_fields(factor),
            "ages": by_age["age"],
            "stable_ages": by_age["stable_share"],
            "elasticities": {
                name: by_age[f"{name}_elasticity"] for name in ("fecundity", "survival")
            },
            "matrix": self.matrix.tolist(),
            "cycle_matrices": [matrix.tolist() for matrix in self.fished.leslie.matrices],
            "collapse_rate": self.collapse_rate,
            "long_run": self.long_run_rows(unit),
            "share_of_draws_growing": self.fished.leslie.share_growing,
            **self._river_fields(unit),
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        by_age = self._by_age()
        rows = [(*row, self.growth_rate) for row in zip(*by_age.values(), strict=True)]
        return Table((*by_age, "lambda"), rows)

    def more_tables(self, unit: str) -> dict[str, Table]:
        tables = {"long_run": Table.of(self.long_run_rows(unit))}
        if self.reaches:
            born = [(each.name, *pair) for each in self.reaches for pair in each.born_in.items()]
            tables["reaches"] = Table.of(self.reach_rows(unit))
            tables["born"] = Table(("reach", "born_in", "share"), born)
        return tables


def _starting_density(scenario: Scenario) -> float:
    starts = [sum(reach["ages.start"][1:]) * reach["adjust.start"] for reach in scenario.reaches]
    return float(over_whole_area(scenario, np.array(starts)))


def _unless_unbounded(density: float | None, factor: float) -> float | None:
    if density is None or density > measures.UNREALISTIC:
        return None
    return float(density * factor)


def _last_years(conditions: Conditions, years: int) -> Array:
    """Average the fish that count, and all the fish, over the last `years`."""
    counter = Counter(conditions)
    counts = [
        (counter.density(year, t), year.census)
        for t, year in enumerate(annual_cycle(conditions))
        if t >= conditions.years - years
    ]
    means: Array = np.mean(counts, axis=0)
    return means


def _settle(runs: list[Scenario], progress: Progress) -> Array:
    """Simulate the long-run density of `runs`: a row for the fish that count, and one for all."""
    observer = partial(_last_years, years=settled_years(runs[0]))
    densities: Array = np.mean(simulate(runs, observer, progress), axis=2).T
    return densities


def _long_run(scenario: Scenario, progress: Progress) -> Array:
    multipliers = (
        "adjust.spring_exploitation",
        "adjust.fall_exploitation",
        "adjust.catchability",
        *RULES,
    )
    unadjusted = fixed(scenario, dict.fromkeys(multipliers, 1))
    return _settle([at_rate(unadjusted, rate) for rate in RATES], progress)


def _check_removal(scenario: Scenario) -> None:
    for reach in scenario.reaches:
        if reach["effort.method"] == "fish":
            where = "" if reach is scenario else f"{reach.name}:"
            raise InputError(
                "Growth needs removal to be a share of the fish, since a fixed number would take "
                f"nearly all of a sparse population. Set {where}effort.method to rates or passes."
            )


def _reaches(
    settling: Scenario, steady: Scenario, fished: Renewal, progress: Progress
) -> tuple[ReachGrowth, ...]:
    if not settling.members:
        return ()
    born = birthplaces(settling, settled_years(settling), portion(progress, 0, 2))
    return reach_growths(
        long_running(steady, RIVER_REPLICATES), fished.leslie, born, portion(progress, 1, 2)
    )


def growth(scenario: Scenario, *, progress: Progress = quiet) -> Growth:
    """Compute lambda for `scenario`, and its long-run density at each exploitation rate."""
    _check_removal(scenario)
    settling, sweep = (
        long_running(scenario, RIVER_REPLICATES),
        long_running(scenario, SWEEP_REPLICATES),
    )
    progress(0)
    efforts = count_rule_efforts(scenario)
    steady = with_steady_efforts(scenario, efforts)
    fished = renewal(steady, portion(progress, 0, 5))
    unfished = renewal(scenario.with_values({"ages.exploited": False}), portion(progress, 1, 5))
    reaches = _reaches(settling, steady, fished, portion(progress, 2, 5))
    settled = float(_settle([settling], quiet)[0, 0])
    long_run_closed, all_closed = _long_run(closed(sweep), portion(progress, 3, 5))
    long_run = long_run_closed
    if any(
        has_migrants(reach, who) for reach in sweep.reaches for who in ("immigrants", "emigrants")
    ):
        long_run, _ = _long_run(sweep, portion(progress, 4, 5))
    return Growth(
        scenario, fished, unfished, settled, long_run, long_run_closed, all_closed, reaches, efforts
    )
