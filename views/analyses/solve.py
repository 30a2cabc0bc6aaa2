"""The view of a solved value."""

from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR
from decimal import Context as Rounding

from ...engine.analyses.solve import (
    ONE_RATE,
    Solution,
    Trial,
    counts_passes,
    later_seasons,
    season_of,
    sets_rates,
)
from ...engine.errors import InputError
from ...engine.projections.level import project
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.changes import full_label
from ...engine.scenario.effort import has_rules
from ...engine.scenario.river import River
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.warnings import at_the_cap, cautions
from ...engine.text import MOST_LISTED, count, figure, join_and, percent, plain
from ..answer import Answer
from ..chart import Chart, Guide, Line, Mark, Meaning, Points
from ..density_marks import goal_of
from ..view import LIVE_YEARS, Context, View, sentences
from ..wording import in_reach


def solve(result: Solution, context: Context) -> View:
    target = result.target
    name = "One rate on all exploited ages" if target.key == ONE_RATE else full_label(target.key)
    label = name + where(result)
    factors = {
        each.factor(target.declared.key, context.unit) for each in target.reaches(result.scenario)
    }
    if len(factors) > 1:  # reaches of different widths share no one number to the mile
        context = replace(context, unit="ha")
    factor = result.scenario.factor(target.address_of(target.declared.key), context.unit)
    trials = _trials_near_answer(result)
    values = [trial.value * factor for trial in trials]
    in_year = f"in year {result.within}"
    best_label = "answer" if result.found else "best"
    marks: list[Mark] = [
        Points(
            best_label, [result.best.value * factor], [100 * result.best.share], Meaning.HIGHLIGHT
        ),
        Line("touched", values, [100 * trial.touched for trial in trials]),
        Line("held", values, [100 * trial.held for trial in trials]),
        Line(in_year, values, [100 * trial.at_goal for trial in trials]),
        Guide("confidence", 100 * result.confidence),
    ]
    rows = [
        (_printed(result, trial, factor), *map(percent, (trial.touched, trial.at_goal, trial.held)))
        for trial in trials
    ]
    answer = _answer(result, _printed(result, result.best, factor), context)
    return View(
        Answer(
            sentences(f"{label}: {answer}", *_qualifications(result)),
            table=Table(("value", "touched", in_year, "held"), rows),
        ),
        Chart(marks, f"% at goal, {Census.of(result.scenario).brief}", label, top=100),
        result,
        short=True,
    )


def where(result: Solution) -> str:
    return in_reach(result.scenario, result.target.reach)


def _trials_near_answer(result: Solution) -> list[Trial]:
    """The search spans the whole allowed range; the chart keeps to where the answer is."""
    trials = list(result.trials)
    if result.target.declared.high <= 1:
        return trials
    near = [trial for trial in trials if abs(trial.value) <= 3 * abs(result.best.value)]
    return near if len(near) > 2 else trials


def _printed(result: Solution, trial: Trial, factor: float) -> str:
    """The value as it was run or, in another unit, rounded the way that helps."""
    exact = plain(trial.value * factor)
    if factor == 1:
        return exact
    rounding = Rounding(prec=4, rounding=ROUND_CEILING if result.more_helps else ROUND_FLOOR)
    return plain(float(rounding.create_decimal(exact)))


def _answer(result: Solution, value: str, context: Context) -> str:
    share, aim = percent(result.best.share), _aim(result, context)
    if result.target.declared.is_density:
        value = f"{value} {context.density}"
    if not result.found:
        failure = f"no value {aim} with {percent(result.confidence)} confidence."
        failure = sentences(failure, _held_back(result), _idle(result))
        if result.all_tie:
            return f"{failure} Every value does so in {share} of replicates."
        return f"{failure} The best is {value}, which does so in {share} of replicates."
    if result.any_value_will_do:
        return f"every value tried {aim}, even {value}, which does so in {share}."
    return f"{value} {aim} in {share} of {count(result.judge.replicates, 'replicate')}."


def _held_back(result: Solution) -> str:
    if not result.by_reach:
        return ""
    if not (names := result.held_back_by):
        return "Each reach meets its own goal often enough, but not all of them together."
    worst = f"{names[0]} (at its own goal in {percent(result.by_reach[names[0]])})"
    return f"It is held back by {join_and([worst, *names[1:]], MOST_LISTED)}."


def _hardest(result: Solution) -> str:
    if len(set(result.by_reach.values())) < 2:
        return ""
    name, share = next(iter(result.by_reach.items()))
    return f"The hardest reach is {name} ({percent(share)})."


def _aim(result: Solution, context: Context) -> str:
    density = f"{figure(goal_of(result.scenario, context.unit))} {context.density}"
    if isinstance(result.scenario, River):
        density = "every reach's goal" if result.judge.must_hold else "every reach's goal at once"
    if result.judge.must_hold:
        return f"holds {density} in {_years_held(result)}"
    return f"touches {density} within {count(result.within, 'year')}"


def _years_held(result: Solution) -> str:
    goal = result.judge.goal
    return f"years {goal.year}-{goal.last_year}" if goal.hold > 1 else f"year {goal.year}"


def _qualifications(result: Solution) -> list[str]:
    """What it takes and what could undo it come first, since only the start may be on show."""
    shares = [_other_shares(result)]
    effort = [
        _cap(result),
        _shortfall(result),
        _passes(result),
        _other_effort(result),
        _spring_alone(result),
    ]
    first = effort + shares if result.judge.must_hold else shares + effort
    counted = f"Fish counted: {Census.of(result.scenario)}."
    river = [_hardest(result), _idle(result)] if result.found else []
    return [*first, *river, counted, _fresh_draws(result), *_ranges_and_cautions(result)]


