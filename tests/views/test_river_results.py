"""What P0, PMG, decrement, Compare and Uncertainty say of a river."""

import json

import numpy as np
import pytest

from smallmouth import Decrement, InputError, Scenario, p0, pmg
from smallmouth.catalogue.charts import VIEWS, views_of
from smallmouth.engine.analyses.against_saved import comparable
from smallmouth.engine.analyses.compare import compare
from smallmouth.engine.analyses.sensitivity import sensitivity
from smallmouth.engine.analyses.uncertainty import uncertainty
from smallmouth.engine.projections.decrement import at_rate
from smallmouth.engine.projections.level import project
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.views.view import Context

SIZE = {"simulation.years": 12, "simulation.replicates": 6, "management.rate_step": 0.2}
BASE = Scenario().with_values(SIZE)


def reach(name, values):
    return BASE.with_values(values).described(name)


LONG = reach("Long", {"reach.length_rkm": 900, "adjust.immigrants": 0, "ages.exploitation": 0.8})
POOL = reach("Pool", {"reach.length_rkm": 1, "adjust.spring_exploitation": 0})
RIVER = River.of("Both", [LONG, POOL], [Link("Pool", "Long", 0.05)])

UNLIKE = {
    "census.min_length": 200,
    "management.removal_timing": "after_spawning",
    "management.goal": 9,
    "recruitment.stock": "biomass",
    "recruitment.alpha": 3,
    "effort.method": "passes",
    "effort.surge": 1,
    "ages.exploited.0": False,
    "environment.june_flow.mean": 3000,
    "simulation.round_density": True,
    "adjust.immigrants": 3,
}
MIXED = River.of(
    "Mixed",
    [reach("A", {"census.before_removal": True}), reach("B", UNLIKE)],
    [Link("A", "B", 0.1)],
)


def shown(name, result, **context):
    return VIEWS[name].build(result, Context(result.scenario, **context))


def test_a_river_under_its_mean_goal_misses_it_while_one_reach_does():
    result = p0(RIVER)
    (level,) = result.levels
    assert (level.census[-5:] < RIVER["management.goal"]).all()
    assert (level.held_by_reach, level.held_share, level.reached_by_year[-1]) == ([1, 0], 0, 0)
    fish = sum(each.census * each.scenario.reach.factor("reach") for each in level.reaches)
    np.testing.assert_allclose(level.census * RIVER.reach.factor("reach"), fish)
    view = shown("density", result)
    assert view.answer.verdict.startswith("Only Pool is unlikely to stay at its goal")
    assert [number.now for number in view.key_numbers[2:4]] == ["0%", "1 of 2"]
    _, over, under = shown("reaches", result).chart.marks
    assert over.ends[1] > 0 == over.ends[0] > under.ends[0]


def test_reaches_must_touch_their_goals_in_the_same_year():
    rising = reach("Rising", {"adjust.start": 0.1, "adjust.spring_exploitation": 0})
    (level,) = project([River.of("R", [rising, LONG.with_values({"adjust.start": 100})])])
    assert [each.reached_by_year[-1] for each in level.reaches] == [1, 1]
    assert level.reached_by_year[-1] == 0


def test_a_river_dies_out_only_when_every_reach_is_empty():
    empty = reach("Empty", {"adjust.start": 0, "adjust.immigrants": 0})
    some, none = project(
        [River.of("R", [empty, other]) for other in (POOL, empty.described("Also"))]
    )
    assert (some.extinct_by_year[-1], none.extinct_by_year[0]) == (0, 1)


def test_pmg_agrees_with_p0_at_each_rate_and_names_the_reach_in_the_way():
    river = RIVER.with_values({"Pool:adjust.spring_exploitation": 0.9})
    (level,) = pmg(river).levels
    assert len({row["share_held"] for row in level.rates()}) > 1
    for row in level.rates():
        (alone,) = project([at_rate(river, row["rate"])])
        assert row["share_held"] == alone.held_share
        assert row["share_reached"] == alone.reached_by_year[-1]
    assert "its goal: Pool 0%, Long 100%" in str(shown("goal", pmg(RIVER)).answer)


def test_a_decrement_steps_each_reach_from_its_own_value_or_only_the_one_named():
    def values(result):
        return [
            [each.scenario["adjust.immigrants"] for each in level.reaches]
            for level in result.levels
        ]

    every = p0(MIXED, Decrement("adjust.immigrants", 50))
    assert values(every) == [[1, 3], [0.5, 1.5], [0, 0]]
    assert every.summary()["values_are_percents"]
    assert [row[0] for row in shown("response", every).answer.table.rows] == ["100%", "50%", "0%"]
    one = p0(MIXED, Decrement("b:adjust.immigrants", 50))
    assert (one.key, values(one)) == ("B:adjust.immigrants", [[1, 3], [1, 1.5], [1, 0]])
    assert [level["value"] for level in one.summary()["reaches"][0]["levels"]] == [3, 1.5, 0]


def test_every_chart_takes_reaches_that_differ_or_says_that_it_needs_one():
    now = MIXED.with_values({"A:adjust.start": 2, "B:census.min_length": 150})
    beside = comparable(MIXED, now)
    assert [each["census.min_length"] for each in beside.reaches] == [0, 150]
    stepped = Decrement("adjust.immigrants", 100)
    results = {"p0": [p0(now)], "decrement": [p0(now, stepped)], "": [None]}
    results["pmg"] = [pmg(now), pmg(now, stepped)]
    context = Context(now, "rmi", MIXED, project([beside])[0])
    for name in views_of(*results):
        for result in results[VIEWS[name].run]:
            sentence = VIEWS[name].build(result, context).answer.verdict
            needs_one = not VIEWS[name].suits(now) or name == "breeders"
            assert ("Mixed is a river" in sentence) == needs_one
            assert "nan" not in sentence.split()
    with pytest.raises(InputError, match="Sensitivity takes one reach"):
        sensitivity(now)


def test_exports_leave_empty_what_reaches_cannot_share():
    result = p0(MIXED)
    json.dumps(result.summary(), allow_nan=False)
    row = result.frame().iloc[3]
    assert (row["stock"], row["june_flow"]) == (None, None)
    assert row["recruitment_error"] > 0
    assert len(result.replicate_frame()) == result.replicate_rows == 72
    tables = result.more_tables("ha")
    assert [len(tables[name].rows) for name in ("by_reach", "moved")] == [24, 12]


def test_compare_sets_rivers_beside_scenarios():
    result = compare([RIVER, BASE, MIXED])
    means = [p0(plan).levels[0].mean_density for plan in result.scenarios]
    assert [row["mean_density"] for row in result.rows("ha")] == means
    assert "count different fish" in str(shown("compare", result).answer)


def test_a_range_applies_to_its_own_reach():
    river = RIVER.with_uncertainty("Long:adjust.start", (2, 3))
    result = uncertainty([river], replicates=8)
    (long, pool), (fixed_long, fixed_pool) = result.sampled[0].reaches, result.fixed[0].reaches
    np.testing.assert_equal(pool.census, fixed_pool.census)
    assert np.ptp(long.census[0]) > 0
    assert (long.census[0] >= 2 * fixed_long.census[0]).all()
    assert "Allowing for uncertainty" in str(shown("uncertainty", result).answer)
