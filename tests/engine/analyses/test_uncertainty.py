import numpy as np
import pytest
from pytest import approx

from smallmouth import InputError, load, p0
from smallmouth.engine.analyses.uncertainty import sample, uncertainty


def level(scenario):
    return p0(scenario).levels[0]


def test_ranges_are_sampled_evenly_and_more_replicates_extend_them():
    ranges = {"a": (2, 4), "b": (0, 1)}
    few, many = sample(ranges, 64, 1), sample(ranges, 1000, 1)
    assert np.histogram(few["a"], 8, (2, 4))[0].tolist() == [8] * 8
    assert many["b"][:64].tolist() == few["b"].tolist()


def test_a_sampled_replicate_is_that_value_run_alone():
    scenario = load().with_uncertainty("recruitment.alpha", (3, 12))
    found = uncertainty([scenario], replicates=70)
    alpha = sample(scenario.uncertainty, 70, 1)["recruitment.alpha"][69]
    alone = level(scenario.with_values({"recruitment.alpha": alpha, "simulation.replicates": 70}))
    assert found.sampled[0].census[:, 69] == approx(alone.census[:, 69])


def test_uncertainty_widens_the_band_and_can_upset_a_ranking():
    scenario = load().with_uncertainty("adjust.immigrants", (0.2, 2))
    sure = uncertainty([scenario, load("LYC_Surge_30")])
    row = sure.rows("ha")[0]
    assert row["final_p90"] - row["final_p10"] > 2 * (
        row["fixed_final_p90"] - row["fixed_final_p10"]
    )
    assert (sure.ranking, sure.ranking_holds) == ([1, 0], 1)
    nests = (
        load()
        .with_values({"disturbance.cohort1": 0.5})
        .with_uncertainty("recruitment.alpha", (1, 14))
    )
    assert (
        0.2
        < uncertainty([nests, load().with_values({"adjust.immigrants": 0.8})]).ranking_holds
        < 0.9
    )


def test_a_range_may_not_hide_the_difference_between_plans():
    with pytest.raises(InputError, match="would hide"):
        uncertainty([load().with_uncertainty("disturbance.cohort1", (0, 1)), load("LYC_Surge_10")])
