import numpy as np
import pytest
from scipy.special import ndtr, ndtri
from scipy.stats import truncnorm

from smallmouth.engine.model.draws import normal_cdf, quantile, truncated_quantile


def test_the_share_below_is_scipys_and_is_exactly_none_or_all_far_out():
    z = np.linspace(-12, 12, 200_003)
    np.testing.assert_allclose(normal_cdf(z), ndtr(z), rtol=0, atol=1e-12)
    assert normal_cdf(np.array([-np.inf, -1e12, 1e12, np.inf])).tolist() == [0, 0, 1, 1]


def test_the_quantile_is_scipys_for_every_possible_draw():
    tail = np.geomspace(2.0**-53, 0.5, 50_000)
    shares = np.concatenate([tail, 1 - tail, np.linspace(0.001, 0.999, 50_000)])
    np.testing.assert_allclose(quantile(shares), ndtri(shares), rtol=0, atol=1e-11)


@pytest.mark.parametrize("z", [0, 1.3, -4, 10.8, -10.8, 50, -50])
def test_draws_beyond_a_threshold_are_those_of_a_truncated_normal(z):
    draws, above = np.linspace(0.001, 0.999, 40), np.arange(40) % 2 == 0
    expected = np.where(above, -truncnorm.ppf(draws, z, np.inf), truncnorm.ppf(draws, -np.inf, z))
    np.testing.assert_allclose(truncated_quantile(np.array(z), above, draws), expected, atol=1e-10)
