import numpy as np
import pytest
from pytest import approx

from smallmouth import InputError, Scenario, compare, p0
from smallmouth.engine.projections.cost import cost_of, mean_effort, yearly_catch
from smallmouth.engine.scenario.effort import in_passes
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.naming import suggested_name
from smallmouth.engine.scenario.river import River
from smallmouth.engine.scenario.warnings import cautions
from smallmouth.engine.scenario.what_ifs import READY_MADE, what_if
from smallmouth.views.analyses import compare as views
from smallmouth.views.view import Context

SIZE = {"simulation.years": 10, "simulation.replicates": 8, "reach.length_rkm": 16.09344}
RATES = Scenario().with_values(SIZE).described("Today")
FREE = in_passes(RATES, 9)
PRICED = FREE.with_values({"cost.pass_mile": 100, "cost.nest_disturbance": 5000})
RIVER = River.of(
    "River",
    [
        PRICED.described("Upper Park").with_values({"effort.spring": 0, "effort.fall": 0}),
        PRICED.described("Lower").with_values({"management.goal": 5}),
    ],
    [Link("Upper Park", "Lower", 0.3)],
)


def view_of(*plans):
    return views.compare(compare(plans), Context(plans[0]))


def test_cost_by_hand():
    plan = PRICED.with_values({"effort.surge": 2}).with_schedule(
        "disturbance.all", [0, 0.5], "base"
    )
    assert cost_of(plan).by_year == approx([3000, 17000, *[12000] * 8])
    assert not cost_of(what_if(plan, "gap", year=2011)).by_year[1:3].any()
    hours = {"effort.method": "hours", "effort.spring": 500, "effort.fall": 0}
    assert cost_of(FREE.with_values({**hours, "cost.angler_hours": 80})).yearly == approx(40)


def test_a_river_pays_for_each_reachs_passes_and_for_one_release():
    assert cost_of(RIVER.with_values({"disturbance.all": 0.2})).yearly == approx(15000)
    assert mean_effort(RIVER) == approx(5)
    river = p0(RIVER).levels[0]
    taken = river.mean_details()["removed_spring"] + river.mean_details()["removed_fall"]
    assert yearly_catch(river) == approx(taken[1:].mean() * RIVER.reach.factor("reach"))


def test_cost_follows_what_a_rule_did_with_the_fish_that_links_brought():
    ruled = RIVER.with_values({"Lower:rule.high": 20, "Lower:rule.high_effort": 2})
    was_high = p0(ruled).levels[0].reaches[1].census[:-1] > 20
    assert 0 < was_high.mean() < 1
    assert cost_of(ruled).by_year[1:] == approx(10000 * (1 + was_high.mean(axis=1)))
    assert cost_of(ruled).total > cost_of(ruled.reaches[1]).total


def test_compare_sets_a_release_beside_more_passes():
    more = PRICED.with_values({"effort.spring": 11}).described("More")
    release = PRICED.with_values({"disturbance.all": 0.5}).described("Release")
    first, passes, flow = compare([FREE, more, release]).rows("rmi")
    assert (first["cost"], first["fall_per_cost"]) == (approx(91000), None)
    assert passes["fall_per_cost"] == approx(-passes["difference"] / 2000)
    assert flow["fall_per_cost"] == approx(-flow["difference"] / 5000)
    view = view_of(FREE, more, release)
    [value] = [text for label, text in view.answer.details.items() if "Value for money" in label]
    assert value.index("More") < value.index("Release") and "unknown" not in value
    assert "cost a year" in view.answer.table.columns


def test_no_cost_shows_until_one_is_set_and_removal_with_no_price_is_not_called_free():
    view = view_of(FREE, RATES)
    assert (
        "cost" not in f"{view.answer.verdict} {view.answer.table.columns} {view.result.summary()}"
    )
    harder = RATES.with_values({"adjust.spring_exploitation": 1.04, "cost.nest_disturbance": 9})
    sentence = str(view_of(RATES, harder.described("Harder")).answer)
    assert "Harder: unknown" in sentence and "no more cost" not in sentence


def test_a_ready_made_change_takes_one_reach_or_all_that_it_can():
    made = READY_MADE["move"].apply(RIVER, {})
    assert made.said.startswith("Lower: From 2011, the surge gets 3 passes")
    assert made.scenario.reaches[0] == RIVER.reaches[0]
    assert suggested_name(RIVER, made.scenario, "ha", True, [(RIVER, made)]) == (
        "3 passes moved to surge in Lower"
    )
    stopped = what_if(RIVER, "trigger")
    assert [reach["rule.resume"] for reach in stopped.reaches] == approx([5.48, 10])
    spiked = what_if(RIVER, "spike", reach="upper park")
    assert [bool(reach.schedules) for reach in spiked.reaches] == [True, False]
    with pytest.raises(InputError, match="no reach 'Lowr'"):
        what_if(RIVER, "gap", reach="Lowr")
    with pytest.raises(InputError, match="Turn the rates into passes"):
        what_if(RATES, "move")


def test_what_is_said_of_a_river_names_its_reaches():
    mixed = RIVER.with_reach(0, RATES.described("Upper Park"))
    assert np.allclose(p0(in_passes(mixed, 4)).levels[0].census, p0(mixed).levels[0].census)
    capped = mixed.with_values({"Upper Park:adjust.spring_exploitation": 1.2}).described("Capped")
    assert "ages 7 and 8 in Upper Park" in cautions(capped)[0]
    assert suggested_name(mixed, capped, "ha", True) == "Upper Park: spring x1.2"
    sentence = str(view_of(mixed, capped).answer)
    assert "every reach at its own" in sentence and "over all its area" in sentence
