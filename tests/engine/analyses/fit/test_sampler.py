"""The sampler, against a Kalman filter on a grid of parameters."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from smallmouth.engine.analyses.fit.sampler import POOL, NothingPossible, Outcome, Settings, sample
from smallmouth.engine.model import simulation

SEEN = np.array([0.9, 1.1, 2.6, 2.4, 3.9, 3.6, 5.2, 5.5])
ERROR = 0.4
NORMALS = stats.norm.ppf((np.arange(POOL) + 0.5) / POOL)


class Walk:
    """A random walk seen with error. The switch turns on its drift."""

    steps, dimensions, has_switch = len(SEEN), 2, True

    def stepper(self, points):
        drift, sd = points[:, 0] * points[:, 2], 0.5 * np.exp(0.5 * points[:, 1])

        def step(state, t, picks):
            level = (state[0][0] if t else 0) + drift + sd * NORMALS[picks]
            return Outcome((level[None],), -0.5 * ((SEEN[t] - level) / ERROR) ** 2, level)

        return step


def kalman():
    """Return the grid's points, their posterior weights, the last level's mean and the evidence."""
    axis = np.linspace(-5, 5, 201)
    first, second, switch = (each.ravel() for each in np.meshgrid(axis, axis, [0, 1]))
    weights = np.exp(-0.5 * (first**2 + second**2))
    weights /= weights.sum()
    mean = variance = 0
    for seen in SEEN:
        mean, variance = mean + first * switch, variance + 0.25 * np.exp(second)
        total = variance + ERROR**2
        weights = weights * np.exp(-0.5 * (seen - mean) ** 2 / total) * ERROR / np.sqrt(total)
        mean, variance = mean + variance / total * (seen - mean), variance * ERROR**2 / total
    points = np.column_stack([first, second, switch])
    return points, weights / weights.sum(), mean, np.log(weights.sum())


def test_the_posterior_paths_and_evidence_are_those_of_a_kalman_filter():
    found = sample(Walk(), Settings(4000, 16), seed=1)
    points, weights, last, evidence = kalman()
    mean = weights @ points
    assert found.finished and found.log_evidence == approx(evidence, abs=0.1)
    assert found.points.mean(axis=0) == approx(mean, abs=0.05)
    assert found.points.std(axis=0) == approx(np.sqrt(weights @ (points - mean) ** 2), abs=0.05)
    step, state = Walk().stepper(found.points), ()
    for t, picks in enumerate(found.picks):
        state = step(state, t, picks[None]).state
    assert state[0].mean() == approx(weights @ last, abs=0.03)


def test_data_far_sharper_than_the_prior_are_taken_in_parts():
    """One datum is of the parameter and one of the state. Each has a standard normal prior."""
    seen, errors = np.array([1, 1.5]), np.array([0.005, 0.5])

    class Sharp:
        steps, dimensions, has_switch = 1, 1, False

        def stepper(self, points):
            def step(state, t, picks):
                misses = (
                    (seen[0] - points[:, 0]) / errors[0],
                    (seen[1] - NORMALS[picks]) / errors[1],
                )
                return Outcome((), -0.5 * (misses[0] ** 2 + misses[1] ** 2))

            return step

    found = sample(Sharp(), Settings(4000, 16), seed=1)
    evidence = stats.norm.logpdf(seen, 0, np.hypot(1, errors)) + np.log(errors * np.sqrt(2 * np.pi))
    assert found.log_evidence == approx(evidence.sum(), abs=0.15)
    assert found.points.std() == approx(errors[0], rel=0.05)
    assert NORMALS[found.picks].mean() == approx(seen[1] / (1 + errors[1] ** 2), abs=0.03)


def test_the_numbers_are_the_same_on_any_count_of_cores(monkeypatch):
    found = []
    for cores in (1, 3):
        monkeypatch.setattr(simulation, "usable_cores", lambda cores=cores: cores)
        found.append(sample(Walk(), Settings(200, 8)))
    assert np.array_equal(found[0].points, found[1].points)
    assert np.array_equal(found[0].picks, found[1].picks)


def test_progress_rises_to_one_and_can_cancel():
    done = []
    sample(Walk(), Settings(200, 8), progress=done.append)
    assert done == sorted(done) and (done[0], done[-1]) == (0, 1) and len(done) > 5

    def cancel(share):
        if share > 0.2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sample(Walk(), Settings(200, 8), progress=cancel)


def test_data_that_nothing_could_give_are_refused():
    class Never(Walk):
        def stepper(self, points):
            return lambda state, t, picks: Outcome((), np.full(picks.shape, np.nan))

    with pytest.raises(NothingPossible):
        sample(Never(), Settings(200, 8))


def test_the_particles_move_on_until_the_runs_agree_but_not_for_ever():
    seen = []

    def agree_at_third(points):
        seen.append(points)
        return len(seen) == 3

    found = sample(Walk(), Settings(200, 8), agree=agree_at_third)
    assert np.array_equal(found.points, seen[2])
    assert (seen[0] != seen[2]).any(axis=1).mean() > 0.75
    never = sample(Walk(), Settings(200, 8), agree=lambda points: False)
    assert never.log_evidence == found.log_evidence
