"""Charts drawn for print."""

import math

import pytest
from matplotlib.colors import to_hex

from smallmouth.views.chart import Band, Chart, Guide, Line, Meaning, RowBars
from smallmouth.views.figures import RED, draw, image, styles_for

YEARS = [2025, 2026, 2027]
GOAL = Guide("goal", 30, meaning=Meaning.GOAL)


def test_lines_differ_without_colour_and_only_the_goal_is_red():
    lines = [Line(str(number), YEARS, [1, 2, 3]) for number in range(28)]
    saved = Line("saved", YEARS, [1, 2, 3], Meaning.SAVED)
    *others, goal = styles_for(Chart([*lines, saved, Guide("steady", 1), GOAL], "fish/ha"))
    assert len({(style.dashes, style.marker) for style in [*others, goal]}) == 31
    assert goal.colour == RED
    assert RED not in {style.colour for style in others}


def test_a_figure_shows_the_data_the_goal_and_whole_years_with_the_legend_clear():
    name = "_Echo Park, " * 12
    marks = [Line(name, YEARS, [None, 5, math.inf]), GOAL, Band("10-90%", YEARS, [1] * 3, [9] * 3)]
    figure = draw(Chart(marks, "fish/rmi"), "Density")
    figure.draw_without_rendering()
    (axes,), (legend,) = figure.axes, figure.legends
    line, goal = axes.lines
    assert line.get_ydata() == pytest.approx([math.nan, 5, math.nan], nan_ok=True)
    assert to_hex(goal.get_color()) == RED.lower()
    assert goal.get_zorder() > line.get_zorder() > axes.collections[0].get_zorder()
    assert axes.get_ylim()[0] <= 0 and axes.get_ylim()[1] > 30
    assert all(label.get_text().isdigit() for label in axes.get_xticklabels())
    labels = [" ".join(text.get_text().split()) for text in legend.get_texts()]
    assert labels == [name.strip(), "goal (30)", "10-90%"]
    box = legend.get_window_extent()
    assert not box.overlaps(axes.get_tightbbox())
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1


def test_a_long_tornado_says_how_many_rows_it_shows():
    rows = [f"value {number}" for number in range(40)]
    (axes,) = draw(Chart([RowBars("low", 5, range(40))], "largest first", rows=rows), "").axes
    assert [bar.get_x() + bar.get_width() for bar in axes.patches] == list(range(25))
    assert axes.get_ylabel() == "largest first (25 of 40)"


def test_dollar_signs_are_not_maths():
    name = r"$\nonsense{$ plan"
    svg = image(Chart([Line(name, YEARS, [1, 2, 3])], "fish/ha"), name, "svg").decode()
    assert svg.count(name) == 2
