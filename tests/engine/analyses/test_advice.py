"""Advice comes true when it is followed in a fresh run."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import smallmouth as sm
from smallmouth.catalogue.analyses.advise import ANALYSIS, quick_advice
from smallmouth.engine.analyses.advice import advise, share_explained
from smallmouth.engine.progress import quiet
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River

STOPPED = "management.immigrants_stopped"
RUNS = 2000
MARGIN = 0.03  # three standard errors of the gap between 1,000 and 2,000 runs, at 90%

LYC = sm.in_passes(sm.load("LYC_Program_Goal"), 9)
SCREENED = LYC.with_values({STOPPED: 0.7})
CLOSED = LYC.with_values({"adjust.immigrants": 0})


def followed(scenario, changes, last_year=2024, reach=None):
    """Give the chance of the goal in a plain projection, on a seed that the advice never saw."""
    years = last_year - scenario["simulation.start_year"] + 1
    run = {"simulation.seed": 4711, "simulation.replicates": RUNS, "simulation.years": years}
    (level,) = sm.p0(scenario.with_values({**changes, **run})).levels
    return level.held_share if reach is None else level.held_by_reach[reach]


def exact(scenario, **options):
    return advise(scenario, ranges="ignore", **options)


def test_enough_comes_true():
    scenario = SCREENED.with_values({"effort.spring": 15})
    advice = exact(scenario)
    assert (advice.outcome, advice.spring_passes) == ("enough", 15)
    assert followed(scenario, {}) == pytest.approx(advice.share_held, abs=MARGIN)
    said = "With 70% of immigrants stopped, keep to 15 passes a year from 2011"
    assert sm.answer(advice).verdict.startswith(said)
    assert min(option.share_held for option in advice.options if option.choice.passes) < 0.9


def test_more_comes_true_and_two_passes_fewer_do_not():
    scenario = SCREENED.with_values({"effort.spring": 4})
    advice = exact(scenario)
    applied = ANALYSIS.apply(advice, scenario).scenario
    assert advice.outcome == "more"
    assert applied == scenario.with_values({"effort.spring": advice.spring_passes})
    assert followed(applied, {}) >= max(advice.share_held, 0.9) - MARGIN
    assert followed(scenario, {"effort.spring": advice.spring_passes - 2}) < 0.9


def test_advice_on_borrowed_ranges_comes_true_over_those_ranges():
    scenario = SCREENED.with_values({"effort.spring": 4})
    advice = advise(scenario)
    assert advice.spring_passes > exact(scenario).spring_passes
    assert str(sm.answer(advice).warnings).count("borrowed") == 1
    plan = advice.advised.with_values({"simulation.seed": 4711, "simulation.years": 15})
    for key, span in advice.borrowed.items():
        plan = plan.with_uncertainty(key, span)
    (level,) = sm.uncertainty([plan], replicates=RUNS).sampled
    assert level.held_share >= advice.share_held - MARGIN


def test_stopping_the_immigrants_comes_true():
    advice = exact(LYC)
    found = advice.summary()
    help = found["with_help"]
    assert (found["obstacle"], found["spring_passes"]) == ("immigration", None)
    changes = {"effort.spring": help["spring_passes"], STOPPED: help["immigrants_stopped"]}
    assert followed(LYC, changes) >= help["share_held"] - MARGIN
    assert followed(LYC, {"effort.spring": 20}) < 0.9
    applied = ANALYSIS.apply(advice, LYC)
    assert applied.scenario == LYC.with_values(
        {"effort.spring": found["without_help"]["spring_passes"]}
    )


def test_more_time_comes_true():
    scenario = CLOSED.with_values({"effort.spring": 1, "management.goal": "5/rmi"})
    remedy = (obstacle := exact(scenario, by=2012, most_passes=9).obstacle).remedy
    assert obstacle.cause == "time"
    chance = followed(scenario, {"effort.spring": remedy.passes}, 2016 + remedy.help)
    assert chance >= remedy.chance - MARGIN


def test_more_effort_comes_true():
    scenario = CLOSED.with_values({"effort.spring": 1, "ages.exploited": True})
    scenario = scenario.with_values({"ages.catchability": 0.02})
    remedy = (obstacle := exact(scenario, most_passes=3).obstacle).remedy
    assert obstacle.cause == "effort"
    assert followed(scenario, {"effort.spring": remedy.passes}) >= remedy.chance - MARGIN


def test_taking_the_young_comes_true():
    missed = {f"ages.catchability.{age}": 0 for age in (1, 2, 3)}
    scenario = CLOSED.with_values({**missed, "effort.spring": 1, "census.min_length": 0})
    scenario = scenario.with_values({"management.removal_timing": "after_spawning"})
    remedy = (obstacle := exact(scenario, most_passes=12).obstacle).remedy
    assert obstacle.cause == "young_fish"
    fall = {"ages.exploited.0": True, "effort.fall": 1, "ages.catchability.0": remedy.help}
    assert followed(scenario, {**fall, "effort.spring": remedy.passes}) >= remedy.chance - MARGIN


def test_stopping_the_neighbours_fish_comes_true():
    upper = CLOSED.with_values({"effort.spring": 0, "reach.length_rkm": 200}).described("Upper")
    reaches = [upper, CLOSED.described("Lower")]
    link = Link("Upper", "Lower", 0.05)
    advice = exact(River.of("Two", reaches, [link]), replicates=500)
    remedy = advice.obstacle.remedy
    assert (advice.crew.reaches, advice.obstacle.neighbours) == (("Lower",), ("Upper",))
    assert "fish from Upper" in str(sm.answer(advice))
    screened = River.of("Two", reaches, [link.with_stopped(remedy.help)])
    assert followed(screened, {"Lower:effort.spring": remedy.passes}, reach=1) >= 0.9 - MARGIN


def test_a_lucky_search_does_not_set_the_passes_or_their_chance():
    luck = []
    for seed in range(0, 16, 2):
        scenario = SCREENED.with_values({"effort.spring": 4, "simulation.seed": seed})
        advice = advise(scenario, replicates=20, confidence=0.8)
        fresh = advice.runner.afresh()
        unseen = fresh.trial(0, advice.advised, quiet).share
        own = replace(fresh, seed=seed).trial(0, advice.advised, quiet).share
        assert 0.8 <= advice.share_held == min(own, unseen)
        luck.append(own > unseen)
    assert any(luck)


def test_the_value_with_the_wide_range_is_the_one_to_measure():
    for wide, narrow in [
        ("adjust.catchability", "adjust.immigrants"),
        ("adjust.immigrants", "adjust.catchability"),
    ]:
        scenario = SCREENED.with_uncertainty(wide, (0.3, 1.7)).with_uncertainty(
            narrow, (0.99, 1.01)
        )
        advice = advise(scenario, replicates=300)
        assert not advice.borrowed
        assert advice.measure_next.address == wide
        assert advice.unknowns[1].explained < 0.05


def test_the_share_explained_is_that_of_a_known_signal_in_noise():
    random = np.random.default_rng(1)
    signal = np.sort(random.uniform(0, 12**0.5, 20_000))  # its variance is 1
    assert share_explained(signal + random.normal(size=20_000)) == pytest.approx(0.5, abs=0.02)


def test_the_quick_verdict_is_the_full_one_and_can_be_stopped():
    scenario = SCREENED.with_values({"effort.spring": 4})
    assert quick_advice(scenario, "rmi").verdict == sm.answer(advise(scenario), unit="rmi").verdict

    def stop(done):
        if done > 0.2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        quick_advice(scenario, "rmi", stop)


def test_missed_counts_are_the_first_warning():
    scenario = SCREENED.with_estimates({2011: 900, 2012: 900, 2013: 900})
    assert sm.answer(advise(scenario, replicates=20)).warnings[0].startswith("Counts of 2011-2013")


def test_quality_gives_the_last_forecast_and_warns_of_a_poor_record():
    fitted = dict.fromkeys((2007, 2008, 2009), "200 before 9 8 10 5 4 6 9")
    advice = advise(SCREENED.with_fitted(fitted), replicates=20)
    assert sm.answer(advice, chart="advice-quality").verdict == (
        "The 2009 count, 9 adults a hectare, was above the 5 (4-6) forecast from earlier years. "
        "The model passed that test in 0 of 3 years."
    )
    assert any("3 of 3 counts fell outside" in each for each in sm.answer(advice).warnings)


def test_a_plan_is_run_on_this_water():
    elsewhere = CLOSED.with_values({"effort.spring": 15}).described("Elsewhere")
    *_, plan = sm.advise(LYC, plans=[elsewhere], ranges="ignore").summary()["options"]
    assert (plan["plan"], plan["spring_passes"]) == ("Elsewhere", 15)
    assert plan["share_held"] < 0.5 < followed(elsewhere, {})


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"by": 10}, "calendar year from 2011"),
        ({"confidence": 90}, "at most 1"),
        ({"most_passes": 0}, "whole number from 1"),
        ({"ranges": "some"}, "use or ignore"),
    ],
)
def test_a_bad_question_is_refused(options, said):
    with pytest.raises(sm.InputError, match=said):
        sm.advise(LYC, **options)


def test_the_sheet_has_its_parts_before_the_appendix(tmp_path):
    advice = sm.advise(LYC, replicates=60)
    json.dumps(advice.summary(), allow_nan=False)
    sm.report(advice, tmp_path / "sheet.html")
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    parts = [
        "a year from 2011",
        "The aim is a 90% chance",
        "Figure 1.",
        "Chance held",
        "200 mm and over, with an 80% range",
        "Measure next",
        ">Appendix",
    ]
    assert sorted(parts, key=page.index) == parts


@pytest.fixture(scope="module")
def out_of_reach():
    return sm.advise(LYC, replicates=200, ranges="ignore")


def in_2020(scenario, passes):
    """Give each replicate's adults a mile in the year due, in a plain projection."""
    run = {"simulation.seed": 4711, "simulation.replicates": RUNS, "simulation.years": 11}
    (level,) = sm.p0(scenario.with_values({**run, "effort.spring": passes})).levels
    return level.density[-1] * scenario.reach.factor("rmi")


