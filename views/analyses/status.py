"""The views of an endangered fish's status: its adults, its young and its lengths."""

from collections.abc import Sequence

from ...engine.natives.status import NEGATIVE, NEUTRAL, POSITIVE, WINDOW, Judged, Status
from ...engine.results import Table
from ...engine.text import count, figure, percent
from ..answer import Answer
from ..chart import Chart, Guide, Line, Mark, Meaning, Points
from ..view import Context, View, sentences

GAPS_SHOWN = 6
OVERALL = {
    NEGATIVE: "The response is presumed negative.",
    NEUTRAL: "The response is neutral overall.",
    POSITIVE: "The response is positive.",
    None: "No overall verdict yet.",
}


def adults(result: Status, context: Context) -> View:
    """The verdicts, over the chart of adults, or of the young if no adults were estimated."""
    sentence = sentences(
        OVERALL[result.overall],
        _adults_verdict(result),
        _young_verdict(result),
        _new_baseline(result),
        _gaps(result),
        _adult_rule(result),
        _young_rule(result),
        "A negative in either is presumed negative overall, and a positive takes both.",
    )
    estimated = any(year.found.estimate is not None for year in result.years)
    rows = [
        (str(year.found.year), year.found.estimate, year.adults, year.young)
        for year in result.years
        if year.found.estimate is not None or year.found.year > result.baseline
    ]
    chart = _adult_chart(result) if estimated else _young_chart(result)
    return View(
        Answer(sentence, table=Table(("year", "estimate", "adults", "young"), rows)), chart, result
    )


def young(result: Status, context: Context) -> View:
    sentence = sentences(
        _young_verdict(result),
        _gaps(result),
        _young_rule(result),
        "The cumulative and 5-year shares are shown, but not judged.",
    )
    rows = [
        (str(year.found.year), year.found.yoy_cpe, year.exceeds, *_shares(year))
        for year in result.years
    ]
    table = Table(("year", "CPE", "over", "all", "5 yr", "10 yr"), rows)
    return View(Answer(sentence, table=table), _young_chart(result), result)


def lengths(result: Status, context: Context) -> View:
    measured = [year.found for year in result.years if year.found.sample_size]
    ends = {found.year: found for found in (*measured[-1:], *measured[:1])}
    said = [
        f"In {found.year}, {found.sample_size:,} fish in "
        f"{count(found.classes_present or 0, 'class')} averaged {found.mean_length:.0f} mm."
        for found in ends.values()
    ]
    sentence = "The table has no lengths. Give each class a column, headed like 400-450."
    if measured:
        sentence = sentences(
            *said,
            "Lengths are never judged alone. A rising mean with fewer classes suggests that few "
            "young fish are joining the adults.",
        )
    years = [found.year for found in measured]
    means = Line("mean length", years, [found.mean_length for found in measured])
    rows = [
        (str(found.year), found.sample_size, found.classes_present, found.mean_length)
        for found in measured
    ]
    table = Table(("year", "fish", "classes", "mean, mm"), rows)
    return View(
        Answer(sentence, table=table), Chart([means] if measured else [], "mean length, mm"), result
    )


def _shares(year: Judged) -> list[str | None]:
    shares = year.cumulative_share, year.share_5_years, year.share_10_years
    # The criteria round a half up, and print 12.5% as 13%.
    return [None if share is None else percent(round(share + 1e-9, 2)) for share in shares]


def _adult_chart(result: Status) -> Chart:
    found = {year.found.year: year.found.estimate for year in result.years}
    marks = _points("estimate", found, Meaning.FIELD)
    if limits := result.adult_thresholds:
        marks.append(Guide("thresholds", limits.positive_above))
        marks.append(Guide("", max(limits.negative_below, 0)))
    return Chart(marks, "wild adults")


def _young_chart(result: Status) -> Chart:
    over = {year.found.year: year.found.yoy_cpe for year in result.years if year.exceeds}
    others = {year.found.year: year.found.yoy_cpe for year in result.years if not year.exceeds}
    marks = _points("over", over, Meaning.HIGHLIGHT) + _points("CPE", others, Meaning.FIELD)
    if limit := result.young_threshold:
        marks.append(Guide("threshold", limit.threshold))
    return Chart(marks, "young, catch per effort")


def _points(label: str, by_year: dict[int, float | None], meaning: Meaning) -> list[Mark]:
    known = {year: value for year, value in by_year.items() if value is not None}
    return [Points(label, list(known), list(known.values()), meaning)] if known else []


def _adults_verdict(result: Status) -> str:
    if latest := result.latest_adults:
        estimate = figure(latest.found.estimate or 0)
        return f"Adults are {latest.adults}: {estimate} in {latest.found.year}."
    when = "after" if result.adult_thresholds else "up to"
    return f"Adults are not judged, with no estimate {when} {result.baseline}."


def _young_verdict(result: Status) -> str:
    if latest := result.latest_young:
        end = latest.found.year
        window = [year for year in result.years if end - WINDOW < year.found.year <= end]
        over = sum(bool(year.exceeds) for year in window)
        at_least = "at least " if latest.share_10_years is None else ""
        return (
            f"Young are {latest.young}: over their threshold in {at_least}{over} of the {WINDOW} "
            f"years to {end}."
        )
    if not result.young_threshold:
        return f"Young are not judged, with under two years of catch up to {result.baseline}."
    if result.years[-1].found.year < result.baseline + WINDOW:
        return f"Young cannot be judged until {result.baseline + WINDOW}."
    return "Young are not judged, because of gaps."


def _new_baseline(result: Status) -> str:
    if not result.new_baseline_due:
        return ""
    return (
        f"A new baseline is due from {result.new_baseline_due}, when adults were first positive, "
        "if they stay so. Every year here is judged on the old one."
    )


def _gaps(result: Status) -> str:
    if not result.young_gaps:
        return ""
    return (
        f"The young's CPE or SE is missing for {_years(result.young_gaps)}. Ten years with a gap "
        "are judged only if the gap could not change the verdict."
    )


def _years(years: Sequence[int]) -> str:
    more = f" and {len(years) - GAPS_SHOWN} more" if years[GAPS_SHOWN:] else ""
    return ", ".join(map(str, years[:GAPS_SHOWN])) + more


def _adult_rule(result: Status) -> str:
    if not (limits := result.adult_thresholds):
        return ""
    above = figure(limits.positive_above)
    start = f"By the estimate of {limits.year}, adults are positive above {above}"
    if limits.negative_below <= 0:
        return f"{start}. Its CI is so wide that no estimate can be negative."
    return f"{start} and negative below {figure(limits.negative_below)}."


def _young_rule(result: Status) -> str:
    if not (limit := result.young_threshold):
        return ""
    return (
        f"A year's young are over when CPE less SE tops {figure(limit.threshold)}, the mean plus "
        f"SD of {limit.years} baseline years. Two such years in ten are positive, one is neutral "
        "and none is negative."
    )