def _shortfall(result: Solution) -> str:
    """Where the answer asks for more fish than there are to take."""
    run = result.judge.as_run(result.solved)
    if all(reach["effort.method"] != "fish" for reach in run.reaches):
        return ""
    most = max(LIVE_YEARS // (run["simulation.years"] * len(run.reaches)), 1)
    run = run.with_values({"simulation.replicates": min(result.judge.replicates, most)})
    try:
        return project([run])[0].shortfall
    except InputError:
        return ""  # the fish explode, so there is no lack of them


def _other_shares(result: Solution) -> str:
    best = result.best
    at_goal = f"{percent(best.at_goal)} are at the goal in year {result.within}"
    if result.judge.must_hold:
        return f"{at_goal}, and {percent(best.touched)} touch it by then."
    return f"{at_goal}, and {percent(best.held)} hold it in {_years_held(result)}."


def _passes(result: Solution) -> str:
    passes, trial = result.checks.passes, result.checks.in_passes
    if not trial:
        return _why_no_passes(result)
    if not passes:
        return f"Rounded up to whole passes it falls short, at {percent(trial.share)}."
    takes = f"That takes {_by_season(result)}"
    if any(counts_passes(reach, result.target.key) for reach in _solved_reaches(result)):
        return f"{takes}."
    capture = f"at a capture probability of {plain(result.capture)}"
    return f"{takes}, {capture}; those passes work in {percent(trial.share)}."


def _in_season(season: str) -> str:
    return "in the surge" if season == "surge" else f"in {season}"


def _by_season(result: Solution) -> str:
    passes = result.checks.passes
    (season, number), *rest = passes.items()
    takes = f"{count(number, 'pass')} a year {_in_season(season)}"
    for season, number in rest:
        takes += f" AND {number:,}" if number else " and none"
        takes += f" {_in_season(season)}"
    seasons = ("spring", *later_seasons(_solved_reaches(result)[0]), "fall")
    if others := [season for season in seasons if season not in passes]:
        takes += f", on top of the {join_and(others, MOST_LISTED)} removal"
    return takes


def _solved_reaches(result: Solution) -> list[Scenario]:
    return result.target.acts_in(result.solved)


def _sets_rates(result: Solution) -> bool:
    return any(sets_rates(reach, result.target.key) for reach in _solved_reaches(result))


def _other_effort(result: Solution) -> str:
    """What the answer does to the later seasons, and what rules do to it."""
    reaches, notes = result.target.reaches(result.scenario), []
    if result.target.key == ONE_RATE and any(map(later_seasons, reaches)):
        notes.append("The rate takes the place of the surge and summer effort too.")
    if any(map(has_rules, _solved_reaches(result))):
        notes.append(
            "Rules multiply the effort in the years that they act, and that is allowed for."
        )
    return sentences(*notes)


def _idle(result: Solution) -> str:
    target = result.target
    if not isinstance(result.scenario, River):
        return ""
    if idle := target.idle_in(result.scenario):
        reasons = {reach.unused(target.key) for reach in idle}
        why = f", because {reasons.pop()}" if len(reasons) == 1 else ""
        return f"The value changes nothing in {_which(idle, result)}{why}."
    key = "adjust.spring_exploitation"
    unfished = [reach for reach in target.reaches(result.scenario) if not reach.peak(key)]
    if target.key != ONE_RATE or not unfished:
        return ""
    return f"No rate acts in spring in {_which(unfished, result)}: set {key} above 0 there."


def _which(reaches: list[Scenario], result: Solution) -> str:
    names = [reach.name for reach in reaches]
    if not result.found and len(names) > 1 and set(names) == set(result.held_back_by):
        return "those reaches"
    return join_and(names, MOST_LISTED)


def _why_no_passes(result: Solution) -> str:
    if result.found and _sets_rates(result):
        return "No one number of passes gives these rates."
    return ""


def _spring_alone(result: Solution) -> str:
    trial = result.checks.spring_alone
    if not trial or result.any_value_will_do:
        return ""
    methods = [reach["effort.method"] for reach in result.target.reaches(result.scenario)]
    by_rate = {method in ("rates", "fish") for method in methods}
    fall = "today's fall rate" if any(by_rate) else "none in fall"
    if len(by_rate) > 1:
        fall += " where it is a rate and none elsewhere"
    return f"Spring alone, with {fall}, works in {percent(trial.share)}."


def _cap(result: Solution) -> str:
    warning = at_the_cap(result.judge.as_run(result.solved))
    if warning and result.target.key != ONE_RATE and _sets_rates(result):
        effort = result.target.address_of(f"effort.{season_of(result.target.key)}")
        return f"{warning} Turn rates into passes (R, or --as-passes) and solve for {effort}."
    if result.target.key.startswith(ONE_RATE) and result.best.value == 1 and not warning:
        return "A rate of 1 is the 100% cap: no crew takes every fish."
    return warning


def _fresh_draws(result: Solution) -> str:
    fresh = result.checks.fresh
    if not fresh:
        return ""
    if result.fails_afresh:
        return f"On fresh draws it works in only {percent(fresh.share)}: run more replicates."
    return f"On fresh draws it works in {percent(fresh.share)}."


def _ranges_and_cautions(result: Solution) -> list[str]:
    notes, run = [], result.judge.as_run(result.solved)
    if ranges := result.judge.ranges:
        notes.append(f"This allows for {count(len(ranges), 'range')} of uncertainty.")
    target = result.target
    own = {key for reach in target.reaches(run) for key in target.keys if key in reach.uncertainty}
    for key in own:
        run = run.with_uncertainty(target.address_of(key), None)
    if own:
        notes.append("The range of the value solved for is set aside.")
    said_already = at_the_cap(run)
    return notes + [note for note in cautions(run, bool(ranges)) if note != said_already]
