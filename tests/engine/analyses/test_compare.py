import math

from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.analyses.compare import compare
from smallmouth.views.analyses import compare as views
from smallmouth.views.view import Context


def level(scenario):
    return p0(scenario).levels[0]


def test_a_scenario_compared_with_itself_differs_by_exactly_0():
    row = compare([load(), load()]).rows("rmi")[1]
    assert (row["difference"], row["difference_low"], row["difference_high"]) == (0, 0, 0)


def test_compared_plans_meet_the_first_ones_weather():
    surge = load("LYC_Surge_30")
    first, second = compare(
        [load(), surge.with_values({"simulation.seed": 9, "simulation.years": 5})]
    ).rows("ha")
    paired = level(surge).census.mean(axis=0) - level(load()).census.mean(axis=0)
    assert second["difference"] == approx(paired.mean())
    assert second["difference_high"] - second["difference"] == approx(
        2.009575 * paired.std(ddof=1) / math.sqrt(50), rel=1e-6
    )
    frame = p0(load()).frame()
    assert first["removed"] == approx((frame["removed_spring"] + frame["removed_fall"]).sum())


def test_the_shares_count_replicates_that_died_out_or_met_the_goal_by_the_last_year():
    plan = load("HM07_Figure_5").with_values({"ages.exploitation": 0.7})
    for years in range(5, 60, 3):
        plan = plan.with_values({"simulation.years": years})
        census = level(plan).census
        extinct, reached = (census[-1] == 0).mean(), (census.min(axis=0) <= 4.2).mean()
        row = compare([plan]).rows("ha")[0]
        assert (row["extinct_share"], row["share_reached"]) == (extinct, reached)
        if extinct > 0.3:
            break
    assert 0.3 < extinct < 1


def test_each_plan_is_converted_by_its_own_reach():
    wide = load("LYC_Surge_30").with_values({"reach.ha_per_rkm": 20})
    found = compare([load(), wide])
    row = found.rows("rkm")[1]
    first = level(load()).census.mean() * load()["reach.ha_per_rkm"]
    assert row["mean_density"] == approx(level(wide).census.mean() * 20)
    assert row["difference"] == approx(row["mean_density"] - first)
    assert row["difference_low"] + row["difference_high"] == approx(2 * row["difference"])
    assert row["removed"] == approx(found.rows("ha")[1]["removed"] * 20)


def test_one_replicate_gives_no_interval():
    row = compare([load().with_values({"simulation.replicates": 1}), load()]).rows("ha")[1]
    assert (row["difference_low"], row["difference_high"]) == (None, None)


def said(plans):
    return str(views.compare(compare(plans), Context(plans[0])).answer)


def test_the_lowest_plan_is_lowest_in_fresh_weather_and_meets_its_goal_as_often_as_said():
    settings = {"management.goal": 5, "simulation.replicates": 400, "simulation.years": 20}
    plans = [load(name).with_values(settings) for name in ("LYC_Surge_20", "LYC_Surge_30")]
    assert "LYC_Surge_30 comes nearest" in said(plans)
    row = compare(plans).rows("ha")[1]
    other, best = (level(plan.with_values({"simulation.seed": 77})).census for plan in plans)
    assert best.mean() - other.mean() == approx(row["difference"], rel=0.05)
    assert (best <= 5).any(axis=0).mean() == approx(row["share_reached"], abs=0.08)
    assert (best[-5:] <= 5).all(axis=0).mean() == approx(row["share_held"], abs=0.08)
    assert row["share_held"] < row["share_reached"] - 0.3


def test_a_gap_in_removal_is_told_by_its_peak_and_its_end():
    usual = load("LYC_Program_Goal")
    gap = usual.with_schedule("adjust.spring_exploitation", "1,1,1,0,0,1").described("Gap")
    row, ratio = compare([usual, gap]).rows("ha")[1], level(gap).mean / level(usual).mean
    back = row["back_by_year"] - 2010
    assert ratio[back - 1] > 1.1 >= ratio[back:].max()
    assert row["peak_density"] == level(gap).mean[1:].max() > 2 * row["mean_density"]
    assert f"above in {row['widest_year']}, and within 10% from {back + 2010}" in said([usual, gap])


def test_unlike_plans_are_not_ranked_silently():
    assert "count different fish" in said([load(), load("LYC_Program_Goal")])
    assert "nearest" not in said([load(), load("LYC_Program_Goal")])
    other = load().with_values({"management.goal": 9, "reach.length_rkm": 5}).described("Other")
    for words in ("goals differ", "Areas differ", "cannot tell the mean"):
        assert words in said([load(), other])
        assert words not in said([load(), load("LYC_Surge_30")])


def test_the_verdict_goes_by_the_goal_and_not_by_the_lowest_mean():
    closed = {"adjust.immigrants": 0, "simulation.years": 30, "simulation.replicates": 40}
    steady = load().with_values(closed | {"management.goal": 2}).described("Steady")
    late = steady.with_schedule(
        "adjust.spring_exploitation", ",".join(["0"] * 8 + ["1.5"] * 22)
    ).described("Late")
    fed = {"adjust.immigrants": 0.6, "adjust.spring_exploitation": 1.5}
    leaky = steady.with_values(fed).described("Leaky")
    assert level(leaky).mean_density < level(late).mean_density
    verdict = said([leaky, late]).splitlines()[0]
    assert verdict.startswith("Only Late holds the goal of 2 ")
    fresh = level(late.with_values({"simulation.seed": 77})).census
    assert (fresh[-5:] <= 2).all(axis=0).mean() >= 0.9
    year = 2010 + ((fresh <= 2).mean(axis=1) >= 0.5).argmax()
    assert abs(int(verdict[-5:-1]) - year) <= 1
    assert said([late, steady]).startswith("Every plan holds the goal of 2 ")