def test_where_passes_fall_short_the_help_and_the_fish_to_expect_come_true():
    answer = sm.answer(exact(LYC), unit="rmi")
    said = (
        r"Make (\d+) passes a year from 2011, up from 9: expect (\d+) adults a mile in 2020\. "
        r"Immigrant bass make the goal of 30 unlikely; stopping (\d+)% of them too would hold it\."
    )
    alone, fish, stopped = map(int, re.fullmatch(said, answer.verdict).groups())
    enough, less = (
        followed(LYC, {"effort.spring": alone, STOPPED: share / 100})
        for share in (stopped, stopped - 10)
    )
    assert less < 0.9 < enough
    fewer, advised, more = (in_2020(LYC, alone + step) for step in (-1, 0, 1))
    assert np.median(advised) == pytest.approx(fish, abs=1)
    assert advised.mean() / fewer.mean() < 0.95 < more.mean() / advised.mean()
    assert f"Each pass over {alone} cuts the fish by under 5%" in answer.details["Why"]
    assert "Immigrants alone make" in answer.details["Least help that holds the goal"]

    label = answer.table.rows[-1][0]
    cut = int(re.fullmatch(r"9, immigrants cut (\d+)%", label)[1])
    assert followed(LYC, {STOPPED: cut / 100}) > 0.87


