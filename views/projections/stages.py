"""Views inside a projection: recruits, ages, removal and the four diagnostic plots."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...engine.model.draws import Array
from ...engine.projections.level import Level, listed
from ...engine.projections.p0 import P0Result
from ...engine.scenario.census import Census
from ...engine.scenario.effort import AFTER_CENSUS
from ...engine.scenario.scenario import Scenario
from ...engine.text import count, figure
from ..answer import Answer
from ..chart import Chart, Line, Meaning, Points
from ..view import LIVE_YEARS, Context, View, columns_table, line_columns
from ..wording import of_one_reach, per
from .p0 import counted_apart

SCATTER_YEARS = 600

Series = Callable[[dict[str, Array]], dict[str, Array]]  # picks named series from the details


def _means(level: Level, series: Series, replicates: int, unit: str) -> dict[str, list[float]]:
    factor = level.scenario.reach.factor(unit)
    by_replicate = series(level.first_details(replicates))
    return {name: listed(seen.mean(axis=1) * factor) for name, seen in by_replicate.items()}


def sample_note(used: int, level: Level) -> str:
    """Say that only `used` of the runs of `level` are shown, if that is not all of them."""
    if used >= level.census.shape[1]:
        return ""
    return f"From the first {count(used, 'run')}; exports use all."


def _by_year(
    result: P0Result,
    context: Context,
    series: Series,
    *,
    compared: str,
    subject: str,
    y_label: str,
    meaning: str,
    warning: str = "",
) -> View:
    """Chart `series` by year, and say how the one named `compared`, the `subject`, changes.

    Only that one gets a saved line, since more could not be told apart.
    """
    level, saved = result.levels[0], context.saved_run
    years, replicates = level.census.shape
    used = min(replicates, max(LIVE_YEARS // (years * len(level.reaches)), 1))
    calendar = level.scenario.calendar_years
    means = _means(level, series, used, context.unit)
    lines = [Line(name, calendar, values) for name, values in means.items()]
    if saved:
        before = _means(saved, series, used, context.unit)[compared]
        label = f"saved {compared}" if len(means) > 1 else "saved"
        lines.append(Line(label, saved.scenario.calendar_years, before, Meaning.SAVED))
    verdict = _course(subject, line_columns(lines, calendar)[compared], calendar)
    table = columns_table({"year": calendar, **line_columns(lines, calendar)})
    details = {"Chart": meaning, "Sample": sample_note(used, level)}
    answer = Answer(verdict, [warning], table, details)
    return View(answer, Chart(lines, y_label), result, short=True, caption=verdict)


def _course(subject: str, values: Sequence[float | None], years: Sequence[int]) -> str:
    """Give the mean of `values`, and the last of them, under the name `subject`."""
    known = [value for value in values if value is not None]
    if not known:
        return f"{subject}: there is no figure in so short a run."
    return f"{subject}: {figure(fmean(known))} on average, and {figure(known[-1])} in {years[-1]}."


def recruits(result: P0Result, context: Context) -> View:
    """Show each year's young at three stages."""
    names = {"curve": "curve_recruits", "fall": "fall_recruits", "spring": "spring_recruits"}
    return _by_year(
        result,
        context,
        lambda seen: {label: seen[name] for label, name in names.items()},
        compared="spring",
        subject=f"Young bass {per(context.unit)} that live to their first spring",
        y_label=f"recruits {per(context.unit)}",
        meaning="Each year's young: as the curve gives them, in the fall after removal, and at "
        "age 1 the next spring, before removal.",
    )


def _stock_unit(scenario: Scenario) -> str:
    """Name what the stock of `scenario` is counted in, or '' if its reaches differ."""
    first, *others = {reach["recruitment.stock"] for reach in scenario.reaches}
    if others:
        return ""
    return "thousand eggs" if first == "biomass" else "breeders"


def breeders(result: P0Result, context: Context) -> View:
    """Show the spawning stock by year."""
    unit, saved = _stock_unit(result.scenario), context.saved_run
    if not unit:
        return of_one_reach(result.scenario)
    if saved and not _stock_unit(saved.scenario):
        saved, context = None, replace(context, saved_run=None)
    warning = ""
    if saved and _stock_unit(saved.scenario) != unit:
        warning = f"The saved line is in {_stock_unit(saved.scenario)}: do not compare them."
    y_label = f"{unit} {per(context.unit)}"
    return _by_year(
        result,
        context,
        lambda seen: {"stock": seen["stock"]},
        compared="stock",
        subject=f"Spawning stock, in {y_label}",
        y_label=y_label,
        meaning="The stock that spawns each year, as the stock-recruitment curve takes it.",
        warning=warning,
    )


