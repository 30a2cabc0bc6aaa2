import pytest
from generated import NO_CHANCE
from pytest import approx

from smallmouth import load
from smallmouth.engine.analyses.leslie import leslie
from smallmouth.engine.analyses.source_sink import own_growth, renewal


@pytest.mark.parametrize(
    ("name", "values", "source"),
    [
        ("LYC_2010_Baseline", {}, False),
        ("LYC_2010_Baseline", {"adjust.spring_exploitation": 0}, True),
        ("HM07_Figure_4", {}, True),
        ("HM07_BH75", {"ages.exploitation": 0.6}, False),  # only depensation makes it a sink
    ],
)
def test_the_quick_verdict_is_that_of_growth(name, values, source):
    reach = load(name).with_values(values)
    quick, full = own_growth(reach), renewal(reach)
    assert quick.source == full.source == source
    assert quick.rate == approx(full.leslie.growth_rate, abs=0.015)
    assert own_growth(reach.described("Renamed")) is quick


def test_a_number_of_fish_has_no_rate():
    assert own_growth(load().with_values({"effort.method": "fish"})) is None


def test_doubt_in_a_fitted_value_is_not_yearly_variation():
    steady = load().with_values(NO_CHANCE)
    low, high = (leslie(steady.with_values({"recruitment.alpha": a})) for a in (0.2, 300))
    found = leslie(steady.with_draws({"recruitment.alpha": [0.2, 300] * 50}))
    assert found.stochastic_rate == approx((low.growth_rate * high.growth_rate) ** 0.5, rel=1e-3)
    assert found.share_growing == 0.5
