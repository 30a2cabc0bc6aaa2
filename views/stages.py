"""Views inside a projection: recruits, ages, removal and the four diagnostic plots."""

from collections.abc import Callable

from ..engine.model.draws import Array
from ..engine.projections.p0 import P0Result
from ..engine.results import Table
from ..engine.text import count, figure
from .chart import Chart, Series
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
    factor, calendar = level.scenario.reach.factor(context.unit), level.scenario.calendar_years
    means = {
        name: (seen.mean(axis=1) * factor).tolist()
        for name, seen in lines(level.first_details(used)).items()
    }
    return View(
        sentences(
            text,
            f"From the first {used:,} replicates; exports use all." if used < replicates else "",
        ),
        Chart([Series(name, calendar, values) for name, values in means.items()], y_label),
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
        after = [seen[f"age{age}_after_removal"] for age in range(1, 11)]
        return {
            **{f"age {age}": after[age - 1] for age in range(1, 5)},
            "5-10": sum(after[5:], after[4]),
        }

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


def _scatter(
    result: P0Result,
    context: Context,
    x: tuple[str, str],
    y: tuple[str, str],
    text: str,
    switch: str = "",
) -> View:
    level = result.levels[0]
    seen = level.first_details(max(SCATTER_YEARS // len(level.census), 1))
    factor = level.scenario.reach.factor(context.unit)
    (xs, ys), labels = (
        [
            (seen[name] * (factor if "{}" in label else 1)).T.ravel().tolist()
            for name, label in (x, y)
        ],
        [label.format(context.unit) for _, label in (x, y)],
    )
    off = "This process is switched off." if switch and not level.scenario[switch] else ""
    points = f"A point is one year of the first {count(seen['stock'].shape[1], 'replicate')}."
    return View(
        sentences(text, off, points, f"Mean {figure(sum(ys) / len(ys))}."),
        Chart([Series("", xs, ys, "points")], labels[1], labels[0]),
        Table(labels, list(zip(xs, ys, strict=True))),
        result,
        short=True,
    )


_RECRUITS = ("curve_recruits", "recruits/{}")


def flow_check(result: P0Result, context: Context) -> View:
    flow, text = ("june_flow", "June flow, cfs"), "Recruits against June flow."
    return _scatter(result, context, flow, _RECRUITS, text, "recruitment.use_flow")


def depensation_check(result: P0Result, context: Context) -> View:
    eaten, text = ("depensation_loss", "eaten/{}"), "Recruits lost to predators."
    return _scatter(result, context, _RECRUITS, eaten, text, "depensation.enabled")


def error_check(result: P0Result, context: Context) -> View:
    error, text = ("recruitment_error", "random factor"), "The random factor on recruits."
    return _scatter(result, context, _RECRUITS, error, text, "recruitment.use_error")


def stock_check(result: P0Result, context: Context) -> View:
    return _scatter(result, context, ("stock", "stock/{}"), _RECRUITS, "Recruits against stock.")
