"""What the views of a fit all say, and say alike."""

from collections.abc import Sequence

from ...engine.analyses.fit.observations import Count
from ...engine.analyses.fit.ranges import Fitted, Interval
from ...engine.analyses.fit.result import Fit
from ...engine.analyses.fit.stored import source_of
from ...engine.results import Result
from ...engine.scenario.census import Census
from ...engine.text import figure, plain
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


def listed(items: Sequence[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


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
    return f"The fit has not converged ({why}), so do not rely on it."


def cannot_follow(fit: Fit) -> str:
    if fit.following.follows:
        return ""
    return "The model cannot follow the data, so its intervals are too sure."


def at_ends(fit: Fit) -> str:
    ends = [f"{name_of(each)}, near {plain(_end(each))}" for each in fit.parameters if each.at_end]
    return f"At the end of its range, which may decide it: {'; '.join(ends)}." if ends else ""


def _end(parameter: Fitted) -> float:
    return parameter.range.low if parameter.at_end == "low" else parameter.range.high


def doubts(fit: Fit) -> str:
    """What must be read before the answer."""
    return sentences(not_converged(fit), cannot_follow(fit), at_ends(fit))


def warning(fit: Fit) -> str:
    """What must be read before the fit is saved."""
    return sentences(not_converged(fit), cannot_follow(fit))


def opening(fit: Fit) -> str:
    """For a view that is not the main one, and may be read without it."""
    return sentences(simulated(fit), not_converged(fit))


def pinned_down(fit: Fit) -> str:
    names: dict[str, list[str]] = {"pin down": [], "only narrow": [], "say little about": []}
    for parameter in fit.parameters:
        names[_what_the_data_do(parameter)].append(name_of(parameter))
    said = [f"{verb} {listed(these)}" for verb, these in names.items() if these]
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
    return f"No range was given for {listed(keys)}, so the fit chose its own."


def redrawn(counts: Sequence[Count], census: Census) -> str:
    if all(each.kind == "estimate" and each.census == census for each in counts):
        return ""
    return "On the chart, an index or a count of other lengths or timing is scaled to these fish."
