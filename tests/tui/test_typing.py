"""Stray typing, the schedule editor and wide tables."""

import threading

import pytest
from driver import workbench

from smallmouth.engine.errors import InputError
from smallmouth.tui.dialogs.page import WideTable
from smallmouth.tui.flows.by_year import read_values


async def test_words_go_into_a_text_cell_and_nowhere_else(monkeypatch):
    monkeypatch.setattr("smallmouth.tui.main_keys._PAUSE_SECONDS", 600)
    async with workbench() as user:
        saved = user.scenario
        await user.press("Green River, 2 + e", "enter")
        assert user.scenario == saved and "stray typing" in await user.words()
        await user.press("/", "reach.name", "enter")
        assert "move off it or press :" in await user.words()
        await user.press("Green River, Echo Park", "enter")
        assert user.scenario == saved.with_values({"reach.name": "Green River, Echo Park"})
        assert user.app.screen is user.workspace.main_screen


async def test_enter_accepts_a_schedule_of_several_lines():
    async with workbench() as user:
        for keys, values in [
            (["1 2", "down", "3 4", "enter"], (1, 2, 3, 4)),
            (["enter", "5", "enter", "6", "enter"], (1, 2, 3, 4, 5, 6)),  # an unmarked paste
            (["ctrl+j", "7", "tab", "enter"], (1, 2, 3, 4, 5, 6, 7)),
        ]:
            await user.press("y", *keys)
            assert tuple(user.scenario.schedules["adjust.spring_exploitation"].values) == values
            assert user.app.screen is user.workspace.main_screen


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1 2 3\n4 5\n", "1|2|3|4|5"),
        ("1,2,3\n4.5,6\n7", "1|2|3|4.5|6|7"),
        ("1, 2,\n3, 4", "1|2|3|4"),
        ("0,5\n1,200.5\n3,5/rmi", "0,5|1,200.5|3,5/rmi"),
        ("10 % 20%\n30 %", "10 %|20%|30 %"),
    ],
)
def test_several_values_on_several_lines(text, values):
    assert read_values(text) == values.split("|")


@pytest.mark.parametrize("text", ["1,2,3\n4,5", "100 200\n300 400", "2010 5\n2011 6"])
def test_doubtful_lines_are_refused(text):
    with pytest.raises(InputError, match=r"one value or several|years"):
        read_values(text)


@pytest.mark.parametrize("name", ["2010", "河川", "A plan with a very long name, number 2"])
@pytest.mark.parametrize("width", range(40, 48))
def test_a_wide_table_shows_every_number_whole_beside_its_name(name, width):
    numbers = [str(1_000_000 + n) for n in range(12)]
    table = WideTable(["  ".join([name, *numbers])], width)
    lines = [table.line(0, step) for step in range(table.steps + 1)]
    assert all(line.cell_len <= width and line.plain.startswith(name[:4]) for line in lines)
    texts = [line.plain for line in lines]
    assert "←" not in texts[0] and "←" in texts[-1]
    assert ["→" in text for text in texts] == [True] * table.steps + [False]
    seen = {word for text in texts for word in text.split() if word.startswith("1")}
    assert seen == set(numbers)


@pytest.mark.parametrize("ending", ["done", "z", "ctrl+c", "escape"])
async def test_a_key_typed_ahead_waits_for_its_run_which_can_still_be_stopped(ending):
    gate = threading.Event()
    async with workbench("HM07_Figure_5") as user:
        runs, running = user.workspace.runs, user.workspace.jobs.running
        await user.press("g")
        chart, result = runs.showing, runs.results.pop("pmg")
        runs.showing = "density"

        def held(progress):
            while not gate.wait(0.01):
                progress(0)
            return result

        runs.start(chart, "PMG", held, lambda: None, None)
        running["run"].started -= 60  # however long it has been running
        user.send("t")
        await user.screen()
        if ending == "done":
            gate.set()
            await user.settle()
            assert result is runs.view().result and "t chart" in await user.words()
        else:
            await user.press(ending, wait=False)
            assert "t chart" not in await user.words()
            assert ("run" in running) == (ending == "escape")
            gate.set()