SWINGS = LYC.with_values(
    {"adjust.immigrants": 0.4, "immigration.use_error": True, "immigration.error_sd": 0.6}
)


def test_where_passes_reach_the_goal_but_may_not_hold_it_the_help_is_added_to_them():
    advice = exact(SWINGS)
    said = (
        r"Make (\d+) passes a year from 2011, up from 9, to reach the goal of 30 adults a mile "
        r"around (\d+)\. The chance of holding it in 2020-2024 is (\d+)%; "
        r"stopping (\d+)% of the immigrants raises it to (\d+)%\."
    )
    verdict = sm.answer(advice, unit="rmi").verdict.replace("half", "50%")
    passes, year, alone, stopped, helped = map(int, re.fullmatch(said, verdict).groups())
    assert (advice.outcome, advice.spring_passes) == ("out_of_reach", None)
    assert year <= 2020 and np.median(in_2020(SWINGS, passes)) <= 30
    held = [followed(SWINGS, {"effort.spring": passes + more}) for more in (0, 2)]
    assert held[0] == pytest.approx(alone / 100, abs=2 * MARGIN)  # the error is larger near 50%
    assert passes < 20 and held[1] - held[0] < 0.1
    enough, less = (
        followed(SWINGS, {"effort.spring": passes, STOPPED: share / 100})
        for share in (stopped, stopped - 10)
    )
    assert less < 0.9 <= helped / 100 <= enough + MARGIN
    assert advice.summary()["advised_help"]["immigrants_stopped"] == stopped / 100


