import json

import emcee
import numpy as np
import pytest

from smallmouth.engine.analyses.fit.logistic import Logistic, fit_logistic
from smallmouth.engine.errors import InputError
from smallmouth.engine.field.history import History, HistoryYear

# South Atlantic albacore, 1967-1989 (Polacheck, Hilborn and Punt 1993).
CATCH = """15.9 25.7 28.5 23.7 25 33.3 28.2 19.7 17.5 19.3 21.6 23.1 22.5 22.5 23.6 29.1 14.4 13.2
28.4 34.6 37.5 25.9 25.3"""
CPUE = """61.89 78.98 55.59 44.61 56.89 38.27 33.84 36.13 41.95 36.63 36.33 38.82 34.32 37.64 34.01
32.16 26.88 36.61 30.07 30.75 23.36 22.36 21.91"""
CATCH, CPUE = (np.array(series.split(), float) for series in (CATCH, CPUE))
RANGES = {"r": (0.05, 1), "K": (100, 600)}
EXACT = {"count_error": (0, 0)}


def albacore(cv):
    years = zip(range(1967, 1990), CATCH, CPUE, strict=True)
    return History(tuple(HistoryYear(y, index=i, index_cv=cv, removed=c) for y, c, i in years))


def counts(*rows):
    """Two plain estimates, and any further rows."""
    return History((HistoryYear(2000, 1000, 0.1), HistoryYear(2009, 900, 0.1), *rows))


@pytest.fixture(scope="module")
def fit():
    return fit_logistic(albacore(0.11), RANGES | EXACT, start_at_k=True, hold=100)


def test_albacore(fit):
    r, capacity = (list(one.after.fields().values()) for one in fit.parameters)
    assert r == pytest.approx([0.28, 0.15, 0.42], abs=0.015)
    assert capacity == pytest.approx([270, 196, 417], rel=0.035)
    assert fit.converged
    assert fit.following.follows
    assert fit.no_removal[1989] == fit.parameters[1].after


def test_the_json_has_the_promised_fields(fit):
    summary = json.loads(json.dumps(fit.summary(), allow_nan=False))
    assert [one["key"] for one in summary["parameters"]] == ["r", "K"]
    assert summary["parameters"][0].keys() >= {"key", "median", "low", "high"}
    assert summary["years"][-1] == {"year": 1989, **fit.now.fields()}
    assert summary["converged"] is True
    assert len(fit.frame()) == 23
    assert list(fit.more_tables("ha")) == ["Fitted values", "Residuals", "Forecasts"]


def test_it_agrees_with_emcee_which_samples_the_factor_and_the_error():
    def log_posterior(walkers):
        r, capacity, cv, log_factor = walkers.T
        inside = (r > 0.05) & (r < 1) & (capacity > 100) & (capacity < 600) & (cv > 0.05) & (cv < 1)
        variance, fish, total = np.log1p(cv**2), capacity, 0
        with np.errstate(all="ignore"):
            for catch, index in zip(CATCH, CPUE, strict=True):
                miss = np.log(index / fish) - log_factor
                total = total - (miss**2 / variance + np.log(variance)) / 2
                fish = fish + r * fish * (1 - fish / capacity) - catch
        return np.where(inside & (fish > 0) & np.isfinite(total), total, -np.inf)

    start = [0.28, 270, 0.12, -1.4] * np.random.default_rng(0).normal(1, 0.01, (200, 4))
    walk = emcee.EnsembleSampler(200, 4, log_posterior, moves=emcee.moves.DEMove(), vectorize=True)
    walk.run_mcmc(emcee.State(start, random_state=np.random.RandomState(0).get_state()), 900)
    chain = walk.get_chain(discard=400, flat=True)

    fit = fit_logistic(albacore(None), RANGES | {"index_cv": (0.05, 1)}, start_at_k=True)
    assert [one.key for one in fit.parameters] == ["r", "K", "index_cv"]
    for parameter, theirs in zip(fit.parameters, chain.T, strict=False):
        shares = [np.mean(theirs < value) for value in parameter.after.fields().values()]
        assert shares[0] == pytest.approx(0.5, abs=0.05)
        assert shares[1:] == pytest.approx([0.05, 0.95], abs=0.025)


