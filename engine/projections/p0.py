"""P0, project to zero: every year of every replicate, at the scenario's own rates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..progress import Progress, portion, quiet
from ..results import Projection, Table
from ..scenario.scenario import Scenario
from .decrement import Decrement, are_percents, levels_of, parameter_of
from .level import Level, listed, project
from .measures import DETAILS

_DENSITIES = ("density_ha", "density_rmi", "density")


@dataclass(frozen=True, eq=False)
class P0Result(Projection):
    scenario: Scenario
    key: str | None
    levels: tuple[Level, ...]

    @property
    def _parameter(self) -> str | None:
        return parameter_of(self.key, self.levels[0].scenario)

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        levels = [_level_summary(level, level.value, unit) for level in self.levels]
        summary = {"decrement": self.key, "levels": levels}
        if not self.scenario.members:
            return summary
        reaches = [
            {"name": reach.name, "levels": self._levels_of_reach(place, unit)}
            for place, reach in enumerate(self.scenario.reaches)
        ]
        in_percent = are_percents(self.key, self.levels[0].scenario)
        return {**summary, "values_are_percents": in_percent, "reaches": reaches}

    def _levels_of_reach(self, place: int, unit: str) -> list[dict[str, Any]]:
        return [_level_summary(level.reaches[place], level.value, unit) for level in self.levels]

    def more_tables(self, unit: str) -> dict[str, Table]:
        """Tabulate a river's reaches by year, and the fish that move between them."""
        by_reach, moved = [], []
        for level in self.levels:
            start = {"parameter": self._parameter, "value": level.value}
            by_reach += [start | row for row in level.reach_rows(unit)]
            moved += [start | row for row in level.link_rows()]
        tables = {"by_reach": by_reach, "moved": moved}
        return {name: Table.of(rows) for name, rows in tables.items() if rows}

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        others = ("p10", "median", "p90", "lambda", "share_reached", "extinct_share")
        rows = []
        for index, level in enumerate(self.levels):
            to_density, to_detail = level.factors(unit)
            means = level.mean_details(portion(progress or quiet, index, len(self.levels)))
            details = listed(np.array(list(means.values())).T * to_detail)
            for t, year in enumerate(level.years(unit)):
                densities = listed(level.mean[t] * to_density)
                start = self._parameter, level.value, year["year"]
                spread = (year[name] for name in others)
                rows.append([*start, *densities, *spread, *details[t], year["share_at_goal"]])
        columns = ("parameter", "value", "year", *_DENSITIES, *others, *DETAILS, "share_at_goal")
        return Table(columns, rows)

    @property
    def replicate_rows(self) -> int:
        return sum(level.census.size for level in self.levels)

    def replicate_table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        columns = ("parameter", "value", "replicate", "year", *_DENSITIES, "lambda", "extinct")
        return Table((*columns, *DETAILS), self._replicate_rows(unit, progress or quiet))

    def _replicate_rows(self, unit: str, progress: Progress) -> Iterator[list[Any]]:
        parameter = self._parameter
        for index, level in enumerate(self.levels):
            for row in level.replicate_rows(unit, portion(progress, index, len(self.levels))):
                yield [parameter, level.value, *row]


def _level_summary(level: Level, value: float | None, unit: str) -> dict[str, Any]:
    return {
        "value": value,
        "mean_density": level.mean_density * level.scenario.reach.factor(unit),
        "extinct_share": float(level.extinct_by_year[-1]),
        "share_reached": float(level.reached_by_year[-1]),
        "share_held": level.held_share,
        "share_fell_short": level.short_share,
        "mean_prey_fish_kg": float(level.prey_kg.mean()) * level.scenario.reach.factor(unit),
        "years": level.years(unit),
    }


def p0(
    scenario: Scenario, decrement: Decrement | None = None, *, progress: Progress = quiet
) -> P0Result:
    """Project all years, once for each level of the decrement if there is one."""
    return _project(scenario, *levels_of(scenario, decrement, progress))


def single_p0(scenario: Scenario, progress: Progress = quiet) -> P0Result:
    """Project the scenario as it stands, whatever its Decrement tab says."""
    return _project(scenario, None, [(None, scenario)], progress)


def _project(
    scenario: Scenario,
    key: str | None,
    levels: Sequence[tuple[float | None, Scenario]],
    progress: Progress,
) -> P0Result:
    projected = project([level for _, level in levels], progress)
    pairs = zip(levels, projected, strict=True)
    return P0Result(
        scenario, key, tuple(replace(level, value=value) for (value, _), level in pairs)
    )
