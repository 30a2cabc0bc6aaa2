"""Add a season to a reach: its count and removals, a refit, and the advice before and after."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..field.abundance import (
    CLASS_EDGES,
    Counts,
    Place,
    PlaceTotal,
    Survey,
    SurveySample,
    SurveyStratum,
)
from ..field.estimators import Estimate
from ..field.history import History, HistoryChange, HistoryYear
from ..model.conditions import Conditions
from ..model.cycle import annual_cycle
from ..model.draws import Array
from ..model.inputs import Inputs
from ..parameters import AGES
from ..progress import Progress
from ..results import Result, Table
from ..scenario.history import COLUMNS
from ..scenario.posterior import Band, FittedYear
from ..scenario.river import River
from ..scenario.scenario import Scenario
from ..text import plain
from .advice import Advice
from .fit.age_structured import LinkFlows, fit_ages
from .fit.fitting import Fit
from .fit.hindcast import starting_in
from .fit.likelihood import IMMIGRANTS
from .fit.saving import KEPT_DRAWS, fitted_scenario, with_forecasts_of

SMALLEST = CLASS_EDGES[0]  # mm; shorter fish are mostly the young of the year
FEW_DEATHS = 0.1  # of a catch; a pass that kept fewer was for marking
FEW_YEARS = 4  # of counts; a fit to fewer rests mostly on its priors


# One season, from a survey's counts


@dataclass(frozen=True)
class Season:
    """One year's survey of one reach, as rows of a history."""

    year: int
    survey: Survey  # of the fish that count
    estimate: Estimate | None  # None if the passes give none with an upper limit
    rows: Sequence[HistoryYear]  # with the smaller class, if the file has one
    passes: int  # that removed fish
    unmeasured: float | None  # the share of the catch with no length; None if there are no lengths

    @property
    def min_length(self) -> float:
        return self.survey.totals[0].min_length

    @property
    def why_no_count(self) -> str:
        """Why there is no estimate, or ''."""
        if self.estimate:
            return ""
        return self.survey.totals[0].reason or "The passes set no upper limit on the fish."

    @property
    def removed(self) -> int:
        """The fish removed, of those that the estimate covers."""
        return int(sum(row.removed or 0 for row in self.rows if row.min_length >= self.min_length))


def places_in(counts: Counts) -> list[Place]:
    """List the years and reaches that `counts` covers."""
    places = [each.place for each in counts.samples] + [each.place for each in counts.seasons]
    return list(dict.fromkeys(places))


def season_at(counts: Counts, place: Place, year: int, least: float) -> Season:
    """Estimate the fish of `least` mm and over at `place`, and total its removals, as of `year`."""
    samples = [each for each in counts.samples if each.place == place]
    classes = [each for each in samples if each.lengths]
    own = Counts(classes or samples, [each for each in counts.seasons if each.place == place])
    found = _survey(own, least, Place(year, place.reach))
    (total,) = found.totals
    estimate = total.estimate if total.estimate and total.estimate.cv is not None else None
    for sample in () if estimate else found.samples:
        if mistake := sample.fault or sample.passes.mistake():
            raise InputError(f"The passes of {year} cannot be used. {mistake}")
    lengths = [(fish.length, fish.fish) for each in own.seasons for fish in each.captures]
    is_empty = not any(any(each.passes.caught) for each in found.samples)
    unmeasured = 0.0 if classes or is_empty else None
    if any(length for length, _ in lengths):
        unmeasured = sum(n for length, n in lengths if not length) / sum(n for _, n in lengths)
    passes = _removal_passes(own, found)
    rows = [*_smaller_rows(own, total, year), *_counted_rows(total, year)]
    rows = [replace(row, passes=passes) for row in rows]
    return Season(year, found, estimate, rows, passes, unmeasured)


def _survey(counts: Counts, least: float, place: Place) -> Survey:
    """Survey the fish of `least` mm and over in `counts`, which may give no estimate."""
    samples = [one for one in counts.samples if not one.lengths or one.lengths.shortest >= least]
    samples += [one for each in counts.seasons for one in each.samples(CLASS_EDGES, least)]
    if not samples:
        raise InputError(f"No length class starts at {plain(least)} mm or over.")
    return Survey([sample._replace(place=place) for sample in samples], least)


