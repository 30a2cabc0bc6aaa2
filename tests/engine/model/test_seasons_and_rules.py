import numpy as np
import pytest
from generated import NO_CHANCE, managed
from pytest import approx

from smallmouth import Decrement, Scenario, in_passes, p0, what_if
from smallmouth.engine.analyses.fit.hindcast import Past
from smallmouth.engine.field.history import History, HistoryYear
from smallmouth.engine.model.inputs import Inputs
from smallmouth.engine.projections.cost import mean_effort
from smallmouth.engine.scenario.effort import capped_ages
from smallmouth.engine.scenario.warnings import cautions

BY_RATES = Scenario().with_values({"simulation.years": 12, "simulation.replicates": 6})
BY_PASSES = in_passes(BY_RATES, 9)
ALWAYS = {"rule.high": 0}


def level(scenario):
    return p0(scenario).levels[0]


def details(scenario):
    return level(scenario).first_details(6)


def test_a_surge_spoils_the_nests_of_the_breeders_that_it_takes():
    even = BY_PASSES.with_values({"ages.catchability": 0.5})
    plain, summer = details(even), details(even.with_values({"effort.summer": 2}))
    surged = even.with_values({"effort.surge": 2, "effort.nest_failure": 0.4})
    surge, census = details(surged), level(even).census[0]
    assert surge["summer_recruits"][0] == approx(plain["summer_recruits"][0] * (1 - 0.75 * 0.4))
    assert summer["summer_recruits"][0] == approx(plain["summer_recruits"][0])
    assert surge["removed_surge"][0] == approx(0.75 * census)
    assert summer["removed_summer"][0] == approx(0.75 * census)
    by_season = [surge[f"removed_{name}"] for name in ("spring", "surge", "summer", "fall")]
    assert level(surged).removed == approx(np.sum(by_season, axis=(0, 1)))


def test_passes_after_the_census_do_nothing_under_rates_or_once_those_are_turned_into_passes():
    idle = BY_RATES.with_values({"effort.surge": 3, "effort.summer": 3})
    assert np.array_equal(level(idle).census, level(BY_RATES).census)
    assert level(in_passes(idle, 9)).census == approx(level(BY_RATES).census)


def test_moving_passes_keeps_the_effort_and_warns_of_a_count_that_flatters_spring():
    moved = what_if(BY_PASSES, "move", passes=3)
    assert mean_effort(moved) == approx(mean_effort(BY_PASSES))
    assert "flatters spring" in cautions(moved)[0]
    assert not cautions(moved.with_values({"census.before_removal": True}))


def test_a_rule_multiplies_the_passes_and_so_hits_no_cap():
    doubled = BY_PASSES.with_schedule("effort.spring", [18]).with_schedule("effort.fall", [1, 2])
    for scenario in (BY_PASSES, BY_RATES):
        ruled = scenario.with_values({**ALWAYS, "rule.high_effort": 2})
        assert level(ruled).census == approx(level(doubled).census)
        assert not capped_ages(ruled)
    ruled = BY_PASSES.with_values({**ALWAYS, "rule.high_effort": 2})
    assert mean_effort(ruled) == approx(mean_effort(doubled))


def test_removal_stops_when_low_and_resumes_only_past_the_trigger():
    closed = BY_PASSES.with_values({**NO_CHANCE, "adjust.immigrants": 0, "simulation.years": 40})
    ruled = level(what_if(closed, "trigger", low=1, resume=8))
    goal, counts = closed["management.goal"], ruled.census[:, 0]
    working = ruled.mean_details()["removed_spring"] > 0
    low = np.argmax(counts <= goal)
    high = low + np.argmax(counts[low:] > 8 * goal)
    assert goal < counts[high - 1] < 8 * goal  # where one threshold would have resumed
    assert working[1 : low + 1].all() and not working[low + 1 : high + 1].any()
    assert working[high + 1]


def test_a_rule_cannot_see_this_years_fish_or_summer():
    ruled = BY_PASSES.with_values(
        {
            "rule.high": 30,
            "rule.high_effort": 2,
            "rule.good_effort": 3,
            "environment.source": "replay",
        }
    )

    def multipliers(immigrants_in_2015, high_flow_days_in_2015):
        days = dict.fromkeys(ruled.calendar_years, 60) | {2015: high_flow_days_in_2015}
        warm = dict.fromkeys(ruled.calendar_years, 25)
        scenario = ruled.with_record({"high_flow_days": days, "summer_temperature": warm})
        arrivals = scenario.with_schedule(
            "adjust.immigrants", [1] * 5 + [immigrants_in_2015], "base"
        )
        return details(arrivals)["effort_multiplier"][:7, 0].tolist()

    assert multipliers(1, 60) == [1] * 7
    assert multipliers(20, 60) == [1] * 6 + [2]
    assert multipliers(1, 0) == [1] * 6 + [3]


@pytest.mark.parametrize("key", ["rule.low_effort", "rule.poor_effort", "effort.surge"])
def test_levels_side_by_side_equal_each_run_alone(key):
    for seed in range(6):
        scenario = managed(seed).with_schedule(key, None)
        for each in p0(scenario, Decrement(key, values=[1, 0, 2])).levels:
            alone = level(scenario.with_values({key: each.value}))
            assert each.census == approx(alone.census, rel=1e-12, nan_ok=True)


def test_a_recorded_year_takes_no_surge_on_top_of_its_record():
    rows = (
        HistoryYear(2010, 5000, 0.1, passes=9),
        HistoryYear(2011, passes=9),
        HistoryYear(2012, 5000, 0.1, passes=9),
    )

    def model(scenario, rows):
        past = Past(scenario, History(rows), 2010)
        return past.observed(past.course(Inputs([past.scenario], range(2), {})))

    surged = BY_PASSES.with_values({"effort.surge": 3, **ALWAYS, "rule.high_effort": 2})
    assert np.array_equal(model(surged, rows), model(BY_PASSES, rows))
    assert (model(surged, rows[::2])[-1] < model(BY_PASSES, rows[::2])[-1]).all()
