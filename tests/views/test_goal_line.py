"""A curve never erases the goal, nor seems to meet one that it does not."""

import random
import re

import pytest

from smallmouth.views.chart import Band, Chart, Guide, Line, Meaning
from smallmouth.views.text.charts import draw
from smallmouth.views.text.palette import Capabilities

MODES = [Capabilities(), Capabilities(ascii=True), Capabilities(colour=False)]
INK = re.compile("[*\u2801-\u28ff]")
SHADE = re.compile("[░:]")


def plot_rows(marks, goals, size=(40, 11), mode=MODES[2], from_zero=True):
    """The title, the rows inside the axes from the top down, and those of them with a goal."""
    guides = [Guide("goal", goal, meaning=Meaning.GOAL) for goal in goals]
    chart = Chart([*marks, *guides], "fish", from_zero=from_zero)
    lines = [line.plain for line in draw(chart, *size, mode)]
    assert len(lines) <= size[1] and max(map(len, lines)) <= size[0]
    rows = [found[1] for line in lines if (found := re.search("[┤│](.*)", line))]
    ruled = [place for place, row in enumerate(rows) if row.count("-") >= len(row) // 3]
    return lines[0], rows, ruled


def inked(rows, ink=INK):
    return [place for place, row in enumerate(rows) if ink.search(row)]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("side", ["above", "below", "across"])
def test_a_curve_is_drawn_on_its_own_side_of_the_goal(side, mode):
    rng = random.Random(f"{side} {mode}")
    for _ in range(25):
        goal, years = 10 ** rng.uniform(-2, 4), range(rng.randint(2, 40))
        widest = rng.uniform(-3, 3)
        ratios = [1 + 10 ** rng.uniform(widest - 3, widest) for _ in years]
        powers = {"above": [1], "below": [-1], "across": [1, 0, -1]}[side]
        y = [goal * ratio ** rng.choice(powers) for ratio in ratios]
        marks = [Line("a", years, y), Band("", years, y, y)]
        size = rng.randint(30, 100), rng.randint(7, 30)
        _, rows, [goal_row] = plot_rows(marks, [goal], size, mode, rng.random() < 0.7)
        drawn = inked(rows) + inked(rows, SHADE)
        assert (min(drawn) < goal_row) == (max(y) > goal)
        assert (max(drawn) > goal_row) == (min(y) < goal)
        assert side == "across" or goal_row not in drawn


def test_a_gap_too_small_for_the_scale_is_widened_and_says_so():
    _, rows, [goal_row] = plot_rows([Line("a", [1, 2, 3], [6000, 461, 461])], [317])
    assert max(inked(rows)) == goal_row - 1
    assert "- gap to goal enlarged -" in rows[goal_row]


def test_a_gap_that_the_scale_shows_needs_no_note():
    title, rows, _ = plot_rows([Line("a", [1, 2], [600, 461])], [317])
    assert "touching" not in "".join([title, *rows])


def test_a_curve_that_lies_on_the_goal_shares_its_row():
    _, rows, [goal_row] = plot_rows([Line("a", [1, 2], [5, 5])], [5])
    assert "*-*-*-" in rows[goal_row]


def test_a_curve_between_two_close_goals_is_drawn_between_them():
    marks = [Line("a", [1, 2], [101, 101]), Line("b", [1, 2], [900, 900])]
    _, rows, [upper, lower] = plot_rows(marks, [100, 102])
    assert upper < inked(rows)[0] < lower


def test_more_goals_than_rows_are_said_to_overlap():
    title, rows, _ = plot_rows([Line("a", [1, 2], [0, 30])], range(1, 20))
    assert "goals overlap" in "".join([title, *rows])


def drawn(*curves, goal=30, size=(40, 14)):
    lines = [Line("", range(len(curve)), curve) for curve in curves]
    chart = Chart([*lines, Guide("", goal, meaning=Meaning.GOAL)], "fish")
    return [line.plain for line in draw(chart, *size, MODES[2])]


def test_a_row_that_a_curve_was_moved_to_has_no_label():
    lines = drawn([400, *[33] * 9], size=(40, 12))
    [row] = [line for line in lines if "*" * 10 in line]
    assert row.lstrip().startswith("│")


@pytest.mark.parametrize("height", range(8, 16))
def test_the_upper_part_of_the_axis_has_a_label(height):
    for top in range(40, 200, 13):
        labels = re.findall(r"([\d.]+)┤", "\n".join(drawn([top, top], size=(40, height))))
        assert max(map(float, labels)) > 30


@pytest.mark.parametrize("width", [28, 78])
def test_a_passing_peak_is_cut_off_so_that_plans_stay_apart(width):
    lines = drawn([60, 289, *[52] * 30], [60, *[44] * 31], size=(width, 14))
    assert len(lines) == 14 and "peak of 289 is off the top" in " ".join(lines[:2])
    [upper], [lower] = (inked(lines, re.compile(re.escape(pen * 9))) for pen in "*o")
    assert upper < lower


@pytest.mark.parametrize("curve", [[289, *[52] * 31], [*[52] * 31, 289]])
def test_a_start_or_an_end_is_no_passing_peak(curve):
    assert "off the top" not in "".join(drawn(curve, [44] * 32))
