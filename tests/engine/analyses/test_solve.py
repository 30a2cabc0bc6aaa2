import math
import re

import pytest
from pytest import approx

from smallmouth import InputError, load, p0, pmg
from smallmouth.catalogue.analyses.solve import ANALYSIS
from smallmouth.engine.analyses.solve import solve, with_solved
from smallmouth.engine.analyses.uncertainty import uncertainty
from smallmouth.engine.scenario.effort import in_passes
from smallmouth.views.analyses.solve import solve as view
from smallmouth.views.view import Context

# Three standard errors of the difference between two shares of 90% in 1,000 replicates.
ERROR = 3 * math.sqrt(2 * 0.09 / 1000)
SPRING = "adjust.spring_exploitation"
SCREENED = load("LYC_Program_Goal").with_values({"adjust.immigrants": 0.2})


def level(scenario):
    return p0(scenario).levels[0]


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("HM07_Figure_5", "ages.exploitation"),
        ("HM07_BH150", "adjust.spring_exploitation"),
        ("LYC_2010_Baseline", "adjust.immigrants"),
    ],
)
def test_a_solved_value_holds_on_a_new_seed(name, key):
    found = solve(load(name), key, 15, 0.9)
    fresh = with_solved(found.scenario, key, found.best.value).with_values({"simulation.seed": 77})
    assert level(fresh).reached_by_year[14] == approx(0.9, abs=ERROR)


def test_the_solved_rate_agrees_with_pmg_and_is_given_in_passes():
    found = solve(load("HM07_Figure_5"), "ages.exploitation", 20)
    rate = found.best.value
    check = found.scenario.with_values({"management.min_rate": rate, "management.max_rate": rate})
    assert pmg(check).levels[0].rates()[0]["share_reached"] == found.best.share
    assert 1 - 0.9 ** found.summary()["passes"] == approx(rate)


def test_when_no_value_will_do_the_best_is_given():
    summary = solve(load(), "disturbance.cohort1", 10).summary()
    assert (summary["value"], summary["best_value"], summary["share_reached"]) == (None, 1, 0)


def test_a_failed_search_is_not_shown_as_an_answer():
    found = solve(
        in_passes(load("LYC_Program_Goal"), 9), "effort.spring", 10, hold=5, replicates=20
    )
    shown = view(found, Context(found.scenario, "rmi"))
    assert shown.answer.verdict.startswith("No number of spring passes up to 20 gives a 90% chance")
    assert "Immigrants alone make 39.2 adults a mile: stopping half of them" in shown.answer.verdict
    assert found.summary()["obstacle"]["cause"] == "immigration"
    with pytest.raises(InputError, match="no answer to apply"):
        ANALYSIS.apply(found, found.scenario)
    assert "answer" not in [mark.label for mark in shown.chart.marks]


def test_solving_for_a_parameter_with_no_effect_is_refused():
    with pytest.raises(InputError, match="no effect"):
        solve(load(), "disturbance.cohort3", 10)


def test_passes_are_for_the_rate_after_its_adjustment():
    found = solve(load("LYC_Surge_30"), "ages.exploitation", 10, capture=0.1).summary()
    assert 1 - 0.9 ** found["passes"] == approx(found["value"] * 1.3)


@pytest.mark.parametrize(
    ("key", "less_help"), [("adjust.spring_exploitation", 0.995), ("adjust.immigrants", 1.005)]
)
def test_a_little_less_than_the_solved_value_will_not_do(key, less_help):
    found = solve(load(), key, 15, 0.8, replicates=10)

    def share(value):
        census = level(found.scenario.with_values({key: value})).census
        return (census.min(axis=0) <= found.scenario["management.goal"]).mean()

    assert share(found.best.value) == 0.8 > share(found.best.value * less_help)
    assert not found.any_value_will_do


def test_a_goal_met_at_the_start_needs_no_removal():
    scenario = load("HM07_BH150").with_values({"adjust.start": 0.05})
    found = solve(scenario, "ages.exploitation", 20, replicates=10)
    assert found.any_value_will_do
    assert found.best.share == 1


