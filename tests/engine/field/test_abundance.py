import math

import numpy as np
import pytest
from made_up_surveys import DESIGNS, coverage

from smallmouth.engine.field.abundance import Capture, by_length, count_passes, matched
from smallmouth.engine.field.estimators import Estimate, Passes, abundance, added
from smallmouth.engine.verification import field_methods


def test_the_textbook_answers_are_met():
    checks = list(field_methods.estimates(None))
    assert len(checks) == 14
    assert [check.case for check in checks if not check.ok] == []


@pytest.mark.parametrize(
    ("passes", "reason"),
    [
        (Passes([100, 75, 240]), "do not fall"),
        (Passes([20, 20]), "do not fall"),
        (Passes([10, 10, 10], effort=[3, 3, 3]), "do not fall"),
        (Passes([10, 20, 30], effort=[1, 2, 3]), "does not fall"),
        (Passes([0, 0, 0]), "No fish were caught"),
        (Passes([100, 50], [0, 0]), "No marked fish"),
        (Passes([100, 50], [0, 51]), "51 recaptures among 50"),
        (Passes([10, 50], [0, 11]), "11 recaptures of 10 marked"),
        (Passes([10, 50], [0, 1], marked=[11, 0]), "more than the 10 fish"),
        (Passes([10, -1]), "whole number"),
        (Passes([10, 2.5]), "whole number"),
        (Passes([10]), "from 2 to"),
        (Passes([10, 5, 2], effort=[1, 0, 1]), "effort above 0"),
        (Passes([10, 5], effort=[1, 2]), "at least 3 passes"),
        (Passes([10, 5], removed=[0, 0]), "went back unmarked"),
    ],
)
def test_data_that_cannot_give_an_estimate_get_the_reason(passes, reason):
    found = abundance(passes)
    assert found.best is None
    assert reason in found.reason


@pytest.mark.parametrize("name", DESIGNS)
def test_the_intervals_hold_the_truth(name):
    for method, (held, median) in coverage(DESIGNS[name], 120).items():
        assert held >= 0.88, method  # three and a half standard errors under 95%
        assert method == "delury" or median == pytest.approx(1, abs=0.08), method


def test_any_small_counts_give_ordered_limits_or_a_reason():
    random = np.random.default_rng(2)
    for _ in range(600):
        caught = random.integers(0, 6, random.integers(2, 5))
        recaptured = [0, *random.binomial(caught[1:], 0.4).tolist()]
        effort = random.integers(1, 3, len(caught)).tolist()
        removed = random.binomial(caught, random.choice([0, 0.3, 1], len(caught))).tolist()
        caught = caught.tolist()
        for passes in Passes(caught, effort=effort), Passes(caught, recaptured, removed=removed):
            found = abundance(passes)
            assert bool(found.reason) != bool(found.estimates)
            for each in found.estimates:
                assert passes.seen <= each.low <= each.estimate <= (each.high or math.inf)
                assert 0 < each.capture_probability <= 1


def test_a_slight_fall_sets_no_upper_limit():
    best = abundance(Passes([30, 28, 25])).best
    assert (best.high, best.cv) == (None, None)


def test_catches_in_a_perfect_line_are_not_taken_for_exact():
    for each in abundance(Passes([80, 40, 20], effort=[1, 1, 1])).estimates:
        assert each.high > 1.05 * each.low


def test_marking_then_removing_pools_the_later_passes_and_adds_back_earlier_removals():
    found = abundance(Passes([50, 99, 60, 39], [0, 0, 6, 3], removed=[50, 0, 60, 39]))
    assert (found.best.method, found.best.estimate) == ("chapman", 50 + 100 * 100 / 10 - 1)


def test_uneven_catches_make_leslie_the_one_to_trust():
    assert abundance(field_methods.BASS).best.method == "leslie"
    assert abundance(Passes([80, 41, 19], effort=[2, 2, 2])).best.method == "carle_strub"


def test_a_sum_adds_each_side_of_its_interval_in_squares():
    total = added([Estimate("a", 100, 97, 105, 3, 0.5), Estimate("b", 50, 46, 62, 4, 0.2)])
    assert total == Estimate("sum", 150, 145, 163, 5, 0.4)


def test_a_fish_counts_once_in_a_pass_and_stays_in_its_first_class():
    captures = matched(
        [
            Capture(1, 204, "A", removed=True),
            Capture(0, 198, "A", marked=True),
            Capture(0, 198, "A", marked=True),
            Capture(1, 300, "last year's", recaptured=True, removed=True),
            Capture(1, 150, removed=True, fish=3),
        ]
    )
    assert count_passes(captures, 2) == Passes([1, 5], [0, 1], [1, 0], [0, 5])
    subadults, adults = by_length(captures, 2)
    assert (subadults.shortest, subadults.under, subadults.abundance.best.estimate) == (100, 200, 4)
    assert adults.abundance.reason
