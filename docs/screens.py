"""Makes the manual's screens by running the real program. docs/generate.py writes them in.

Each is at 80x24, starts from an empty library, and presses the keys that its page gives.
"""

import asyncio
import os
import sys
import tempfile
from contextlib import chdir, contextmanager
from functools import cache
from pathlib import Path
from unittest.mock import patch

ROOT = Path(__file__).resolve().parent.parent
EXAMPLE = ROOT / "docs" / "guide" / "example"
sys.path.insert(0, str(ROOT / "tests" / "support"))

PER_MILE = ["m", "m"]
HERON_BEND = [
    *("N", "Heron Bend", "enter", "12 mi", "enter", "40 m", "enter"),
    *("30 adults a mile", "enter", "2032", "enter", "8", "enter"),
]


@contextmanager
def empty_library():
    """Work in the example's folder, with a library that is thrown away."""
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.dict(os.environ, SMALLMOUTH_LIBRARY=f"{folder}/library.sqlite"),
        chdir(EXAMPLE),
    ):
        yield


def fenced(lines):
    """Give `lines` as a block of text, with each run of empty lines cut to one."""
    lines = [line.rstrip() for line in lines]
    kept = [line for line, before in zip(lines, ["", *lines], strict=False) if line or before]
    return ["```text", *kept, "```"]


def screens_after(*steps, preset="Little_Yampa_Canyon"):
    """Open `preset`, and give the screen that follows each list of keys in `steps`."""
    from driver import workbench

    async def walk():
        screens = []
        async with workbench(preset, first_screen=True, colour=False) as user:
            for keys in steps:
                for key in keys:
                    await user.press(key)
                screens.append(fenced((await user.screen()).splitlines()))
        return screens

    with empty_library():
        return asyncio.run(walk())


def opening():
    """Show a first run in a terminal, once its advice has arrived."""
    from terminal import APP, Terminal

    settings = {"LC_ALL": "C.UTF-8", "TERM": "xterm-256color", "NO_COLOR": "1"}
    with empty_library(), Terminal(APP, **settings) as terminal:
        terminal.wait_for("Advice, allowing")
        terminal.drain()
        return fenced(terminal.screen.display)


def more_passes():
    """Show two more passes beside the saved scenario."""
    return screens_after([*PER_MILE, "+", "+"])[0]


def new_reach():
    """Show the form for a new reach, without the screen behind it."""
    (screen,) = screens_after(HERON_BEND)
    return fenced(line for line in screen if line.startswith(("╭", "│", "╰")))


@cache
def yearly_update():
    """Show the season's numbers and then the advice, from one fit."""
    files = ["enter", "history.csv", "enter", "enter", "season-2026.csv", "enter", "enter"]
    return screens_after([*HERON_BEND, *files], ["enter"])


def comparison():
    """Show today's plan beside more passes and a gap in funding."""
    plans = [*PER_MILE, "14", "enter", "k", "X", "W", "2", "enter", "k", "X"]
    return screens_after([*plans, "a", "c", "tab", "tab", "enter"])[0]


def river():
    """Show the river screen."""
    return screens_after(PER_MILE, preset="Yampa_River")[0]


# Each function gives the lines between `<!-- generated: NAME -->` and `<!-- end -->`, on any page.
SCREENS = {
    "screen": opening,
    "more_passes": more_passes,
    "new_reach": new_reach,
    "season": lambda: yearly_update()[0],
    "advice": lambda: yearly_update()[1],
    "comparison": comparison,
    "river": river,
}
