import pytest
from driver import workbench
from made_up_river import rdb
from pytest import approx

from smallmouth import load

pytestmark = pytest.mark.usefixtures("few_runs")


async def test_a_new_reach_is_saved_opened_resized_and_given_a_surge():
    async with workbench() as user:
        await user.press(":", "new", "enter", "Echo", "enter", "18 mi", "enter", "40 m", "enter")
        await user.press("30 bass", "enter")
        assert "Goal: Say per what: 30 bass a mile" in await user.words()  # at once
        await user.press("30/mile", *["enter"] * 4, "2,400", "ctrl+s")
        assert "Counted: Press Right if" in await user.words()
        assert "! How many passes" in await user.words()
        await user.press("left", "down", "5 passes a month", "ctrl+s")
        assert "not 'passes a month'" in await user.words()
        assert "How many" not in await user.words()
        await user.press("5 passes a year", "enter")  # the last that is needed
        assert "Immigration: not known" in await user.words()
        assert "Borrowed from the Yampa" in await user.words()
        await user.press("enter")
        assert user.scenario == load("Echo") and user.workspace.session.unit == "rmi"
        assert (user.scenario["effort.method"], user.scenario["effort.spring"]) == ("passes", 5)
        assert any(user.scenario["ages.immigrants"]) and "Immigration:" not in user.scenario.notes
        await user.set("width", "20 m")
        assert user.scenario["management.goal"] * 2 * 1.609344 == approx(30)
        await user.press("u")
        assert not user.workspace.session.unsaved
        await user.press("/", "surge", "enter", "enter")
        assert "disturbance.cohort1" in user.scenario.schedules
        assert "S saves it as a new plan (small s saves over" in await user.words("status")
        await user.press("k")
        assert "Kept: Echo, surge every 3 years." in await user.words("status")
        await user.press("s")
        assert "to get it back, press l, then h" in await user.words("status")
        await user.press("l", "h", "down", "enter")
        assert not load("Echo").schedules


async def test_with_hectares_on_show_a_width_asks_and_pasted_fish_are_not_cut_silently():
    async with workbench() as user:
        await user.set("width", "40 m")
        assert "goal 17.6 a mile" in await user.words()
        await user.press("m")
        assert user.scenario["management.goal"] == approx(2.74 * 6.8 / 4)
        await user.press("/", "D1", "enter")
        await user.paste("1\n2\n")
        assert "adjustment is 0.75" in await user.words()


async def test_a_gauge_that_changes_nothing_offers_what_would_use_it(cli, write):
    write("a.rdb", rdb())
    write("calm.toml", 'base = "LYC_2010_Baseline"\nwinter.age0.mode = "constant"\n')
    cli("gauge", "a.rdb", "--into", "calm.toml")
    assert "--set recruitment.use_flow=yes --set recruitment.fixed_reference=yes" in cli.err
    async with workbench("calm.toml") as user:
        await user.press("ig", "a.rdb", "enter")
        await user.press("enter", "enter")
        assert "change no result" in await user.words()
        await user.press("1", "n")
        assert (
            user.scenario["recruitment.use_flow"] and user.scenario["recruitment.fixed_reference"]
        )
