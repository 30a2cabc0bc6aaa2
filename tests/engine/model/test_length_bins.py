import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from smallmouth.engine.model.survival import survival_over_bins


@pytest.mark.parametrize("rule", ["described", "published"])
@pytest.mark.parametrize("sd", [0.5, 5, 10, 30, 80])
@pytest.mark.parametrize("least_rise_mm", [1e-6, 1])
def test_it_is_the_plain_sum_over_twenty_bins(rule, sd, least_rise_mm):
    rng = np.random.default_rng(1)
    l20, mean = rng.uniform(-60, 240, (2, 1, 1, 400))
    l80 = l20 + np.geomspace(least_rise_mm, 300, 400)
    edges = np.arange(0, 200, 10)[:, None]
    read_at, least, most = (5, 0.2, 0.8) if rule == "described" else (0, 0, 1)
    by_bin = np.clip(0.2 + 0.6 * (edges + read_at - l20[0]) / (l80 - l20)[0], least, most)
    shares = np.diff(norm.cdf(edges[1:], mean[0], sd), axis=0, prepend=0, append=1)
    found = survival_over_bins(rule, l20, l80, np.full((1, 1, 1), sd), mean)
    assert found.ravel() == approx((shares * by_bin).sum(axis=0), abs=1e-10)
