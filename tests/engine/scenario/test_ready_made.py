import pytest
from pytest import approx

from smallmouth import InputError, load, p0, what_if
from smallmouth.engine.scenario.resizing import kept_per
from smallmouth.engine.scenario.what_ifs import named

BASELINE = load()


def test_a_yearly_surge_is_the_published_one():
    surge = what_if(BASELINE, "surge", every=1, year=2010)
    assert list(p0(surge).frame()["density"]) == approx(
        list(p0(load("LYC_Surge_20")).frame()["density"])
    )


def test_changes_compose_in_either_order_and_leave_the_base_values():
    one = what_if(what_if(BASELINE, "surge", every=2), "gap", year=2013)
    other = what_if(what_if(BASELINE, "gap", year=2013), "surge", every=2)
    assert one == other and one.values == BASELINE.values
    assert one.schedules["adjust.spring_exploitation"].values[:6] == (1, 1.2, 1, 0, 0, 1.2)
    twice = what_if(what_if(BASELINE, "spike", every=0), "spike", every=0)
    assert str(twice.schedules["disturbance.all"]) == "0, 0.75, base"
    screened = what_if(BASELINE, "screen", year=2012, stops="75%")
    assert str(screened.schedules["management.immigrants_stopped"]) == "0, 0, 0.75, hold"
    as_before = BASELINE.with_schedule("adjust.immigrants", [1, 1, 0.25])
    assert p0(screened).levels[0].mean == approx(p0(as_before).levels[0].mean)
    with pytest.raises(InputError, match="2010 to 2059"):
        what_if(BASELINE, "gap", year=3)


def test_a_narrower_reach_can_keep_its_numbers_per_mile():
    wide = BASELINE.with_schedule("ages.immigrants.3", [1, 2]).with_estimates({2011: 3})
    wide = wide.with_uncertainty("ages.start.1", [1, 5])
    kept = kept_per("rmi", wide, wide.with_values({"reach.ha_per_rkm": "34 m"}))
    assert (kept["management.goal"], kept.estimates[2011]) == (5.48, 6)
    assert kept.schedules["ages.immigrants.3"].values == (2, 4)
    assert kept.uncertainty["ages.start.1"] == (2, 10)


def test_commands_say_what_moved(cli):
    run = ("p0", "LYC_2010_Baseline", "--years", "3", "--set", "reach.ha_per_rkm=40 m")
    cli(*run, "--set", "ages.start.1=9", "--what-if", "surge:every=2,more=10%")
    for words in ("30 to 17.6 a mile", "--keep-per", "adjust.start=1", "2 years from 2011"):
        assert words in cli.err
    cli(*run, "--keep-per", "rmi")
    assert "went from" not in cli.err


def test_a_screen_on_a_river_stops_links_or_says_what_still_comes():
    yampa = load("Yampa_River").with_values({"simulation.years": 5, "simulation.replicates": 2})
    open_river = p0(yampa).levels[0].moved
    moved = p0(what_if(yampa, "screen", year=2012)).levels[0].moved
    assert moved[:, 1] == approx(open_river[:, 1]) and not moved[:, 2:].any()
    one = what_if(yampa, "screen", reach="South Beach", stops="25%")
    left = [0.75 if link.target == "South Beach" else 1 for link in yampa.links]
    assert p0(one).levels[0].moved[:, 1] == approx(open_river[:, 1] * left)
    with pytest.raises(InputError, match="Fish still come by 1 link, from Little Yampa Canyon"):
        named("screen").apply(yampa, {"reach": "South Beach", "from_age": 10})
