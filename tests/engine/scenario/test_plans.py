"""One scenario's plan on another's water and question."""

import pytest
from pytest import approx

import smallmouth as sm
from smallmouth.engine.errors import InputError
from smallmouth.engine.parameters import PARAMETERS, Side
from smallmouth.engine.scenario.effort import by_passes
from smallmouth.engine.scenario.plans import on_water
from smallmouth.engine.scenario.what_ifs import by_year

BASE = sm.load("LYC_2010_Baseline")
NINE = sm.in_passes(BASE, 9)
RIVER = sm.load("Yampa_River")
STOPPED = "management.immigrants_stopped"

# The start of each key, by side. The longest that matches decides.
SIDES = {
    Side.PLAN: "adjust.spring adjust.fall ages.exploit disturbance. rule. effort.method "
    f"effort.spring effort.fall effort.surge effort.summer {STOPPED}",
    Side.QUESTION: "management.goal management.most_passes management.hold management.min_rate "
    "management.max_rate management.rate_step census. cost. decrement. chart. simulation.",
    Side.WATER: "adjust.immigrants adjust.emigrants adjust.start adjust.catchability ages. size. "
    "immigration. reach. recruitment. depensation. winter. summer. environment. cohorts. poor. "
    "prey. effort.catchability effort.density effort.reference effort.nest_failure "
    "management.removal_timing simulation.extinction",
}


def test_every_parameter_is_on_its_side():
    starts = {start: side for side, text in SIDES.items() for start in text.split()}
    for key, declared in PARAMETERS.items():
        assert declared.side is starts[max(filter(key.startswith, starts), key=len)], key


@pytest.mark.parametrize("name", ["LYC_Surge_30", "HM07_Figure_5", "Yampa_Elkhead_Screened"])
def test_a_plan_on_its_own_water_is_unchanged(name):
    moved = on_water(sm.load(name), sm.load(name))
    assert (moved.scenario, moved.left_behind, moved.cautions) == (sm.load(name), (), ())


def test_the_plan_moves_and_the_water_and_question_stay():
    doing = {"effort.spring": 14, "disturbance.all": 0.2, STOPPED: 0.5, "rule.low_effort": 0.5}
    water = NINE.with_values({"adjust.start": 2, "ages.catchability": 0.05, "management.goal": 5})
    water = water.with_draws({"recruitment.alpha": [4, 5, 9]})
    scheduled = water.with_schedule("effort.spring", [1, 2])
    moved = on_water(NINE.with_values(doing).described("More"), scheduled)
    assert moved.scenario == water.with_values(doing).described("More")
    assert moved.left_behind == ("starting fish", "catchability", "recruitment", "goal")


def test_passes_on_a_water_in_rates_go_by_its_assumed_catchability():
    plan = NINE.with_values({"ages.catchability": 0.5, "effort.spring": 12})
    moved = on_water(plan, BASE)
    assert moved.scenario["ages.catchability"] == by_passes(BASE).scenario["ages.catchability"]
    assert moved.scenario["effort.spring"] == 12
    assert "assumed" in moved.cautions[0]


def test_passes_that_came_from_the_waters_own_rates_need_no_assumption():
    moved = on_water(NINE.with_values({"effort.spring": 12}), BASE)
    assert moved.scenario["ages.catchability"] == approx(NINE["ages.catchability"])
    assert moved.cautions == ()


def test_rates_on_a_water_in_passes_stay_rates():
    plan = sm.load("LYC_Surge_30")
    moved = on_water(plan, NINE).scenario
    assert sm.p0(moved).levels[0].mean == approx(sm.p0(plan).levels[0].mean)


@pytest.mark.parametrize("then", ["hold", "repeat", "base"])
@pytest.mark.parametrize("start", [2007, 2012, 2020])
def test_schedules_keep_their_calendar_years(then, start):
    plan = NINE.with_schedule("effort.spring", [1, 2, 3, 4], then)
    moved = on_water(plan, NINE.with_values({"simulation.start_year": start}))
    before, after = (by_year(each, "effort.spring") for each in (plan, moved.scenario))
    assert all(after[year] == before[year] for year in range(max(start, 2010), 2040))
    assert bool(moved.cautions) == (start > 2010 and then != "repeat")


def test_a_screen_stored_as_fewer_immigrants_is_named_as_left_behind():
    assert on_water(sm.load("LYC_Elkhead_Screened"), BASE).left_behind == ("immigrants",)


def test_the_draws_of_another_fit_do_not_come_along():
    plan = BASE.with_draws({"adjust.spring_exploitation": [1, 1.1, 1.2], "adjust.start": [1, 2, 3]})
    water = BASE.with_draws({"recruitment.alpha": [4, 5]})
    moved = on_water(plan, water)
    assert moved.scenario.draws == water.draws
    assert moved.scenario["adjust.spring_exploitation"] == 1.1
    assert "fitted" in moved.cautions[0]


def test_a_reachs_plan_goes_to_its_namesake_in_a_river():
    moved = on_water(BASE.with_values({"disturbance.all": 0.4}), RIVER)
    changed = [each["reach.name"] for each in moved.scenario.reaches if each["disturbance.all"]]
    assert changed == [BASE["reach.name"]]
    assert "only" in moved.cautions[0]


def test_a_links_screen_moves_and_its_share_stays():
    link = RIVER.links[0]
    water = RIVER.with_link(link.with_share(link.share / 2))
    moved = on_water(RIVER.with_link(link.with_stopped(0.7)), water)
    assert moved.scenario == water.with_link(water.links[0].with_stopped(0.7))
    assert moved.left_behind == ("links",)
    assert on_water(RIVER, moved.scenario).scenario == water


def test_a_rivers_plan_is_refused_on_a_stranger():
    with pytest.raises(InputError, match="none of its reaches"):
        on_water(RIVER, BASE.with_values({"reach.name": "Elsewhere"}))
