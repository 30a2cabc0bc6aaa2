import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from generated import NO_CHANCE
from pytest import approx
from scipy.stats import norm

from smallmouth import in_passes, load, p0, what_if
from smallmouth.engine.analyses.growth import RATES, growth
from smallmouth.engine.analyses.leslie import leslie
from smallmouth.engine.analyses.source_sink import Renewal, own_growth
from smallmouth.views.analyses import growth as views
from smallmouth.views.view import Context

FRESH = {"simulation.seed": 4321, "simulation.years": 200, "simulation.replicates": 200}
LINEAR = {"recruitment.model": "none", "simulation.extinction_fish": 0, "simulation.years": 300}


def leslie_matrix(scenario):
    return leslie(scenario).matrix


@cache
def grown(name, rate=None):
    rates = {} if rate is None else {"ages.exploitation": rate}
    return growth(load(name).with_values({"simulation.replicates": 20, **rates}))


def said(found):
    return views.growth(found, Context(found.scenario)).answer.verdict


def afresh(scenario, values):
    return level(scenario.with_values(FRESH | values))


def lambda_of(scenario):
    return abs(np.linalg.eigvals(leslie_matrix(scenario))).max()


def level(scenario):
    return p0(scenario).levels[0]


@pytest.mark.parametrize("name", ["LYC_2010_Baseline", "HM07_Figure_4", "HM07_BH150"])
def test_lambda_is_the_growth_of_a_long_deterministic_projection(name):
    scenario = load(name).with_values(NO_CHANCE)
    sparse = {"recruitment.model": "none", "depensation.enabled": False, "ages.immigrants": 0}
    long = level(
        scenario.with_values({**sparse, "simulation.extinction_fish": 0, "simulation.years": 300})
    )
    found = leslie(scenario)
    assert found.growth_rate == approx(long.growth[-2], rel=1e-8)
    when = "before" if name.startswith("HM07") else "after"
    ages = np.array([long.mean_details()[f"age{age}_{when}_removal"][-1] for age in range(1, 11)])
    assert found.stable_ages == approx(ages / ages.sum(), abs=1e-8)


def test_elasticities_sum_to_1_and_agree_with_finite_differences():
    scenario = load("HM07_Figure_4").with_values(NO_CHANCE)
    found = leslie(scenario)
    result = replace(grown("HM07_Figure_4"), fished=Renewal(found, None))
    shares = result.summary()["elasticities"]
    assert sum(shares["fecundity"]) + sum(shares["survival"]) == approx(1)
    for key, expected in (
        ("recruitment.alpha", sum(shares["fecundity"])),
        ("winter.age2.mean", shares["survival"][1]),
        ("winter.adult.mean", sum(shares["survival"][3:])),
    ):
        nudged = lambda_of(scenario.with_values({key: scenario[key] * 1.0001}))
        assert math.log(nudged / found.growth_rate) / math.log(1.0001) == approx(expected, rel=1e-3)


def test_source_sink_and_collapse():
    closed, ricker = grown("LYC_2010_Baseline"), grown("HM07_Figure_4")
    assert (closed.summary()["source"], ricker.summary()["source"]) == (False, True)
    assert 0.4 < ricker.collapse_rate < 0.55  # Haines and Modde: under 0.5 the fish persist
    at = RATES.index(ricker.collapse_rate)
    assert ricker.long_run[at] <= ricker.long_run[0] / 100 < ricker.long_run[at - 1]
    assert closed.long_run[RATES.index(0.5)] > 1 > closed.long_run_closed[RATES.index(0.5)]


def test_growth_with_no_fish_left_has_no_elasticities():
    found = leslie(load("HM07_Figure_4").with_values({"recruitment.alpha": 0}))
    assert found.stochastic_rate == 0
    assert (found.growth_rate, found.elasticities) == (0, None)


def test_the_matrix_holds_the_expected_survival_of_a_random_winter():
    random = {"winter.age1.mode": "random", "winter.age1.mean": 0.9, "winter.age1.sd": 0.3}
    scenario = load("HM07_BH150").with_values(NO_CHANCE | random)
    certain = scenario.with_values({"winter.age1.mean": 1, "winter.age1.sd": 0})
    expected = norm(0.9, 0.3).expect(lambda survival: min(survival, 1), lb=0)
    found = leslie_matrix(scenario)[1, 0] / leslie_matrix(certain)[1, 0]
    assert found == approx(expected, abs=0.007)  # three standard errors of 8,192 winters


