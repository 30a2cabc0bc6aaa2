import pytest

from smallmouth import InputError, load
from smallmouth.cli.editing import edited

BASELINE = load("LYC_2010_Baseline")


def test_passes_come_before_set_and_the_result_stands_beside_the_saved(cli):
    printed = cli("p0", "LYC_2010_Baseline", "--set", "effort.spring=11", "--as-passes", "9,2")
    assert "Numbers average 23% below the scenario as saved." in " ".join(printed.split())
    assert "saved" not in cli("p0", "LYC_2010_Baseline", "--years", "5")


def test_an_estimate_takes_its_length_and_timing_and_leaves_with_them():
    scenario = edited(BASELINE, {"estimates": ["2012=30/rmi:before:200", "2013=4"]})
    assert scenario.history == {"min_length": {2012: 200}, "timing": {2012: "before"}}
    assert edited(scenario, {"estimates": ["2012=none"]}).history == {}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"as_passes": "0"}, "above 0"),
        ({"as_passes": "0.001"}, "at least 0.25"),
        ({"as_passes": "1,2,3"}, "SPRING,FALL"),
        ({"as_passes": "many"}, "many"),
        ({"estimates": ["2012=9:100:200"]}, "one length"),
        ({"estimates": ["2012=9:soon"]}, "soon"),
    ],
)
def test_bad_passes_and_estimates_name_the_cause(given, cause):
    with pytest.raises(InputError, match=cause):
        edited(BASELINE, given)