def _counted_rows(total: PlaceTotal, year: int) -> list[HistoryYear]:
    """Make a row of each class in `total`. The longest, which comes first, has no upper limit."""
    longest, *others = (_row(part, year) for part in total.parts)
    least = longest.min_length if total.parts[0].lengths else total.min_length
    return [*reversed(others), replace(longest, min_length=least, max_length=None)]


def _smaller_rows(counts: Counts, total: PlaceTotal, year: int) -> list[HistoryYear]:
    """Make a row of each class that is shorter than those in `total`."""
    by_fish = (each.samples([total.min_length], SMALLEST) for each in counts.seasons)
    samples = [*counts.samples, *(sample for each in by_fish for sample in each)]
    shorter = [
        each
        for each in samples
        if each.lengths and SMALLEST <= each.lengths.shortest < total.min_length
    ]
    return [_row(stratum, year) for stratum in Survey(shorter).strata]


def _row(stratum: SurveyStratum, year: int) -> HistoryYear:
    """Make a row of the fish removed in `stratum`, with its estimate if that has an error."""
    least, under = stratum.lengths or (0, None)
    most = under - 1 if under and under % 5 == 0 else under
    removed = sum(stratum.abundance.passes.removals)
    row = HistoryYear(year, removed=removed, min_length=least, max_length=most)
    best = stratum.abundance.best
    if best is None or best.cv is None:
        return row
    cv = round(min(max(best.cv, 1e-4), COLUMNS["cv"].high), 4)  # 0 would mean not known
    return replace(row, estimate=best.estimate, cv=cv)


def _removal_passes(counts: Counts, counted: Survey) -> int:
    """Count the passes of `counts`, less any that marked: of all fish, or of those `counted`."""
    samples = [*counts.samples, *(one for each in counts.seasons for one in each.samples([], 0))]
    marking = _marking_passes(samples) | _marking_passes(counted.samples)
    if marking - {0} and not any(any(each.passes.removals) for each in samples):
        return 0  # a survey that let its fish go, whatever a pass with no catch was for
    return max(len(sample.passes) for sample in samples) - len(marking)


def _marking_passes(samples: Sequence[SurveySample]) -> set[int]:
    """Find the passes that let nearly all of their catch in `samples` go, numbered from 0."""
    caught, removed = Counter[int](), Counter[int]()
    for passes in (sample.passes for sample in samples):
        caught.update(dict(enumerate(passes.caught)))
        removed.update(dict(enumerate(passes.removals)))
    return {number for number, fish in caught.items() if removed[number] < FEW_DEATHS * fish}


# The refit


def link_flows(whole: Scenario, place: int) -> LinkFlows | None:
    """Find what the links of `whole` do to the reach at `place` in a year, if it has any.

    Its neighbours are taken as they now stand. A link's screen is a plan, so the past has none.
    """
    if not whole.links:
        return None
    staying, fish_in = np.ones(len(AGES)), np.zeros(len(AGES))
    for link in whole.links:
        moving = (np.array(AGES) >= link.from_age) * link.unscreened_shares(1)[0]
        if whole.place_of(link.source) == place:
            staying -= moving
        if whole.place_of(link.target) == place:
            fish_in += moving * _next_spring(whole.reaches[whole.place_of(link.source)])
    return LinkFlows(staying.clip(0), fish_in / whole.reaches[place].reach.hectares)


def _next_spring(reach: Scenario) -> Array:
    """Count by age the fish in all of `reach` that come through its first winter, on average."""
    year = next(annual_cycle(Conditions(Inputs([reach], range(KEPT_DRAWS), {}))))
    return np.asarray(year.overwintered.mean(axis=(1, 2)) * reach.reach.hectares)


