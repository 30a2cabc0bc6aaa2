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


def test_each_figure_agrees_with_the_replicates_run_one_at_a_time():
    settings = {"simulation.replicates": 16, "simulation.years": 30, "management.goal": 5}
    changes = [{"disturbance.cohort1": 0.5}, {"adjust.immigrants": 2}, {"adjust.immigrants": 0.8}]
    plans = [load().with_values(settings | change) for change in changes]
    plans[0] = plans[0].with_uncertainty("recruitment.alpha", (1, 14))
    alphas = sample(plans[0].uncertainty, 16, plans[0]["simulation.seed"])["recruitment.alpha"]

    def alone(plan, replicate):
        return level(plan.with_values({"recruitment.alpha": alphas[replicate]})).census[
            :, replicate
        ]

    runs = np.array([[alone(plan, replicate) for replicate in range(16)] for plan in plans])
    means = runs.mean(axis=2)
    wins = np.bincount(means.argmin(axis=0), minlength=3)
    order = np.argsort([level(plan).mean_density for plan in plans])
    assert 0 < wins[0] < 16

    found = uncertainty(plans, replicates=16)
    by_year = found.more_tables("ha")["by_year"].frame()
    assert by_year["mean"].to_numpy() == approx(runs.mean(axis=1).ravel())
    assert found.ranking_holds == (order == means.argsort(axis=0).T).all(axis=1).mean()
    factor = plans[0]["reach.ha_per_rkm"]
    for index, row in enumerate(found.rows("rkm")):
        assert row["share_best"] == wins[index] / 16
        assert order[row["rank"] - 1] == index
        assert row["share_reached"] == (runs[index].min(axis=1) <= 5).mean()
        assert row["mean_density"] == approx(means[index].mean() * factor)
        finals = {"": runs[index, :, -1], "fixed_": level(plans[index]).census[-1]}
        for prefix, final in finals.items():
            band = [row[f"{prefix}final_p10"], row[f"{prefix}final_p90"]]
            assert band == approx(np.percentile(final * factor, [10, 90]))


def test_the_plan_that_leaves_fewest_fish_ranks_first():
    base = load().with_uncertainty("recruitment.alpha", (3, 12))
    plans = [base.with_values({"adjust.immigrants": share}) for share in (1, 2, 0.5)]
    rows = uncertainty(plans, replicates=4).rows("ha")
    assert [(row["rank"], row["share_best"]) for row in rows] == [(2, 0), (3, 0), (1, 1)]
