"""A scenario's one catchability."""

import pytest
from pytest import approx

from smallmouth import InputError, in_passes, load, p0
from smallmouth.engine.scenario.effort import Source, by_passes, most_passes

SMALL = {"simulation.years": 8, "simulation.replicates": 4}
BASE = load().with_values(SMALL)
UNEVEN = {"effort.catchability_cv": 0.8, "adjust.catchability": 0.7, "rule.high_effort": 2}
HOURS = BASE.with_values({"effort.method": "hours", "effort.spring": 3000, "effort.fall": 500})


def census(scenario):
    return p0(scenario).levels[0].census


@pytest.mark.parametrize(
    "scenario",
    [
        BASE,
        BASE.with_values(UNEVEN),
        BASE.with_values({"adjust.spring_exploitation": 1.2}),
        BASE.with_values({"ages.exploitation": 0}),
        BASE.with_values({"ages.exploitation": 0.3}).with_schedule(
            "ages.exploitation", "0.5,0,0.2,repeat"
        ),
        HOURS.with_schedule("effort.spring", [1000, 0, 4000]),
        load("Yampa_River").with_values(SMALL),
    ],
)
def test_the_removal_is_the_same_in_passes(scenario):
    fished = by_passes(scenario).scenario
    assert {reach["effort.method"] for reach in fished.reaches} == {"passes"}
    assert census(fished) == approx(census(scenario), rel=1e-8)


def test_rates_become_passes_with_no_change_where_fish_differ():
    scenario = BASE.with_values(UNEVEN)
    assert census(in_passes(scenario, 9, 2)) == approx(census(scenario), rel=1e-10)


@pytest.mark.parametrize("cv", [0, 1])
def test_a_pass_takes_haines_and_moddes_tenth(cv):
    found = by_passes(load("HM07_Figure_5").with_values({"effort.catchability_cv": cv}))
    assert found.scenario["ages.catchability"][3:] == approx([0.1] * 8)
    assert "assumed to take 10%" in found.assumption


def test_the_source_is_named():
    nine = by_passes(BASE, 9)
    assert (nine.source, nine.today, nine.assumption) == (Source.RATES, (9,), "")
    assert nine.scenario["ages.catchability"] == approx(in_passes(BASE, 9)["ages.catchability"])
    assert by_passes(nine.scenario).source is Source.SCENARIO
    assert (by_passes(HOURS).source, by_passes(HOURS).today) == (Source.HOURS, (3,))
    given = by_passes(BASE.with_values({"ages.exploitation": 0.75}), capture=0.5)
    assert (given.source, given.today) == (Source.GIVEN, (2,))
    assert by_passes(BASE.with_values({"effort.method": "fish"})).today == (None,)
    with pytest.raises(InputError, match="not both"):
        by_passes(BASE, 9, 0.1)


def test_an_adjustment_changes_the_passes_and_not_the_catchability():
    stopped = by_passes(BASE.with_values({"adjust.spring_exploitation": 0}), 9)
    assert stopped.today == (0,)
    assert census(stopped.with_passes(9)) == approx(census(BASE))


def test_no_pass_takes_every_fish():
    found = by_passes(BASE.with_values({"ages.exploitation": 1}))
    assert found.scenario["ages.catchability.5"] == approx(0.1)


def test_a_crew_could_make_20_passes_or_twice_todays():
    assert [most_passes(in_passes(BASE, passes)) for passes in (3, 14)] == [20, 28]
