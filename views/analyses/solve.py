"""The view of a solved value."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from decimal import Context as Rounding

from ...engine.analyses.solve import ONE_RATE, Solution, declaration, keys_solved
from ...engine.analyses.solve.passes import counts_passes, season_of, sets_rates
from ...engine.analyses.solve.trials import Trial
from ...engine.results import Table
from ...engine.scenario.cautions import at_the_cap, cautions
from ...engine.scenario.census import Census
from ...engine.scenario.changes import full_label
from ...engine.text import count, figure, percent, plain
from ..chart import Chart, Guide, Line, Mark, Meaning, Points
from ..density_marks import goal_of
from ..view import Context, View, sentences


def solve(result: Solution, context: Context) -> View:
    label = "One rate on all exploited ages" if result.key == ONE_RATE else full_label(result.key)
    factor = result.scenario.factor(declaration(result.key).key, context.unit)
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
        sentences(f"{label}: {answer}", *_qualifications(result)),
        Chart(marks, f"% at goal, {Census.of(result.scenario).brief}", label, top=100),
        Table(("value", "touched", in_year, "held"), rows),
        result,
        short=True,
    )


def _trials_near_answer(result: Solution) -> list[Trial]:
    """The search spans the whole allowed range; the chart keeps to where the answer is."""
    trials = list(result.trials)
    if declaration(result.key).high <= 1:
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
    if declaration(result.key).is_density:
        value = f"{value} {context.density}"
    if not result.found:
        failure = f"no value {aim} with {percent(result.confidence)} confidence."
        if result.all_tie:
            return f"{failure} Every value does so in {share} of replicates."
        return f"{failure} The best is {value}, which does so in {share} of replicates."
    if result.any_value_will_do:
        return f"every value tried {aim}, even {value}, which does so in {share}."
    return f"{value} {aim} in {share} of {count(result.judge.replicates, 'replicate')}."


def _aim(result: Solution, context: Context) -> str:
    density = f"{figure(goal_of(result.scenario, context.unit))} {context.density}"
    if result.judge.must_hold:
        return f"holds {density} in {_years_held(result)}"
    return f"touches {density} within {count(result.within, 'year')}"


def _years_held(result: Solution) -> str:
    goal = result.judge.goal
    return f"years {goal.year}-{goal.last_year}" if goal.hold > 1 else f"year {goal.year}"


def _qualifications(result: Solution) -> list[str]:
    """What it takes and what could undo it come first, since only the start may be on show."""
    shares = [_other_shares(result)]
    effort = [_cap(result), _passes(result), _spring_alone(result)]
    first = effort + shares if result.judge.must_hold else shares + effort
    counted = f"Fish counted: {Census.of(result.scenario)}."
    return [*first, counted, _fresh_draws(result), *_ranges_and_cautions(result)]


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
    (season, number), *rest = passes.items()
    takes = f"That takes {count(number, 'pass')} a year in {season}"
    if not rest:
        other = "fall" if season == "spring" else "spring"
        takes += f", on top of the {other} removal"
    elif passes["fall"]:
        takes += f" AND {passes['fall']:,} in fall"
    else:
        takes += " and none in fall"
    if counts_passes(result.scenario, result.key):
        return f"{takes}."
    capture = f"at a capture probability of {plain(result.capture)}"
    return f"{takes}, {capture}; those passes work in {percent(trial.share)}."


def _why_no_passes(result: Solution) -> str:
    if result.found and sets_rates(result.solved, result.key):
        return "No one number of passes gives these rates."
    return ""


def _spring_alone(result: Solution) -> str:
    trial = result.checks.spring_alone
    if not trial or result.any_value_will_do:
        return ""
    fall_is_a_rate = result.scenario["effort.method"] in ("rates", "fish")
    fall = "today's fall rate" if fall_is_a_rate else "none in fall"
    return f"Spring alone, with {fall}, works in {percent(trial.share)}."


def _cap(result: Solution) -> str:
    warning = at_the_cap(result.judge.as_run(result.solved))
    if warning and result.key != ONE_RATE and sets_rates(result.solved, result.key):
        effort = f"effort.{season_of(result.key)}"
        return f"{warning} Turn rates into passes (R, or --as-passes) and solve for {effort}."
    if result.key.startswith(ONE_RATE) and result.best.value == 1 and not warning:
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
    own = [key for key in keys_solved(result.key) if key in run.uncertainty]
    for key in own:
        run = run.with_uncertainty(key, None)
    if own:
        notes.append("The range of the value solved for is set aside.")
    said_already = at_the_cap(run)
    return notes + [note for note in cautions(run, bool(ranges)) if note != said_already]
