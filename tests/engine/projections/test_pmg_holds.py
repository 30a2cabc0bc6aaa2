import numpy as np
import pytest

from smallmouth import Decrement, load, p0, pmg
from smallmouth.engine.projections.pmg import GoalLevel
from smallmouth.views.projections.pmg import goal
from smallmouth.views.view import Context

FRESH = {"simulation.seed": 4321, "simulation.replicates": 1000}


def test_the_rates_called_enough_touch_and_hold_the_goal_in_fresh_weather():
    # A rate of 0.6 touches this goal 89.7% of the time, which 50 replicates may not tell from 90%.
    settings = {"management.goal": 4, "simulation.years": 20, "simulation.replicates": 200}
    scenario = load().with_values(settings)
    found = pmg(scenario)
    summary = found.summary()["levels"][0]
    to_touch, to_hold = summary["rate_to_reach"], summary["rate_to_hold"]

    def at_goal(rate):
        run = scenario.with_values(FRESH | {"ages.exploitation": rate})
        return p0(run).levels[0].census <= 4

    assert at_goal(to_touch).any(axis=0).mean() >= 0.9
    assert at_goal(to_hold)[-5:].all(axis=0).mean() >= 0.9
    touching_only = at_goal(0.6)
    assert touching_only.any(axis=0).mean() > 0.8 > touching_only[-5:].all(axis=0).mean()
    assert to_hold > 0.6
    answer = goal(found, Context(scenario)).answer
    opening = f"Removing {to_hold:.0%} of bass every spring and fall reaches the goal of 4 bass"
    assert answer.verdict.startswith(opening)
    assert f"make {found.needed.least.value:.0f} passes each spring" in answer.verdict


def test_each_level_holds_its_own_goal():
    scenario = load("LYC_Program_Goal").with_values({"simulation.years": 12})
    for level in pmg(scenario, Decrement("management.goal", values=[4.5, 6])).levels:
        runs = (level.scenario.with_values({"ages.exploitation": rate}) for rate in level.held)
        assert list(level.held.values()) == [p0(run).levels[0].held_share for run in runs]
        assert any(level.held.values())


@pytest.mark.parametrize(("replicates", "fewest"), [(50, 50), (100, 97), (10, 10)])
def test_a_share_that_may_be_luck_is_not_enough(replicates, fewest):
    held = {0.5: (fewest - 1) / replicates, 0.6: fewest / replicates}
    scenario = load().with_values({"simulation.replicates": replicates})
    level = GoalLevel(None, scenario, dict.fromkeys(held, np.ones(replicates)), held)
    assert level.least_rate("share_held") == 0.6
