import json
import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from generated import NO_CHANCE
from pytest import approx

from smallmouth import InputError, load, p0
from smallmouth.engine.analyses.budget import OBJECTIVES, Budget
from smallmouth.engine.analyses.optimize import best_plans, optimize
from smallmouth.engine.progress import quiet
from smallmouth.engine.scenario import effort
from smallmouth.engine.scenario.effort import in_passes
from smallmouth.views.analyses import optimize as views
from smallmouth.views.view import Context


def projected(found, plan, settings):
    """What a plan scores when it is saved as a scenario and run in P0."""
    saved = replace(found, plan=np.array(plan, float)).plan_scenario.with_values(settings)
    objective, level = found.budget.objective, p0(saved).levels[0]
    if objective == "mean_prey":
        by_year = dict(zip(saved.calendar_years, level.mean_details()["prey_fish_kg"], strict=True))
        return np.mean([by_year[year] for year in found.plan_years])
    path = level.mean_details()["biomass_kg"] if "density" not in objective else level.mean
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
@pytest.mark.parametrize("name", ["LYC_2010_Baseline", "LYC_Program_Goal", "HM07_BH75"])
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
    assert found.scores("ha")["best"] == approx(min(projected(found, plan, {}) for plan in plans))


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


def said(found, unit="ha"):
    return str(views.plan(found, Context(found.scenario, unit)).answer)


@pytest.mark.parametrize(
    ("name", "objective"),
    [
        ("LYC_2010_Baseline", "final_biomass"),
        ("LYC_Program_Goal", "mean_density"),
        ("HM07_BH75", "keep_down"),
    ],
)
def test_every_number_in_the_sentence_comes_true_on_a_new_seed(name, objective):
    scenario = load(name)
    budget = Budget(24, 8, None, 6, objective, current_passes=4, crash_years=2)
    found = optimize(scenario, budget, replicates=4000)
    text, saved = said(found, "rmi"), found.plan_scenario
    per_mile = scenario.reach.factor("rmi")

    def numbers(pattern):
        return [float(n.replace(",", "")) for n in re.search(pattern, text).groups() if n]

    def run(plan, measure):
        settings = {"simulation.seed": 77, "simulation.replicates": 4000}
        level = p0(plan.with_values(settings)).levels[0]
        path = level.mean if "density" in measure else level.mean_details()["biomass_kg"]
        return dict(zip(plan.calendar_years, path * per_mile, strict=True))

    passes, promised, *years = numbers(r"With (\d+) passes, ([\d.,]+) \D+ (\d+)-?(\d+)?")

    def score(plan):
        path = run(plan, objective)
        return np.mean([path[year] for year in range(int(years[0]), int(years[-1]) + 1)])

    def near(value):
        return approx(value, rel=0.05)  # two samples of 4,000 replicates

    spent = sum(sum(saved.schedules[f"effort.{season}"].values) for season in ("spring", "fall"))
    assert spent == passes + (16 if "Crash: 16 passes in 2 years" in text else 0)
    assert score(saved) == near(promised)

    todays_passes, today = numbers(r"Today: (\d+) passes a year would leave ([\d.,]*\d)")
    assert todays_passes == 4 + scenario["ages.exploited.0"]
    as_today = scenario.with_values({"simulation.years": saved["simulation.years"]})
    assert score(as_today) == near(today)
    assert ("would do better" in text) == (today < promised)

    start, peak, peak_year = numbers(r"starts from ([\d.,]*\d).*? ([\d.,]+) in (\d+)")
    density = list(run(saved, "density").items())
    assert density[-7][1] == near(start)
    assert dict(density)[peak_year] == near(peak)
    assert max(value for _, value in density[-6:]) == near(peak)

    equal, none = numbers(r"effort leaves ([\d.,]*\d).*No removal leaves ([\d.,]*\d)")
    assert score(replace(found, plan=np.repeat([4.0, 0], 6)).plan_scenario) == near(equal)
    assert score(replace(found, plan=np.zeros(12)).plan_scenario) == near(none)

    (last,) = numbers(r"Removal stops after (\d+)")
    longer = p0(saved.with_values({"simulation.years": 12, "simulation.replicates": 2})).frame()
    assert not longer[longer["year"] > last][["removed_spring", "removed_fall"]].any(axis=None)
    json.dumps(found.summary(), allow_nan=False)


