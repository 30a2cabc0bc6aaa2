import math

from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.analyses.compare import compare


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