def ages(result: P0Result, context: Context) -> View:
    """Show density by age, after spring removal."""

    def series(seen: dict[str, Array]) -> dict[str, Array]:
        by_age = [seen[f"age{age}_after_removal"] for age in range(1, 11)]
        groups = {f"age {age}": fish for age, fish in enumerate(by_age[:4], 1)}
        groups["5-10"] = np.sum(by_age[4:], axis=0)
        groups["total"] = np.sum(by_age, axis=0)
        return groups

    return _by_year(
        result,
        context,
        series,
        compared="total",
        subject=f"Bass {per(context.unit)} of all ages left after spring removal",
        y_label=f"bass {per(context.unit)}, after removal",
        meaning="Mean density by age, after spring removal.",
    )


def removed(result: P0Result, context: Context) -> View:
    """Show the fish removed in each season."""
    reaches = result.scenario.reaches
    later = [season for season in AFTER_CENSUS if any(_fishes_in(each, season) for each in reaches)]
    when = " and ".join(("spring", *later))
    return _by_year(
        result,
        context,
        lambda seen: {season: seen[f"removed_{season}"] for season in ("spring", *later, "fall")},
        compared="spring",
        subject=f"Bass {per(context.unit)} removed in spring",
        y_label=f"bass removed {per(context.unit)}, all sizes",
        meaning=f"Ages 1 and up are removed in {when}, and age 0 in the fall. Where removal comes "
        "before spawning, the first year starts after it.",
    )


def _fishes_in(reach: Scenario, season: str) -> bool:
    return bool(reach.peak(f"effort.{season}")) and not reach.unused(f"effort.{season}")


def biomass(result: P0Result, context: Context) -> View:
    """Show the weight of the fish that count."""
    census = Census.of(result.scenario)
    return _by_year(
        result,
        context,
        lambda seen: {"biomass": seen["biomass_kg"]},
        compared="biomass",
        subject=f"Weight of {census.noun}, in kg {per(context.unit)}",
        y_label=f"kg of {census.noun} {per(context.unit)}, {census.timing}",
        meaning=f"Mean weight of the fish that count: {census}.",
        warning=counted_apart(result.levels[0], context.saved_run),
    )


class _Quantity(NamedTuple):
    """One axis of a diagnostic plot."""

    detail: str  # its name among a projection's details
    name: str
    is_density: bool = False

    def label(self, unit: str) -> str:
        return f"{self.name} {per(unit)}" if self.is_density else self.name

    def values(self, seen: dict[str, Array], density_factor: float) -> list[float]:
        """List its values in `seen`: every year of the first replicate, then of the next."""
        factor = density_factor if self.is_density else 1
        values: list[float] = (seen[self.detail] * factor).T.ravel().tolist()
        return values


_RECRUITS = _Quantity("curve_recruits", "recruits", is_density=True)
_STOCK = _Quantity("stock", "stock", is_density=True)
_EATEN = _Quantity("depensation_loss", "eaten", is_density=True)
_JUNE_FLOW = _Quantity("june_flow", "June flow, cfs")
_RANDOM_FACTOR = _Quantity("recruitment_error", "random factor")


def _scatter(
    result: P0Result, context: Context, x: _Quantity, y: _Quantity, text: str, switch: str = ""
) -> View:
    level = result.levels[0]
    seen = level.first_details(max(SCATTER_YEARS // len(level.census), 1))
    factor = level.scenario.reach.factor(context.unit)
    xs, ys = x.values(seen, factor), y.values(seen, factor)
    x_label, y_label = x.label(context.unit), y.label(context.unit)
    off = "This process is switched off." if switch and not level.scenario[switch] else ""
    span = " to ".join(dict.fromkeys([figure(min(ys)), figure(max(ys))]))
    verdict = f"{text}: {span}, with a mean of {figure(fmean(ys))}. {off}".strip()
    details = {"Chart": f"A point is one year of the first {count(seen['stock'].shape[1], 'run')}."}
    return View(
        Answer(verdict, table=columns_table({x_label: xs, y_label: ys}), details=details),
        Chart([Points("", xs, ys)], y_label, x_label),
        result,
        short=True,
    )


def flow_check(result: P0Result, context: Context) -> View:
    text = f"Recruits {per(context.unit)}, over the June flows drawn"
    return _scatter(result, context, _JUNE_FLOW, _RECRUITS, text, "recruitment.use_flow")


def depensation_check(result: P0Result, context: Context) -> View:
    text = f"Recruits {per(context.unit)} lost to predators"
    return _scatter(result, context, _RECRUITS, _EATEN, text, "depensation.enabled")


def error_check(result: P0Result, context: Context) -> View:
    text = "The random factor on recruits"
    return _scatter(result, context, _RECRUITS, _RANDOM_FACTOR, text, "recruitment.use_error")


def stock_check(result: P0Result, context: Context) -> View:
    text = f"Recruits {per(context.unit)}, over the stocks that spawned"
    return _scatter(result, context, _STOCK, _RECRUITS, text)
