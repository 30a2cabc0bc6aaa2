from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from smallmouth.engine.analyses.fit.diagnostics import MOST_R_HAT, Forecast, r_hat
from smallmouth.engine.analyses.fit.fitting import fit_model
from smallmouth.engine.analyses.fit.likelihood import (
    COUNT_ERROR,
    Count,
    ModelYear,
    Paths,
    PopulationModel,
    Prediction,
)
from smallmouth.engine.analyses.fit.priors import Fitted, Range
from smallmouth.engine.analyses.fit.sampler import Settings
from smallmouth.engine.field.history import History, HistoryYear, log_sd
from smallmouth.engine.scenario.census import Census


class Steady(PopulationModel):
    """The same fish every year, with a standard normal as their logarithm."""

    name = "steady"
    census = Census(0, True)
    settings = Settings(particles=8000, states=1)
    scaled_until = 2003
    ranges = (Range("idle", 0, 10), Range.around("fish", 1, 1, ""), Range(COUNT_ERROR.key, 0, 0))

    def __init__(self, rows):
        self.history = History(tuple(rows))

    def stepper(self, values):
        return lambda state, t, picks: ModelYear((), {self.census: values["fish"][None]}, None)

    def paths(self, values, picks):
        fish = np.tile(values["fish"], (len(picks), 1))
        return Paths({self.census: fish}, 4 * fish, np.ones(fish.shape))


def fit_estimates(estimates, cv=0.2):
    return fit_model(
        Steady(HistoryYear(2000 + place, fish, cv) for place, fish in enumerate(estimates))
    )


def exact(estimates, cv=0.2):
    """The mean and variance of the posterior of the steady model's logarithm."""
    variance = 1 / (1 + len(estimates) / log_sd(cv) ** 2)
    return np.log(estimates).sum() / log_sd(cv) ** 2 * variance, variance


def interval(mean, variance):
    return np.exp(stats.norm(mean, variance**0.5).ppf([0.5, 0.05, 0.95]))


def test_the_fit_and_its_forecasts_match_the_exact_answers():
    estimates = [2.0, 2.4, 1.7, 2.1, 3.0, 3.4]
    fit = fit_estimates(estimates)
    assert list(fit.now.fields().values()) == pytest.approx(interval(*exact(estimates)), rel=0.012)
    assert fit.reduction.median == pytest.approx(0.75)
    assert fit.converged
    assert not replace(fit, finished=False).converged
    assert not replace(fit, r_hat=1.1).converged
    assert fit.parameters[0].told_little

    held = fit.hold_out
    assert held.known_until == 2003
    assert [one.same_as_last for one in held.forecasts] == [2.1, 3.0]
    for known, one in enumerate(held.forecasts, 4):
        mean, variance = exact(estimates[:known])
        forecast = interval(mean, variance + log_sd(0.2) ** 2)
        assert list(one.forecast.fields().values()) == pytest.approx(forecast, rel=0.01)
    assert held.same_as_last_error == pytest.approx((3.4 / 2.1) ** 0.5 - 1)
    together = stats.multivariate_normal(cov=1 + log_sd(0.2) ** 2 * np.eye(6))
    assert fit.log_evidence == pytest.approx(together.logpdf(np.log(estimates)), abs=0.1)


def test_an_index_says_nothing_of_the_level_and_its_forecast_ignores_later_years():
    indices = [50, 50, 50, 50, 200, 200]
    fit = fit_model(
        Steady(HistoryYear(2000 + n, index=i, index_cv=0.1) for n, i in enumerate(indices))
    )
    assert list(fit.now.fields().values()) == pytest.approx(interval(0, 1), rel=0.12)
    forecast = list(fit.hold_out.forecasts[0].forecast.fields().values())
    assert forecast == pytest.approx(interval(np.log(50), log_sd(0.1) ** 2 * 1.25), rel=0.02)
    first = fit.following.residuals[0]
    assert first.fish / fit.now.median == pytest.approx(4 ** (-1 / 3), rel=0.01)


def test_a_forecast_draws_on_every_place_in_the_filters():
    by_place = np.tile(stats.norm.ppf((np.arange(32) + 0.5) / 32)[:, None], 250)
    run = np.full(250, 1 / 250), Prediction(by_place, np.ones(250))
    found = Forecast.of(Count(2000, "estimate", 1, 0.1, Steady.census, 0), 1, [run])
    assert list(found.forecast.fields().values()) == pytest.approx(interval(0, 2), rel=0.03)


def test_two_years_leave_none_to_hold_out():
    assert fit_estimates([2, 3]).summary()["hold_out"] is None


def test_it_says_when_the_model_cannot_follow_the_data():
    assert fit_estimates([2.0, 2.4, 1.7, 2.1, 1.8, 2.2]).following.follows

    wild = fit_estimates([2.0, 2.4, 1.7, 9.0, 1.8, 2.2]).following
    assert (wild.misses_too_far, wild.misses_in_runs, wild.follows) == (True, False, False)
    assert wild.worst.count.year == 2003
    assert wild.worst.standardised > 5

    drifting = fit_estimates(np.geomspace(1.5, 3, 20)).following
    assert (drifting.misses_too_far, drifting.misses_in_runs) == (False, True)
    assert not drifting.follows


def test_runs_that_differ_in_centre_or_spread_disagree():
    draws = np.random.default_rng(0).standard_normal(2000)
    first_run = np.arange(2000) < 500
    assert r_hat([draws, np.ones(2000), np.full(2000, np.nan)]) < 1.01
    assert r_hat([draws, draws + first_run]) > MOST_R_HAT
    assert r_hat([np.where(first_run, draws / 4, draws)]) > MOST_R_HAT


@pytest.mark.parametrize(
    ("source", "ruled_out", "at_end"),
    [
        (stats.uniform(0, 10), 0, None),
        (stats.uniform(4, 2), 0.8, None),
        (stats.norm(0.3, 0.05), 0.98, None),
        (stats.halfnorm(0, 1), 0.79, "low"),
        (stats.powerlaw(2, scale=10), 0.17, "high"),
    ],
)
def test_what_the_data_left_of_a_range(source, ruled_out, at_end):
    fitted = Fitted(Range("x", 0, 10), source.ppf(np.linspace(0.0005, 0.9995, 1000)))
    assert fitted.ruled_out == pytest.approx(ruled_out, abs=0.01)
    assert fitted.at_end == at_end
    assert sum(fitted.histogram()[1]) == pytest.approx(1)
