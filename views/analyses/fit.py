"""Views of a hindcast and of a fit."""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import NamedTuple

from ...engine.analyses.fit.age_structured import ERRORS
from ...engine.analyses.fit.diagnostics import MOST_R_HAT, HoldOut, PredictiveCheck, Residual
from ...engine.analyses.fit.fitting import Fit
from ...engine.analyses.fit.hindcast import CountComparison, Hindcast
from ...engine.analyses.fit.likelihood import TO_OPEN, Count
from ...engine.analyses.fit.logistic import LogisticFit, source_of
from ...engine.analyses.fit.priors import BINS, Fitted, Interval
from ...engine.field.history import log_sd
from ...engine.results import Result, Table
from ...engine.scenario.census import Census
from ...engine.text import count, figure, join_and, percent, plain
from ..answer import Answer
from ..chart import Band, Chart, Guide, Line, Mark, Meaning, Points
from ..view import Context, View, sentences

# Counts from the field, with their errors.


_Z_95 = NormalDist().inv_cdf(0.975)


class Seen(NamedTuple):
    year: int
    fish: float
    log_sd: float  # 0 where the error is not known


def seen_marks(label: str, counts: Sequence[Seen]) -> list[Mark]:
    return [Points(label, [c.year for c in counts], [c.fish for c in counts], Meaning.FIELD)]


def error_bars(counts: Sequence[Seen]) -> list[Mark]:
    """One line, broken between the years."""
    years: list[float] = []
    ends: list[float | None] = []
    for year, fish, error in (each for each in counts if each.log_sd):
        factor = math.exp(_Z_95 * error)
        years += [year] * 3
        ends += [fish / factor, fish * factor, None]
    return [Line("counts' 95%", years, ends, Meaning.REFERENCE)] if years else []


def median_line(label: str, by_year: Mapping[int, Interval]) -> Line:
    return Line(label, list(by_year), [each.median for each in by_year.values()])


def band(label: str, by_year: Mapping[int, Interval]) -> Band:
    intervals = by_year.values()
    return Band(label, list(by_year), [i.low for i in intervals], [i.high for i in intervals])


# What the views of a fit all say, and say alike.


SIMULATED = "simulated"  # the tag of a scenario whose history is made up
_PINNED = 2 / 3  # of a range, ruled out


def about(number: float) -> str:
    """A fitted number has no more than three digits worth reading."""
    return figure(float(f"{number:.3g}"))


def whole(fish: float) -> float:
    return round(fish) if fish >= 100 else fish


def limits(interval: Interval) -> str:
    return f"{about(interval.low)} to {about(interval.high)}"


def name_of(parameter: Fitted) -> str:
    """For the middle of a sentence."""
    label = parameter.label.removesuffix(" adjustment")
    return label[0].lower() + label[1:]


def simulated(result: Result) -> str:
    source = source_of(result)
    made_up = source and not result.file and SIMULATED in source.tags
    return "Simulated data." if made_up else ""


def not_converged(fit: Fit) -> str:
    if fit.converged:
        return ""
    why = "its independent runs disagree" if fit.finished else "it ran out of steps"
    said = f"The fit has not converged ({why}), so do not rely on it."
    if any(each.key in ERRORS for each in fit.parameters):
        return f"{said} The yearly errors are hard to fit: try without them."
    return said


def cannot_follow(fit: Fit) -> str:
    if fit.following.follows:
        return ""
    return "The model cannot follow the data, so its intervals are too sure."


def failed_forecast(fit: Fit) -> str:
    if not (fit.hold_out and fit.hold_out.failed):
        return ""
    worst = fit.hold_out.worst
    return (
        f"The fit failed its forecast test: it gave {about(worst.forecast.median)} "
        f"({limits(worst.forecast)}) for {worst.count.year}, against {figure(worst.count.value)} "
        "counted."
    )


