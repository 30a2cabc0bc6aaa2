"""Trimmed frames draw what whole ones do, as judged by a terminal emulator."""

import random

import pyte
import pytest

from smallmouth.tui.terminal import Frames

STYLES = ["", "1", "7", "4;31", "1;38;5;33", "2", "44"]
WORDS = ["a", "Age 1", " ", "   ", " " * 12, "0.25", "⠒⠒", "x" * 9]


def look(screen):
    """What can be seen: a plain blank has no colour or weight."""
    cells = (screen.buffer[y][x] for y in range(screen.lines) for x in range(screen.columns))
    return [
        " " if (c.data, c.reverse, c.underscore, c.bg) == (" ", False, False, "default") else c
        for c in cells
    ]


def random_frame(rng):
    frame = ""
    for row in sorted(rng.sample(range(1, 7), 3)):
        frame += f"\x1b[{row};{rng.choice([1, 1, 3, 12])}H"
        for word in rng.choices(WORDS, k=4):
            style = rng.choice(STYLES)
            frame += f"\x1b[{style}m{word}\x1b[0m" if style else word
    return frame + "\x1b[2;2H"


@pytest.mark.parametrize("can_erase", [False, True])
def test_trimmed_frames_draw_the_same_picture(can_erase):
    rng, frames = random.Random(1), Frames()
    frames.can_erase = can_erase
    whole, trimmed = pyte.Screen(60, 6), pyte.Screen(60, 6)
    for _ in range(200):
        frame = random_frame(rng)
        pyte.Stream(whole).feed(frame)
        pyte.Stream(trimmed).feed(frames.trimmed(frame))
        assert look(trimmed) == look(whole)
        assert (trimmed.cursor.x, trimmed.cursor.y) == (1, 1)
        assert frames.trimmed(frame) == "\x1b[2;2H"


def test_what_is_not_known_is_sent():
    frames = Frames()
    assert "ab" in frames.trimmed("\x1b[1;1Hab")
    assert "河" in frames.trimmed("\x1b[1;1H河")
    assert "ab" in frames.trimmed("\x1b[1;1Hab")
    assert frames.trimmed("\x1b]52;c;YWI=\a") == "\x1b]52;c;YWI=\a"
    assert "ab" not in frames.trimmed("\x1b[1;1Hab")
    frames.forget()
    assert "ab" in frames.trimmed("\x1b[1;1Hab")
