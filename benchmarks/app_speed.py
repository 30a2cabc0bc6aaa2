"""The real program in an 80x24 pseudo-terminal, from a key sent to its effect on the screen."""

import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from statistics import median
from time import perf_counter

from terminal import APP, BASELINE, Terminal
from timing import ms, seconds

from smallmouth import load, p0
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.engine.text import figure
from smallmouth.files.scenarios.formats import write_scenarios

EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("first frame")
Empty().run()
"""
DOWN = "\x1b[B"


def start_up(command, *texts):
    started = perf_counter()
    with Terminal(command) as terminal:
        return [terminal.wait_for(text) or perf_counter() - started for text in texts]


def answer(terminal, keys, text):
    return seconds(lambda: (terminal.send(keys), terminal.wait_for(text)), 1)


def sentence(key, value):
    return f"Mean {figure(p0(load().with_values({key: value})).levels[0].mean_density)} "


def measure(folder):
    helped = seconds(lambda: subprocess.run([*APP, "--help"], capture_output=True), 9)
    yield "`smallmouth --help`", ms(helped), "0.2 s", helped < 0.2

    starts = [
        start_up([sys.executable, "-c", EMPTY_APP], "first frame")
        + start_up(BASELINE, "Recruitment", "Mean 9.05")
        for _ in range(7)
    ]
    empty, frame, chart = map(median, zip(*starts, strict=True))
    measured = f"{ms(frame)}; an empty app {ms(empty)}; first chart at {ms(chart)}"
    yield "Start to the first frame", measured, "twice an empty app", frame <= 2 * empty

    with Terminal() as terminal:
        terminal.go_to_spring_removal()
        terminal.wait_until_idle()
        yield from nudges(terminal)
        yield from long_run(terminal)
    yield from first_screen(folder)
    yield from river(folder)
    for size in ((80, 24), (140, 40)):
        yield traffic(size, folder)


def nudges(terminal):
    expected = [sentence("adjust.spring_exploitation", 1 + n / 10) for n in range(1, 10)]
    nudge = median(answer(terminal, "+", text) for text in expected)
    yield "A nudge to the redrawn chart", ms(nudge), "150 ms", nudge < 0.15

    terminal.send(f"X{DOWN * 2}")
    final = sentence("adjust.immigrants", 16)
    for _ in range(149):  # 30 a second, as a held key repeats
        terminal.send("+")
        until = perf_counter() + 1 / 30
        while (left := until - perf_counter()) > 0:
            terminal.read(left)
    behind = answer(terminal, "+", final)
    yield "The same, after holding the key for 5 s", ms(behind), "no queue", behind < 0.3


def first_screen(folder):
    with Terminal(APP, SMALLMOUTH_LIBRARY=f"{folder}/first.sqlite") as terminal:
        terminal.wait_for("Advice, ")
        times = []
        for _ in range(7):
            terminal.drain()
            times.append(answer(terminal, "+", "is updating") + answer(terminal, "", "Advice, "))
    yield "An edit to the new advice", ms(median(times)), "0.5 s", median(times) < 0.5


def river(folder):
    six, path = six_reaches(), f"{folder}/six.toml"
    write_scenarios(Path(path), [six])
    nudged = [
        six.with_values({"Reach 1:adjust.spring_exploitation": 1 + n / 10}) for n in range(1, 10)
    ]
    expected = [f"Mean {figure(p0(each).levels[0].mean_density)} " for each in nudged]
    assert len(set(expected)) == len(expected), "each nudge must change what is on the screen"
    with Terminal([*APP, "open", path], SMALLMOUTH_LIBRARY=f"{folder}/river.sqlite") as terminal:
        terminal.wait_for("sink")
        terminal.drain()
        idle = len(terminal.drain(2))
        terminal.send("\r\t")
        terminal.drain()
        nudge = median(answer(terminal, "+", text) for text in expected)
    yield "A nudge on a river of six reaches", ms(nudge), "150 ms", nudge < 0.15
    yield "Bytes from an idle river screen in 2 s", str(idle), "0", not idle


def six_reaches():
    """The first is long, so that each nudge to it shows in the river's mean."""
    reaches = [load().described(f"Reach {n}") for n in range(1, 7)]
    reaches[0] = reaches[0].with_values({"reach.length_rkm": 200})
    links = [Link(a.name, b.name, 0.05) for a, b in pairwise(reaches)]
    links += [Link(link.target, link.source, 0.02) for link in links]
    return River.of("Six reaches", reaches, links)


def long_run(terminal):
    terminal.send("X/replicates\r100000\r")
    terminal.drain()
    presses, stops = [], []
    for _ in range(5):
        terminal.send("g")
        terminal.wait_for("s left")
        presses += [
            answer(terminal, DOWN, "> Start year"),
            answer(terminal, "\x1b[A", "> Runs"),
        ]
        stops.append(answer(terminal, "z", "was stopped"))
    yield "A key during a long run, slowest of 10", ms(max(presses)), "0.2 s", max(presses) < 0.2
    yield "Cancel, slowest of 5", ms(max(stops)), "0.2 s", max(stops) < 0.2


def traffic(size, folder):
    with Terminal(size=size, SMALLMOUTH_LIBRARY=f"{folder}/{size[0]}.sqlite") as terminal:
        terminal.go_to_spring_removal()
        terminal.wait_until_idle()
        idle, moves = len(terminal.drain(2)), []
        for _ in range(46):  # the whole Density tab
            terminal.send(DOWN)
            moves.append(len(terminal.drain(0.12)))
    over = sum(move >= 1500 for move in moves)
    measured = f"median {median(moves):.0f}, most {max(moves):,}, {over} of 46 over; idle {idle}"
    return (
        f"Bytes for a cursor move at {size[0]}x{size[1]}",
        measured,
        "1,500; idle 0",
        not (over or idle),
    )
