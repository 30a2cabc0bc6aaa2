"""What a fit says: the fish there are, those there would have been, and each fitted value."""

from ...engine.analyses.fit.diagnostics import Residual
from ...engine.analyses.fit.fitting import Fit
from ...engine.analyses.fit.logistic import LogisticFit
from ...engine.analyses.fit.priors import BINS, Fitted
from ...engine.results import Table
from ...engine.text import percent, plain
from ..chart import Chart, Guide, Line, Mark
from ..view import Context, View, sentences
from . import words
from .marks import Seen, band, error_bars, median_line, seen_marks
from .words import about, limits


def fish(fit: Fit, context: Context) -> View:
    text = sentences(
        words.simulated(fit),
        words.doubts(fit),
        _now(fit),
        _reduction(fit) if fit.index_only else _without_removal(fit),
        _holding(fit) if isinstance(fit, LogisticFit) else "",
        words.forecast_test(fit),
        words.pinned_down(fit),
        words.at_limits(fit),
        _density(fit, context),
        words.chosen(fit),
        *fit.model.notes,
        words.redrawn([each.count for each in fit.following.residuals], fit.model.census),
    )
    counts = [_as_counted(fit, each) for each in fit.following.residuals]
    marks: list[Mark] = [
        *seen_marks("counts", counts),
        median_line("fit", fit.years),
        *error_bars(counts),
        band("90% band", fit.years),
    ]
    rows = [
        (year, *map(words.whole, (each.median, each.low, each.high, fit.no_removal[year].median)))
        for year, each in fit.years.items()
    ]
    table = Table(("year", "fish", "5%", "95%", "if no removal"), rows)
    return View(text, Chart(marks, _counted(fit)), table, fit)


def _counted(fit: Fit) -> str:
    return f"fish in reach, {fit.counted.brief}"


def _now(fit: Fit) -> str:
    if fit.index_only:
        trend = fit.trend
        return (
            f"The fish of {fit.last_year} were {percent(trend.median)} of those of "
            f"{fit.model.trend_since} (90%: {percent(trend.low)} to {percent(trend.high)}). "
            f"Only if the ranges are right were there {limits(fit.now)}, {fit.counted}."
        )
    return (
        f"In {fit.last_year} the reach held about {about(fit.now.median)} fish "
        f"(90%: {limits(fit.now)}), {fit.counted}."
    )


def _density(fit: Fit, context: Context) -> str:
    if fit.index_only or not fit.scenarios or context.unit == "reach":
        return ""
    reach = fit.scenario.reach
    density = fit.now.median * reach.factor(context.unit) / reach.factor("reach")
    return f"The fish of {fit.last_year} come to {about(density)} {context.density}."


def _without_removal(fit: Fit) -> str:
    unremoved = fit.no_removal[fit.last_year]
    if unremoved == fit.now:
        return "No removal came before that count."
    return f"With no removal there would have been {about(unremoved.median)} ({limits(unremoved)})."


def _holding(fit: LogisticFit) -> str:
    holding = fit.holding
    fish, rate = about(holding.abundance), holding.rate
    if not holding.number.high:
        return f"The fish stay under {fish} with none taken."
    to_hold = "On those ranges, to hold" if fit.index_only else "To hold"
    return (
        f"{to_hold} {fish} fish, crews and anglers must take {percent(rate.median)} a year "
        f"({percent(rate.low)} to {percent(rate.high)}), or {about(holding.number.median)} fish "
        f"({limits(holding.number)})."
    )


def _as_counted(fit: Fit, residual: Residual) -> Seen:
    """Any count as the fish of the chart: it lies as far from the fit as it does from its own."""
    count = residual.count
    if count.census == fit.model.census or count.year not in fit.years:
        return Seen(count.year, residual.fish, residual.log_sd)
    ratio = count.value / residual.fitted.median
    return Seen(count.year, ratio * fit.years[count.year].median, residual.log_sd)


def removal(fit: Fit, context: Context) -> View:
    text = sentences(
        words.opening(fit),
        _reduction(fit),
        _without_removal(fit),
        f"With it there were {about(fit.now.median)} ({limits(fit.now)}).",
        "That rests on how the model's fish do when crowded, which the record may never have seen.",
    )
    marks: list[Mark] = [
        median_line("fit", fit.years),
        median_line("no removal", fit.no_removal),
        band("its 90% band", fit.no_removal),
    ]
    rows = [
        (year, *map(words.whole, (fit.years[year].median, each.median, each.low, each.high)))
        for year, each in fit.no_removal.items()
    ]
    table = Table(("year", "fish", "if no removal", "5%", "95%"), rows)
    return View(text, Chart(marks, _counted(fit)), table, fit)


def _reduction(fit: Fit) -> str:
    cut, year = fit.reduction, fit.last_year
    if cut.low >= 0:
        spread = f"{percent(cut.low)} to {percent(cut.high)}"
        return f"Removal had cut the fish of {year} by {percent(cut.median)} (90%: {spread})."
    return (
        f"Removal may not have cut the fish of {year}: it changed them by {-cut.median:+.0%} "
        f"(90%: {-cut.high:+.0%} to {-cut.low:+.0%})."
    )


def values(fit: Fit, context: Context) -> View:
    text = sentences(
        words.opening(fit),
        words.at_ends(fit),
        words.pinned_down(fit),
        words.at_limits(fit),
        "" if fit.parameters else "Every value was fixed; only the years' luck was fitted.",
        *map(_before_and_after, fit.parameters),
    )
    marks: list[Mark] = [_spread(each) for each in fit.parameters]
    if marks:
        marks.append(Guide("before", 100 / BINS))
    chart = Chart(marks, "% of the draws, after the fit", "% of the way along its range")
    rows = [
        (
            each.key,
            _range(each),
            about(each.after.median),
            limits(each.after),
            percent(each.ruled_out),
        )
        for each in fit.parameters
    ]
    table = Table(("value", "range before", "after", "90% interval", "narrowed by"), rows)
    return View(text, chart, table, fit)


def _range(parameter: Fitted) -> str:
    return f"{plain(parameter.range.low, 4)} to {plain(parameter.range.high, 4)}"


def _before_and_after(parameter: Fitted) -> str:
    after = parameter.after
    return (
        f"{parameter.label}: {about(after.median)} ({limits(after)}), "
        f"from a range of {_range(parameter)}."
    )


def _spread(parameter: Fitted) -> Line:
    _, shares = parameter.histogram()
    along = [100 * (part + 0.5) / len(shares) for part in range(len(shares))]
    return Line(parameter.key.removeprefix("adjust."), along, [100 * share for share in shares])
