import numpy as np

from smallmouth.engine.model.conditions import Conditions
from smallmouth.engine.model.cycle import live_year
from smallmouth.engine.model.inputs import Inputs
from smallmouth.engine.projections.measures import census
from smallmouth.engine.scenario.scenario import Scenario


def test_years_lived_one_at_a_time_are_replayed_to_an_observer():
    conditions = Conditions(Inputs([Scenario()], range(2), {}))
    alone = census(conditions)
    fish, year, lived = conditions.start, None, []
    for t in range(conditions.years):
        year = live_year(fish, year, conditions, t)
        fish = year.overwintered / 2
        lived.append(year)
    conditions.lived = lived
    assert np.array_equal(census(conditions), [year.census for year in lived])
    assert (census(conditions)[1] < alone[1]).all()
