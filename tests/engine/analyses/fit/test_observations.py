import numpy as np
import pytest
from scipy import stats

from smallmouth.engine.analyses.fit.likelihood import Observations
from smallmouth.engine.field.history import History, HistoryYear, log_sd

HISTORY = History(
    (
        HistoryYear(2000, 120, 0.2, index=3.0),
        HistoryYear(2001, index=2.0, index_cv=0.3),
        HistoryYear(2002, index=2.5),
        HistoryYear(2003, index=0.4, min_length=200),
        HistoryYear(2004, index=0.7, min_length=200),
    )
)


def by_quadrature(fish, cv):
    factors = np.exp(np.linspace(-12, 4, 4001))

    def density(seen, median, cv):
        return stats.lognorm(log_sd(cv), scale=median).pdf(seen)

    def series(places):
        rows = [(HISTORY.rows[place], fish[place]) for place in places]
        each = [density(row.index, factors * n, row.index_cv or cv) for row, n in rows]
        return np.prod(each, axis=0).sum()

    return np.log(density(120, fish[0], 0.2) * series([0, 1, 2]) * series([3, 4]))


def test_each_index_has_its_factor_integrated_out():
    fish = np.array([[100, 90, 80, 20, 30], [150, 60, 110, 25, 25]], float)
    cvs = np.array([0.1, 0.6])
    seen, factors = Observations.of(HISTORY), np.zeros((4, 1, 2))
    values = {"index_cv": cvs, "count_error": np.zeros(2)}
    ours = 0
    for row, counted in zip(HISTORY.rows, fish.T, strict=True):
        terms, _ = seen.weigh(row.year, {row.census: counted[None]}, factors, values)
        ours += sum(terms)[0]
    assert np.diff(ours) == pytest.approx(np.diff(list(map(by_quadrature, fish, cvs))))


def test_the_extra_error_is_added_in_squares():
    seen = Observations.of(HISTORY)
    assert seen.variance(seen.counts[0], {"count_error": 0.3}) == pytest.approx(
        log_sd(0.2) ** 2 + 0.09
    )
