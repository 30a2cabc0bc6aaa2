import math

import pytest
from pytest import approx

from smallmouth import InputError, load, p0, pmg
from smallmouth.engine.analyses.solve import solve, with_solved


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
    # Three standard errors of the difference between two shares of 1,000 replicates.
    assert level(fresh).reached_by_year[14] == approx(0.9, abs=3 * math.sqrt(2 * 0.09 / 1000))


def test_the_solved_rate_agrees_with_pmg_and_is_given_in_passes():
    found = solve(load("HM07_Figure_5"), "ages.exploitation", 20)
    rate = found.best.value
    check = found.scenario.with_values({"management.min_rate": rate, "management.max_rate": rate})
    assert pmg(check).levels[0].rates()[0]["share_reached"] == found.best.share
    assert 1 - 0.9 ** found.summary()["passes"] == approx(rate)


def test_when_no_value_will_do_the_best_is_given():
    summary = solve(load(), "disturbance.cohort1", 10).summary()
    assert (summary["value"], summary["best_value"], summary["share_reached"]) == (None, 1, 0)


def test_solving_for_a_parameter_with_no_effect_is_refused():
    with pytest.raises(InputError, match="no effect"):
        solve(load(), "disturbance.cohort3", 10)


def test_passes_are_for_the_rate_after_its_adjustment():
    found = solve(load("LYC_Surge_30"), "ages.exploitation", 10).summary()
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
