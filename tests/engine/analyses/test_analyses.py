import math

import numpy as np
import pytest
from pytest import approx

from smallmouth import InputError, load, p0, pmg
from smallmouth.engine.analyses.compare import compare
from smallmouth.engine.analyses.growth import RATES, growth
from smallmouth.engine.analyses.optimize import OBJECTIVES, Budget, optimize
from smallmouth.engine.analyses.sensitivity import sensitivity
from smallmouth.engine.analyses.solve import solve, with_solved
from smallmouth.engine.analyses.uncertainty import sample, uncertainty
from smallmouth.engine.parameters import COVARIATES
from smallmouth.engine.published import TABLE_3

HYPOTHESES = ["HM07_Figure_5", "HM07_BH75", "HM07_BH150"]
NO_CHANCE = {
    **{f"environment.{name}.sd": 0 for name in COVARIATES},
    "winter.age1.sd": 0,
    "winter.age2.sd": 0,
    "winter.error_sd": 0,
    "recruitment.error_sd": 0,
    "simulation.replicates": 1,
}


def level(scenario):
    return p0(scenario).levels[0]


def test_a_scenario_compared_with_itself_differs_by_exactly_0():
    row = compare([load(), load()]).rows("rmi")[1]
    assert (row["difference"], row["difference_low"], row["difference_high"]) == (0, 0, 0)


def test_compared_plans_meet_the_first_ones_weather():
    surge = load("LYC_Surge_30")
    first, second = compare(
        [load(), surge.with_values({"simulation.seed": 9, "simulation.years": 5})]
    ).rows("ha")
    paired = level(surge).census.mean(axis=0) - level(load()).census.mean(axis=0)
    assert second["difference"] == approx(paired.mean())
    assert second["difference_high"] - second["difference"] == approx(
        2.0096 * paired.std(ddof=1) / math.sqrt(50), rel=1e-3
    )
    frame = p0(load()).frame()
    assert first["removed"] == approx((frame["removed_spring"] + frame["removed_fall"]).sum())


@pytest.mark.parametrize("name", ["LYC_2010_Baseline", "HM07_Figure_4", "HM07_BH150"])
def test_lambda_is_the_growth_of_a_long_deterministic_projection(name):
    scenario = load(name).with_values(NO_CHANCE)
    sparse = {"recruitment.model": "none", "depensation.enabled": False, "ages.immigrants": 0}
    long = level(
        scenario.with_values({**sparse, "simulation.extinction_fish": 0, "simulation.years": 300})
    )
    found = growth(scenario)
    assert found.growth_rate == approx(long.growth[-2], rel=1e-8)
    when = "before" if name.startswith("HM07") else "after"
    ages = np.array([long.mean_details()[f"age{age}_{when}_removal"][-1] for age in range(1, 11)])
    assert found.stable_ages == approx(ages / ages.sum(), abs=1e-8)


def test_elasticities_sum_to_1_and_agree_with_finite_differences():
    scenario = load("HM07_Figure_4").with_values(NO_CHANCE)
    found = growth(scenario)
    shares = found.summary()["elasticities"]
    assert sum(shares["fecundity"]) + sum(shares["survival"]) == approx(1)
    for key, expected in (
        ("recruitment.alpha", sum(shares["fecundity"])),
        ("winter.age2.mean", shares["survival"][1]),
        ("winter.adult.mean", sum(shares["survival"][3:])),
    ):
        nudged = growth(scenario.with_values({key: scenario[key] * 1.0001}))
        assert math.log(nudged.growth_rate / found.growth_rate) / math.log(1.0001) == approx(
            expected, rel=1e-3
        )


def test_source_sink_and_collapse():
    closed, ricker = growth(load()), growth(load("HM07_Figure_4"))
    assert (closed.summary()["source"], ricker.summary()["source"]) == (False, True)
    assert 0.4 < ricker.collapse_rate < 0.55  # Haines and Modde: under 0.5 the fish persist
    at = RATES.index(ricker.collapse_rate)
    assert ricker.long_run[at] <= ricker.long_run[0] / 100 < ricker.long_run[at - 1]
    assert closed.long_run[RATES.index(0.5)] > 1 > closed.long_run_closed[RATES.index(0.5)]


def test_growth_with_no_fish_left_has_no_elasticities():
    found = growth(
        load("HM07_Figure_4").with_values({"recruitment.alpha": 0, "simulation.replicates": 2})
    )
    assert (found.growth_rate, found.elasticities) == (0, None)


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


def test_sensitivity_is_p0_at_each_end_largest_first():
    rows = sensitivity(load()).rows("ha")
    assert [row["difference"] for row in rows] == sorted(
        (row["difference"] for row in rows), reverse=True
    )
    assert (rows[0]["key"], rows[0]["low"], rows[0]["high"]) == (
        "adjust.spring_exploitation",
        0.8,
        1.2,
    )
    assert not {"disturbance.cohort3", "recruitment.fecundity"} & {row["key"] for row in rows}
    for row in rows[::9]:
        assert row["density_high"] == approx(
            level(load().with_values({row["key"]: row["high"]})).mean_density
        )


def test_the_reports_ranges_rebuild_table_3():
    effects = {effect.key: effect for effect in sensitivity(load(), "report").effects}
    assert sum(len(effect.densities) for effect in effects.values()) == 265
    for row in TABLE_3:
        if row.key != "adjust.immigrants":
            assert effects[row.key].ends == approx((row.at_low, row.at_high), rel=0.04)


def test_ranges_are_sampled_evenly_and_more_replicates_extend_them():
    ranges = {"a": (2, 4), "b": (0, 1)}
    few, many = sample(ranges, 64, 1), sample(ranges, 1000, 1)
    assert np.histogram(few["a"], 8, (2, 4))[0].tolist() == [8] * 8
    assert many["b"][:64].tolist() == few["b"].tolist()


def test_a_sampled_replicate_is_that_value_run_alone():
    scenario = load().with_uncertainty("recruitment.alpha", (3, 12))
    found = uncertainty([scenario], replicates=70)
    alpha = sample(scenario.uncertainty, 70, 1)["recruitment.alpha"][69]
    alone = level(scenario.with_values({"recruitment.alpha": alpha, "simulation.replicates": 70}))
    assert found.sampled[0].census[:, 69] == approx(alone.census[:, 69])


def test_uncertainty_widens_the_band_and_can_upset_a_ranking():
    scenario = load().with_uncertainty("adjust.immigrants", (0.2, 2))
    sure = uncertainty([scenario, load("LYC_Surge_30")])
    row = sure.rows("ha")[0]
    assert row["final_p90"] - row["final_p10"] > 2 * (
        row["fixed_final_p90"] - row["fixed_final_p10"]
    )
    assert (sure.ranking, sure.ranking_holds) == ([1, 0], 1)
    nests = (
        load()
        .with_values({"disturbance.cohort1": 0.5})
        .with_uncertainty("recruitment.alpha", (1, 14))
    )
    assert (
        0.2
        < uncertainty([nests, load().with_values({"adjust.immigrants": 0.8})]).ranking_holds
        < 0.9
    )


def test_a_range_may_not_hide_the_difference_between_plans():
    with pytest.raises(InputError, match="would hide"):
        uncertainty([load().with_uncertainty("disturbance.cohort1", (0, 1)), load("LYC_Surge_10")])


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


def test_passes_are_for_the_rate_after_its_adjustment():
    found = solve(load("LYC_Surge_30"), "ages.exploitation", 10).summary()
    assert 1 - 0.9 ** found["passes"] == approx(found["value"] * 1.3)
