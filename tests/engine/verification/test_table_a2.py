from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.verification.haines_modde import STEADY, table_a2, with_crash


def test_the_nine_equal_efforts_are_met_after_a_crash_to_under_the_reports_2_kg():
    checks = list(table_a2(load))
    computed = [check for check in checks if "optimal" not in check.case]
    assert (len(checks), len(computed)) == (12, 9)
    assert [check for check in checks if check.ok] == computed
    assert [check.computed for check in computed] == approx(
        [check.published for check in computed], rel=0.05
    )
    for check in computed[::3]:
        run = load(check.preset).with_values({**check.stated, **STEADY})
        assert p0(with_crash(run)).levels[0].mean_details()["biomass_kg"][10] < 2
