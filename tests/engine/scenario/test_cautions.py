import pytest

from smallmouth import load, p0
from smallmouth.engine.scenario.effort import capped_ages, in_passes
from smallmouth.engine.scenario.warnings import cautions

BASELINE = load("LYC_2010_Baseline").with_values(
    {"simulation.years": 6, "simulation.replicates": 2}
)
RAISED = BASELINE.with_values({"adjust.spring_exploitation": 1.2})


@pytest.mark.parametrize(
    "scenario",
    [
        BASELINE,
        RAISED,
        in_passes(RAISED, 9),
        in_passes(BASELINE, 9).with_values({"effort.spring": 11}),
        RAISED.with_values({"ages.exploited.7": False}),
        BASELINE.with_schedule("adjust.spring_exploitation", "1,1,1.6,1"),
        BASELINE.with_schedule("adjust.spring_exploitation", "3,1"),
    ],
)
def test_the_capped_ages_are_those_that_a_run_empties(scenario):
    seen = p0(scenario).levels[0].mean_details()
    emptied = [
        age
        for age in range(1, 11)
        if ((seen[f"age{age}_before_removal"] > 0) & (seen[f"age{age}_after_removal"] == 0)).any()
    ]
    assert capped_ages(scenario) == emptied


def test_the_cap_and_ignored_ranges_are_named():
    assert cautions(BASELINE) == []
    assert "ages 7 and 8" in cautions(RAISED)[0]
    ranged = BASELINE.with_uncertainty("recruitment.alpha", (1, 9))
    assert cautions(ranged) == ["This ignores 1 range of uncertainty."]
    assert cautions(ranged, uses_ranges=True) == []


def test_a_run_past_the_record_says_from_which_year():
    replayed = load("HM07_Figure_3").with_values({"simulation.years": 50})
    last = max(replayed.record["june_flow"])
    assert cautions(replayed) == [f"From {last + 1}, past the record's end, weather is random."]
    assert cautions(replayed.with_values({"simulation.years": last - 1992})) == []