def forecast_test(fit: Fit) -> str:
    test = fit.hold_out
    if test is None:
        return "There are too few counts to test a forecast."
    compared = "beat" if test.beat_same_as_last else "did not beat"
    return (
        f'Its forecasts {compared} "same as last year": they missed by {percent(test.error)}, '
        f"against {percent(test.same_as_last_error)}."
    )


def lacks_immigrants(fit: Fit) -> str:
    if not fit.lacks_immigrants:
        return ""
    return f"The likely cause is immigration, which it left out: {TO_OPEN}."


def index_only(fit: Fit) -> str:
    if not fit.index_only:
        return ""
    return "With only an index, the number of fish rests on the ranges, and may be many times out."


def at_ends(fit: Fit) -> str:
    ends = [
        f"{name_of(each)}, near {plain(each.end)}," for each in fit.parameters if each.cut_short
    ]
    if not ends:
        return ""
    lie = "is at the end of its range" if len(ends) == 1 else "are at the ends of their ranges"
    return f"The fitted {' and '.join(ends)} {lie}: a wider range may change the answer."


def at_limits(fit: Fit) -> str:
    """No doubt, since no range could go further."""
    ends = [
        f"{name_of(each)} may be as {each.at_end} as {plain(each.end)}"
        for each in fit.parameters
        if each.at_end and not each.cut_short
    ]
    return f"By these counts, {join_and(ends)}." if ends else ""


def doubts(fit: Fit) -> str:
    """What must be read before the answer."""
    return sentences(warning(fit), at_ends(fit))


def warning(fit: Fit) -> str:
    """What must be read before the fit is saved."""
    return sentences(
        not_converged(fit),
        cannot_follow(fit),
        failed_forecast(fit),
        lacks_immigrants(fit),
        index_only(fit),
    )


def opening(fit: Fit) -> str:
    """For a view that is not the main one, and may be read without it."""
    return sentences(simulated(fit), not_converged(fit), index_only(fit))


def pinned_down(fit: Fit) -> str:
    names: dict[str, list[str]] = {"pin down": [], "only narrow": [], "say little about": []}
    for parameter in fit.parameters:
        # One that is cut short was narrowed by its range as much as by the data.
        if parameter.told_little or not parameter.cut_short:
            names[_what_the_data_do(parameter)].append(name_of(parameter))
    said = [f"{verb} {join_and(these)}" for verb, these in names.items() if these]
    return f"The data {'; they '.join(said)}." if said else ""


def _what_the_data_do(parameter: Fitted) -> str:
    if parameter.told_little:
        return "say little about"
    return "pin down" if parameter.ruled_out >= _PINNED else "only narrow"


def chosen(fit: Fit) -> str:
    """A fit by ages says this in its own notes."""
    keys = [each.key for each in fit.parameters if each.range.chosen]
    if fit.scenarios or not keys:
        return ""
    return f"No range was given for {join_and(keys)}, so the fit chose its own."


def redrawn(counts: Sequence[Count], census: Census) -> str:
    if all(each.kind == "estimate" and each.census == census for each in counts):
        return ""
    return "On the chart, an index or a count of other lengths or timing is scaled to these fish."


# The scenario as it stands, against the river's counts.


_CLOSE = 0.05  # a share of the estimates


def hindcast(result: Hindcast, context: Context) -> View:
    counts = [_hindcast_point(result, each) for each in result.comparisons]
    marks = [
        *seen_marks("counts", counts),
        median_line("scenario", result.years),
        *error_bars(counts),
        band("90% band", result.years),
    ]
    text = sentences(
        simulated(result),
        _typical(result),
        _latest(result),
        _inside(result),
        "Nothing is fitted: this is the scenario as it stands, under the recorded removals.",
        *result.notes,
        redrawn([each.count for each in result.comparisons], result.census),
    )
    rows = [
        (
            each.count.year,
            each.count.kind,
            *map(whole, (each.fish, each.model.median, each.model.low, each.model.high)),
        )
        for each in result.comparisons
    ]
    table = Table(("year", "kind", "counted", "scenario", "5%", "95%"), rows)
    return View(
        Answer(text, table=table), Chart(marks, f"fish in reach, {result.census.brief}"), result
    )


