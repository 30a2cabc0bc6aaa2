from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.analyses.budget import Planner
from smallmouth.engine.verification.haines_modde import BUDGET, STEADY, TABLE_A2, table_a2


def test_the_equal_efforts_are_near_the_table_and_the_optima_are_not_claimed():
    checks = list(table_a2(load))
    computed = [check for check in checks if "optimal" not in check.case]
    assert (len(checks), len(computed)) == (12, 9)
    assert [check.computed for check in computed] == approx(
        [check.published for check in computed], rel=0.25
    )
    assert not any(check.ok for check in checks if check not in computed)


def test_the_crash_takes_biomass_below_the_reports_2_kg():
    for name, *_ in TABLE_A2.values():
        scenario = load(name).with_values({**STEADY, "simulation.replicates": 200})
        planner = Planner(scenario, BUDGET)
        crashed = planner.planned(planner.slots.equal())
        assert p0(crashed).levels[0].mean_details()["biomass_kg"][10] < 2
