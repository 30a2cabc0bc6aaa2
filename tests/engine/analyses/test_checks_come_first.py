"""A form checks its answers by starting an analysis and stopping it at its first progress."""

import sys

import pytest

from smallmouth import InputError, load
from smallmouth.engine.analyses.budget import Budget
from smallmouth.engine.analyses.compare import compare
from smallmouth.engine.analyses.growth import growth
from smallmouth.engine.analyses.optimize import optimize
from smallmouth.engine.analyses.sensitivity import sensitivity
from smallmouth.engine.analyses.solve import solve
from smallmouth.engine.analyses.uncertainty import uncertainty
from smallmouth.engine.model import simulation

BASE = load()
RANGED = BASE.with_uncertainty("recruitment.alpha", (3, 12))
HUGE = RANGED.with_values({"simulation.years": 500, "simulation.replicates": 100_000})
OTHER_RANGE = BASE.with_uncertainty("recruitment.alpha", (1, 2))
RATE = "ages.exploitation"


class StartedError(Exception):
    pass


def stop(done):
    raise StartedError(done)


@pytest.fixture(autouse=True)
def nothing_slow(monkeypatch):
    """Running the model, or importing a slow library, fails the test."""
    monkeypatch.delattr(simulation, "Conditions")
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    monkeypatch.setitem(sys.modules, "scipy.stats", None)


@pytest.mark.parametrize(
    ("analysis", "arguments"),
    [
        (compare, [[BASE, BASE]]),
        (uncertainty, [[RANGED]]),
        (solve, [BASE, RATE, 20]),
        (sensitivity, [BASE]),
        (growth, [BASE]),
        (optimize, [BASE, Budget()]),
    ],
)
def test_progress_of_0_comes_before_anything_slow(analysis, arguments):
    with pytest.raises(StartedError) as started:
        analysis(*arguments, progress=stop)
    assert started.value.args == (0,)


@pytest.mark.parametrize(
    ("analysis", "arguments", "options", "message"),
    [
        (compare, [[]], {}, "no scenarios"),
        (compare, [[HUGE] * 3], {}, "the limit is"),
        (uncertainty, [[BASE]], {}, "No parameter has a range"),
        (uncertainty, [[RANGED, OTHER_RANGE]], {}, "different ranges"),
        (uncertainty, [[RANGED]], {"replicates": -1}, "simulation.replicates"),
        (uncertainty, [[HUGE] * 3], {}, "the limit is"),
        (solve, [BASE, RATE, 0], {}, "1 to 500"),
        (solve, [BASE, RATE, 20, 1.1], {}, "confidence"),
        (solve, [BASE, RATE, 20], {"capture": 1}, "capture"),
        (solve, [BASE, RATE, 20], {"low": 0.5, "high": 0.5}, "must be below"),
        (solve, [BASE, "recruitment.model", 20], {}, "not a number"),
        (solve, [BASE, "ages.length.3", 20], {"low": 900, "high": 950}, "is allowed here"),
        (solve, [HUGE, RATE, 500], {}, "the limit is"),
        (sensitivity, [BASE, "guess"], {}, "The ranges are one of"),
        (sensitivity, [BASE, "percent", 0], {}, "The percentage"),
        (sensitivity, [BASE, "uncertainty"], {}, "No parameter has a range"),
        (sensitivity, [HUGE, "uncertainty"], {}, "the limit is"),
        (optimize, [BASE, Budget()], {"replicates": -1}, "simulation.replicates"),
        (optimize, [BASE.with_values({"ages.exploited": False}), Budget()], {}, "catch nothing"),
    ],
)
def test_bad_arguments_are_refused_before_any_progress(analysis, arguments, options, message):
    with pytest.raises(InputError, match=message):
        analysis(*arguments, **options, progress=stop)