def refitted(reach: Scenario, links: LinkFlows | None, progress: Progress) -> tuple[Fit, Scenario]:
    """Fit `reach` to its history, with its `links`. Return the fit, and the reach with its plan."""
    history = History(tuple(_weighable(History.of(reach))), fewest_years=1)
    if not history.observed:
        raise InputError(
            "The season gives no count, and no earlier year has one with an error, so there is "
            "nothing to fit. Add the past years first (--history)."
        )
    was_closed = reach.draws and IMMIGRANTS not in reach.draws and not reach.peak(IMMIGRANTS)
    immigration = "none" if was_closed and IMMIGRANTS not in reach.uncertainty else "weighed"
    prior = reach
    if not reach.uncertainty:  # as a refit does, so that a first guess of the fish leaves no mark
        prior = reach.with_values({"ages.start": Scenario()["ages.start"]})
    fit = fit_ages(prior, history, immigration=immigration, links=links, progress=progress)
    fit = replace(fit, future_removal="scenario")
    saved = with_forecasts_of(reach, fitted_scenario(fit))
    return fit, saved.with_estimates(reach.estimates).with_history(reach.history)


def _has_no_error(row: HistoryYear) -> bool:
    return row.estimate is not None and row.cv is None


def _weighable(history: History) -> Iterator[HistoryYear]:
    """Yield the rows of `history` less any estimate with no error, such as a new reach's count."""
    for row in history.rows:
        if not _has_no_error(row):
            yield row
        elif any(each is not None for each in (row.index, row.removed, row.passes, row.harvest)):
            yield replace(row, estimate=None)


def with_refitted(whole: Scenario, place: int, reach: Scenario) -> Scenario:
    """Put `reach` at `place` in `whole`. A river's other reaches keep their calendar years."""
    if not isinstance(whole, River):
        return reach
    start = reach["simulation.start_year"]
    reaches = [starting_in(each, start) for each in whole.reaches]
    reaches[place] = reach
    return whole.with_reaches(reaches)


@dataclass(frozen=True, eq=False)
class Update(Result):
    """A scenario with a season added and refitted, and what that changed."""

    scenario: Scenario  # the reach, or its whole river
    before: Scenario
    place: int  # of the reach, in both
    season: Season
    change: HistoryChange
    fit: Fit
    other_years: Sequence[int]  # that the file has, and the history lacks
    advice: Advice | None  # None if the scenario cannot be advised on
    earlier_advice: Advice | None
    no_advice: str = ""  # why there is none

    @property
    def reach(self) -> Scenario:
        return self.scenario.reaches[self.place]

    @property
    def years_counted(self) -> int:
        return len({row.year for row in self.fit.model.history.observed})

    @property
    def years_left_out(self) -> list[int]:
        """The years whose estimate has no error, and so could not be weighed in the fit."""
        return sorted({row.year for row in History.of(self.reach).rows if _has_no_error(row)})

    def forecast(self, unit: str) -> FittedYear | None:
        """Give the season's year as the reach stores it, per `unit`, if its count was forecast."""
        stored = self.reach.fitted_years(unit)[self.season.year]
        return stored if stored.forecast else None

    def _forecast_fish(self) -> dict[str, float]:
        stored = self.forecast("reach")
        return stored.forecast._asdict() if stored and stored.forecast else {}

    def _figures(self) -> dict[str, Any]:
        season = self.season
        return {
            "year": season.year,
            "min_length": season.min_length,
            "estimate": season.estimate and season.estimate.estimate,
            "low": season.estimate and season.estimate.low,
            "high": season.estimate and season.estimate.high,
            "removed": season.removed,
            "passes": season.passes,
        }

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        columns = ("min_length", "max_length", "estimate", "cv", "removed")
        return {
            **self._figures(),
            "classes": [{name: getattr(row, name) for name in columns} for row in self.season.rows],
            "forecast": self._forecast_fish() or None,
            "history_change": list(self.change.lines),
            "advice": self.advice and self.advice.summary(unit),
            "earlier_advice": self.earlier_advice and self.earlier_advice.summary(unit),
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        tested = {f"forecast_{name}": self._forecast_fish().get(name) for name in Band._fields}
        return Table.of([{**self._figures(), **tested}])
