from driver import workbench


async def test_costs_are_out_of_sight_until_find_goes_to_one_and_stay_once_set():
    async with workbench() as user:
        await user.press("/", *"rule.years", "enter", "end")
        assert "Cost" not in await user.words()
        await user.press("/", *"flow release", "enter", *"900", "enter", "up", "up", "up")
        assert user.scenario["cost.nest_disturbance"] == 900
        assert "Cost of a flow release" in await user.words()
