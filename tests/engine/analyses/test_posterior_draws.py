"""Analyses have no code for draws, and must carry them all the same."""

import numpy as np
import pytest

import smallmouth
from smallmouth.engine.analyses.budget import Budget
from smallmouth.engine.analyses.compare import compare
from smallmouth.engine.analyses.growth import growth
from smallmouth.engine.analyses.optimize import optimize
from smallmouth.engine.analyses.solve import solve
from smallmouth.engine.model.inputs import Inputs
from smallmouth.engine.projections.decrement import Decrement
from smallmouth.engine.projections.p0 import p0
from smallmouth.engine.projections.pmg import pmg
from smallmouth.engine.scenario.scenario import Scenario

ALPHAS, STARTS = [4, 7, 12], [9, 1, 2]
FITTED = (
    Scenario()
    .with_values({"simulation.years": 6, "simulation.replicates": 6})
    .with_draws({"recruitment.alpha": ALPHAS, "ages.start.3": STARTS})
)
ANALYSES = {
    "compare": lambda: compare([FITTED, FITTED.with_values({"adjust.immigrants": 0})]),
    "pmg": lambda: pmg(FITTED),
    "decrement": lambda: p0(FITTED, Decrement("adjust.immigrants")),
    "solve": lambda: solve(FITTED, "adjust.immigrants", 5, replicates=6),
    "optimize": lambda: optimize(FITTED, Budget(4, 2), replicates=6),
    "growth": lambda: growth(FITTED.with_schedule("recruitment.alpha", [1, 7])),
}


@pytest.mark.parametrize("name", ANALYSES)
def test_every_run_of_an_analysis_takes_the_draws(name, monkeypatch):
    runs, begin = [], Inputs.__init__

    def noting(inputs, *arguments):
        begin(inputs, *arguments)
        if len(inputs.replicates) > 1:
            runs.append(inputs)

    monkeypatch.setattr(Inputs, "__init__", noting)
    ANALYSES[name]()

    def always_drawn(key, draws):
        return all((run[key] == [draws[r % 3] for r in run.replicates]).all() for run in runs)

    assert runs
    assert always_drawn("recruitment.alpha", ALPHAS)
    assert always_drawn("ages.start.3", STARTS) == (name != "growth")  # it sets its own start


def test_a_saved_fit_keeps_each_draw_with_the_fish_that_it_led_to(write):
    """Vague counts leave immigration in doubt, and after years of it the fish follow from it."""
    counts = write("counts.csv", "year,estimate,cv\n2010,3000,2\n2016,3000,2\n")
    fed = smallmouth.load().with_values({"recruitment.alpha": 0.01, "adjust.start": 0.1})
    fit = smallmouth.fit(
        fed, history=counts, ranges={"adjust.immigrants": (0.2, 3)}, yearly_errors="none"
    )
    saved = smallmouth.fitted_scenario(fit)
    fish = np.sum([each for key, each in saved.draws.items() if key.startswith("ages.start")], 0)
    assert np.corrcoef(saved.draws["adjust.immigrants"], fish)[0, 1] > 0.9

    run = smallmouth.p0(saved.with_values({"simulation.years": 15, "simulation.replicates": 100}))
    first, *_, last = run.levels[0].census
    assert np.corrcoef(first, last)[0, 1] > 0.9
