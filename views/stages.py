"""Views inside a projection: recruits, ages, removal and the four diagnostic plots."""

from collections.abc import Callable
from typing import NamedTuple

from ..engine.model.draws import Array
from ..engine.projections.level import listed
from ..engine.projections.p0 import P0Result
from ..engine.text import count, figure
from .chart import Chart, Line, Points
from .view import Context, View, columns_table, sentences

# These are recomputed when shown, so they take only as many replicates as is instant.
MEAN_YEARS = 50_000
SCATTER_YEARS = 600


def _by_year(
    result: P0Result,
    context: Context,
    text: str,
    y_label: str,
    lines: Callable[[dict[str, Array]], dict[str, Array]],
) -> View:
    level = result.levels[0]
    years, replicates = level.census.shape
    used = min(replicates, MEAN_YEARS // years)
    factor = level.scenario.reach.factor(context.unit)
    calendar = level.scenario.calendar_years
    by_replicate = lines(level.first_details(used))
    means = {name: listed(seen.mean(axis=1) * factor) for name, seen in by_replicate.items()}
    sample = f"From the first {used:,} replicates; exports use all." if used < replicates else ""
    return View(
        sentences(text, sample),
        Chart([Line(name, calendar, values) for name, values in means.items()], y_label),
        columns_table({"year": calendar, **means}),
        result,
        short=True,
    )


def recruits(result: P0Result, context: Context) -> View:
    text = (
        "Each year's young: as the curve gives them, in the fall after removal, and at age 1 the "
        "next spring, before removal."
    )
    names = {"curve": "curve_recruits", "fall": "fall_recruits", "spring": "spring_recruits"}
    return _by_year(
        result,
        context,
        text,
        f"recruits/{context.unit}",
        lambda seen: {label: seen[name] for label, name in names.items()},
    )


def breeders(result: P0Result, context: Context) -> View:
    unit = "thousand eggs" if result.scenario["recruitment.stock"] == "biomass" else "breeders"
    text = "The stock that spawns each year, as the stock-recruitment curve takes it."
    return _by_year(
        result, context, text, f"{unit}/{context.unit}", lambda seen: {"stock": seen["stock"]}
    )


def ages(result: P0Result, context: Context) -> View:
    def lines(seen: dict[str, Array]) -> dict[str, Array]:
        young = {f"age {age}": seen[f"age{age}_after_removal"] for age in range(1, 5)}
        old = [seen[f"age{age}_after_removal"] for age in range(5, 11)]
        return {**young, "5-10": sum(old[1:], start=old[0])}

    return _by_year(
        result, context, "Mean density by age, after spring removal.", context.density, lines
    )


def removed(result: P0Result, context: Context) -> View:
    return _by_year(
        result,
        context,
        "Mean fish removed: ages 1 and up in spring, age 0 in the fall. Where removal comes "
        "before spawning, the first year starts after it.",
        context.density,
        lambda seen: {"spring": seen["removed_spring"], "fall": seen["removed_fall"]},
    )


def biomass(result: P0Result, context: Context) -> View:
    text = "Mean weight of ages 1 and up at the census."
    return _by_year(
        result, context, text, f"kg/{context.unit}", lambda seen: {"biomass": seen["biomass_kg"]}
    )


class _Quantity(NamedTuple):
    """One axis of a diagnostic plot."""

    detail: str  # its name among a projection's details
    name: str
    is_density: bool = False

    def label(self, unit: str) -> str:
        return f"{self.name}/{unit}" if self.is_density else self.name

    def values(self, seen: dict[str, Array], density_factor: float) -> list[float]:
        """Every year of the first replicate, then of the second, and so on."""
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
    points = f"A point is one year of the first {count(seen['stock'].shape[1], 'replicate')}."
    return View(
        sentences(text, off, points, f"Mean {figure(sum(ys) / len(ys))}."),
        Chart([Points("", xs, ys)], y_label, x_label),
        columns_table({x_label: xs, y_label: ys}),
        result,
        short=True,
    )


def flow_check(result: P0Result, context: Context) -> View:
    text = "Recruits against June flow."
    return _scatter(result, context, _JUNE_FLOW, _RECRUITS, text, "recruitment.use_flow")


def depensation_check(result: P0Result, context: Context) -> View:
    text = "Recruits lost to predators."
    return _scatter(result, context, _RECRUITS, _EATEN, text, "depensation.enabled")


def error_check(result: P0Result, context: Context) -> View:
    text = "The random factor on recruits."
    return _scatter(result, context, _RECRUITS, _RANDOM_FACTOR, text, "recruitment.use_error")


def stock_check(result: P0Result, context: Context) -> View:
    return _scatter(result, context, _STOCK, _RECRUITS, "Recruits against stock.")
