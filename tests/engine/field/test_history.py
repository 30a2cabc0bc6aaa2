import math

import pytest
from scipy.stats import lognorm

from smallmouth.engine.errors import InputError
from smallmouth.engine.field.history import History, Year, cv_of_limits
from smallmouth.engine.scenario.scenario import Scenario

ROWS = (
    Year(2015, 900, 0.2, removed=300, min_length=200),
    Year(2012, 1200, 0.15, index=4.5, index_cv=0.3, passes=5, timing="after"),
    Year(2013, harvest=20, harvest_rate=0.1, effort=500),
)


def test_a_history_goes_through_a_scenario_unchanged():
    history = History(ROWS)
    scenario = history.stored_in(Scenario())
    assert History.of(scenario) == history
    assert scenario.estimates[2015] == pytest.approx(900 / scenario.reach.factor("reach"))
    assert history.years == range(2012, 2016)
    assert history.until(2014).column("estimate") == {2012: 1200}
    history.check_fittable()


def test_an_estimate_that_does_not_say_is_from_the_census_at_spawning():
    (row,) = History.of(Scenario().with_estimates({2012: 5})).rows
    assert (row.timing, row.cv) == ("after", None)


def test_limits_are_those_of_a_lognormal_95_percent_interval():
    error = lognorm(0.3, scale=1000)
    assert cv_of_limits(1000, *error.interval(0.95)) == pytest.approx(error.std() / error.mean())


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (Year(2015, 5, 0.1, line=7), r"Line 7 \(2015\): 2015 is given twice"),
        (Year(2016, 5, line=3), r"Line 3 \(2016\): The estimate has no error"),
        (Year(2016, 100, 0.1, removed=140), "Year 2016: 140 fish were removed, more than could"),
        (Year(2016, removed=5), "at least 2 years, and only 2015 has one"),
        (Year(2016, index=0), "A count of 0"),
        (Year(2016, math.nan), "NaN"),
        (Year(2016, index=1, removed=-1), "removed: -1 is out of range"),
        (Year(216, index=1), "runs from 216 to 2015"),
    ],
)
def test_bad_histories_say_where(row, message):
    with pytest.raises(InputError, match=message):
        History((ROWS[0], row)).check_fittable()


def test_removal_may_exceed_an_estimate_within_its_error_or_one_made_afterwards():
    rows = Year(2015, 100, 0.1, removed=120), Year(2016, 10, 0.1, removed=90, timing="after")
    History(rows).check_fittable()
    assert History(rows).column("removed") == {2015: 120, 2016: 90}
