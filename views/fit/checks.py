"""Whether a fit follows the counts, and whether it would have forecast the last of them."""

from ...engine.analyses.fit.diagnostics import MOST_R_HAT, Following, HoldOut
from ...engine.analyses.fit.fitting import Fit
from ...engine.results import Table
from ...engine.text import count
from ..chart import Band, Chart, Guide, Line, Mark, Meaning, Points
from ..view import Context, View, sentences
from . import words
from .words import about, limits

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
    text = sentences(words.opening(fit), _following(fit.following), _agreement(fit))
    return View(text, chart, table, fit)


def _following(following: Following) -> str:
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
        text = sentences(words.opening(fit), words.forecast_test(fit))
        return View(text, Chart([], "count"), Table(columns, []), fit)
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
    text = sentences(
        words.opening(fit), words.failed_forecast(fit), words.forecast_test(fit), _terms(test)
    )
    return View(text, _forecast_chart(fit, test), Table(columns, rows), fit)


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