def test_out_of_reach_the_passes_are_never_fewer_than_todays():
    scenario = SWINGS.with_values({"effort.spring": 18})
    advice = exact(scenario, most_passes=20, replicates=200)
    assert advice.outcome == "out_of_reach"
    assert sm.answer(advice).verdict.startswith("Keep to 18 passes a year")
    assert ANALYSIS.apply(advice, scenario).scenario == scenario


def test_out_of_reach_passes_go_on_while_each_adds_much_to_the_chance():
    advice = exact(LYC.with_values({STOPPED: 0.5}), most_passes=14)
    assert (advice.outcome, advice.passes_to_make) == ("out_of_reach", 14)
    assert next(trial for trial in advice.search.trials if trial.at_goal > 0.6).value < 14


def test_a_crew_at_its_limit_is_told_the_passes_that_it_would_take():
    scenario = CLOSED.with_values({"effort.spring": 1, "ages.exploited": True})
    scenario = scenario.with_values({"ages.catchability": 0.02})
    advice = exact(scenario, most_passes=3, replicates=100)
    answer, needed = sm.answer(advice), advice.obstacle.remedy.passes
    assert answer.verdict.startswith("Make 3 passes a year")
    assert answer.verdict.endswith(f"unlikely; going to {needed} passes would hold it.")
    assert "crew's limit is 3" in answer.details["Why"]
    assert answer.table.rows[-1][0] == str(needed)


def test_the_goals_year_is_when_the_charts_line_reaches_it_if_it_is_there_when_due():
    swings = {STOPPED: 0.1, "immigration.use_error": True, "immigration.error_sd": 0.4}
    advice = sm.advise(LYC.with_values(swings), replicates=61)
    for option in advice.options:
        median = option.band("rmi")[1]
        under = [year for year, fish in enumerate(median, 2010) if fish <= 30]
        if len(due := {*under} & {*advice.years}) in (0, 5):
            assert option.year_reached == (under[0] if due else None)
    assert len({option.year_reached is None for option in advice.options}) == 2


def test_what_to_measure_is_ranked_though_the_goal_is_out_of_reach():
    advice = sm.advise(LYC.with_values({STOPPED: 0.3}), replicates=200)
    answer = sm.answer(advice, chart="advice-measure")
    assert advice.outcome == "out_of_reach"
    low, high = re.search(r"goal is (\S+); if high, (\S+)\.", answer.verdict).groups()
    assert int(low.strip("<>%")) > 100 * advice.option.share_held > int(high.strip("<>%"))
    assert answer.table.rows[0][0] == "immigration"


def test_the_sheet_says_unreliable_once_and_lists_every_count(tmp_path):
    fitted = dict.fromkeys(range(2003, 2010), "200 before 9 8 10 5 4 6 9")
    missed = SCREENED.with_estimates({2011: 900, 2012: 900, 2013: 900})
    sm.report(sm.advise(missed, replicates=20), tmp_path / "sheet.html")
    assert (tmp_path / "sheet.html").read_text(encoding="utf-8").count("Unreliable") == 1
    quality = sm.answer(advise(SCREENED.with_fitted(fitted), replicates=20), chart="advice-quality")
    assert "of 7 years" in quality.verdict and len(quality.table.rows) == 7


def test_immigrants_that_only_a_fit_gives_are_to_be_checked_before_they_are_stopped(out_of_reach):
    fitted = sm.advise(LYC.with_draws({"adjust.immigrants": [0.95, 1.05]}), replicates=40)
    assert "inferred from the counts" in str(sm.answer(fitted))
    assert "Apparent immigrants" in sm.answer(fitted).verdict
    assert "inferred from the counts" not in str(sm.answer(out_of_reach))


def test_the_last_count_is_rounded_alike_wherever_it_is_given():
    reach = LYC.with_estimate(2009, 60.4999, {"min_length": 200, "timing": "before"})
    reach = reach.with_fitted({2009: "200 before 60 50 70 55 40 80 60.51"})
    answer = sm.answer(advise(reach, replicates=20))
    assert "against 61 in 2009" in answer.verdict and "was 61 adults" in answer.details["So far"]
    assert "count, 61 " in answer.details["Forecasts"]


