"""The mouse in dialogs. test_terminal.py sends the real codes."""

from driver import workbench
from textual.events import MouseScrollDown

from smallmouth.tui.dialogs.page import TextPage


async def test_the_mouse_in_the_library_a_form_and_a_page():
    async with workbench() as user:
        await user.press("l")
        await user.click("LYC_Surge_20", times=2)
        assert user.scenario.name == "LYC_Surge_20"

        await user.press("X", "down", "y", "2")
        await user.click("After the last", times=2)
        await user.click("[ OK ]")
        assert user.scenario.schedules["adjust.fall_exploitation"].then == "repeat"

        rows = [f"row{n:02}" + "  123456789" * 9 + "  last" for n in range(40)]
        page = TextPage("Wide", rows, "word " * 120 + "end.", header=True)
        await user.app.push_screen(page)
        page.redraw()
        assert "end." in await user.screen() and "last" not in await user.screen()
        for _ in range(9):
            await page.press("right")
        page.redraw()
        assert "row01← " in await user.screen() and "last" in await user.screen()
        await user.app.pop_screen()

        await user.press("?")
        assert "New reach" in await user.screen()
        await user.click("New reach", times=2, event=MouseScrollDown)
        assert "New reach" not in await user.screen()
