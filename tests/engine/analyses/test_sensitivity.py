from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.analyses.sensitivity import sensitivity
from smallmouth.engine.published import TABLE_3


def level(scenario):
    return p0(scenario).levels[0]


def test_sensitivity_is_p0_at_each_end_largest_first():
    rows = sensitivity(load()).rows("ha")
    assert [row["difference"] for row in rows] == sorted(
        (row["difference"] for row in rows), reverse=True
    )
    assert (rows[0]["key"], rows[0]["low"], rows[0]["high"]) == (
        "adjust.spring_exploitation",
        0.8,
        1.2,
    )
    assert not {"disturbance.cohort3", "recruitment.fecundity"} & {row["key"] for row in rows}
    for row in rows[::9]:
        assert row["density_high"] == approx(
            level(load().with_values({row["key"]: row["high"]})).mean_density
        )


def test_the_reports_ranges_rebuild_table_3():
    effects = {effect.key: effect for effect in sensitivity(load(), "report").effects}
    assert sum(len(effect.densities) for effect in effects.values()) == 265
    for row in TABLE_3:
        if row.key != "adjust.immigrants":
            assert effects[row.key].ends == approx((row.at_low, row.at_high), rel=0.04)
