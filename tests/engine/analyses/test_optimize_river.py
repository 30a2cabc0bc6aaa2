import json
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from generated import NO_CHANCE
from pytest import approx

from smallmouth import InputError, load, optimize
from smallmouth.engine.analyses.optimize import BudgetCurve, Step
from smallmouth.engine.projections.cost import cost_of
from smallmouth.engine.projections.level import project
from smallmouth.engine.scenario.effort import in_passes
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.views.analyses import optimize as views
from smallmouth.views.view import Context

STEADY = NO_CHANCE | {"poor.scales_migration": False, "poor.scales_breeding": False}
QUICK = {"capture": 0.3, "replicates": 1, "objective": "mean_density"}


def reach(name, km=10, base="LYC_2010_Baseline", **changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    values = STEADY | {"reach.length_rkm": km, "adjust.immigrants": 0} | changes
    return load(base).with_values(values).described(name)


def fed_from_above():
    """Only the short upper reach breeds."""
    nursery = reach("Nursery", 5, adjust__start=5)
    below = reach("Below", 15, adjust__start=0.1, recruitment__alpha=0)
    return River.of("Fed", [nursery, below], [Link("Nursery", "Below", 0.2)])


def view(found):
    return views.plan(found, Context(found.scenario))


def mean_density(found, plans):
    rivers = [found.planner.planned(np.array(plan, float)) for plan in plans]
    levels = project([each.with_values({"simulation.replicates": 1}) for each in rivers])
    return [level.mean[-found.budget.years :].mean() for level in levels]


@pytest.mark.parametrize(("km", "start", "share"), [(5, 3, 0.3), (7, 0.6, 0.05), (22, 1.5, 0.5)])
def test_no_plan_for_a_small_river_does_better(km, start, share):
    reaches = [reach("A", km, adjust__start=start), reach("B")]
    river = River.of("Small", reaches, [Link("A", "B", share)])
    found = optimize(river, passes=1, max_per_year=2, years=2, **QUICK)
    every = np.array(list(product(range(3), repeat=8))).reshape(-1, 2, 2, 2)
    cost = every.sum(axis=(2, 3)) @ [km, 10] / (km + 10)
    allowed = every[(cost <= 1 + 1e-9) & (every.sum(axis=2).max(axis=(1, 2)) <= 2)]
    assert len(allowed) > 20
    assert found.plan.tolist() in allowed.reshape(-1, 8).tolist()
    assert found.scores("ha")["best"] == approx(min(mean_density(found, allowed)))


def test_fishing_the_source_is_advised_where_that_comes_true():
    found = optimize(fed_from_above(), passes=4, max_per_year=6, years=4, **QUICK)
    summary, text = found.summary(), str(view(found).answer)
    assert summary["verdict"] == "source"
    assert text.startswith("Fish hardest in Nursery, a source")
    assert found.relative_effort == approx([2.5, 0.5])
    assert list(summary["plan"][0]) == ["reach", "year", "spring", "fall"]
    assert view(found).chart.marks[-1].ends == [10, 2]  # a quarter and three quarters of the length

    rivals = {
        "optimal": found.plan,
        "equal": ([1] * 4 + [0] * 4) * 2,
        "densest": [4] * 4 + [0] * 12,
        "spread": np.tile(found.plan[:8] / 4 + found.plan[8:] * 3 / 4, 2),
    }
    scores = dict(zip(rivals, mean_density(found, rivals.values()), strict=True))
    assert {name: summary["objective"][name] for name in rivals} == approx(scores)
    assert scores["optimal"] < 0.9 * min(scores["equal"], scores["spread"])
    json.dumps(summary, allow_nan=False)


def test_like_reaches_are_fished_everywhere_and_a_dense_one_with_no_links_is_no_source():
    options = {"passes": 4, "max_per_year": 4, "years": 3, **QUICK}
    alike = optimize(River.of("Alike", [reach("A"), reach("B")]), **options)
    assert view(alike).answer.verdict.startswith("Fish everywhere")
    assert alike.scores("ha")["spread"] == approx(alike.scores("ha")["optimal"], rel=0.05)

    unlike = optimize(River.of("Unlike", [reach("A", adjust__start=0), reach("B")]), **options)
    assert view(unlike).answer.verdict.startswith("Fish hardest in B")
    assert unlike.summary()["densest"] == "B"


def test_the_saved_river_holds_each_goal_as_often_as_was_said():
    program = load("LYC_Program_Goal")
    easy = program.with_values({"management.goal": 12}).described("Easy")
    river = River.of("Goals", [easy, program.with_values({"management.goal": 0.01})])
    found = optimize(river, passes=24, years=6, current_passes=8, replicates=50)
    fresh = {"simulation.seed": found.scoring_seed, "simulation.replicates": 50}
    (level,) = project([found.plan_scenario.with_values(fresh)])
    assert [each["held_share"] for each in found.by_reach()] == level.held_by_reach
    assert found.current_passes == 6 * 9
    assert {row[0]: row[-1] for row in view(found).answer.table.rows}[program.name] == "0%"


def test_the_verdict_names_a_fished_reach_that_gets_worse():
    fished, left = reach("Fished"), reach("Left", adjust__start=3, adjust__spring_exploitation=0)
    river = River.of("Two", [fished, left])
    found = optimize(river, passes=2, max_per_year=4, years=3, **QUICK)
    answer, plan = view(found).answer, found.plan_scenario
    fresh = {"simulation.seed": 77, "simulation.years": plan["simulation.years"]}
    levels = project([each.with_values(fresh) for each in (river, plan)])
    years = len(found.scored_years)
    today, planned = (level.reaches[0].mean[-years:].mean() for level in levels)
    assert planned > 1.2 * today
    assert "raises bass in Fished" in answer.verdict and "bass in Left" not in answer.verdict
    assert [row[0] for row in answer.table.rows] == ["Fished", "Left"]
    assert list(map(float, answer.table.rows[0][2:4])) == approx([today, planned], rel=0.1)


def test_a_river_too_large_to_search_is_refused():
    river = River.of("Long", [load().described(f"Reach {place}") for place in range(16)])
    with pytest.raises(InputError, match="the limit is 200,000"):
        optimize(river, replicates=10)


def test_the_surge_is_used_only_if_allowed_and_replaces_the_scenarios_own():
    own = {"effort.summer": 2, "rule.low_effort": 0, "rule.low": 1000}
    scenario = in_passes(reach("Surge", base="LYC_Program_Goal"), 8).with_values(own)
    options = {"passes": 8, "max_per_year": 4, "years": 4, **QUICK}
    usual, free = (optimize(scenario, seasons=each, **options) for each in ("fall spring", "All"))
    assert list(usual.rows()[0]) == ["year", "spring", "fall"]
    assert list(free.rows()[0]) == ["year", "spring", "surge", "summer", "fall"]
    assert sum(row["surge"] for row in free.rows()) > 0
    assert free.scores("ha")["optimal"] < usual.scores("ha")["optimal"]
    assert "replaces today's surge and summer effort, and its rules" in str(view(free).answer)

    plain = optimize(reach("Plain", base="LYC_Program_Goal"), **options)
    assert usual.scores("ha")["optimal"] == approx(plain.scores("ha")["optimal"])
    with pytest.raises(InputError, match="winter"):
        optimize(scenario, seasons="spring,winter")


def test_todays_passes_include_the_surge():
    scenario = in_passes(reach("Surge"), 3).with_values({"effort.surge": 2})
    assert optimize(scenario, passes=1, years=2, replicates=1).current_passes == 2 * (3 + 2 + 1)


def test_each_budget_is_what_its_plan_costs_where_prices_differ():
    prices = {"Nursery:cost.pass_mile": 900, "Below:cost.pass_mile": 100}
    river = fed_from_above().with_values(prices)
    found = optimize(river, passes=9, max_per_year=6, years=2, budgets=3, **QUICK)
    rows = found.summary()["budgets"]
    assert [row["passes"] for row in rows] == [0, 3, 6, 9]
    plans = [step.plan for step in found.curve.steps]
    assert [row["objective"] for row in rows] == approx(mean_density(found, plans))
    for row, plan in zip(rows[1:], plans[1:], strict=True):
        paid = cost_of(replace(found, plan=plan).plan_scenario).total
        assert paid == approx(row["cost"] * row["spent"] / row["passes"])
        assert 0.7 * row["cost"] < paid <= row["cost"] * (1 + 1e-9)
    assert view(found).chart.x_label == "cost in 2 years"
    assert "whatever their price" in str(view(optimize(river, passes=1, years=1, **QUICK)).answer)


@pytest.mark.parametrize(
    ("scores", "held", "today", "enough"),
    [
        ([10, 4, 1.2, 1], [0, 0, 0, 0], 8, 2),
        ([10, 4, 1.2, 1], [0, 0, 0, 0], 1.1, None),  # the smaller budget is worse than today
        ([10, 4, 1.2, 1], [0, 0, 0.5, 1], 8, None),  # only the largest holds the goal
        ([10, 1, 1, 1], [0, 0, 0, 0], 0.5, None),
        ([10, 3, 4, 1], [0, 0, 0, 0], 8, None),
    ],
)
def test_the_curve_never_rises_and_is_judged_by_today_and_the_goal(scores, held, today, enough):
    curve = BudgetCurve.of(map(Step, range(4), [None] * 4, scores, [None] * 4, held), today)
    assert [step.score for step in curve.steps] == np.minimum.accumulate(scores).tolist()
    assert (curve.enough and curve.enough.passes) == enough


@pytest.mark.parametrize(("miles", "share"), [(0, 0.5), (10 / 1.609344 / 3, 0.25)])
def test_a_pass_over_a_reservoir_is_priced_by_what_it_covers(miles, share):
    lake = reach("Lake", 1, reach__ha_per_rkm=68, cost__miles_covered=miles)
    river = River.of("Two", [lake, reach("Stream", 10, reach__ha_per_rkm=6.8)])
    found = optimize(river, passes=1, years=1, **QUICK)
    assert found.planner.slots.shares[0] == approx(share)
    priced = in_passes(river, 8).with_values({"cost.pass_mile": 100})
    assert cost_of(priced.reaches[0]).total == approx(share * cost_of(priced).total)


def test_passes_a_year_are_shared_among_the_reaches_in_every_year():
    found = optimize(fed_from_above(), per_year=5, max_per_year=4, years=3, **QUICK)
    passes = found.plan.reshape(2, 2, 3).sum(axis=1)
    assert passes.sum(axis=0).tolist() == [5, 5, 5]
    assert passes.max() <= 4 and passes[0].sum() > passes[1].sum()
    assert found.summary()["passes"] == 15
