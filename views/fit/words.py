"""What the views of a fit all say, and say alike."""

from collections.abc import Sequence

from ...engine.analyses.fit.age_structured import ERRORS
from ...engine.analyses.fit.fitting import Fit
from ...engine.analyses.fit.likelihood import TO_OPEN, Count
from ...engine.analyses.fit.logistic import source_of
from ...engine.analyses.fit.priors import Fitted, Interval
from ...engine.results import Result
from ...engine.scenario.census import Census
from ...engine.text import figure, join_and, percent, plain
from ..view import sentences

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
