import pytest
from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.analyses.sensitivity import Sensitivity, sensitivity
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
    assert {row["key"]: row["high"] for row in rows}["disturbance.all"] == 0.2  # from 0, in points
    for row in rows[::9]:
        assert row["density_high"] == approx(
            level(load().with_values({row["key"]: row["high"]})).mean_density
        )


def test_the_reports_ranges_rebuild_table_3():
    effects = {effect.key: effect for effect in sensitivity(load(), "report").effects}
    assert sum(len(effect.densities) for effect in effects.values()) == 265
    alpha_5 = level(load().with_values({"recruitment.alpha": 5})).census
    assert effects["recruitment.alpha"].densities[5] == approx(alpha_5.round().mean())
    for row in TABLE_3:
        if row.key != "adjust.immigrants":
            assert effects[row.key].ends == approx((row.at_low, row.at_high), rel=0.04)


def test_ranges_of_uncertainty_give_both_ends_in_the_unit_asked_for():
    scenario = load().with_uncertainty("disturbance.all", (0.1, 0.6))
    found = sensitivity(scenario, "uncertainty")
    (row,) = found.rows("rkm")
    low, high = (
        level(scenario.with_values({"disturbance.all": end})).census.mean()
        * scenario["reach.ha_per_rkm"]
        for end in (0.1, 0.6)
    )
    assert (row["density_low"], row["density_high"]) == approx((low, high))
    assert row["difference"] == approx(low - high)


@pytest.mark.parametrize(
    ("change", "on_baseline"),
    [({}, True), ({"simulation.seed": 5}, True), ({"recruitment.beta": 0.05}, False)],
)
def test_only_a_change_to_the_model_leaves_the_reports_baseline(change, on_baseline):
    found = Sensitivity(load().with_values(change), "report", 20, 0, ())
    assert found.on_baseline == on_baseline
