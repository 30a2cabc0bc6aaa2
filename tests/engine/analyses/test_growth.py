import math

import numpy as np
import pytest
from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.analyses.growth import RATES, growth
from smallmouth.engine.parameters import COVARIATES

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
