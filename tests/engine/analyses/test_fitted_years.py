"""What a saved fit keeps of its past."""

from functools import cache

import pytest
from made_up_histories import simulate
from pytest import approx

from smallmouth import InputError, fitted_scenario, history_change, load
from smallmouth.engine.analyses.fit.age_structured import fit_ages
from smallmouth.engine.field.history import History
from smallmouth.files.scenarios.formats import write_scenarios

HISTORY = simulate({}, seed=2, years=4).history


@cache
def fitted():
    fit = fit_ages(load(), HISTORY, particles=100)
    return fit, fitted_scenario(fit)


def test_it_keeps_the_fish_and_forecasts_of_the_fit():
    fit, saved = fitted()
    years = saved.fitted_years("reach")
    assert list(years) == [2010, 2011, 2012, 2013]
    assert years[2013].fish == approx((fit.now.median, fit.now.low, fit.now.high), rel=1e-4)
    assert years[2011].forecast is None
    assert years[2013].forecast.high == approx(fit.hold_out.forecasts[-1].forecast.high, rel=1e-4)
    assert years[2013].observed == approx(HISTORY.rows[-1].estimate, rel=1e-4)


def test_they_are_not_taken_for_counts():
    _, saved = fitted()
    assert History.of(saved) == HISTORY
    assert not history_change(saved.with_fitted({}), saved).added


@pytest.mark.parametrize("suffix", ["toml", "csv", "xlsx"])
def test_they_come_back_from_a_file(tmp_path, suffix):
    _, saved = fitted()
    write_scenarios(path := tmp_path / f"fit.{suffix}", [saved])
    assert load(path).fitted == saved.fitted


@pytest.mark.parametrize("text", ["", "200 before 1 2", "200 soon 2 1 3", "0 after nan 1 2"])
def test_a_damaged_year_is_named(text):
    with pytest.raises(InputError, match=r"fitted\.2010 is not as a fit wrote it"):
        load().with_fitted({2010: text})
