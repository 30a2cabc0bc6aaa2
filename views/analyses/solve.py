"""The view of a solved value."""

from ...engine.analyses.solve import ONE_RATE, Solution, Trial, declaration
from ...engine.results import Table
from ...engine.scenario.changes import full_label
from ...engine.text import count, figure, percent, plain
from ..chart import Chart, Guide, Line, Mark, Meaning, Points
from ..density_marks import goal_of
from ..view import Context, View, sentences


def solve(result: Solution, context: Context) -> View:
    label = "One rate on all exploited ages" if result.key == ONE_RATE else full_label(result.key)
    factor = result.scenario.factor(declaration(result.key).key, context.unit)
    best_value = result.best.value * factor
    trials = _trials_near_answer(result)
    values = [trial.value * factor for trial in trials]
    best_label = "answer" if result.found else "best"
    marks: list[Mark] = [
        Points(best_label, [best_value], [100 * result.best.share], Meaning.HIGHLIGHT),
        Line("tried", values, [100 * trial.share for trial in trials]),
        Guide("confidence", 100 * result.confidence),
    ]
    rows = [(plain(trial.value * factor, 4), percent(trial.share)) for trial in trials]
    return View(
        f"{label}: {_answer(result, plain(best_value, 4), context)}",
        Chart(marks, "% reaching the goal in time", label, top=100),
        Table(("value", "reached"), rows),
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


def _answer(result: Solution, value: str, context: Context) -> str:
    share = percent(result.best.share)
    density = figure(goal_of(result.scenario, context.unit))
    goal = f"{density} {context.density} within {count(result.within, 'year')}"
    if not result.found:
        failure = f"no value reaches {goal} with {percent(result.confidence)} confidence."
        if result.all_tie:
            return f"{failure} Every value gets there in {share} of replicates."
        return f"{failure} The best is {value}, which gets there in {share} of replicates."
    if result.any_value_will_do:
        return f"every value tried reaches {goal}, even {value}."
    replicates = count(result.scenario["simulation.replicates"], "replicate")
    return sentences(f"{value} reaches {goal} in {share} of {replicates}.", _in_passes(result))


def _in_passes(result: Solution) -> str:
    effort = result.effort
    if not effort:
        return ""
    rate = ""
    if effort.rate != result.best.value:
        rate = f"a mean rate, as adjusted, of {plain(effort.rate, 2)}, or "
    return (
        f"That is {rate}{count(effort.whole_passes, 'pass')} a year at a capture "
        f"probability of {plain(effort.capture)}."
    )
