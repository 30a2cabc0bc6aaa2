import pytest

from smallmouth import load
from smallmouth.catalogue.analyses.solve import ANALYSIS
from smallmouth.engine.analyses.solve import solve
from smallmouth.engine.errors import InputError
from smallmouth.engine.projections.level import project
from smallmouth.engine.scenario.effort import in_passes
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.views.analyses.solve import solve as view
from smallmouth.views.view import Context

QUESTION = {"within": 10, "hold": 3, "replicates": 200, "high": 40}


def crewed():
    return in_passes(load("LYC_No_Immigration"), 6)


def river():
    upper = crewed().described("Upper").with_values({"effort.spring": 0, "management.goal": 4})
    return River.of("Two", [upper, crewed().described("Lower")], [Link("Upper", "Lower", 0.1)])


def said(found):
    return str(view(found, Context(found.scenario)).answer)


def held_afresh(scenario, values):
    run = {"simulation.seed": 777, "simulation.years": 12, "simulation.replicates": 600}
    (level,) = project([scenario.with_values({**run, "management.hold_years": 3, **values})])
    return level.held_share


@pytest.mark.parametrize(
    ("key", "where"), [("effort.spring", "every reach"), ("upper:effort.spring", "Upper")]
)
def test_the_passes_named_hold_every_reachs_goal_on_a_new_seed(key, where):
    found = solve(river(), key, **QUESTION)
    passes = found.summary()["spring_passes"]
    assert f"Make {passes} passes a year in spring in {where}, from 2011, for" in said(found)
    assert "holding every reach's goal in 2019-2021" in said(found)
    assert held_afresh(river(), {key: passes}) > 0.87 > held_afresh(river(), {key: passes - 2})
    assert ANALYSIS.apply(found, river()).scenario == river().with_values({key: passes})


def test_an_unfished_neighbour_is_named_as_holding_the_river_back():
    found = solve(river(), "Lower:effort.spring", **QUESTION)
    assert not found.found
    assert found.summary()["held_back_by"] == ["Upper"]
    assert "Upper falls short." in said(found)


def test_a_rate_that_an_adjustment_cancels_is_explained():
    cancelled = river().with_values({"Upper:adjust.spring_exploitation": 0})
    found = solve(cancelled, "ages.exploitation", 3, replicates=8)
    assert "No rate acts in spring in Upper: raise spring removal adjustment" in said(found)


def test_passes_are_named_for_the_seasons_in_which_the_reaches_agree():
    no_fall = river().with_values({"Upper:adjust.fall_exploitation": 0})
    summary = solve(no_fall, "ages.exploitation", 10, replicates=20, capture=0.1).summary()
    assert summary["spring_passes"] > 0
    assert summary["fall_passes"] is None


def test_one_rate_in_one_reach_leaves_the_other_be():
    found = solve(river(), "Upper:ages.exploitation", 10, replicates=50)
    assert found.solved.reaches[1] == found.scenario.reaches[1]
    assert found.checks.in_passes.share >= 0.9
    assert "Spring alone: With none in fall" in said(found)


def test_each_reachs_ranges_are_sampled_but_not_that_of_the_value_solved_for():
    ranged = river().with_uncertainty("effort.spring", (1, 9))
    found = solve(ranged, "Upper:effort.spring", 5, replicates=8, high=3)
    assert set(found.judge.ranges) == {"Lower:effort.spring"}
    assert "The range of the value solved for is set aside." in said(found)


@pytest.mark.parametrize(
    ("scenario", "key", "message"),
    [
        (river, "Uper:effort.spring", "no reach 'Uper'"),
        (crewed, "Upper:effort.spring", "is no river"),
        (lambda: river().with_values({"Upper:effort.method": "hours"}), "effort.spring", "Name a"),
    ],
)
def test_a_key_that_means_nothing_here_is_refused(scenario, key, message):
    with pytest.raises(InputError, match=message):
        solve(scenario(), key, 10)


@pytest.mark.parametrize(("season", "words"), [("surge", "in the surge"), ("summer", "in summer")])
def test_the_later_seasons_are_solved_in_whole_passes(season, words):
    scenario, key = crewed().with_values({"effort.spring": 0}), f"effort.{season}"
    found = solve(scenario, key, **QUESTION)
    passes = found.summary()[f"{season}_passes"]
    assert passes == found.best.value
    assert f"and {passes} {words}" in said(found)
    assert held_afresh(scenario, {key: passes}) > 0.87 > held_afresh(scenario, {key: passes - 2})
