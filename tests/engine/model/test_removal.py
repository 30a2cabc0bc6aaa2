"""Removal as a number of fish, and immigration that varies."""

import numpy as np
import pytest
from pytest import approx

from smallmouth import InputError, load, p0
from smallmouth.engine.analyses.growth import growth
from smallmouth.engine.model.removal import Quota, hazards
from smallmouth.engine.projections.cost import mean_effort
from smallmouth.engine.scenario.effort import capped_ages

BASE = load().with_values({"simulation.years": 6, "simulation.replicates": 4})
BY_NUMBER = BASE.with_values({"effort.method": "fish", "effort.spring": 600})
HECTARES = BASE.reach.factor("reach")


def taken(scenario):
    return p0(scenario).levels[0].first_details(4)["removed_spring"][1:] * HECTARES


def test_the_number_is_taken_and_the_adjustment_multiplies_it():
    assert taken(BY_NUMBER) == approx(600)
    more = BY_NUMBER.with_values({"adjust.spring_exploitation": 1.5})
    assert taken(more) == approx(900)
    assert (mean_effort(more), capped_ages(more)) == (900, [])
    assert not p0(more).levels[0].shortfall


def test_only_fish_of_the_length_that_counts_make_up_the_number():
    adults = BY_NUMBER.with_values({"census.min_length": 200})
    before, after = (
        p0(adults.with_values({"census.before_removal": flag})).levels[0].census[1:]
        for flag in (True, False)
    )
    assert (before - after) * HECTARES == approx(600)
    assert taken(adults).min() > 600


def test_too_large_a_number_takes_99_percent_and_says_so():
    greedy = BY_NUMBER.with_values({"effort.spring": 1e6})
    result = p0(greedy)
    left = result.levels[0].census[1:] * HECTARES
    assert left / (left + taken(greedy)) == approx(0.01)
    assert result.summary()["levels"][0]["share_fell_short"] == 1
    assert "in 100% of runs, for 5 years" in result.levels[0].shortfall


def test_putting_the_fish_back_undoes_taking_them():
    rates = np.array([0, 0.01, 0.5, 1])[:, None]
    quota = Quota(np.array([0, 1, 5.9]), hazards(rates), np.ones((4, 1)))
    fish = np.full((4, 3), 2.0)
    spared = quota.spared(fish)
    assert (fish * (1 - spared)).sum(axis=0) == approx(quota.wanted)
    assert quota.spared_to_leave(fish * spared)[:, :2] == approx(spared[:, :2])


def test_growth_refuses_a_number_of_fish():
    with pytest.raises(InputError, match="share of the fish"):
        growth(BY_NUMBER)


def test_the_error_in_immigration_keeps_its_mean():
    empty = {"adjust.start": 0, "simulation.years": 2, "simulation.replicates": 20_000}
    steady = BASE.with_values(empty)
    varying = steady.with_values({"immigration.use_error": True})
    factor = p0(varying).levels[0].census[1] / p0(steady).levels[0].census[1]
    assert (factor.mean(), np.log(factor).std()) == approx((1, 0.5), rel=0.02)
