import numpy as np
import pytest
from scipy import stats

from smallmouth.engine.analyses.fit.sampler import NothingPossible, sample


def linear_problem(dimensions, observations, error):
    """A log-likelihood, and the exact mean and covariance of its posterior."""
    rng = np.random.default_rng(1)
    design = rng.standard_normal((observations, dimensions)) / dimensions**0.5
    seen = design @ rng.standard_normal(dimensions) + error * rng.standard_normal(observations)
    covariance = np.linalg.inv(np.eye(dimensions) + design.T @ design / error**2)
    mean = covariance @ design.T @ seen / error**2
    return lambda z: -0.5 * (((z @ design.T - seen) / error) ** 2).sum(axis=1), mean, covariance


@pytest.mark.parametrize(("dimensions", "observations", "error"), [(3, 5, 0.01), (200, 4, 0.3)])
def test_it_finds_an_exact_normal_posterior(dimensions, observations, error):
    log_likelihood, mean, covariance = linear_problem(dimensions, observations, error)
    found = sample(log_likelihood, dimensions)
    variances, axes = np.linalg.eigh(covariance)
    offsets = (found.particles - mean) @ axes / variances**0.5
    assert found.finished
    assert np.abs(offsets.mean(axis=0)).max() < 0.12
    assert offsets.std(axis=0) == pytest.approx(1, abs=0.08)
    assert offsets.var() == pytest.approx(1, abs=2.5 * (2 / offsets.size) ** 0.5 + 0.005)


def test_each_stage_is_the_posterior_of_the_data_so_far():
    found = sample(lambda z: -0.5 * ((z - [1.0, 2.0]) / 0.5) ** 2, 2)
    assert found.stages[0].mean(axis=0) == pytest.approx([0.8, 0], abs=0.07)
    assert found.stages[1].mean(axis=0) == pytest.approx([0.8, 1.6], abs=0.04)


@pytest.mark.parametrize("impossible", [-np.inf, np.nan])
def test_impossible_particles_are_left_out(impossible):
    found = sample(lambda z: np.where(z[:, 0] > 2.5, 0.0, impossible), 3).particles[:, 0]
    assert found.min() > 2.5
    assert found.mean() == pytest.approx(stats.truncnorm(2.5, np.inf).mean(), abs=0.03)


def test_nothing_possible_is_refused():
    with pytest.raises(NothingPossible):
        sample(lambda z: np.full(len(z), -np.inf), 2)


def test_the_seed_decides_the_sample():
    log_likelihood, _, _ = linear_problem(3, 2, 0.5)
    first, again, other = (sample(log_likelihood, 3, seed=seed).particles for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_progress_rises_to_one_and_can_cancel():
    log_likelihood, _, _ = linear_problem(3, 5, 0.1)
    told = []
    sample(log_likelihood, 3, progress=told.append)
    assert told == sorted(told)
    assert told[-1] == 1

    def cancel(done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sample(log_likelihood, 3, progress=cancel)


def test_a_hopeless_likelihood_ends_and_says_so():
    found = sample(lambda z: 1e6 * np.sin(1e6 * z).sum(axis=1), 8, particles=200)
    assert not found.finished
    assert found.passes < 800