@pytest.mark.parametrize(
    ("key", "value", "rate"),
    [
        ("ages.exploitation", 0.4, 0.4 * 1.5),
        ("ages.exploitation.0", 0.4, 0.4 * 0.5),
        ("adjust.fall_exploitation", 2, 0.2 * 2),
        ("adjust.spring_exploitation", 2, 0.2 * 2),
    ],
)
def test_passes_are_for_the_season_that_was_solved_for(key, value, rate):
    seasons = {"adjust.spring_exploitation": 1.5, "adjust.fall_exploitation": 0.5}
    scenario = load().with_values({"ages.exploitation": 0.2, **seasons})
    found = solve(scenario, key, 3, high=value, low=value * 0.9999, replicates=1)
    assert found.effort.rate == approx(rate, rel=1e-3)


def test_values_near_the_present_one_are_tried_in_a_wide_range():
    tried = [trial.value for trial in solve(load(), "recruitment.alpha", 3, replicates=1).trials]
    assert approx(load()["recruitment.alpha"] / 2, rel=1e-3) in tried


def said(found, unit="ha"):
    return str(view(found, Context(found.scenario, unit)).answer)


def afresh(scenario, years, changes):
    run = {"simulation.seed": 77, "simulation.replicates": 1000, "simulation.years": years}
    return scenario.with_values(run).with_values(changes)


def test_touching_the_goal_is_not_passed_off_as_staying_there():
    found = solve(load(), SPRING, 20, low=1, high=2)
    assert found.best.value == approx(1.547, abs=0.004)
    sentence, summary = said(found), found.summary()
    assert "17% of being there in 2029" in sentence and "Staying there has" in sentence
    assert "takes every fish of some ages" in sentence and "spring effort instead" in sentence
    assert summary["passes"] is None
    same = level(found.solved.with_values({"simulation.years": 24}))
    assert summary["share_held"] == same.held_share
    assert summary["share_at_goal"] == same.at_goal_by_year[19]
    assert summary["share_reached"] == same.reached_by_year[19]


def test_the_passes_named_work_and_spring_alone_does_not():
    sentence = said(solve(load(), "ages.exploitation", 20, low=0.5, high=0.8, capture=0.1))
    assert "11 passes a year in spring and 11 in fall" in sentence
    both = afresh(load(), 20, {"ages.exploitation": 1 - 0.9**11})
    assert level(both).reached_by_year[-1] >= 0.9
    alone = level(both.with_values({"ages.exploitation.0": 0.1})).reached_by_year[-1]
    claimed = int(re.search(r"spring alone has \D*(\d+)%", sentence)[1]) / 100
    assert alone < 0.1
    assert alone == approx(claimed, abs=ERROR)


def test_the_value_printed_holds_the_goal_on_a_new_seed():
    scenario = SCREENED
    found = solve(scenario, "ages.exploitation", 8, hold=5)
    value = re.search(r"to ([\d.]+) for .* holding .* in 2017-2021", said(found))[1]
    fresh = level(afresh(scenario, 12, {"ages.exploitation": value}))
    assert fresh.held_share == approx(0.9, abs=ERROR)
    assert found.summary()["share_reached"] > found.summary()["share_held"]
    assert not found.fails_afresh


def test_effort_is_solved_in_the_fewest_whole_passes():
    scenario = in_passes(SCREENED, 9)
    found = solve(scenario, "effort.spring", 6, hold=5, high=60)
    passes = found.summary()["spring_passes"]
    assert passes == found.best.value
    assert f"{passes} passes a year in spring and 1 in fall" in said(found)
    assert level(afresh(scenario, 10, {"effort.spring": passes})).held_share > 0.9 - ERROR
    fewer = found.scenario.with_values({"effort.spring": passes - 1, "simulation.years": 10})
    assert level(fewer).held_share < 0.9


