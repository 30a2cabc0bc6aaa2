import numpy as np
import pytest
from pytest import approx

from smallmouth import Decrement, InputError, load, p0, pmg
from smallmouth.engine.projections import decrement as levels
from smallmouth.engine.projections.decrement import read_levels
from smallmouth.engine.projections.pmg import time_to_goal
from smallmouth.engine.scenario.river import River

INF = np.inf


@pytest.mark.parametrize(
    ("years", "share", "mean", "median"),
    [
        ([2, 4, 9], 1, 5, 4),
        ([2, 4, 6, INF], 0.75, 4, 5),
        ([2, 4, INF, INF], 0.5, 3, 4),
        ([2, INF, INF], 1 / 3, 2, None),
        ([INF], 0, None, None),
    ],
)
def test_the_mean_is_of_those_that_arrive_and_the_median_of_all(years, share, mean, median):
    found = time_to_goal(np.array(years, float))
    assert (found["share_reached"], found["mean_years"], found["median_years"]) == (
        share,
        mean,
        median,
    )


def test_pmg_is_p0_with_one_rate_on_the_exploited_ages():
    scenario = load("HM07_Figure_5").with_values({"adjust.spring_exploitation": 1.1})
    census = p0(scenario.with_values({"ages.exploitation": 0.6})).levels[0].census
    scheduled = scenario.with_schedule("ages.exploitation.5", [0]).with_values(
        {"effort.method": "passes"}
    )
    assert (
        pmg(scheduled).levels[0].years[0.6].tolist()
        == (np.argmax(census <= 4.2, axis=0) + 1).tolist()
    )


def test_a_goal_met_at_the_start_takes_one_year():
    rates = pmg(load().with_values({"management.goal": 100})).levels[0].rates()
    assert [rate["rate"] for rate in rates] == [0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85]
    assert {rate["mean_years"] for rate in rates} == {1}


def test_rounding_changes_reports_only():
    exact, rounded = load(), load().with_values({"simulation.round_density": True})
    assert p0(rounded).levels[0].density.tolist() == np.rint(p0(exact).levels[0].density).tolist()
    assert pmg(rounded).levels[0].rates() == pmg(exact).levels[0].rates()


@pytest.mark.parametrize(
    ("decrement", "values"),
    [
        (Decrement("recruitment.breeding_proportion"), [0.75, 0.5625, 0.375, 0.1875, 0]),
        (Decrement("adjust.immigrants", 10, 70), [1, 0.9, 0.8, 0.7]),
        (Decrement("adjust.immigrants", 40), [1, 0.6, 0.2]),
        (Decrement("disturbance.all", values=read_levels("0:0.3:0.1")), [0, 0.1, 0.2, 0.3]),
        (Decrement("disturbance.all", values=read_levels("20%, 0.5")), [0.2, 0.5]),
        (Decrement("simulation.years", 50, 50), [50, 25]),
    ],
)
def test_decrement_levels(decrement, values):
    assert [level.value for level in p0(load(), decrement).levels] == values


def test_a_scenario_can_carry_its_own_decrement():
    assert len(pmg(load().with_values({"decrement.enabled": True})).levels) == 5


def test_a_decremented_schedule_keeps_its_pattern():
    surge = load().with_schedule("disturbance.cohort1", "0.8, 0, 0, repeat")
    half = p0(surge, Decrement("disturbance.cohort1", 50, 50)).levels[1]
    assert (half.value, str(half.scenario.schedules["disturbance.cohort1"])) == (
        0.4,
        "0.4, 0, 0, repeat",
    )


@pytest.mark.parametrize(
    ("decrement", "message"),
    [
        (Decrement("disturbance.all"), "nothing to step down from"),
        (Decrement("recruitment.model"), "not a number"),
        (Decrement("disturbance.all", values=[2]), "0 to 1"),
        (Decrement("adjust.start", by=0), "decrement.by"),
    ],
)
def test_a_bad_decrement_is_refused(decrement, message):
    with pytest.raises(InputError, match=message):
        p0(load(), decrement)


def test_too_much_work_is_refused_before_any_is_done():
    large = load().with_values({"simulation.years": 500, "simulation.replicates": 100_000})
    with pytest.raises(InputError, match="the limit is 100,000,000"):
        pmg(large, progress=pytest.fail)


def test_progress_rises_to_one_and_can_cancel():
    large, seen = load().with_values({"simulation.replicates": 16_000}), []
    p0(large, progress=seen.append)
    assert seen == sorted(seen) and seen[-1] == 1 and len(seen) > 3

    def cancel(done):
        if done:
            raise KeyboardInterrupt(done)

    with pytest.raises(KeyboardInterrupt) as stopped:
        p0(large, progress=cancel)
    assert stopped.value.args[0] < 0.5


def test_the_averaged_frame_is_the_mean_of_the_replicates():
    result = p0(
        load("HM07_Figure_4").with_values({"simulation.years": 6}),
        Decrement("adjust.start", 50, 50),
    )
    averaged, each = result.frame("rmi"), result.replicate_frame("rmi")
    assert (len(averaged), len(each)) == (12, 1200)
    shared = [name for name in averaged.columns[3:] if name in each and name != "lambda"]
    means = each.groupby(["value", "year"], sort=False)[shared].mean()
    assert means.to_numpy() == approx(averaged[shared].to_numpy())
    assert averaged["density"].to_numpy() == approx(
        averaged["density_ha"].to_numpy() * 4.44 * 1.609344
    )
    assert each["lambda"][0] == approx(each["density"][1] / each["density"][0])


