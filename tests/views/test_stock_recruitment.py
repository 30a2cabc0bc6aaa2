"""The stock-recruitment chart in wetter and drier springs."""

import math

import pytest
from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.model import curves


def chart(cli, name, *settings, kind="json"):
    sets = [f"--set={setting}" for setting in settings]
    command = ["p0", name, "--chart", "stock-recruitment", *sets]
    return cli.json(*command)["points"] if kind == "json" else " ".join(cli(*command).split())


def test_a_differential_adds_a_curve_and_leaves_the_first(cli):
    plain = chart(cli, "HM07_BH150")
    drier = chart(cli, "HM07_BH150", "chart.flow_differential=-2000")
    assert [point["now"] for point in drier] == [point["now"] for point in plain]
    assert drier[9]["June -2,000 cfs"] == approx(plain[9]["now"] * math.exp(0.28))
    said = chart(cli, "HM07_BH150", "chart.flow_differential=-2000", kind="text")
    assert "2,000 cfs below its mean gives 1.32 times the recruits" in said


def test_a_differential_with_no_flow_effect_says_so(cli):
    asked = cli, "LYC_2010_Baseline", "chart.flow_differential=2000"
    assert len(chart(*asked)[0]) == 2
    assert "the June flow effect is off" in chart(*asked, kind="text")


@pytest.mark.parametrize(("mean_flow", "differential"), [(7233, 3000), (4000, 0), (4000, -1000)])
def test_the_curve_is_what_a_projection_gets_at_that_flow(mean_flow, differential):
    steady = {"recruitment.use_error": False, "environment.june_flow.sd": 0, "simulation.years": 2}
    river = load("HM07_Figure_4").with_values(
        {**steady, "recruitment.fixed_reference": True, "environment.june_flow.mean": mean_flow}
    )
    that_year = river.with_values({"environment.june_flow.mean": mean_flow + differential})
    details = p0(that_year).levels[0].mean_details()
    _, recruits = curves.stock_recruitment(river, details["stock"][0], differential)
    assert recruits[-1] == approx(details["summer_recruits"][0])


def test_carrying_capacity_lies_on_the_curve_of_a_drier_river():
    drier = {"recruitment.fixed_reference": True, "environment.june_flow.mean": 4000}
    river = load("HM07_BH150").with_values(drier)
    capacity = curves.carrying_capacity(river)
    assert curves.stock_recruitment(river, capacity)[1][-1] == approx(capacity)
