from driver import workbench
from made_up_season import captures_of, season_file
from pytest import approx

from smallmouth import Scenario


async def test_catch_data_asks_what_is_unclear(write):
    write("catch.csv", "species,year,length\nSMB,2010,8\nSMB,2011,4\nSMB,2011,8\nPike,2011,20\n")
    async with workbench() as user:
        await user.press("ic", "catch.csv", "enter")
        await user.press("enter", "SMB", "enter", "in", "enter", "enter")
        assert "by the scenario's catch at each age" in await user.words()
        await user.press("down", "346", "down", "184", "down", "0", "enter")
        assert "No marked fish were recaptured" in await user.words()
        await user.press("backspace", "49", "down", "641.5", "down", "down", "left")
        await user.press("enter", "y")
        assert "about 1,283" in await user.words()
        await user.press("end")
        assert "Left out: 1 row: another species" in await user.words()
        await user.press("enter")
        assert user.scenario["ages.start.3"] == approx(1283 / 3 / 262.65)
        assert user.scenario["ages.exploitation.3"] == approx(0.5)


async def test_a_season_needs_nothing_typed(write):
    write("season.csv", season_file(captures_of(Scenario(), 1)))
    async with workbench() as user:
        await user.press("ic", "season.csv", "enter")
        assert "Nothing is unclear" in await user.words()
        await user.press("enter")
        await user.press("end")
        assert "separate estimates for 7 length classes" in await user.words()
        assert user.scenario["effort.method"] == "rates"
        await user.press("enter")
        assert (user.scenario["effort.spring"], list(user.scenario.estimates)) == (5, [2024])


async def test_a_catch_can_be_charted_first_and_then_used(write):
    write("season.csv", season_file(captures_of(Scenario(), 1)))
    async with workbench() as user:
        await user.press("ic", "season.csv", "enter", "enter", "v")
        assert "The reach held" in await user.words("results")
        assert user.scenario["effort.method"] == "rates"
        await user.press("w", "enter")
        assert (user.scenario["effort.spring"], list(user.scenario.estimates)) == (5, [2024])
