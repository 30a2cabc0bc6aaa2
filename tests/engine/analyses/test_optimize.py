from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from generated import NO_CHANCE
from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.analyses.optimize import OBJECTIVES, Budget, optimize


def projected(found, plan, settings):
    """What a plan scores when it is saved as a scenario and run in P0."""
    saved = replace(found, plan=np.array(plan, float)).plan_scenario.with_values(settings)
    objective, level = found.budget.objective, p0(saved).levels[0]
    path = level.mean_details()["biomass_kg"] if "biomass" in objective else level.mean
    return path[-1] if "final" in objective else path[-found.budget.years :].mean()


@pytest.mark.parametrize(
    ("name", "flow_cv"), [("HM07_Figure_5", 0.58), ("HM07_BH75", 0.2), ("HM07_BH150", 0.58)]
)
def test_the_optimiser_keeps_its_limits_and_beats_equal_effort(name, flow_cv):
    found = optimize(load(name).with_values({"environment.winter_flow_cv.mean": flow_cv}), Budget())
    rows, scores = found.rows(), found.scores("ha")
    assert [row["year"] for row in rows] == list(range(2004, 2024))
    assert sum(row["spring"] + row["fall"] for row in rows) <= 180
    assert all(min(row.values()) >= 0 and row["spring"] + row["fall"] <= 10 for row in rows)
    assert found.plan.tolist() == np.rint(found.plan).tolist()
    assert scores["optimal"] * 1.1 < scores["equal"] < scores["none"]
    assert found.scoring_seed != found.scenario["simulation.seed"]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", ["LYC_2010_Baseline", "HM07_BH75"])
def test_the_plan_as_a_scenario_gives_its_score(name, objective):
    found = optimize(load(name), Budget(23, 7, 0.2, 5, objective), replicates=40)
    fresh = {"simulation.seed": found.scoring_seed, "simulation.replicates": 40}
    plans = {"optimal": found.plan, "equal": [4.6] * 5 + [0] * 5, "none": [0] * 10}
    for kind, plan in plans.items():
        score = projected(found, plan, fresh)
        assert found.scores("ha")[kind] == approx(score)
        assert found.scores("rkm")[kind] == approx(score * found.scenario["reach.ha_per_rkm"])
    assert found.plan.sum() <= 23


def test_a_budget_beyond_the_yearly_cap_is_not_overspent():
    assert (
        optimize(load("HM07_BH150"), Budget(500, 3, 0.1, 4)).plan.reshape(2, -1).sum(axis=0).max()
        == 3
    )


def test_a_plan_far_from_every_first_guess_is_found():
    # Spring passes take only age 10, which is about to die anyway, so fall is the better season.
    oldest = {"ages.exploited": [False] * 10 + [True]}
    scenario = load("HM07_BH150").with_values(NO_CHANCE | oldest)
    found = optimize(scenario, Budget(120, 20, 0.02, 6, "mean_density"), replicates=1)
    assert [row["fall"] for row in found.rows()[:5]] == [20] * 5


@pytest.mark.parametrize("objective", ["final_biomass", "mean_density"])
@pytest.mark.parametrize("name", ["LYC_2010_Baseline", "HM07_BH75"])
def test_no_plan_within_a_small_budget_does_better(name, objective):
    poor = {"poor.scales_migration": False, "poor.scales_breeding": False}
    scenario = load(name).with_values(NO_CHANCE | poor)
    found = optimize(scenario, Budget(3, 2, 0.4, 3, objective), replicates=1)
    plans = [
        plan
        for plan in product(range(3), repeat=6)
        if sum(plan) == 3 and all(plan[year] + plan[year + 3] <= 2 for year in range(3))
    ]
    assert found.scores("ha")["optimal"] == approx(
        min(projected(found, plan, {}) for plan in plans)
    )


def test_the_passes_of_each_year_take_the_share_that_the_capture_probability_gives():
    surge = load().with_values({"adjust.spring_exploitation": 1.3})
    surge = surge.with_schedule("adjust.fall_exploitation", [2])
    found = optimize(surge, Budget(3, 2, 0.2, 2), replicates=1)
    found = replace(found, plan=np.array([2.0, 1, 0, 1]))
    frame = p0(found.plan_scenario).frame().set_index("year")
    for row in found.rows():
        year = frame.loc[row["year"]]
        spared_in_spring = year["age5_after_removal"] / year["age5_before_removal"]
        spared_in_fall = year["fall_recruits"] / (year["fall_recruits"] + year["removed_fall"])
        assert spared_in_spring == approx(0.8 ** row["spring"])
        assert spared_in_fall == approx(0.8 ** row["fall"])
