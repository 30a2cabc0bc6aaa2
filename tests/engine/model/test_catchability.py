"""Catchability that is uncertain, or that differs among fish."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import lognorm

from smallmouth import InputError, in_passes, load, p0
from smallmouth.engine.scenario.effort import by_passes, complete

BASE = load().with_values({"simulation.years": 6, "simulation.replicates": 4})


def census(scenario):
    return p0(scenario).levels[0].census


@pytest.mark.parametrize("cv", [0.5, 1, 2])
def test_the_formula_matches_fish_caught_one_by_one(cv):
    random = np.random.default_rng(1)
    hazards = random.gamma(1 / cv**2, 0.2 * cv**2, 200_000)
    caught = random.random((8, len(hazards))) < -np.expm1(-hazards)
    first, in_all = caught[0].mean(), caught.any(axis=0).mean()
    assert complete(first, 8, None, cv=cv).rate == approx(in_all, abs=0.005)
    assert complete(first, None, in_all, cv=cv).passes == approx(8, rel=0.03)
    assert complete(None, 8, in_all, cv=cv).capture == approx(first, abs=0.005)


def test_a_rule_that_doubles_effort_makes_twice_the_passes():
    uneven = in_passes(BASE, 4).with_values({"effort.catchability_cv": 1, "effort.fall": 0})
    by_rule = uneven.with_values({"rule.high": 0, "rule.high_effort": 2})
    assert census(by_rule) == approx(census(uneven.with_values({"effort.spring": 8})))


def test_twice_the_catchability_is_twice_the_passes():
    twice = in_passes(BASE, 4).with_values({"effort.spring": 8, "effort.fall": 2})
    assert census(BASE.with_values({"adjust.catchability": 2})) == approx(census(twice))


def test_a_range_of_every_ages_catchability_leads_to_the_multiplier():
    with pytest.raises(InputError, match=r"Use adjust\.catchability"):
        BASE.with_uncertainty("ages.catchability", (0.05, 0.15))


def chance_of_holding(passes, cv=0, draws=None):
    """In years 20 to 24 of Haines and Modde's Figure 5."""
    values = {"simulation.years": 24, "simulation.replicates": 1000, "effort.catchability_cv": cv}
    scenario = by_passes(load("HM07_Figure_5").with_values(values)).with_passes(passes)
    return p0(scenario.with_draws(draws or {})).levels[0].held_share


@pytest.mark.parametrize(("cv", "needed"), [(0, 10), (0.5, 11), (1, 15)])
def test_fish_that_differ_take_more_passes(cv, needed):
    assert chance_of_holding(needed - 1, cv) < 0.9 <= chance_of_holding(needed, cv)


def test_uncertain_catchability_makes_ten_passes_a_gamble():
    sd = np.sqrt(np.log1p(0.3**2))
    unsure = {"adjust.catchability": lognorm.ppf(np.arange(0.5, 200) / 200, sd) / np.exp(sd**2 / 2)}
    assert chance_of_holding(10, draws=unsure) == approx(0.65, abs=0.04)
    assert chance_of_holding(14, draws=unsure) >= 0.9
