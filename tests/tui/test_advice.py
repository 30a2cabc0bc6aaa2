import asyncio
import threading
from pathlib import Path

from driver import workbench

import smallmouth as sm
from smallmouth.tui import runs


async def test_advice_is_one_key_and_can_be_written_and_applied(library):
    values = {"management.immigrants_stopped": 0.7, "effort.spring": 4}
    reach = sm.in_passes(sm.load("LYC_Program_Goal"), 9).with_values(values).described("Mine")
    library.save_new(reach)
    passes = sm.advise(reach).spring_passes
    async with workbench("Mine") as user:
        await user.press("A")
        words = await user.words("results")
        assert f"{passes}, advised" in words and "Why:" in words
        await user.press("escape")  # beside the values, the table keeps the columns that fit
        words = await user.words("results")
        assert "Chance held" in words and "Predation" not in words and "┤" not in words
        await user.press("A")
        await user.press("right")
        assert "┤" in await user.screen()
        await user.press("o", "sheet.html", "enter")
        sheet = Path("sheet.html").read_text("utf-8")
        assert f"make {passes} passes a year from 2011" in sheet and "what-if" not in sheet
        await user.press("w", "A", "o", "enter", "enter")  # typed ahead, so it asks again
        what_if = Path("Mine_advice_2011_what_if.html").read_text("utf-8")
        assert f"what-if.</b> Spring effort is {passes} passes (in place of 4 passes)." in what_if
        assert '"answer">With this change, expect' in what_if and '"lead">With 70%' in what_if
        assert what_if.count("with the current plan") == 1 and "4, current plan" in what_if
        await user.press("s")
    assert sm.load("Mine")["effort.spring"] == passes


async def test_an_edit_is_shown_while_its_chart_is_still_being_worked_out(monkeypatch):
    async with workbench() as user:
        may_end, project = threading.Event(), runs._what_if
        monkeypatch.setattr(runs, "_what_if", lambda *given: may_end.wait(30) and project(*given))
        await user.press("+", wait=False)
        async with asyncio.timeout(10):
            while "1 change" not in await user.words("title"):
                await asyncio.sleep(0.01)
        assert "live" in user.workspace.jobs.running
        may_end.set()