def _hindcast_point(result: Hindcast, each: CountComparison) -> Seen:
    """Any count as the fish of the chart: it lies as far from the line as from its own."""
    year, fish = each.count.year, each.fish
    if each.count.census != result.census and each.model.median:
        fish *= result.years[year].median / each.model.median
    return Seen(year, fish, log_sd(each.count.cv or 0))


def _typical(result: Hindcast) -> str:
    ratio = result.ratio
    if not result.history.column("estimate"):
        return "With only an index, the trend can be compared, but not the number of fish."
    if ratio is None:
        return ""
    if abs(ratio - 1) < _CLOSE:
        size = f"within {percent(_CLOSE)} of the fish estimated"
    elif ratio >= 2:
        size = f"{figure(ratio, 2)} times the fish estimated"
    else:
        size = f"{percent(abs(ratio - 1))} {'more' if ratio > 1 else 'fewer'} fish than estimated"
    return f"In a typical year the scenario has {size}."


def _latest(result: Hindcast) -> str:
    estimates = [each for each in result.comparisons if each.count.kind == "estimate"]
    if not estimates:
        return ""
    last = estimates[-1]
    return (
        f"In {last.count.year} it has {about(last.model.median)}, against {figure(last.fish)} "
        f"({last.count.census})."
    )


def _inside(result: Hindcast) -> str:
    inside = sum(each.model.holds(each.fish) for each in result.comparisons)
    counts = count(len(result.comparisons), "count")
    return f"Its 90% band, which leaves out their errors, holds {inside} of {counts}."


# What a fit says: the fish there are, those there would have been, and each fitted value.


def fish(fit: Fit, context: Context) -> View:
    text = sentences(
        simulated(fit),
        doubts(fit),
        _now(fit),
        _reduction(fit) if fit.index_only else _without_removal(fit),
        _holding(fit) if isinstance(fit, LogisticFit) else "",
        forecast_test(fit),
        pinned_down(fit),
        at_limits(fit),
        _density(fit, context),
        chosen(fit),
        *fit.model.notes,
        redrawn([each.count for each in fit.following.residuals], fit.model.census),
    )
    counts = [_fit_point(fit, each) for each in fit.following.residuals]
    marks: list[Mark] = [
        *seen_marks("counts", counts),
        median_line("fit", fit.years),
        *error_bars(counts),
        band("90% band", fit.years),
    ]
    rows = [
        (year, *map(whole, (each.median, each.low, each.high, fit.no_removal[year].median)))
        for year, each in fit.years.items()
    ]
    table = Table(("year", "fish", "5%", "95%", "if no removal"), rows)
    return View(Answer(text, table=table), Chart(marks, _counted(fit)), fit)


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


def _fit_point(fit: Fit, residual: Residual) -> Seen:
    """Any count as the fish of the chart: it lies as far from the fit as it does from its own."""
    count = residual.count
    if count.census == fit.model.census or count.year not in fit.years:
        return Seen(count.year, residual.fish, residual.log_sd)
    ratio = count.value / residual.fitted.median
    return Seen(count.year, ratio * fit.years[count.year].median, residual.log_sd)


def removal(fit: Fit, context: Context) -> View:
    text = sentences(
        opening(fit),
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
        (year, *map(whole, (fit.years[year].median, each.median, each.low, each.high)))
        for year, each in fit.no_removal.items()
    ]
    table = Table(("year", "fish", "if no removal", "5%", "95%"), rows)
    return View(Answer(text, table=table), Chart(marks, _counted(fit)), fit)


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
        opening(fit),
        at_ends(fit),
        pinned_down(fit),
        at_limits(fit),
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
    return View(Answer(text, table=table), chart, fit)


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


# Whether a fit follows the counts, and whether it would have forecast the last of them.


_USUAL_MISS = 2  # standard errors


