import math
import re
from dataclasses import replace

import pytest
from made_up_histories import simulate

import smallmouth
from smallmouth.engine.analyses.fit.logistic import fit_logistic
from smallmouth.engine.analyses.fit.priors import Interval
from smallmouth.engine.field.history import History, HistoryYear
from smallmouth.views.analyses import fit as answer
from smallmouth.views.analyses.fit import forecasts, hindcast, residuals
from smallmouth.views.view import Context

CONTEXT = Context(smallmouth.Scenario())
FISH = [4100, 3350, 3050, 2500, 2300, 2450, 2900]
REMOVED = [900, 900, 800, 800, 300, 200, 200]


def history(fish=FISH):
    rows = enumerate(zip(fish, REMOVED, strict=False), 2016)
    return History(tuple(HistoryYear(year, n, 0.1, removed=taken) for year, (n, taken) in rows))


@pytest.fixture(scope="module")
def fit():
    return fit_logistic(history(), {"r": (0.05, 1)}, hold=2000)


def test_the_answer_comes_first_with_which_fish(fit):
    now, unremoved = Interval(2764, 2401, 3149), Interval(4512, 3900, 6001)
    years, no_removal = {**fit.years, 2022: now}, {**fit.no_removal, 2022: unremoved}
    known = replace(fit, years=years, no_removal=no_removal, no_removal_identified=True)
    said = answer.fish(known, CONTEXT).answer
    assert said.verdict == (
        "In 2022 the reach held about 2,760 fish, with a 90% chance of 2,400 to 3,150."
    )
    assert "of the sizes counted, before removal" in said.details["Fish"]
    assert said.details["With no removal"] == "4,510 (90%: 3,900 to 6,000) in 2022."
    assert said.details["To hold them"].startswith("To hold 2,000 fish")
    assert "carrying capacity (K), fish" in answer.fish(fit, CONTEXT).answer.details["Ranges"]


@pytest.fixture(scope="module")
def wild():
    return fit_logistic(
        history([4000, 900, 4000, 900, 4000, 900, 4000]), {"r": (0.05, 0.2), "count_error": (0, 0)}
    )


@pytest.mark.parametrize("view", [answer.fish, answer.values, answer.removal, residuals, forecasts])
def test_a_fault_is_the_verdict_of_every_view(wild, view):
    said = view(replace(wild, r_hat=1.2), CONTEXT).answer
    assert said.verdict.startswith("The fit did not converge, so do not rely on")
    assert "another seed" in said.warnings[0]
    assert "cannot follow" in said.warnings[1] and "Unreliable result" in said.details
    assert re.search(r"Widen it (below 0.05|above 0.2) for growth rate", said.warnings[-1])
    said = view(replace(wild, r_hat=1, finished=True), CONTEXT).answer
    assert said.verdict.startswith("The fit cannot follow the counts, so do not rely on")


def test_misses_that_round_alike_are_a_tie(fit):
    first = fit.hold_out.forecasts[0]
    counted = first.count.value
    close = replace(first, forecast=Interval(1.048 * counted, 0, 1e9), same_as_last=1.052 * counted)
    tied = replace(fit, hold_out=replace(fit.hold_out, forecasts=[close]))
    assert tied.hold_out.beat_same_as_last
    assert forecasts(tied, CONTEXT).answer.verdict == (
        "The fit forecast no better than last year's count: both missed by 5%."
    )


def test_the_counts_are_drawn_with_their_95_percent_limits(fit):
    counts, _, bars, _ = answer.fish(fit, CONTEXT).chart.marks
    factor = math.exp(1.96 * math.sqrt(math.log(1.01)))
    assert counts.y == pytest.approx(FISH)
    assert bars.y[:2] == pytest.approx([4100 / factor, 4100 * factor], rel=1e-4)


def test_removal_that_may_have_backfired_is_not_called_a_cut(fit):
    fit = replace(fit, no_removal_identified=True)
    assert answer.removal(fit, CONTEXT).answer.verdict.startswith("Removal had cut")
    unsure = replace(fit, reduction=Interval(-0.1, -0.3, 0.2))
    assert (
        "changed them by +10% (90%: -20% to +30%)" in answer.removal(unsure, CONTEXT).answer.verdict
    )


def test_the_forecast_stands_beside_same_as_last_year(fit):
    view = forecasts(fit, CONTEXT)
    assert [(row[0], row[-1]) for row in view.answer.table.rows] == list(
        enumerate(FISH[1:-1], 2018)
    )
    assert "against 13%" in view.answer.verdict  # the geometric mean of each year's change
    few = replace(fit, hold_out=replace(fit.hold_out, forecasts=fit.hold_out.forecasts[-2:]))
    assert "not clearly" in forecasts(few, CONTEXT).answer.verdict
    short = fit_logistic(history(FISH[:2]))
    assert "too few counts" in forecasts(short, CONTEXT).answer.verdict


def test_two_counts_say_little():
    short = fit_logistic(history(FISH[:2]))
    assert "Growth rate" in answer.values(short, CONTEXT).answer.details["Still unknown"]


def test_the_example_is_what_its_notes_say():
    example = smallmouth.load("Simulated_River")
    truth = {key: float(value) for key, value in re.findall(r"(\S+) = (\d\.?\d*\b)", example.notes)}
    made = simulate(truth, seed=1, years=14)
    assert History.of(example) == made.history and f"{made.fish[-1]:,.0f} fish" in example.notes
    said = hindcast(smallmouth.hindcast(example), CONTEXT).answer
    assert said.verdict.startswith("In a typical year the scenario has 3.3 times")
    assert "Fit it" in said.verdict and said.warnings[0].startswith("Simulated data")