def test_lambda_of_a_cycle_is_the_yearly_growth_of_a_long_projection():
    scenario = (
        load("HM07_BH150")
        .with_values(NO_CHANCE)
        .with_schedule("ages.exploitation", "0.8, 0, repeat")
        .with_schedule("disturbance.all", "0, 0.2, 0.9, repeat")
    )
    found, long = leslie(scenario), level(scenario.with_values(LINEAR))
    assert len(found.matrices) == 6
    yearly = (long.mean[-1] / long.mean[-7]) ** (1 / 6)
    assert (found.growth_rate, found.stochastic_rate) == approx((yearly, yearly), rel=1e-5)
    ages = np.array([long.mean_details()[f"age{age}_before_removal"][-6:] for age in range(1, 11)])
    assert found.stable_ages == approx((ages / ages.sum(axis=0)).mean(axis=1), abs=1e-6)
    key = "winter.age2.mean"
    nudged = leslie(scenario.with_values({key: scenario[key] * 1.0001})).growth_rate
    elasticity = math.log(nudged / found.growth_rate) / math.log(1.0001)
    assert elasticity == approx(found.elasticities[2, 1], rel=1e-3)


@pytest.mark.parametrize(("ending", "rate"), [("hold", 0.1), ("base", 0.3)])
def test_a_schedule_that_ends_counts_at_the_value_it_ends_on(ending, rate):
    scenario = load("HM07_BH150").with_values({"ages.exploitation": 0.3})
    ended = scenario.with_schedule("ages.exploitation", [0.9, 0.9, 0.1], ending)
    expected = lambda_of(scenario.with_values({"ages.exploitation": rate}))
    assert leslie(ended).growth_rate == approx(expected)


def test_the_stochastic_rate_is_the_growth_of_a_long_run_in_fresh_weather():
    noisy = {"recruitment.use_error": True, "recruitment.error_sd": 0.9}
    pulsed = load("HM07_BH150").with_schedule("ages.exploitation", "0.8, 0, repeat")
    found = leslie(pulsed.with_values(noisy))
    census = afresh(pulsed, LINEAR | noisy).census
    real = math.exp(np.log(census[-1] / census[-201]).mean() / 200)
    assert found.stochastic_rate == approx(real, abs=0.004)
    assert found.growth_rate > real + 0.015


def test_a_reach_that_depensation_empties_from_any_density_is_no_source():
    found = grown("HM07_BH75", 0.6)
    assert (found.growth_rate > 1, found.summary()["source"]) == (True, False)
    assert "a source" not in said(found)
    assert "die out from any density" in said(found)
    assert "Removal makes the reach a sink" in said(found)
    for start in (1, 10):
        assert afresh(found.scenario, {"adjust.start": start}).extinct_by_year[-1] == 1
    assert afresh(found.scenario, {"ages.exploitation": 0}).extinct_by_year[-1] == 0


def test_fish_started_below_the_threshold_die_out_and_above_it_last():
    adults = {"ages.exploitation": 0.3, "census.min_length": 200, "simulation.replicates": 2}
    scenario = load("HM07_BH75").with_values(adults)
    found = growth(scenario)
    assert "is a source, but cannot recover from below" in said(found)
    recovery, start = found.summary()["recovery"], level(scenario).mean[0]

    def dying(density):
        return afresh(scenario, {"adjust.start": density / start}).extinct_by_year[-1]

    assert dying(recovery["dies_below"]) >= 0.9 > dying(1.5 * recovery["dies_below"])
    assert dying(recovery["lasts_above"]) <= 0.1 < dying(recovery["lasts_above"] / 1.5)
    assert found.matrix == approx(leslie_matrix(scenario.with_values({"census.min_length": 0})))


def test_immigrants_keep_fish_in_a_sink_that_removal_makes():
    found = grown("LYC_Program_Goal")
    assert "Removal makes the reach a sink" in said(found)
    assert "because others move in" in said(found)
    assert afresh(found.scenario, {}).mean[-50:].mean() == approx(found.settled, rel=0.03)
    alone = {"adjust.immigrants": 0}
    assert afresh(found.scenario, alone).extinct_by_year[-1] == 1
    assert afresh(found.scenario, alone | {"ages.exploitation": 0}).extinct_by_year[-1] == 0
    assert found.collapse_rate == grown("LYC_2010_Baseline").collapse_rate


