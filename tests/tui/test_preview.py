"""A file's preview, through an analysis that is declared to read one."""

import threading
from unittest.mock import patch

import pytest
from driver import workbench
from toy_survey import declare, of_both, of_file

from smallmouth.tui import actions
from smallmouth.tui.dialogs.dialog import Waiting
from smallmouth.tui.flows import analyses
from smallmouth.tui.keyboard import Action

SPARE = "".join(f"Spare {number}," for number in range(27))
ROWS = ("20,K,SMB", "30,R,SMB", "70,K,NOP", "25,K,SMB")
WIDE = f"{SPARE}Size,Fate,Species\n" + "".join(f"{'[b]x,' * 26}7,{row}\n" for row in ROWS)


def bind(monkeypatch, function):
    stage = declare(monkeypatch, function).stage
    (action,) = [each for each in analyses.menu_actions(stage) if each.label.startswith("Toy")]
    monkeypatch.setitem(actions.KEYMAP.actions, "!", action)


async def choose(user, path):
    await user.paste(str(path))
    await user.press("enter")


async def test_questions_are_answered_in_the_preview_and_remembered(monkeypatch, write):
    bind(monkeypatch, of_file)
    path = write("wide.csv", WIDE)
    async with workbench("HM07_Figure_5") as user:
        await user.press("!")
        await choose(user, path)
        assert "Which column of wide.csv is the length?" in await user.words()
        await user.press("enter", "Size", "enter", "enter", "SMB", "enter")
        await user.press("enter", "enter", "down", "enter")  # the two codes
        await user.press("home", "down", "space", "cm", "enter")
        shown = await user.words()
        for words in (
            "Length column Size 20 30 70 25",
            "unit cm",
            "code R released",
            "Spare 0 [b]x",
        ):
            assert words in shown
        await user.press("enter", "enter")
        assert user.workspace.runs.results["of_file"].lengths == [200, 250]

        user.workspace.folder.path = path.parent
        with patch("smallmouth.tui.flows.exports.monotonic", lambda: 0):  # no pause
            await user.press("o", "enter", "enter")
        await user.press("e", "out.json", "enter")
        assert "Toy: wide.csv" in path.with_name("wide_report.html").read_text("utf-8")
        assert '"file": "wide.csv"' in path.with_name("out.json").read_text("utf-8")
        await user.press("t")
        assert "length 'Size' in cm" in await user.words()
        await user.press("escape", "w")
        assert "What would change" in await user.words() and user.scenario["adjust.start"] == 1
        await user.press("enter")
        assert user.scenario["adjust.start"] == 2

        await user.press("!")
        await choose(user, path)
        shown = await user.words()
        assert "Species SMB (remembered)" in shown and "Nothing is unclear" in shown
        await user.press("f")
        assert "is the length?" in await user.words()


async def test_a_file_option_may_be_left_out_and_a_bad_file_is_explained(monkeypatch, write):
    bind(monkeypatch, of_both)
    async with workbench("HM07_Figure_5") as user:
        await user.press("!n")
        assert user.workspace.runs.results["of_both"].file is None
        await user.press("!f")
        await choose(user, write("empty.csv", "TL\n"))
        assert "empty.csv has no rows" in await user.words()
        await user.press("escape", "!f")
        await choose(user, write("fish.csv", "TL,FL\n200,190\n"))
        shown = user.app.screen.shown.items
        await user.press(*["down"] * [item.label for item in shown].index("Not used"))
        await user.press("space", "enter", "enter")  # the spare column is the length
        result = user.workspace.runs.results["of_both"]
        assert (result.lengths, result.scenario) == ([190], user.scenario)


@pytest.mark.parametrize(("keys", "rate"), [(["++-+"], 1.2), (["++", "ctrl+c", "-"], 0.9)])
async def test_keys_typed_during_slow_work_wait_for_it_unless_it_is_stopped(
    monkeypatch, keys, rate
):
    may_end = threading.Event()

    async def slow(workspace):
        await workspace.wait_for("Reading", lambda progress: may_end.wait(60))

    monkeypatch.setitem(actions.KEYMAP.actions, "!", Action("!", "Slow", slow))
    async with workbench() as user:
        await user.press("!", wait=False)
        assert isinstance(user.app.screen, Waiting)
        await user.press(*keys, wait=False)
        may_end.set()
        await user.settle()
        assert user.scenario["adjust.spring_exploitation"] == rate
