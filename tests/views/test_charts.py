import math
import random
from contextlib import suppress

import pytest
from generated import extreme

from smallmouth import InputError, p0, pmg
from smallmouth.views.catalogue import VIEWS, views_of
from smallmouth.views.chart import Chart, Guide, Line
from smallmouth.views.text.axes import round_ticks
from smallmouth.views.text.capabilities import Capabilities, to_ascii
from smallmouth.views.text.charts import draw
from smallmouth.views.view import Context


def drawn(chart, width=40, height=14):
    lines = draw(chart, width, height, Capabilities(colour=False))
    assert len(lines) <= height and max(line.cell_len for line in lines) <= width
    return [line.plain for line in lines]


@pytest.mark.parametrize(
    ("span", "ticks"),
    [((0, 13.2, 3), [0, 5, 10, 15]), ((0.45, 0.85, 4), [0.4, 0.5, 0.6, 0.7, 0.8, 0.9])],
)
def test_ticks_are_round(span, ticks):
    assert round_ticks(*span) == ticks


@pytest.mark.parametrize("height", range(10, 36, 5))
def test_a_line_is_on_the_row_that_bears_its_value(height):
    series = [
        Line("flat", [1, 2], [10, 10]),
        Line("top", [1], [18]),
        Guide("goal", 2.74),
    ]
    rows = {
        line.partition("┤")[0].strip(): line for line in drawn(Chart(series, "fish"), 40, height)
    }
    assert "****" in rows["10"] and "----" in rows["2.74"]


@pytest.mark.parametrize(
    "y",
    [[], [None], [0, 0], [5], [math.nan, math.inf, 1], [1e-300, 2e-300], [1e80, 1], [1, 1 + 1e-15]],
)
@pytest.mark.parametrize("from_zero", [True, False])
def test_points_that_would_hang_plotext_are_drawn_or_left_out(y, from_zero):
    text = "\n".join(drawn(Chart([Line("a", range(len(y)), y)], "fish", "x", from_zero)))
    assert "*" in text if any(v is not None for v in y) else "Nothing to draw" in text


@pytest.mark.parametrize("seed", range(15))
def test_the_charts_of_an_extreme_scenario_fit_their_pane(seed):
    scenario, rng = extreme(seed), random.Random(seed)
    results = {"": None, "pmg": pmg(scenario)}
    with suppress(InputError):  # it explodes
        results["p0"] = p0(scenario)
    for name in views_of(*results):
        view = VIEWS[name].build(results[VIEWS[name].run], Context(scenario, "reach"))
        assert not {"nan", "inf"} & set(view.sentence.lower().split())
        drawn(view.chart, rng.randint(40, 90), rng.randint(12, 30))


def test_ascii_keeps_the_width():
    assert to_ascii("Cañon ┤河…") == "Canon +??~"