@pytest.mark.parametrize(
    ("name", "last_spring", "scored"),
    [
        ("LYC_2010_Baseline", 2013, 2013),
        ("LYC_Program_Goal", 2013, 2014),
        ("HM07_BH75", 2006, 2007),
    ],
)
def test_the_final_score_is_the_first_count_to_show_the_last_spring(name, last_spring, scored):
    found = optimize(load(name), Budget(30, 10, 0.1, 3), replicates=5)
    assert found.rows()[-1] == {"year": last_spring, "spring": 10, "fall": 0}
    assert found.summary()["scored_years"] == [scored, scored]
    assert found.plan_scenario.calendar_years[-1] == scored


def test_passes_that_cannot_change_the_score_are_not_recommended():
    useless_at_first = in_passes(load(), 8).with_schedule("ages.catchability", [0, 0, 0.2])
    found = optimize(useless_at_first, Budget(8, 4, None, 2), replicates=5)
    assert found.plan.tolist() == [0, 4, 0, 0]
    assert "4 passes unspent" in said(found)
    assert found.summary()["capture"] is None


def test_the_scenarios_own_catchability_is_used_unless_a_capture_is_given():
    by_passes = in_passes(load(), 6, 2)
    own = optimize(by_passes, Budget(8, 4, years=2), replicates=5).summary()
    assert own["catchability"] == list(by_passes["ages.catchability"])
    assert (own["capture"], own["current_passes"]) == (None, 16)

    from_rates = Budget(8, 4, years=2, current_passes=6, current_fall_passes=2)
    assert optimize(load(), from_rates, replicates=5).scores("ha") == approx(own["objective"])

    given = optimize(by_passes, Budget(8, 4, 0.3, 2), replicates=5).summary()
    assert given["capture"] == 0.3

    assumed = optimize(load(), Budget(8, 4, years=2), replicates=5)
    shared = effort.by_passes(load())
    assert assumed.summary()["catchability"] == list(shared.scenario["ages.catchability"])
    assert assumed.current_passes == approx(2 * (shared.today[0] + 1))
    assert shared.assumption in said(assumed)


def test_todays_passes_are_known_where_fish_differ():
    scenario = load().with_values({"effort.catchability_cv": 1})
    found = optimize(scenario, Budget(2, 2, years=2, current_passes=8), replicates=1)
    assert found.current_passes == approx(2 * 9)


def test_steady_effort_is_offered_when_the_surge_gains_little():
    budget = Budget(54, 10, None, 6, "mean_biomass", 8, seasons=("spring", "surge"))
    found = optimize(load("LYC_Program_Goal"), budget, replicates=100)
    scores = found.scores("ha")
    assert found.plan.tolist() == [9] * 6 + [0] * 6
    assert scores["best"] < scores["optimal"] < 1.03 * scores["best"]
    assert "as good as any: make 9 spring passes a year in 2011-2016." in said(found)


def test_a_surge_that_needs_every_nest_to_fail_says_so():
    scenario = load("LYC_Program_Goal").with_values(NO_CHANCE | {"adjust.immigrants": 0})
    budget = Budget(40, 5, None, 8, "final_biomass", 8, seasons=("spring", "surge"))
    found = optimize(scenario, budget, replicates=1)
    assert found.spent_by_season["surge"] and "only if every unguarded nest fails" in said(found)
    half = optimize(scenario.with_values({"effort.nest_failure": 0.5}), budget, replicates=1)
    assert "unguarded nest" not in said(half)


def test_a_lasting_plan_does_not_slacken_where_the_score_stops():
    scenario = load("LYC_Program_Goal").with_values(NO_CHANCE)
    mean, lasting = (
        dict(best_plans(scenario, Budget(40, 10, 0.1, 8, name, seasons=("spring",)), quiet))[40]
        for name in ("mean_biomass", "lasting_biomass")
    )
    assert mean[-1] == 0
    assert lasting[-1] >= 40 / 8


def test_one_rate_for_all_ages_is_a_known_number_of_passes():
    scenario = load("HM07_BH75").with_values({"ages.exploitation": 1 - 0.8**3})
    assert optimize(scenario, Budget(4, 4, 0.2, 2), replicates=1).current_passes == 6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capture": 0.1, "current_passes": 5}, "not both"),
        ({"current_passes": 0}, "above 0"),
        ({"per_year": 0}, "passes a year must be"),
        ({"per_year": 5, "budgets": 2}, "leave out passes a year"),
        ({"crash_years": 61}, "years of the crash"),
    ],
)
def test_a_budget_that_makes_no_sense_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Budget(**options)
