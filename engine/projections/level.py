"""One projection of a reach or a river, and what is read off it."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..model.draws import Array
from ..model.inputs import Sampled
from ..model.removal import MOST_TAKEN
from ..model.simulation import Observer, Run, chunks, over_whole_area, simulate_with_moves
from ..progress import Progress, quiet
from ..scenario.census import Census
from ..scenario.scenario import Scenario
from ..text import count, percent
from . import measures
from .goal import Goal, Met, first_year
from .measures import DETAILS, PER_AREA, TOTALS

_NOT_PER_AREA = [index for index, name in enumerate(DETAILS) if name not in PER_AREA]


@dataclass(frozen=True, eq=False)
class Level:
    """One scenario's census by year and replicate, in fish/ha. A year with no count is NaN.

    A river's is of all its fish over all its area, and has a Level of each reach. It is at its goal
    when every reach is, has died out when no reach has fish, and falls short where any reach does.

    The other measures would take forty times the memory, so they are recomputed when asked for.
    """

    value: float | None
    scenario: Scenario
    census: Array
    extinction_year: Array  # by replicate, counting the start as 1; infinity if there is none
    ends_empty: Array  # 1 for a replicate with no fish in the last year
    removed: Array  # by replicate: fish of every age and size, over all the years
    removed_at_first: Array  # the same in the first year alone
    short_years: Array  # by replicate: those with too few fish for the number to be taken
    prey_kg: Array  # by replicate: of fish eaten, per hectare in an average year
    _means: dict[str, Array] = field(default_factory=dict, repr=False)
    _: KW_ONLY
    river: Scenario  # what was run: `scenario` itself, or the river that it is a reach of
    place: int = 0  # of its first reach in that river
    members: "tuple[Level, ...]" = ()  # of the scenario's members
    moved: Array = field(default_factory=lambda: np.empty((0, 0)))  # (link, year): mean fish

    def __post_init__(self) -> None:
        measures.refuse_explosion(self.census, self.scenario)

    @property
    def reaches(self) -> "Sequence[Level]":
        """A river's members, or else itself alone."""
        return self.members or (self,)

    @cached_property
    def density(self) -> Array:
        by_reach = [measures.reported(reach.census, reach.scenario) for reach in self.reaches]
        return over_whole_area(self.scenario, by_reach)

    @cached_property
    def mean(self) -> Array:
        mean: Array = self.density.mean(axis=1)
        return mean

    @property
    def mean_by_year(self) -> dict[int, float]:
        """The mean by calendar year, in the years that have a count."""
        counted = self.counted_years
        years = self.scenario.calendar_years[counted]
        return dict(zip(years, self.mean[counted].tolist(), strict=True))

    @cached_property
    def band(self) -> Array:
        """The 10th, 50th and 90th percentiles, by year."""
        band: Array = np.percentile(self.density, (10, 50, 90), axis=1)
        return band

    @property
    def counted_years(self) -> slice:
        return slice(Census.of(self.scenario).uncounted_years(self.scenario), None)

    @property
    def mean_density(self) -> float:
        return float(self.mean[self.counted_years].mean())

    @property
    def mean_removed(self) -> float:
        return float(self.removed.mean())

    @property
    def short_share(self) -> float:
        """Share of replicates in which, in some year, a number of fish could not be taken."""
        return float((self.short_years > 0).mean())

    @property
    def shortfall(self) -> str:
        """A note that removal by a number of fish fell short, or ''."""
        if not self.short_share:
            return ""
        years = round(self.short_years[self.short_years > 0].mean())
        return (
            f"Removal falls short of its number in {percent(self.short_share)} of runs, "
            f"for {count(years, 'year')} on average, even taking {percent(MOST_TAKEN)} of the "
            "fish, which no crew could: ask for fewer."
        )

    @property
    def replicate_means(self) -> Array:
        """Each replicate's density, averaged over the years."""
        means: Array = self.density[self.counted_years].mean(axis=0)
        return means

    @property
    def _extinct(self) -> Met:
        """Whether each replicate has died out by each year, even if immigrants came after."""
        return np.arange(1, len(self.census) + 1)[:, None] >= self.extinction_year

    @cached_property
    def extinct_by_year(self) -> Array:
        share: Array = self._extinct.mean(axis=1)
        return share

    @property
    def _gone(self) -> Met:
        """Whether each replicate ends with no fish.

        Removal can empty a reach every spring while a count made before it still finds many.
        """
        gone: Met = (self.ends_empty > 0) & (self.census[-1] == 0)
        return gone

    @property
    def died_out_share(self) -> float:
        """Share of replicates that end with no fish."""
        return float(self._gone.mean())

    @property
    def restocked_share(self) -> float:
        """Share of replicates that were emptied, yet have fish again in the last year."""
        return float((np.isfinite(self.extinction_year) & ~self._gone).mean())

    @cached_property
    def goal(self) -> Goal:
        return Goal.at_the_end(self.scenario)

    @cached_property
    def at_goal(self) -> Met:
        """By year and replicate."""
        return Goal.met_in_every_reach(self.scenario, [reach.census for reach in self.reaches])

    @cached_property
    def reached_by_year(self) -> Array:
        """Share of replicates that have touched the goal."""
        share: Array = np.logical_or.accumulate(self.at_goal).mean(axis=1)
        return share

    @property
    def year_reached(self) -> int | None:
        """The calendar year by which half of the replicates have reached the goal, if they do."""
        by_half = self.reached_by_year >= 0.5
        return self.scenario.calendar_years[int(by_half.argmax())] if by_half.any() else None

    @property
    def final_density(self) -> float:
        """The mean density in the years through which the goal must be held."""
        return float(self.mean[-self.goal.hold :].mean())

    @cached_property
    def at_goal_by_year(self) -> Array:
        share: Array = self.at_goal.mean(axis=1)
        return share

    @property
    def held_share(self) -> float:
        """Share of replicates that hold the goal through the last years."""
        return float(self.goal.held_in(self.at_goal).mean())

    @property
    def held_by_reach(self) -> list[float]:
        """The share of replicates in which each reach holds its own goal through those years."""
        return [float(self.goal.held_in(reach.at_goal).mean()) for reach in self.reaches]

    def mean_by(self, census: Census, replicates: int | None = None) -> Array:
        """Return the mean by year under another `census`, such as that of a field estimate."""
        if census == Census.of(self.scenario):
            return self.mean
        observer = partial(measures.census, which=census)
        few = min(replicates or self.census.shape[1], self.census.shape[1])
        by_reach = _joined(self._observed(observer, few, quiet))
        mean: Array = over_whole_area(self.scenario, by_reach).mean(axis=1)
        return mean

    @property
    def growth(self) -> list[float | None]:
        """Lambda of the mean census; None in the last year, and where there are no fish."""
        growth: list[float | None] = _growth(self.census.mean(axis=1)).tolist()
        return growth

    def mean_details(self, progress: Progress = quiet) -> dict[str, Array]:
        """Return each of DETAILS by year, averaged across replicates."""
        if not self._means:
            total = np.zeros((len(DETAILS), len(self.census)))
            for _, details in self._details(self.census.shape[1], progress):
                total += details.sum(axis=2)
            self._means.update(zip(DETAILS, total / self.census.shape[1], strict=True))
        return self._means

    def first_details(self, replicates: int) -> dict[str, Array]:
        """Return each of DETAILS by year and replicate, for the first `replicates`."""
        table = _joined(self._details(min(replicates, self.census.shape[1]), quiet))
        return dict(zip(DETAILS, table, strict=True))

    def _details(self, replicates: int, progress: Progress) -> Iterator[tuple[range, Array]]:
        """Yield DETAILS by chunk. What does not add up is NaN unless the reaches agree on it."""
        stocks = {reach["recruitment.stock"] for reach in self.scenario.reaches}
        for span, by_reach in self._observed(measures.details, replicates, progress):
            details = over_whole_area(self.scenario, by_reach)
            for column in _NOT_PER_AREA if len(by_reach) > 1 else ():
                first, each = by_reach[0, column], by_reach[:, column]
                details[column] = np.where((each == first).all(axis=0), first, np.nan)
            if len(stocks) > 1:
                details[DETAILS.index("stock")] = np.nan
            yield span, details

    def _observed(
        self, observer: Observer, replicates: int, progress: Progress
    ) -> Iterator[tuple[range, Array]]:
        """Run the first `replicates` again, yielding by chunk what is seen of its own reaches."""
        river = self.river
        if replicates != river["simulation.replicates"]:
            river = river.with_values({"simulation.replicates": replicates})
        for chunk in chunks(river, progress):
            (run,) = chunk.run(observer)
            yield chunk.replicates, run.seen[self.place : self.place + len(self.reaches)]

    def reach_rows(self, unit: str) -> list[dict[str, Any]]:
        """List each year of each member, in `unit`."""
        return [
            {"reach": reach.scenario.name, **year}
            for reach in self.members
            for year in reach.years(unit)
        ]

    def link_rows(self) -> list[dict[str, Any]]:
        """List the fish that take each link in each year."""
        return [
            {"from": link.source, "to": link.target, "year": year, "fish": fish}
            for link, by_year in zip(self.scenario.links, self.moved.tolist(), strict=True)
            for year, fish in zip(self.scenario.calendar_years, by_year, strict=True)
        ]

    def years(self, unit: str) -> list[dict[str, Any]]:
        factor = self.scenario.reach.factor(unit)
        p10, median, p90 = listed(self.band * factor)
        columns = {
            "year": self.scenario.calendar_years,
            "mean": listed(self.mean * factor),
            "p10": p10,
            "median": median,
            "p90": p90,
            "lambda": self.growth,
            "share_reached": self.reached_by_year.tolist(),
            "extinct_share": self.extinct_by_year.tolist(),
            "share_at_goal": self.at_goal_by_year.tolist(),
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def replicate_rows(self, unit: str, progress: Progress) -> Iterator[list[Any]]:
        """Yield a row for each year of each replicate, in `unit`."""
        to_density, to_detail = self.factors(unit)
        extinct = self._extinct
        for span, details in self._details(self.census.shape[1], quiet):
            for replicate, by_year in zip(span, details.T, strict=True):
                progress(replicate / self.census.shape[1])
                for year, densities, growth, gone, rest in zip(
                    self.scenario.calendar_years,
                    listed(np.outer(self.density[:, replicate], to_density)),
                    _growth(self.census[:, replicate]).tolist(),
                    extinct[:, replicate].tolist(),
                    listed(by_year * to_detail),
                    strict=True,
                ):
                    yield [replicate + 1, year, *densities, growth, gone, *rest]

    def factors(self, unit: str) -> tuple[Array, Array]:
        """Return the multipliers from fish/ha to the three density columns, and to DETAILS."""
        factor = self.scenario.reach.factor
        by_detail = [factor(unit) if name in PER_AREA else 1 for name in DETAILS]
        return np.array([1, factor("rmi"), factor(unit)]), np.array(by_detail)


def project(
    scenarios: Sequence[Scenario], progress: Progress = quiet, sampled: Sampled | None = None
) -> tuple[Level, ...]:
    """Project each of `scenarios`, with the values in `sampled` taken replicate by replicate."""
    has_several = any(len(each.reaches) > 1 for each in scenarios)
    observer = partial(measures.census_and_totals, empty_years=has_several)
    runs = simulate_with_moves(scenarios, observer, progress, sampled, _whole_then_reaches)
    return tuple(map(_level, scenarios, runs))


def _whole_then_reaches(river: Scenario, seen: Array) -> Array:
    """Stack the census and totals of `river` on those of its reaches. One reach is the whole."""
    years = river.values["simulation.years"]
    by_reach = seen[:, : years + len(TOTALS)]
    if len(by_reach) == 1:
        return by_reach
    empty = seen[:, -years:].min(axis=0) > 0
    whole = over_whole_area(river, by_reach)
    row = {name: years + index for index, name in enumerate(TOTALS)}
    whole[row["extinction_year"]] = first_year(empty)
    whole[row["ends_empty"]] = empty[-1]
    whole[row["short_years"]] = by_reach[:, row["short_years"]].max(axis=0)
    return np.concatenate([whole[None], by_reach])


def _level(river: Scenario, run: Run) -> Level:
    years = river.values["simulation.years"]
    whole, by_reach = run.seen[0], run.seen[-len(river.reaches) :]
    members = tuple(
        Level(None, reach, rows[:years], *rows[years:], river=river, place=place)
        for place, (reach, rows) in enumerate(zip(river.members, by_reach, strict=False))
    )
    return Level(
        None, river, whole[:years], *whole[years:], river=river, members=members, moved=run.moved
    )


def _joined(parts: Iterator[tuple[range, Array]]) -> Array:
    return np.concatenate([seen for _, seen in parts], axis=-1)


def listed(array: Array) -> Any:
    """Convert `array` to nested lists, with None for NaN, which is a year with no count."""
    missing = np.isnan(array)
    return (np.where(missing, None, array) if missing.any() else array).tolist()  # type: ignore[call-overload]


def _growth(census: Array) -> Any:
    """Divide each year's `census` into the next year's, with None where that is undefined."""
    growth = np.full(census.shape, None)
    alive = census[:-1] > 1e-200
    growth[:-1][alive] = census[1:][alive] / census[:-1][alive]
    return growth
