from itertools import product

import numpy as np
import pytest
from generated import NO_CHANCE
from pytest import approx

from smallmouth import InputError, load, optimize, p0
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.views.analyses import optimize as views
from smallmouth.views.view import Context

STEADY = NO_CHANCE | {"poor.scales_migration": False, "poor.scales_breeding": False}
BASE = load().with_values(STEADY)
QUICK = {"capture": 0.3, "replicates": 1, "objective": "mean_prey", "seasons": "spring"}


def eaten(found, plan):
    """In the plan's own years, from an export."""
    table = p0(found.planner.planned(plan).with_values({"simulation.replicates": 1})).table()
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    return np.mean([row["prey_fish_kg"] for row in rows if row["year"] in found.plan_years])


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"census.before_removal": True, "census.min_length": 200},
        {"management.removal_timing": "after_spawning"},
    ],
)
def test_no_plan_spares_more_prey_whatever_the_census(changes):
    found = optimize(BASE.with_values(changes), passes=4, max_per_year=3, years=3, **QUICK)
    plans = [np.array(plan, float) for plan in product(range(4), repeat=3) if sum(plan) == 4]
    scores = found.scores("ha")
    assert scores["best"] == approx(min(eaten(found, plan) for plan in plans))
    shown = views.plan_outcome(found, Context(found.scenario))
    spared = 1 - scores["optimal"] / eaten(found, np.zeros(3))
    assert shown.answer.details["Prey"].startswith(f"Bass eat {spared:.0%} less fish")
    assert shown.chart.marks[0].x[-1] == found.plan_years[-1]


def test_a_rivers_passes_go_where_bass_eat_fish():
    reaches = [BASE.described("Insects"), BASE.described("Minnows")]
    river = River.of("Two", reaches, [Link("Insects", "Minnows", 0.01)])
    river = river.with_values({"Minnows:prey.fish_share": 0.67})
    found = optimize(river, passes=2, max_per_year=3, years=2, **QUICK)
    assert [reach["passes"] for reach in found.by_reach()] == [0, 4]
    assert found.scores("ha")["optimal"] == approx(eaten(found, found.plan))


def test_bass_that_eat_no_fish_are_refused():
    with pytest.raises(InputError, match="eat no fish"):
        optimize(BASE.with_values({"prey.fish_share": 0}), **QUICK)