def test_the_number_that_holds_an_abundance_does_hold_it():
    fixed = {"r": (0.5, 0.5), "K": (2000, 2000)}
    fit = fit_logistic(counts(), fixed, hold=400)
    assert [one.key for one in fit.parameters] == ["start", "count_error"]
    assert (fit.holding.rate.median, fit.holding.number.median) == pytest.approx((0.4, 160))
    assert fit.holding_at(3000).number.high == 0
    assert fit.greatest_surplus.median == 250


def test_each_kind_of_harvest_by_hand():
    history = History(
        (
            HistoryYear(2000, 1000, 0.1, harvest=100, harvest_rate=0.9, removed=150),
            HistoryYear(2001, 900, 0.1, harvest_rate=0.1, effort=999, removed=50, timing="after"),
            HistoryYear(2002, effort=200),
            HistoryYear(2004, 900, 0.1),
        )
    )
    given = {"r": 0.5, "K": 2000, "start": 1000, "q": 1e-3, "retention": 0.5, "harvest_rate": 0.2}
    values = {key: np.array([value], float) for key, value in given.items()}
    model = Logistic(history, {})
    paths = model.paths(values, None)
    before, after = (fish[:, 0] for fish in paths.counted.values())
    assert before == pytest.approx([1000, 1000, 1100, 1237.5, 1225.898])
    assert (after[1], paths.no_removal[1, 0]) == (950, 1150)
    middles = {one.key: one.values(np.zeros(1))[0] for one in model.ranges}
    assert middles == pytest.approx({"r": 0.4, "K": 1900, "start": 1000, "q": 0.00225})
    assert "Removal is taken as 0 in 2 years with no record." in model.notes
    assert "Harvest is taken as 0 in 1 year with no record." in model.notes


@pytest.mark.parametrize(
    ("history", "options", "message"),
    [
        (counts(), {"ranges": {"k": (1, 2)}}, "Did you mean K"),
        (counts(), {"ranges": {"r": (1, 0)}}, "from a lower number to a higher"),
        (counts(), {"ranges": {"r": (0, np.nan)}}, "from a lower number to a higher"),
        (counts(), {"ranges": {"K": (-5, 10)}}, "must lie between 0"),
        (counts(), {"ranges": {"K": (0, 0)}}, "K must be above 0"),
        (counts(), {"ranges": {"q": (0, 1)}}, "anglers' effort"),
        (counts(), {"ranges": {"index_cv": (0.1, 1)}}, "no error of its own"),
        (albacore(None), {"ranges": {"index_cv": (0, 1)}}, "must be above 0"),
        (counts(), {"ranges": {"start": (1, 2)}, "start_at_k": True}, "set to K"),
        (counts(), {"ranges": {"r": (1, 1), "K": (9, 9)}, "start_at_k": True}, "nothing to fit"),
        (counts(), {"hold": 0}, "above 0"),
        (counts(HistoryYear(2003, passes=3)), {}, "2003.*not passes"),
        (counts(HistoryYear(2003, 500, 0.1, min_length=200)), {}, "the same fish"),
        (
            counts(HistoryYear(2003, removed=1e6)),
            {"ranges": {"K": (1, 9000), "start": (1, 9000)}},
            "more fish were removed than could be there",
        ),
        (History((HistoryYear(2000, index=1), HistoryYear(2001, index=2))), {}, "An index alone"),
        (History((HistoryYear(2000, 100, 0.1),)), {}, "at least 2 years"),
    ],
)
def test_what_cannot_be_fitted_is_refused(history, options, message):
    with pytest.raises(InputError, match=message):
        fit_logistic(history, **options)
