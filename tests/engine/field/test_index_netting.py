import numpy as np
import pytest

from smallmouth.engine.errors import InputError
from smallmouth.engine.field.nets import FWIN, Catchability, NetStratum, Netting, index_density


def test_catches_are_weighted_by_area_and_not_by_nets():
    strata = [NetStratum("shallow", 100, [8, 12, 10, 10]), NetStratum("deep", 300, [1, 3])]
    found = index_density(Netting(strata, Catchability.own(0.5)))
    assert (found.catch_per_net, found.density, found.netting.nets) == (4, 8, 6)


def test_with_very_many_nets_only_the_doubt_in_catchability_is_left():
    found = index_density(Netting([NetStratum("all", 1, [27.91] * 5000)], FWIN))
    assert (found.low, found.high) == pytest.approx((27.91 / 1.448, 27.91 / 0.753), rel=1e-3)


@pytest.mark.parametrize("cv", [0, 0.3])
def test_the_interval_holds_the_truth_about_as_often_as_it_claims(cv):
    random, stated = np.random.default_rng(1), Catchability.own(1, cv)
    held = 0
    for _ in range(600):
        true = random.lognormal(0, stated.log_sd)
        strata = [
            NetStratum("", area, random.negative_binomial(3, 3 / (3 + true * fish), 7).tolist())
            for area, fish in ((1, 20), (3, 8))
        ]
        found = index_density(Netting(strata, stated))
        held += found.low <= 11 <= found.high
    assert 0.925 <= held / 600 <= 0.975


@pytest.mark.parametrize(
    ("strata", "reason"),
    [
        ([NetStratum("a", 1, [0, 0])], "No net caught a fish"),
        ([NetStratum("a", 1, [5])], "One net"),
        ([NetStratum("a", 0, [5, 3])], "area of stratum 'a'"),
        ([NetStratum("a", 1, [5, 3]), NetStratum("b", 1, [])], "'b' has no net"),
    ],
)
def test_a_netting_that_cannot_give_a_density_gets_the_reason(strata, reason):
    with pytest.raises(InputError, match=reason):
        index_density(Netting(strata, FWIN))