def test_the_scenarios_deadline_and_crew_are_the_question_unless_another_is_asked():
    asked = {"management.goal_year": 2016, "management.most_passes": 12}
    scenario = SCREENED.with_values(asked)
    own = advise(scenario, replicates=20).summary()
    assert own == advise(SCREENED, by=2016, most_passes=12, replicates=20).summary()
    other = advise(scenario, by=2018, most_passes=14, replicates=20)
    assert (own["by"], own["most_passes"], other.years[0], other.crew.most) == (2016, 12, 2018, 14)


def test_a_deadline_stays_put_as_the_seasons_go_by_and_is_then_next_year():
    scenario = SCREENED.with_values({"management.goal_year": 2016})
    later = [scenario.with_values({"simulation.start_year": year}) for year in (2012, 2016, 2019)]
    assert [advise(each, replicates=20).years[0] for each in later] == [2016, 2017, 2020]
    with pytest.raises(sm.InputError, match=r"calendar year from 2011 to \d+, not 10"):
        advise(SCREENED.with_values({"management.goal_year": 10}))


def test_a_crew_can_make_the_passes_that_it_plans():
    assert advise(LYC.with_values({"management.most_passes": 6}), replicates=20).crew.most == 9


def test_help_goes_with_todays_passes_where_more_would_save_none_of_it():
    scenario = LYC.with_values({"adjust.immigrants": 1.5})
    advice = exact(scenario)
    assert advice.passes_to_make > advice.remedy.passes == 9
    assert ", with 9 passes, would hold it." in sm.answer(advice).verdict
    assert followed(scenario, {STOPPED: advice.remedy.help}) >= 0.9 - MARGIN


def test_a_what_if_is_set_beside_the_plan_of_its_own_name():
    cut = LYC.with_values({"effort.spring": 5})
    answer = sm.answer(exact(cut, plans=[LYC]), unit="rmi")
    said = re.search(
        r"expect (\d+) adults a mile in 2020, against (\d+)", answer.details["What-if"]
    )
    expected = [np.median(in_2020(LYC, passes)) for passes in (5, 9)]
    assert list(map(int, said.groups())) == pytest.approx(expected, rel=0.03)
    labels = [row[0] for row in answer.table.rows]
    assert labels.index("5, what-if") < labels.index("9, current plan") < labels.index("20")
    assert "9" not in labels and "up from" not in answer.verdict


def test_the_programs_progress_and_last_removal_are_given():
    known = {"min_length": 200, "timing": "before", "removed": 812, "passes": 7}
    reach = SCREENED.with_estimate(2005, 4000 / SCREENED.reach.hectares, known)
    reach = reach.with_estimate(2008, 960 / reach.reach.hectares, known)
    reach = reach.with_estimate(2009, 1200 / reach.reach.hectares, known)
    assert sm.answer(advise(reach, replicates=20), unit="rmi").details["So far"] == (
        "The count went from 167 adults a mile in 2005 to 40 in 2008 and 50 in 2009: down 70% in "
        "all. In 2009, 7 passes removed 812 of about 1,200."
    )


@pytest.mark.parametrize(
    ("scenario", "said"),
    [
        (LYC.with_schedule("effort.spring", [3, 9, 16]), "Keep to the plan of up to 16 passes"),
        (
            LYC.with_values({"effort.method": "hours", "effort.spring": 3000}),
            "Each 1,000 hours over",
        ),
    ],
)
def test_a_schedule_or_hours_are_not_called_steady_passes(scenario, said):
    assert said in str(sm.answer(advise(scenario, replicates=20)))


@pytest.mark.parametrize(("fish", "said"), [(600, "to stay under"), (900, "to be under")])
def test_only_a_count_under_the_goal_is_said_to_stay_there(fish, said):
    known = {"min_length": 200, "timing": "before"}
    reach = CLOSED.with_values({"adjust.start": 0.05})
    reach = reach.with_estimate(2009, fish / reach.reach.hectares, known)
    assert said in sm.answer(exact(reach, replicates=20)).verdict
