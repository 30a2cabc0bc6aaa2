"""The views of an endangered fish's status: its adults, its young and its lengths."""

from ...engine.natives.status import NEGATIVE, NEUTRAL, POSITIVE, WINDOW, Judged, Status
from ...engine.results import Table
from ...engine.text import MOST_LISTED, count, figure, join_and, percent
from ..answer import Answer
from ..chart import Chart, Guide, Line, Mark, Meaning, Points
from ..view import Context, View

_GAP_RULE = "Ten years with a gap are judged only if the gap could not change the verdict."
OVERALL = {
    NEGATIVE: "The response is presumed negative.",
    NEUTRAL: "The response is neutral overall.",
    POSITIVE: "The response is positive.",
    None: "The response cannot be judged yet.",
}


def adults(result: Status, context: Context) -> View:
    """Judge the response, over the chart of adults, or of the young if none were estimated."""
    verdict = f"{OVERALL[result.overall]} {_adults_verdict(result)}, and {_young_verdict(result)}."
    details = {
        "Young": _young_record(result),
        "Rule for adults": _adult_rule(result),
        "Rule for young": _young_rule(result),
        "Overall rule": "A negative in either is presumed negative, and a positive takes both.",
        "Gaps": _GAP_RULE if result.young_gaps else "",
    }
    estimated = any(year.found.estimate is not None for year in result.years)
    rows = [
        (str(year.found.year), year.found.estimate, year.adults, year.young)
        for year in result.years
        if year.found.estimate is not None or year.found.year > result.baseline
    ]
    chart = _adult_chart(result) if estimated else _young_chart(result)
    table = Table(("year", "adult estimate", "adults", "young"), rows)
    answer = Answer(verdict, [_new_baseline(result), _gaps(result)], table, details)
    caption = _adults_verdict(result) if estimated else f"The {_young_verdict(result)}"
    return View(answer, chart, result, caption=f"{caption}.")


def young(result: Status, context: Context) -> View:
    """Judge the young by the years in which their catch was over its threshold."""
    verdict = f"The {_young_verdict(result)}."
    details = {
        "Rule": _young_rule(result),
        "Shares": "Each is of the years over the threshold. Only that of 10 years is judged.",
        "Gaps": _GAP_RULE if result.young_gaps else "",
    }
    rows = [
        (str(year.found.year), year.found.yoy_cpe, year.exceeds, *_shares(year))
        for year in result.years
    ]
    columns = "year", "catch per effort", "over", "of all years", "of last 5", "of last 10"
    said = f"{verdict} {_young_record(result)}".strip()
    answer = Answer(said, [_gaps(result)], Table(columns, rows), details)
    return View(answer, _young_chart(result), result, caption=verdict)


def lengths(result: Status, context: Context) -> View:
    """Show the mean length of the fish measured each year."""
    measured = [year.found for year in result.years if year.found.sample_size]
    if not measured:
        verdict = "The table has no lengths. Give each class a column, headed like 400-450."
        return View(Answer(verdict), Chart([], "mean length, mm"), result)
    first, last = measured[0], measured[-1]
    verdict = (
        f"In {last.year}, {last.sample_size:,} fish in "
        f"{count(last.classes_present or 0, 'length class')} averaged {last.mean_length:.0f} mm."
    )
    if first is not last:
        verdict += (
            f" In {first.year}, {first.sample_size:,} in "
            f"{count(first.classes_present or 0, 'class')} averaged {first.mean_length:.0f} mm."
        )
    details = {
        "Rule": "Lengths are never judged alone.",
        "Look for": "A rising mean with fewer classes: few young may be joining the adults.",
    }
    years = [found.year for found in measured]
    means = Line("mean length", years, [found.mean_length for found in measured])
    rows = [
        (str(found.year), found.sample_size, found.classes_present, found.mean_length)
        for found in measured
    ]
    table = Table(("year", "fish", "length classes", "mean, mm"), rows)
    return View(Answer(verdict, (), table, details), Chart([means], "mean length, mm"), result)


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
    marks = _points("over", over, Meaning.HIGHLIGHT) + _points("not over", others, Meaning.FIELD)
    if limit := result.young_threshold:
        marks.append(Guide("threshold", limit.threshold))
    return Chart(marks, "young, catch per effort")


def _points(label: str, by_year: dict[int, float | None], meaning: Meaning) -> list[Mark]:
    known = {year: value for year, value in by_year.items() if value is not None}
    return [Points(label, list(known), list(known.values()), meaning)] if known else []


def _adults_verdict(result: Status) -> str:
    if latest := result.latest_adults:
        estimate = figure(latest.found.estimate or 0)
        return f"Adults are {latest.adults} ({estimate} in {latest.found.year})"
    when = "after" if result.adult_thresholds else "up to"
    return f"Adults need an estimate {when} {result.baseline}"


def _young_verdict(result: Status) -> str:
    if latest := result.latest_young:
        return f"young are {latest.young}"
    if not result.young_threshold:
        return f"young need two years of catch up to {result.baseline}"
    if result.years[-1].found.year < result.baseline + WINDOW:
        return f"young cannot be judged until {result.baseline + WINDOW}"
    return "young have too many missing years to judge"


def _young_record(result: Status) -> str:
    if not (latest := result.latest_young):
        return ""
    end = latest.found.year
    window = [year for year in result.years if end - WINDOW < year.found.year <= end]
    over = sum(bool(year.exceeds) for year in window)
    at_least = "at least " if latest.share_10_years is None else ""
    return f"They were over their threshold in {at_least}{over} of the {WINDOW} years to {end}."


def _new_baseline(result: Status) -> str:
    if not result.new_baseline_due:
        return ""
    return (
        f"Every year is judged on the old baseline. If adults stay positive, judge again from "
        f"{result.new_baseline_due}, when they first were."
    )


def _gaps(result: Status) -> str:
    if not result.young_gaps:
        return ""
    years = join_and([str(year) for year in result.young_gaps], MOST_LISTED + 1)
    return f"The young's catch per effort or its SE is missing for {years}: add it if you can."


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
        f"A year's young are over when catch per effort less its SE tops "
        f"{figure(limit.threshold)}, the mean plus SD of {limit.years} baseline years. "
        "Two such years in ten are positive, one is neutral and none is negative."
    )