def test_the_collapse_rate_collapses_a_fresh_run():
    found = grown("HM07_Figure_4")

    def left(rate):
        return afresh(found.scenario, {"ages.exploitation": rate}).mean[150:].mean()

    assert left(found.collapse_rate) < left(0) / 100 < left(found.collapse_rate - 0.04)


def test_the_long_run_is_where_p0_settles_at_that_rate_unadjusted():
    scenario = load().with_values({"simulation.replicates": 3})
    surge = scenario.with_values({"adjust.spring_exploitation": 2, "adjust.fall_exploitation": 2})
    row = growth(surge).long_run_rows("rkm")[RATES.index(0.1)]
    long = scenario.with_values({"ages.exploitation": 0.1, "simulation.years": 200})
    for name, run in (
        ("density", long),
        ("density_closed", long.with_values({"ages.immigrants": 0})),
    ):
        assert row[name] == approx(level(run).census[150:].mean() * scenario["reach.ha_per_rkm"])


def test_a_replayed_record_counts_with_all_its_years():
    replay = load("HM07_BH150").with_values(NO_CHANCE | {"environment.source": "replay"})

    def recruits(*flow_cvs):
        record = {"winter_flow_cv": dict(enumerate(flow_cvs, 2005))}
        return leslie_matrix(replay.with_record(record))[0].sum()

    assert recruits(0.1, 0.5) == approx((recruits(0.1) + recruits(0.5)) / 2, rel=0.03)


def test_unlimited_growth_has_no_long_run_density_and_collapses_where_lambda_is_below_1():
    scenario = load("HM07_BH150").with_values(NO_CHANCE | {"recruitment.model": "none"})
    found = growth(scenario)
    assert found.long_run_rows("ha")[0]["density"] is None
    at_collapse = lambda_of(scenario.with_values({"ages.exploitation": found.collapse_rate}))
    assert 0.95 < at_collapse < 1


def test_survival_by_age_takes_catchability_at_its_reference_density():
    passes = {"effort.method": "passes", "effort.spring": 3, "ages.catchability": 0.1}
    scenario = load("HM07_BH150").with_values(NO_CHANCE | passes | {"effort.density_power": 0.5})
    survival = growth(scenario).frame().set_index("age")["survival"]
    unfished = leslie_matrix(scenario.with_values({"effort.spring": 0}))
    assert survival[5] == approx(unfished[5, 4] * 0.9**3)
    assert survival[10] == 0


def test_collapse_is_the_first_rate_that_leaves_a_hundredth_with_no_migration():
    halving = 80 * 0.5 ** np.arange(len(RATES))  # the seventh halving passes 1%
    assert replace(grown("HM07_Figure_4"), all_fish_closed=halving).collapse_rate == RATES[7]


def test_a_rule_counts_only_as_far_as_it_acts():
    steady = in_passes(load(), 8).with_values({"simulation.replicates": 10})
    ruled = what_if(steady, "trigger")
    assert afresh(ruled, {}).mean == approx(afresh(steady, {}).mean, rel=0.01)  # it never fires
    assert afresh(steady, {"adjust.immigrants": 0}).extinct_by_year[-1] > 0.9
    found = growth(ruled)
    assert found.growth_rate == approx(lambda_of(steady), abs=0.002)
    assert "keep removing" in said(found) and not own_growth(ruled).source
    screened = ruled.with_values({"management.immigrants_stopped": 1})
    assert afresh(screened, {}).extinct_by_year[-1] < 0.1 and own_growth(screened).source
    always_fires = what_if(steady, "trigger", low=500, resume=500)
    assert own_growth(always_fires).rate == approx(found.unfished.leslie.growth_rate, abs=0.03)


def test_each_long_run_rate_is_the_share_removed_whatever_the_catchability():
    small = load().with_values({"simulation.replicates": 2})
    keen = small.with_values({"adjust.catchability": 2})
    assert growth(keen).long_run == approx(growth(small).long_run)
