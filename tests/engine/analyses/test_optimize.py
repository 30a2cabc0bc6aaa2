import numpy as np
import pytest
from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.analyses.optimize import OBJECTIVES, Budget, optimize

HYPOTHESES = ["HM07_Figure_5", "HM07_BH75", "HM07_BH150"]


@pytest.mark.parametrize("name", HYPOTHESES)
@pytest.mark.parametrize("flow_cv", [0.58, 0.2])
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
    saved = found.plan_scenario.with_values(
        {"simulation.seed": found.scoring_seed, "simulation.replicates": 40}
    )
    path = p0(saved).frame()["biomass_kg" if "biomass" in objective else "density"].to_numpy()
    assert found.scores("ha")["optimal"] == approx(
        path[-1] if "final" in objective else path[-5:].mean()
    )
    assert found.plan.sum() <= 23


def test_a_budget_beyond_the_yearly_cap_is_not_overspent():
    assert (
        optimize(load("HM07_BH150"), Budget(500, 3, 0.1, 4)).plan.reshape(2, -1).sum(axis=0).max()
        == 3
    )
