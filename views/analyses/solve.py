"""The view of a solved value."""

from ...engine.analyses.solve import ONE_RATE, Solution, declaration
from ...engine.results import Table
from ...engine.scenario.changes import full_label
from ...engine.text import count, figure, percent, plain
from ..chart import Chart, Series, guide
from ..projections import goal_of
from ..view import Context, View


def solve(result: Solution, context: Context) -> View:
    declared, best = declaration(result.key), result.best
    label = "One rate on all exploited ages" if result.key == ONE_RATE else full_label(result.key)
    factor = result.scenario.factor(declared.key, context.unit)
    value, share = plain(best.value * factor, 4), percent(best.share)
    goal = (
        f"{figure(goal_of(result.scenario, context.unit))} {context.density} within "
        f"{count(result.within, 'year')}"
    )
    replicates = count(result.scenario["simulation.replicates"], "replicate")
    if not result.found:
        text = f"{label}: no value reaches {goal} with {percent(result.confidence)} confidence. "
        if result.all_tie:
            text += f"Every value gets there in {share} of replicates."
        else:
            text += f"The best is {value}, which gets there in {share} of replicates."
    elif result.any_value_will_do:
        text = f"{label}: every value tried reaches {goal}, even {value}."
    else:
        text = f"{label}: {value} reaches {goal} in {share} of {replicates}."
        if effort := result.effort:
            rate = ""
            if effort.rate != best.value:
                rate = f"a mean rate, as adjusted, of {plain(effort.rate, 2)}, or "
            text += (
                f" That is {rate}{count(effort.whole_passes, 'pass')} a year at a capture "
                f"probability of {plain(effort.capture)}."
            )
    # The search spans the whole allowed range; the chart keeps to where the answer is.
    near = [t for t in result.trials if declared.high <= 1 or abs(t.value) <= 3 * abs(best.value)]
    trials = near if len(near) > 2 else list(result.trials)
    x, y = [trial.value * factor for trial in trials], [100 * trial.share for trial in trials]
    series = [
        Series(
            "answer" if result.found else "best",
            [best.value * factor],
            [100 * best.share],
            "estimates",
        ),
        Series("tried", x, y),
        guide("confidence", x, 100 * result.confidence),
    ]
    rows = [(plain(value, 4), percent(trial.share)) for value, trial in zip(x, trials, strict=True)]
    return View(
        text,
        Chart(series, "% reaching the goal in time", label, top=100),
        Table(("value", "reached"), rows),
        result,
        short=True,
    )
