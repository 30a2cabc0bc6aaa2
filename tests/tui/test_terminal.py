"""The real program in a pseudo-terminal."""

import os
import re
import signal
import sys
import time
from pathlib import Path

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
if os.name == "posix":
    from terminal import Terminal

DOWN = "\x1b[B"


def wait_for_draft(library_path, text):
    """A key may reach the screen a moment before it reaches the disk."""
    deadline = time.monotonic() + 30
    while not any(
        text in p.read_text("utf-8") for p in library_path.parent.glob("*.drafts/*.json")
    ):
        assert time.monotonic() < deadline
        time.sleep(0.01)


@posix
@pytest.mark.parametrize("ending", ["hang up", "kill", "terminate"])
def test_a_draft_outlives_the_process(ending, library_path):
    with Terminal() as first:
        first.go_to_spring_removal()
        first.send(f"++{DOWN}2.7")
        first.wait_for("Fall removal: 2.7")
        wait_for_draft(library_path, '"2.7"')
        if ending == "hang up":
            first.hang_up()
        else:
            first.process.send_signal(signal.SIGKILL if ending == "kill" else signal.SIGTERM)
        assert first.wait_for_exit() != 0
    with Terminal() as second:
        second.wait_for("unsaved work")
        second.send("r5\r")
        second.wait_for("2 changes")
        second.wait_for("2.75*")
        second.send("qd")
        assert second.wait_for_exit() == 0


@posix
def test_a_poor_terminal_gets_7_bits_and_little_traffic():
    with Terminal(TERM="vt100") as terminal:
        terminal.go_to_spring_removal()
        terminal.wait_until_idle()
        assert terminal.drain(1.2) == b""
        for _ in range(4):
            terminal.send(DOWN)
            assert 0 < len(terminal.drain()) < 1500
        terminal.send("/alpha\r5\r")
        terminal.wait_for("5*")
        terminal.wait_until_idle()
        terminal.send("l")
        terminal.wait_for("Alpha: 5 -> 6.9872")
        terminal.send("/")
        terminal.drain()
        assert terminal.drain(1.2) == b""  # no cursor blinks
        assert terminal.received.isascii()
        assert not re.search(rb"\[\?10(0[0236]|15)|\[\d+X", terminal.received)  # mouse, erasing
        assert not re.search(rb"[\[;][349][0-8][;m]", terminal.received)  # and no colour


@posix
def test_a_latin_1_terminal_can_type_its_letters():
    with Terminal() as terminal:
        terminal.go_to_spring_removal()
        terminal.send(b"\xe9\r/r\xe9ach \xff.")
        terminal.wait_for("réach ÿ.")


HALF_WRITTEN = """
import os
from pathlib import Path
from smallmouth.cli.main import run
from smallmouth.files.disk import whole_file
with whole_file(Path("out.csv")):
    status = run(["open", "LYC_2010_Baseline"])
    os._exit(status)  # as when another thread is the writer
"""


@posix
@pytest.mark.parametrize("ending", ["SIGHUP", "SIGTERM"])
def test_a_signal_leaves_no_half_written_file(ending):
    with Terminal((sys.executable, "-c", HALF_WRITTEN)) as terminal:
        terminal.go_to_spring_removal()
        assert list(Path().glob(".*.partial"))
        terminal.process.send_signal(signal.Signals[ending])
        assert terminal.wait_for_exit() == 128 + signal.Signals[ending]
    assert not list(Path().glob(".*.partial"))


def click(terminal, text):
    """A press and a release on the last place where the text shows."""
    row, line = [(y, line) for y, line in enumerate(terminal.screen.display) if text in line][-1]
    place = f"{line.index(text) + 1};{row + 1}"
    return f"\x1b[<0;{place}M\x1b[<0;{place}m"


@posix
def test_the_mouse_keeps_its_place_among_the_keys_and_can_be_turned_off():
    wheel_down, movement = "\x1b[<65;5;6M", "\x1b[<35;9;9M"
    with Terminal(TERM="xterm", LC_ALL="C.UTF-8") as terminal:
        terminal.go_to_spring_removal()
        terminal.wait_until_idle()
        assert b"[?1000h" in terminal.received and b"[?1003h" not in terminal.received
        terminal.send(movement)
        assert terminal.drain() == b""
        terminal.send(f"3\r{click(terminal, 'Fall removal')}4\r{wheel_down}5\rc")
        terminal.wait_for("Immigra")
        terminal.wait_for("1 -> 5")
        assert re.search(r"Spring.* 1 -> 3 .*\n.*Fall.* 1 -> 4 .*\n.*Immigra", terminal.text)
        terminal.send(click(terminal, "1 -> 4") * 2)
        terminal.wait_for("Saved value: 1")
        terminal.wait_for("> Fall removal")
        terminal.send(click(terminal, "Survival"))
        terminal.wait_for("Summer survival")
        terminal.send(click(terminal, "random") * 2)
        terminal.wait_for("enter choose")
        terminal.send("\x03\x14")
        terminal.wait_for("The mouse is off")
        assert terminal.received.count(b"[?1000l") == 1
        terminal.send("\x14qd")
        assert terminal.wait_for_exit() == 0
        assert terminal.received.count(b"[?1000l") == terminal.received.count(b"[?1000h") == 2


@posix
def test_scrolling_a_large_screen_is_cheap():
    with Terminal(size=(140, 40), TERM="xterm-256color", LC_ALL="C.UTF-8") as terminal:
        terminal.go_to_spring_removal()
        terminal.send("\t\t")
        terminal.wait_for("Winter survival")
        terminal.wait_until_idle()
        moves = []
        while "Winter survival" in terminal.text:  # until a move scrolls the whole pane
            terminal.send(DOWN)
            moves.append(len(terminal.read(60) + terminal.drain(0.02)))
        moves[-1] += len(terminal.drain())
        assert 500 < max(moves) < 1500
