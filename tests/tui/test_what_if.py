import pytest
from driver import workbench


async def test_the_cap_warns_and_one_step_turns_rates_into_passes():
    async with workbench() as user:
        await user.press("-")
        assert "Rates are 10% lower" in await user.words()
        await user.press("+", "+", "+")
        assert "take every fish" in await user.words("results")
        assert "R plans in passes" in await user.words()
        await user.press("X", "R", "9", "enter", "+", "+")
        assert (user.scenario["effort.method"], user.scenario["effort.spring"]) == ("passes", 11)
        assert "(saved 9.05) -23%" in await user.words("results")

        await user.press("i", "f")
        await user.paste("2012, 1,283")
        assert "comma is inside a number" in await user.words()
        await user.press(*["backspace"] * 4, ", 200, before", "ctrl+s")
        assert user.scenario.history == {"min_length": {2012: 200}, "timing": {2012: "before"}}


@pytest.mark.parametrize("keys", [["W1"], ["d", "enter"]], ids=["what if", "decrement"])
async def test_a_form_marks_all_of_its_faults_at_once(keys):
    async with workbench() as user:
        await user.press(*keys, "x", "down", "x", "enter")
        assert len(user.app.screen.faults) == 2
