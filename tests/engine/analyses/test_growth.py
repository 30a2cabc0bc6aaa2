import math

import numpy as np
import pytest
from generated import NO_CHANCE
from pytest import approx
from scipy.stats import norm

from smallmouth import load, p0
from smallmouth.engine.analyses.growth import RATES, Growth, growth, leslie_matrix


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
        nudged = lambda_of(scenario.with_values({key: scenario[key] * 1.0001}))
        assert math.log(nudged / found.growth_rate) / math.log(1.0001) == approx(expected, rel=1e-3)


def test_source_sink_and_collapse():
    few = {"simulation.replicates": 20}
    closed, ricker = growth(load().with_values(few)), growth(load("HM07_Figure_4").with_values(few))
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


def test_the_matrix_holds_the_expected_survival_of_a_random_winter():
    random = {"winter.age1.mode": "random", "winter.age1.mean": 0.9, "winter.age1.sd": 0.3}
    scenario = load("HM07_BH150").with_values(NO_CHANCE | random)
    certain = scenario.with_values({"winter.age1.mean": 1, "winter.age1.sd": 0})
    expected = norm(0.9, 0.3).expect(lambda survival: min(survival, 1), lb=0)
    found = leslie_matrix(scenario)[1, 0] / leslie_matrix(certain)[1, 0]
    assert found == approx(expected, abs=0.007)  # three standard errors of 8,192 winters


def test_a_scheduled_rate_counts_in_lambda():
    scenario = load("HM07_BH150").with_values(NO_CHANCE)
    steady = scenario.with_schedule("ages.exploitation", "0.4, 0.4, repeat")
    sparse = {"recruitment.model": "none", "simulation.extinction_fish": 0, "simulation.years": 300}
    assert growth(steady).growth_rate == approx(level(steady.with_values(sparse)).growth[-2])
    pulsed = growth(scenario.with_schedule("ages.exploitation", "0.4, 0.1, repeat"))
    light = scenario.with_values({"ages.exploitation": 0.1})
    assert lambda_of(steady) + 0.01 < pulsed.growth_rate < lambda_of(light) - 0.01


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
    assert Growth(load(), np.eye(10), halving + 5, halving).collapse_rate == RATES[7]
