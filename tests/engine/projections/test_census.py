"""Which fish count, and what it is to meet the goal."""

import json

import numpy as np
import pytest
import scalar_model
from generated import plausible
from pytest import approx

from smallmouth import Decrement, InputError, load, p0, pmg
from smallmouth.engine.projections.goal import Goal
from smallmouth.engine.scenario.census import Census
from smallmouth.engine.scenario.effort import in_passes

ADULTS = {"census.min_length": 200}
BEFORE = {"census.before_removal": True}


def level(scenario):
    return p0(scenario).levels[0]


@pytest.mark.parametrize(
    ("counting", "per_mile"), [({}, 99), (ADULTS, 26.5), (ADULTS | BEFORE, 74)]
)
def test_the_baseline_by_each_count_is_that_of_an_independent_trial(counting, per_mile):
    found = p0(load().with_values({**counting, "simulation.replicates": 1000})).summary("rmi")
    assert found["levels"][0]["mean_density"] == approx(per_mile, rel=0.02)


@pytest.mark.parametrize("seed", range(24))
def test_the_plain_model_counts_the_same_fish(seed):
    counting = {"census.min_length": seed % 3 * 110, "census.before_removal": seed % 4 > 0}
    scenario = plausible(seed).with_values({**counting, "simulation.years": 6})
    found, plain = level(scenario), scalar_model.project(scenario)
    measures = {"census": found.census, "biomass_kg": found.first_details(4)["biomass_kg"]}
    for name, measured in measures.items():
        expected = np.array([[year[name] for year in replicate] for replicate in plain]).T
        assert measured == approx(expected, rel=1e-9, abs=1e-11, nan_ok=True)


def test_the_first_year_has_no_count_before_removal_and_is_no_success():
    scenario = load("LYC_Program_Goal").with_values({"management.goal": 1e5, "simulation.years": 3})
    result = p0(scenario)
    first, second, _ = json.loads(json.dumps(result.summary(), allow_nan=False))["levels"][0][
        "years"
    ]
    assert (first["mean"], first["share_reached"], second["share_reached"]) == (None, 0, 1)
    assert result.levels[0].held_share == 1
    assert pmg(scenario).levels[0].rates()[0]["mean_years"] == 2
    for table in (result.table(), result.replicate_table()):
        json.dumps(list(table.rows), allow_nan=False)
    with pytest.raises(InputError, match="at least 2 years"):
        scenario.with_values({"simulation.years": 1})


@pytest.mark.parametrize("name", ["LYC_No_Immigration", "HM07_Figure_4"])
def test_extinction_counts_all_the_fish(name):
    giants = load(name).with_values({"census.min_length": 2000, **BEFORE})
    assert level(giants).mean_density == 0
    assert level(giants).extinct_by_year.tolist() == level(load(name)).extinct_by_year.tolist()


def test_levels_that_count_different_fish_run_side_by_side():
    levels = p0(load(), Decrement("census.min_length", values=[0, 200])).levels
    assert levels[1].mean_density == level(load().with_values(ADULTS)).mean_density
    assert levels[0].mean_by(Census(200, False)) == approx(levels[1].mean)


def test_a_goal_is_touched_once_or_held_every_year():
    census = np.array([[1, 9, 9, 9, 9], [9, 2, 2, 2, 9], [9, 2, 9, 2, 2], [9, 9, 2, 2, 2]]).T
    goal = Goal(2, year=2, hold=3)
    assert goal.touched(census).tolist() == [True, True, True, False]
    assert goal.held(census).tolist() == [False, True, False, False]
    assert goal.years_to_touch(census + np.array([0, 0, 1, 0])).tolist() == [1, 2, np.inf, 3]
    assert list(Goal.at_the_end(load()).calendar_years(load())) == list(range(2055, 2060))


@pytest.mark.parametrize("seed", range(10))
def test_turning_rates_into_passes_changes_no_result(seed):
    by_rates = plausible(seed).with_values({"effort.method": "rates"})
    by_passes = in_passes(by_rates, 7, 2)
    assert (by_passes["effort.method"], by_passes["effort.spring"]) == ("passes", 7)
    assert level(by_passes).census == approx(level(by_rates).census, rel=1e-9)


@pytest.mark.parametrize("suffix", ["toml", "csv", "xlsx"])
def test_an_estimate_keeps_its_own_length_and_timing(cli, write, suffix):
    history = 'history.min_length.2012 = 150\nhistory.timing.2012 = "before"'
    write("mine.toml", f"estimates.2011 = 8\nestimates.2012 = 9\n{history}")
    cli("export", "mine.toml", "--output", f"copy.{suffix}")
    counted = [Census.of_estimate(load(f"copy.{suffix}"), year) for year in (2011, 2012)]
    assert counted == [Census(0, False), Census(150, True)]