def test_an_answer_under_ranges_comes_true_under_them():
    scenario = load().with_uncertainty("adjust.immigrants", (0.5, 2))
    own = scenario.with_uncertainty("ages.exploitation.3", (0, 0.1))
    using = solve(own, "ages.exploitation", 8, low=0.5)
    ignoring = solve(scenario, "ages.exploitation", 8, low=0.5, ranges="ignore")

    def share(found):
        fresh = afresh(scenario, 8, {"ages.exploitation": found.best.value})
        return uncertainty([fresh]).sampled[0].reached_by_year[-1]

    assert share(using) == approx(0.9, abs=ERROR)
    assert share(ignoring) < 0.9 - ERROR
    assert "allows for 1 range" in said(using) and "set aside" in said(using)
    assert "allows for" not in said(ignoring)


def test_a_value_printed_in_another_unit_is_rounded_the_way_that_helps():
    scenario = load().with_values({"ages.exploitation": 0.8})
    found = solve(scenario, "ages.immigrants.3", 6, hold=2, replicates=10)
    printed = re.search(r"to ([\d.]+) fish a mile for", said(found, "rmi"))[1]
    typed = scenario.read("ages.immigrants.3", f"{printed}/rmi")
    assert 0.999 * found.best.value < typed <= found.best.value


@pytest.mark.parametrize(
    ("scenario", "passes"),
    [
        (load().with_values({"ages.exploited.0": False}), (22, 0)),
        (load().with_schedule("adjust.fall_exploitation", [1, 0.9]), (22, None)),
        (load().with_values({SPRING: 1.2}), (None, None)),
    ],
)
def test_passes_are_given_only_where_they_describe_a_season(scenario, passes):
    easy = scenario.with_values({"management.goal": 50})
    summary = solve(easy, "ages.exploitation", 3, low=0.9, replicates=2, capture=0.1).summary()
    assert (summary["spring_passes"], summary["fall_passes"]) == passes


def test_an_answer_that_leans_on_lucky_draws_is_flagged():
    lucky = load().with_values({"simulation.seed": 3})
    found = solve(lucky, "ages.exploitation", 8, 1, replicates=3)
    assert found.checks.fresh.share < 1
    assert "Solve again with more runs" in said(found)


@pytest.mark.parametrize(
    ("within", "options", "cause"),
    [
        (20, {"hold": 0}, "from 1 to 481"),
        (499, {"hold": 3}, "from 1 to 2"),
        (20, {"ranges": "maybe"}, "use or ignore"),
    ],
)
def test_a_question_with_no_answer_is_refused(within, options, cause):
    with pytest.raises(InputError, match=cause):
        solve(load(), SPRING, within, **options)


def test_a_rate_the_effort_and_pmg_give_the_same_passes_for_the_same_goal():
    scenario = load().with_values({"simulation.years": 12})
    by_rate, by_effort = (
        solve(scenario, k, 8, hold=5) for k in ("ages.exploitation", "effort.spring")
    )
    passes = by_effort.best.value
    assert by_rate.summary()["spring_passes"] == pmg(scenario).needed.least.value == passes
    assert f"Make {passes:.0f} passes a year in spring, from 2011," in said(by_effort)
    assert said(by_rate).count("is assumed") == said(by_effort).count("is assumed") == 1


def test_more_passes_than_a_crew_could_make_are_an_answer_only_if_asked_for():
    scenario, question = in_passes(load(), 8), {"within": 10, "hold": 5, "replicates": 200}
    by_rate = solve(scenario, "ages.exploitation", **question)
    assert by_rate.found and by_rate.summary()["spring_passes"] is None
    assert "With no other help it takes 21 passes" in said(by_rate)
    assert not solve(scenario, "effort.spring", **question).found
    assert solve(scenario, "effort.spring", high=30, **question).best.value == 21


def test_a_few_runs_that_all_succeed_promise_only_what_they_show():
    found = solve(load(), "effort.spring", 10, replicates=10)
    assert "over a 74% chance" in said(found)  # the exact 95% bound for 10 of 10