def test_the_ages_add_up_to_the_density_and_the_fish_removed():
    frame = p0(load()).frame()
    before, after = (
        frame.filter(like=f"_{when}_removal").sum(axis=1) for when in ("before", "after")
    )
    assert after.to_numpy() == approx(frame["density"].to_numpy())
    assert (before - after).to_numpy() == approx(frame["removed_spring"].to_numpy())


def test_pmg_frames():
    result = pmg(load("HM07_Figure_5"))
    each = result.replicate_frame()
    assert each.groupby("rate")["years_to_goal"].mean().to_numpy() == approx(
        result.frame()["mean_years"].to_numpy()
    )


def test_the_spread_of_years_is_the_sample_sd_and_the_goal_is_in_the_unit_asked_for():
    assert time_to_goal(np.array([2, 4, 6, INF]))["sd_years"] == 2
    scenario = load().with_values({"management.goal": "30/rmi", "simulation.years": 2})
    assert pmg(scenario).summary("rmi")["goal"] == approx(30)


def test_a_density_exactly_at_the_goal_meets_it():
    start = {"ages.start": [0, 5] + [0] * 9, "adjust.start": 1, "management.goal": 5}
    scenario = load().with_values({**start, "simulation.years": 3, "adjust.immigrants": 3})
    assert pmg(scenario).levels[0].rates()[0]["mean_years"] == 1
    level = p0(scenario).levels[0]
    assert level.census[-1].min() > 5
    assert level.reached_by_year.tolist() == [1, 1, 1]


def test_the_band_is_the_10th_50th_and_90th_percentiles():
    level = p0(load().with_values({"simulation.replicates": 11})).levels[0]
    year = level.years("ha")[-1]
    ordered = np.sort(level.census[-1])
    assert [year["p10"], year["median"], year["p90"]] == approx(ordered[[1, 5, 9]])


@pytest.mark.parametrize(
    ("fewest_fish", "immigrants", "extinct", "restocked"),
    [(1, [0, 0, 0], 1, 0), (1, [0, 0, 1], 1, 1), (0, [0, 0, 0], 0, 0)],
)
def test_dying_out_and_restocking(fewest_fish, immigrants, extinct, restocked):
    emptied = (
        load()
        .with_values({"simulation.years": 3, "simulation.extinction_fish": fewest_fish})
        .with_values({"ages.exploited": True, "ages.exploitation": 1})
        .with_schedule("adjust.immigrants", immigrants)
        .with_schedule("adjust.spring_exploitation", [1, 1, 0])
    )
    result = p0(emptied)
    assert result.summary()["levels"][0]["extinct_share"] == extinct
    assert result.levels[0].restocked_share == restocked


def test_biomass_is_of_the_fish_counted_and_weather_has_no_unit_of_density():
    weights = {"size.lengths_are": "means", "size.weight_a": 1e-5, "size.weight_b": 3}
    scenario = load().with_values({**weights, "simulation.years": 3})
    result = p0(scenario)
    year = result.frame("rmi").iloc[-1]
    grams = [
        year[f"age{age}_after_removal"] * 1e-5 * scenario[f"ages.length.{age}"] ** 3
        for age in range(1, 11)
    ]
    assert year["biomass_kg"] == approx(sum(grams) / 1000)
    assert year["june_flow"] == result.frame("ha").iloc[-1]["june_flow"]


def test_the_years_after_a_schedule_are_decremented_with_it():
    surge = load().with_values({"disturbance.all": 0.2})
    surge = surge.with_schedule("disturbance.all", "0.8, base")
    half = p0(surge, Decrement("disturbance.all", 50, 50)).levels[1]
    assert half.scenario["disturbance.all"] == approx(0.1)


@pytest.fixture
def levels_made(monkeypatch):
    """The value of each level, as its scenario is made."""
    made, at_level = [], levels.at_level

    def noting(scenario, key, value):
        made.append(value)
        return at_level(scenario, key, value)

    monkeypatch.setattr(levels, "at_level", noting)
    return made


def fifty_reaches(replicates):
    reach = load().with_values({"simulation.replicates": replicates, "simulation.years": 30})
    return River.of("Long", [reach.described(f"R{place}") for place in range(50)])


THOUSAND = Decrement("adjust.immigrants", values="0.001:1:0.001")


@pytest.mark.parametrize(
    ("run", "replicates", "decrement", "message"),
    [
        (p0, 100, THOUSAND, "150,000,000 projected years"),
        (p0, 2, Decrement("R7:simulation.replicates", values="1:1000:1"), "750,750,000 projected"),
        (pmg, 50, THOUSAND, "the limit is"),
    ],
)
def test_too_large_a_decrement_is_refused_before_any_level_is_made(
    levels_made, run, replicates, decrement, message
):
    with pytest.raises(InputError, match=message):
        run(fifty_reaches(replicates), decrement, progress=pytest.fail)
    assert not levels_made


@pytest.mark.parametrize("run", [p0, pmg])
def test_a_long_decrement_shows_progress_and_can_be_cancelled_after_one_level(levels_made, run):
    def cancel(done):
        if done:
            raise KeyboardInterrupt

    river = fifty_reaches(2).with_values({"management.rate_step": 0.5})
    with pytest.raises(KeyboardInterrupt):
        run(river, THOUSAND, progress=cancel)
    assert levels_made == [0.001]


def test_a_form_checks_a_decrement_by_its_ends(levels_made):
    THOUSAND.check(fifty_reaches(2))
    assert levels_made == [0.001, 1]
    with pytest.raises(InputError, match="lengths rise with age"):
        Decrement("ages.length.4").check(load())
