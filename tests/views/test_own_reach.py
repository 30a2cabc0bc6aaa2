"""What a newcomer sees of plans for a reach of their own."""

import numpy as np
from pytest import approx

from smallmouth import compare, new_reach, p0, pmg, report, what_if
from smallmouth.engine.projections.decrement import at_rate
from smallmouth.views.analyses.compare import compare as comparison_view
from smallmouth.views.chart import Meaning
from smallmouth.views.projections.p0 import beside_saved, key_numbers
from smallmouth.views.projections.pmg import goal
from smallmouth.views.view import Context

NAME = "Green River, Echo Park"


def reach(**answers):
    size = {"length": "18 mi", "width": "45 m", "start_year": 2026}
    return new_reach(NAME, fish=2400, goal="30/mile", immigrants=600, **size, **answers)


def test_a_comparison_has_the_estimate_short_labels_and_the_yearly_catch():
    six = reach(min_length="adults", before_removal=True, removal="6 passes")
    ten = six.with_values({"effort.spring": 10}).described(f"{NAME}, 10 passes")
    result = compare([six, ten])
    view = comparison_view(result, Context(six, "reach"))
    field, *others = view.chart.marks
    assert (field.meaning, field.x, field.y) == (Meaning.FIELD, [2026], [approx(2400)])
    assert [mark.label for mark in others] == [NAME, "10 passes", "goal"]
    catch = key_numbers(result.plans[1], None, "ha")[3].now
    assert f"10 passes: {catch}" in view.answer.details["Fish removed a year, of all sizes"]

    elsewhere = comparison_view(compare([six, ten.with_estimates({})]), Context(six))
    assert all(mark.meaning is not Meaning.FIELD for mark in elsewhere.chart.marks)


def test_the_year_of_recovery_comes_within_the_two_lines_on_show():
    saved = reach()
    gap, usual = (p0(each).levels[0] for each in (what_if(saved, "gap"), saved))
    notes = beside_saved(gap, usual, "rmi")
    assert notes == "A peak of 289 in 2028 passes by 2035."


def test_pmg_draws_the_lowest_density_when_no_rate_touches_the_goal():
    scenario = reach().with_values({"management.goal": 1e-4, "simulation.replicates": 5})
    line, guide = goal(pmg(scenario), Context(scenario)).chart.marks
    census = p0(at_rate(scenario, line.x[-1])).levels[0].census
    assert line.y[-1] == approx(np.min(census, axis=0).mean())
    assert line.y[0] > line.y[-1] > guide.value


def test_the_report_names_the_reach_and_says_each_thing_once(tmp_path):
    six = reach(removal="6 passes").with_values({"management.goal": 1e-4})
    ten = six.with_values({"effort.spring": 10}).described("10 passes")
    report([six, ten], tmp_path / "plans.html")
    page = (tmp_path / "plans.html").read_text(encoding="utf-8")
    shown = page.partition("How to repeat it")[0]
    assert f"<h1>Compare: 2 plans, {NAME}</h1>" in shown and "least length, mm" in shown
    assert shown.count("6 passes every spring") == 1 and "Notes saved with 10" not in shown
    assert shown.count("<img") == 1
