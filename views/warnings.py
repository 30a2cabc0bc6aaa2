"""What every answer says of the scenarios and the file behind it, whichever view made it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from ..engine.field.history import History
from ..engine.parameters import PARAMETERS
from ..engine.progress import quiet
from ..engine.projections.decrement import at_rate
from ..engine.projections.missed_counts import WeatherGap, missed_counts, weather_gap
from ..engine.results import Result, Sampling
from ..engine.scenario.census import Census, density_unit
from ..engine.scenario.changes import full_label
from ..engine.scenario.scenario import FAILED_FIT, FIT, Scenario
from ..engine.scenario.warnings import assumptions, of_settings
from ..engine.text import MOST_NAMED, count, figure, join_and, percent
from .answer import Answer
from .text.layout import own_parts
from .view import Context, View
from .wording import chance, year_span

UNRELIABLE = "Unreliable: "
_NOT_FITTED = "This is not fitted to your counts yet. Fit it first (in the app, a then f)."

_OF_THE_PAST = ("fit", "hindcast")  # runs that are themselves checks against the counts


def completed(view: View, result: Result, context: Context, run: str, of_scenario: bool) -> View:
    """Add to `view` the warnings and details of the scenarios and the file behind `result`.

    `run` names what made the result, and is '' for a curve. `of_scenario` is false for an analysis
    of a file, whose numbers do not rest on the scenario that they may go into.
    """
    answer = view.answer
    plans = result.scenarios if of_scenario else []
    if run in _OF_THE_PAST:
        redone = (FAILED_FIT, FIT) if run == "fit" else ()
        stored = _said_once(plans, lambda reach: _stored(reach, but=redone))
        unsaid = [each for each in result.file_warnings if not any(each in one for one in stored)]
        answer = replace(answer, warnings=[*answer.warnings, *unsaid, *stored])
    elif plans:
        answer = _with_projected(answer, result, run, context.unit)
    runs = _runs(result.sampling) if run and (of_scenario or not result.scenarios) else ""
    file = " ".join(result.file.lines) if result.file else ""
    answer = _with_details(answer, {"Runs": runs, "File": file})
    return replace(view, answer=answer)


def _with_projected(answer: Answer, result: Result, run: str, unit: str) -> Answer:
    """Rank the warnings of a projection: what makes it unsound, its own, and then the rest."""
    plans, as_run = result.scenarios, _as_run(result, run)
    unsound = _said_once(plans, lambda reach: reach.all_warnings.get(FAILED_FIT, ()))
    unsound += _missed(plans, unit) if run else []
    if run == "advise" and not unsound and any(map(_has_unused_counts, result.scenario.reaches)):
        unsound = [_NOT_FITTED]
    stored = _said_once(plans, lambda reach: _stored(reach, but=[FAILED_FIT]))
    warnings = [*unsound, *_of_weather(result, run), *answer.warnings, *stored]
    warnings += _said_once(as_run, of_settings)
    verdict = UNRELIABLE + answer.verdict if unsound else answer.verdict
    answer = replace(answer, verdict=verdict, warnings=warnings)
    if not run:
        return answer
    counted = _said_once(plans, lambda reach: [f"Bass of {Census.of(reach)}."])
    details = {"Counted": " ".join(counted), **_assumed(as_run, _uses_ranges(result, run))}
    return _with_details(answer, details)


def _has_unused_counts(reach: Scenario) -> bool:
    """Tell whether `reach` has years of counts that a fit could weigh, and that none has."""
    if reach.draws and not reach.fitted:  # an older fit does not record its years
        return False
    years = {row.year for row in History.of(reach).observed if row.cv or row.index}
    return len(years) > 1 and not years <= reach.fitted.keys()


def _missed(plans: Sequence[Scenario], unit: str) -> list[str]:
    """Warn of the stored counts that `plans` miss, in the numbers of the first to miss them."""
    said: dict[object, str] = {}  # by the counts, which plans share as a rule
    of_reach = {}
    for plan in plans:
        for name, missed in missed_counts(plan).items():
            reach = next(each for each in plan.reaches if each.name == name)
            factor = reach.reach.factor(unit)
            fish = density_unit(reach, unit).replace(Census.of(reach).noun, missed.census.noun, 1)
            text = (
                f"Counts of {year_span(missed.years)} show {figure(missed.counted * factor, 2)} "
                f"{fish}, but the model has {figure(missed.projected * factor, 2)}. "
                "Fit it to the counts first."
            )
            counts = tuple(reach.estimates.items()), missed.counted > missed.projected
            of_reach[id(reach)] = said.setdefault(counts, text)
    return _said_once(plans, lambda reach: [of_reach.get(id(reach), "")])


def _of_weather(result: Any, run: str) -> list[str]:
    """Warn if the plan that `result` advises fares otherwise under recorded and random weather."""
    gap, whose = None, ""
    if run == "solve" and result.found:
        trial, best = result.judge.trial, result.best
        gap = weather_gap(result.solved, best.share, lambda plan: trial(0, plan, quiet).share)
    elif run == "advise" and result.advised:
        trial = result.runner.trial
        gap = weather_gap(
            result.advised, result.share_held, lambda plan: trial(0, plan, quiet).share
        )
    elif run == "pmg" and len(result.levels) == 1:
        (level,) = result.levels
        if (rate := level.least_rate("share_held")) is not None:
            gap = weather_gap(at_rate(level.scenario, rate), level.held[rate])
    elif run == "optimize":
        gap = weather_gap(result.plan_scenario)
    elif run == "p0":
        gap = weather_gap(result.levels[0].scenario, result.levels[0].held_share)
    elif run == "compare":
        names = own_parts([plan.name for plan in result.scenarios])
        plans = sorted(zip(names, result.plans, strict=True), key=lambda of: -of[1].held_share)
        gaps = ((weather_gap(plan.scenario, plan.held_share), f"{name}: ") for name, plan in plans)
        gap, whose = next((pair for pair in gaps if pair[0]), (None, ""))
    return [whose + weather_warning(gap)] if gap else []


def weather_warning(gap: WeatherGap) -> str:
    """Give both chances of `gap`, and say how to plan for the worse weather."""
    found = (
        f"This plan has {chance(gap.random)} of the goal in random weather, "
        f"but {percent(gap.recorded)} in the recorded years."
    )
    if (gap.recorded < gap.random) == gap.uses_record:
        return f"{found} This answer takes the worse: keep to it unless you doubt that weather."
    key = "environment.source"
    worse = PARAMETERS[key].choice_words["random" if gap.uses_record else "resample"]
    return f"{found} To be safe, set '{full_label(key)}' to '{worse}' and plan again."


def _as_run(result: Any, run: str) -> Sequence[Scenario]:
    """List the scenarios with the removal that `result` ran, which may not be their own."""
    match run:
        case "":
            return []
        case "solve":
            return [result.solved]
        case "advise":
            return [result.runner.as_run(result.advised or result.scenario)]
        case "optimize":
            return [result.plan_scenario]
        case "decrement":
            return [result.levels[0].scenario, result.levels[-1].scenario]
        case "pmg":
            return [at_rate(result.scenario, max(result.levels[0].years))]
    return list(result.scenarios)


def _uses_ranges(result: Any, run: str) -> bool:
    if run == "sensitivity":
        return bool(result.ranges == "uncertainty")
    if run == "advise":
        return bool(result.runner.ranges)
    return run in ("solve", "uncertainty")


def _stored(reach: Scenario, but: Sequence[str]) -> list[str]:
    return [text for source, own in reach.all_warnings.items() if source not in but for text in own]


def _assumed(plans: Sequence[Scenario], uses_ranges: bool) -> dict[str, str]:
    found = {id(reach): assumptions(reach, uses_ranges) for plan in plans for reach in plan.reaches}

    def under(label: str) -> str:
        return " ".join(_said_once(plans, lambda reach: [found[id(reach)].get(label, "")]))

    return {label: under(label) for own in found.values() for label in own}


def _said_once(plans: Sequence[Scenario], of: Callable[[Scenario], Iterable[str]]) -> list[str]:
    """List each sentence `of` the reaches of `plans` once, named where it is not true of all."""
    by_plan: dict[str, list[str]] = {}  # the levels of a decrement share a name
    for plan in plans:
        by_reach = [(reach.name, of(reach)) for reach in plan.reaches]
        by_plan.setdefault(plan.name, []).extend(_named(by_reach))
    if len(by_plan) < 2:
        return _named(list(by_plan.items()))
    return _named(list(zip(own_parts(list(by_plan)), by_plan.values(), strict=True)))


def _named(by_name: Sequence[tuple[str, Iterable[str]]]) -> list[str]:
    names: dict[str, list[str]] = {}
    for name, own in by_name:
        for text in dict.fromkeys(filter(None, own)):
            names.setdefault(text, []).append(name)
    return [
        text if len(whose) == len(by_name) else f"{join_and(whose, MOST_NAMED)}: {text}"
        for text, whose in names.items()
    ]


def _with_details(answer: Answer, details: dict[str, str]) -> Answer:
    """Put `details` after those of `answer`. One of the same label is joined to its own."""
    merged = dict(answer.details)
    for label, text in details.items():
        own = merged.get(label, "")
        merged[label] = own if text in own else f"{own} {text}".strip()
    return replace(answer, details=merged)


def _runs(sampling: Sampling) -> str:
    """Put `sampling` into words, such as '1,000 runs, 2010-2039, seed 1.'"""
    parts = [
        count(sampling.replicates, "run") if sampling.replicates else "",
        year_span(sampling.years) if sampling.years else "",
        "" if sampling.seed is None else f"seed {sampling.seed}",
    ]
    text = ", ".join(filter(None, parts))
    return f"{text[:1].upper()}{text[1:]}. {sampling.note}".strip() if text else sampling.note
