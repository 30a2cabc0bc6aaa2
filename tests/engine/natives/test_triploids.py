import math
from dataclasses import replace

import pytest
from pytest import approx

from smallmouth import InputError, triploids
from smallmouth.engine.natives.triploids import Risk, Stocking, StockingDraws, risk_at


def chance(induction, seed=1, **options):
    stocking = Stocking(**options)
    return risk_at(induction, stocking, StockingDraws.of(stocking, 20_000, seed)).persistence


def persists(induction, stocking, batch, wild):
    """One replicate, age by age, from the report's equations."""
    fertile, sterile = [0.0] * 21, [0.0] * 21
    for year in range(40):
        spawners = sum(fertile[7:])
        if spawners:
            spawners *= spawners / (spawners + stocking.interference * sum(sterile[7:]))
        fertile[0] = 26 * spawners * math.exp(-0.001 * spawners) * wild[year]
        if year < 20 and year % stocking.every == 0:
            rate = induction + batch[year] * (1 - induction) / 3
            fertile[0] += stocking.fingerlings * (1 - rate) * 0.065
            sterile[0] = stocking.fingerlings * rate * 0.065 * stocking.triploid_survival
        fertile, sterile = (
            [0.0, *fish[:3], *(stocking.survival * each for each in fish[3:20])]
            for fish in (fertile, sterile)
        )
    return sum(fertile[7:]) >= 2 and sum(fertile[3:7]) >= 2


def test_it_agrees_with_a_loop_over_ages():
    stocking = Stocking(40_000, 2, 0.1, 3, 0.7, 0.6)
    draws = StockingDraws.of(stocking, 300, 5)
    slow = [persists(0.9, stocking, *luck) for luck in zip(*(d.T for d in draws), strict=True)]
    assert 30 < sum(slow) < 270
    assert risk_at(0.9, stocking, draws).persistence == sum(slow) / 300


def test_the_reports_two_thresholds_carry_a_few_percent_of_risk():
    assert chance(0.93) == approx(0.04, abs=0.007)
    assert chance(0.85, interference=0.25, triploid_survival=1) == approx(0.03, abs=0.007)
    assert chance(0.95, year_class_every=3, interference=0.25) == approx(0.04, abs=0.007)
    assert chance(0.95, year_class_every=3, every=2) == approx(0.11, abs=0.01)
    assert chance(1, year_class_every=1) == 0


@pytest.mark.parametrize(("risk", "options"), [(0.05, {}), (0.1, {"year_class_every": 3})])
def test_the_least_rate_comes_true_on_a_new_seed_and_is_not_far_too_high(risk, options):
    least = triploids(risk=risk, replicates=4000, **options).least.induction
    assert chance(least, seed=2, **options) < risk < chance(least - 0.04, seed=2, **options)


def test_a_dip_in_the_risk_at_a_low_rate_is_not_taken_for_safety():
    chances = {0.5: 0.01, 0.8: 0.2, 0.9: 0.049, 0.95: 0.01, 1: 0}
    curve = [Risk(rate, share, 10_000) for rate, share in chances.items()]
    assert replace(triploids(replicates=200), curve=curve).least.induction == 0.95


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"induction": 93}, "0% to 100%, not '93'"),
        ({"survival": math.nan}, "Yearly survival"),
        ({"every": 1.5}, "whole number from 1 to 20"),
        ({"replicates": 10**9}, "to 100,000"),
        ({"risk": 0.0001}, "cannot show a chance to be under 0.01%"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        triploids(**options)
