import math

import numpy as np
import pytest
from pytest import approx

from smallmouth import InputError, compare, load, p0, sensitivity, solve
from smallmouth.engine.projections.consumption import appetite
from smallmouth.engine.projections.prey import prey_of, without_removal
from smallmouth.engine.verification import field_methods as verification
from smallmouth.files.scenarios.presets import preset

SMALL = {"simulation.years": 8, "simulation.replicates": 4}
BASE = load().with_values(SMALL)
LIGHT = BASE.with_values({"adjust.spring_exploitation": 0.4}).described("Light")
RIVER = load("Yampa_River").with_values(SMALL)


def mean_kg(scenario, unit="ha"):
    return p0(scenario).summary(unit)["levels"][0]["mean_prey_fish_kg"]


def grams_a_day(grams, celsius):
    v, z, y = (37 - celsius) / 15, math.log(4.2) * 15, math.log(4.2) * 17
    x = z**2 * (1 + math.sqrt(1 + 40 / y)) ** 2 / 400
    return 0.339 * grams**0.69 * v**x * math.exp(x * (1 - v))


def test_the_published_figures_are_met_and_the_calibrated_one_says_so():
    daily, yearly = verification.prey_eaten(preset)
    assert (daily.ok, daily.calibrated) == (True, "")
    assert (yearly.ok, yearly.calibrated) == (True, "prey.p")
    assert appetite(np.array([22, 37, 40])).tolist() == [1, 0, 0]


@pytest.mark.parametrize("timing", ["before_spawning", "after_spawning"])
def test_exports_agree_with_a_sum_by_hand_over_their_own_ages(timing):
    scenario = BASE.with_values({"size.lengths_are": "means", "management.removal_timing": timing})
    result, by_hand = p0(scenario), {}
    for age in range(1, 11):
        length = scenario[f"ages.length.{age}"]
        grams = scenario["size.weight_a"] * length ** scenario["size.weight_b"]
        food = sum(0.46 * 91.25 * grams_a_day(grams, c) for c in (0.8, 11.9, 19.8, 3.9))
        by_hand[f"age{age}_after_removal"] = food * 0.06 / 1000
    for table in (result.table("rmi"), result.replicate_table("rmi")):
        rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
        expected = [sum(row[age] * kg for age, kg in by_hand.items()) for row in rows]
        assert [row["prey_fish_kg"] for row in rows] == approx(expected)
        assert mean_kg(scenario, "rmi") == approx(np.mean(expected))


def test_the_census_changes_no_prey_and_the_diet_no_density():
    counted = BASE.with_values({"census.min_length": 200, "census.before_removal": True})
    assert mean_kg(counted) == mean_kg(BASE)
    hungry = BASE.with_values({"prey.p": 0.92, "prey.fish_share": 0.18})
    assert mean_kg(hungry) == approx(6 * mean_kg(BASE))
    np.testing.assert_equal(p0(hungry).levels[0].census, p0(BASE).levels[0].census)
    assert not [each for each in sensitivity(BASE).effects if each.key.startswith("prey.")]
    with pytest.raises(InputError, match=r"prey\.p"):
        solve(BASE, "prey.p", 5)


def test_ratios_do_not_depend_on_the_diet():
    def ratios(diet):
        row = compare([plan.with_values(diet) for plan in (BASE, LIGHT)]).rows("ha")[1]
        return row["prey_ratio_to_first"], row["prey_ratio_to_no_removal"]

    none = BASE.with_values({"ages.exploitation": 0})
    assert ratios({}) == approx((mean_kg(LIGHT) / mean_kg(BASE), mean_kg(LIGHT) / mean_kg(none)))
    diet = {"prey.p": 0.9, "prey.fish_share": 0.67, "prey.temperature_q3": 25}
    assert ratios(diet) == approx(ratios({}), rel=1e-12)
    assert ratios({"prey.fish_share": 0}) == (None, None)


def test_a_river_eats_what_its_reaches_do_each_with_its_own_diet():
    first = RIVER.reaches[0].name
    result = p0(RIVER.with_values({f"{first}:prey.fish_share": 0.6}))
    found, usual = result.summary("reach"), p0(RIVER).summary("reach")
    now, before = (
        [reach["levels"][0]["mean_prey_fish_kg"] for reach in each["reaches"]]
        for each in (found, usual)
    )
    assert now == approx([10 * before[0], *before[1:]])
    assert found["levels"][0]["mean_prey_fish_kg"] == approx(sum(now))
    exported = result.levels[0].mean_details()["prey_fish_kg"].mean()
    assert exported * RIVER.reach.factor("reach") == approx(sum(now))


def test_rivers_and_scenarios_keep_their_order():
    plans = [BASE, RIVER, LIGHT]
    assert [each.mean_kg("ha") for each in prey_of(plans)] == approx(list(map(mean_kg, plans)))


@pytest.mark.parametrize("method", ["rates", "passes", "hours", "fish"])
def test_no_removal_takes_no_fish_by_any_method(method):
    fished = BASE.with_values({"effort.method": method, "effort.spring": 5, "effort.surge": 2})
    assert p0(fished).levels[0].mean_removed > 0
    assert p0(without_removal(fished)).levels[0].mean_removed == 0