def residuals(fit: Fit, context: Context) -> View:
    found = fit.following.residuals
    years = [each.count.year for each in found]
    marks: list[Mark] = []
    for kind, meaning in (("estimate", Meaning.FIELD), ("index", Meaning.RESULT)):
        if series := [each for each in found if each.count.kind == kind]:
            misses = [each.standardised for each in series]
            marks.append(Points(kind, [each.count.year for each in series], misses, meaning))
    ends = [min(years), max(years)]
    marks += [Guide("fit", 0), Band("usual", ends, [-_USUAL_MISS] * 2, [_USUAL_MISS] * 2)]
    chart = Chart(marks, "standard errors above the fit", from_zero=False)
    rows = [
        (one.count.year, one.count.kind, one.count.value, one.fitted.median, one.standardised)
        for one in found
    ]
    table = Table(("year", "kind", "counted", "fitted", "residual"), rows)
    text = sentences(opening(fit), _following(fit.following), _agreement(fit))
    return View(Answer(text, table=table), chart, fit)


def _following(following: PredictiveCheck) -> str:
    if following.misses_too_far:
        verdict = "The model cannot follow the data: it misses by more than their errors allow."
    elif following.misses_in_runs:
        verdict = "The model cannot follow the data: it stays on one side of them for years."
    else:
        verdict = "The model follows the data, within their errors."
    worst = following.worst
    side = "above" if worst.standardised > 0 else "below"
    return sentences(
        verdict,
        f"The worst miss is {worst.count.year}, whose {worst.count.kind} lies "
        f"{abs(worst.standardised):.1f} standard errors {side} the fit.",
        "" if following.follows else "Check that year, widen the ranges, or fit other values.",
    )


def _agreement(fit: Fit) -> str:
    r_hat = f"R-hat is {fit.r_hat:.2f}; up to {MOST_R_HAT} will do"
    if fit.converged:
        return f"Independent runs agree ({r_hat})."
    return f"{r_hat}. Fit fewer values, or narrow their ranges."


def forecasts(fit: Fit, context: Context) -> View:
    columns = ("year", "kind", "counted", "forecast", "90% interval", "same as last")
    test = fit.hold_out
    if test is None:
        text = sentences(opening(fit), forecast_test(fit))
        return View(Answer(text, table=Table(columns, [])), Chart([], "count"), fit)
    rows = [
        (
            each.count.year,
            each.count.kind,
            each.count.value,
            about(each.forecast.median),
            limits(each.forecast),
            each.same_as_last,
        )
        for each in test.forecasts
    ]
    text = sentences(opening(fit), failed_forecast(fit), forecast_test(fit), _terms(test))
    return View(Answer(text, table=Table(columns, rows)), _forecast_chart(fit, test), fit)


def _terms(test: HoldOut) -> str:
    return (
        "Both knew the counts only to "
        f"{test.known_until}; the model knew the later removals too. Its 90% interval held "
        f"{test.inside} of {count(len(test.forecasts), 'later count')}. So few are a weak test."
    )


def _forecast_chart(fit: Fit, test: HoldOut) -> Chart:
    """An index and an estimate share no scale, so one series is drawn. The table has them all."""
    first = min((each.count for each in test.forecasts), key=lambda each: each.kind)
    series = first.kind, first.census
    counts = [each.count for each in fit.following.residuals]
    counts = [each for each in counts if (each.kind, each.census) == series]
    tested = [each for each in test.forecasts if each.count in counts]
    years = [each.count.year for each in tested]
    forecast = [each.forecast for each in tested]
    marks: list[Mark] = [
        Points("counts", [c.year for c in counts], [c.value for c in counts], Meaning.FIELD),
        Line("forecast", years, [each.median for each in forecast]),
        Line("same as last year", years, [each.same_as_last for each in tested]),
        Band("90%", years, [each.low for each in forecast], [each.high for each in forecast]),
    ]
    what = "index" if first.kind == "index" else "fish in reach"
    return Chart(marks, f"{what}, {fit.model.worded(first.census).brief}")
