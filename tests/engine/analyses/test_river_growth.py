from functools import cache

import numpy as np
import pytest
from generated import NO_CHANCE
from pytest import approx
from scalar_model import Replicate

from smallmouth import load
from smallmouth.engine.analyses.growth import growth
from smallmouth.engine.analyses.leslie import leslie
from smallmouth.engine.analyses.source_sink import birthplaces
from smallmouth.engine.errors import InputError
from smallmouth.engine.model.draws import uniform
from smallmouth.engine.projections.level import project
from smallmouth.engine.scenario.effort import in_passes
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.engine.scenario.schedule import Schedule
from smallmouth.views.analyses import growth as views
from smallmouth.views.view import Context

LINEAR = {"recruitment.model": "none", "simulation.extinction_fish": 0, "adjust.immigrants": 0}
SEASONS = {"effort.surge": 2, "effort.summer": 1, "effort.nest_failure": 0.7}
BOTH_WAYS = (
    Link("Upper", "Lower", 0.2, schedule=Schedule((0.4, 0.1), "repeat")),
    Link("Lower", "Upper", 0.1, from_age=3),
)


def base():
    return load("LYC_2010_Baseline")


def river(links, **lower):
    upper = base().with_values({"adjust.spring_exploitation": 0, "reach.length_rkm": 80})
    fished = in_passes(base(), 6).with_values(lower)
    return River.of("Two", [upper.described("Upper"), fished.described("Lower")], links)


def long_run_growth(scenario, years, replicates=1):
    run = {**LINEAR, "simulation.years": years, "simulation.replicates": replicates}
    (level,) = project([scenario.with_values(run)])
    return np.exp(np.log(level.census[-1] / level.census[99]).mean() / (years - 100))


@pytest.mark.parametrize("timing", ["before_spawning", "after_spawning"])
def test_the_rivers_lambda_is_a_long_runs_growth(timing):
    steady = river(BOTH_WAYS, **SEASONS, **{"management.removal_timing": timing})
    steady = steady.with_values(NO_CHANCE).with_schedule("Lower:effort.spring", [9, 0], "repeat")
    found = leslie(steady)
    assert found.growth_rate == approx(long_run_growth(steady, 200), rel=1e-7)
    assert found.own_rate(1) == approx(leslie(steady.reaches[1]).growth_rate)
    assert found.rate_after_leavers(0) < found.growth_rate < found.own_rate(0)
    first, second = found.matrices
    assert abs(np.linalg.eigvals(second @ first)).max() == approx(found.growth_rate**2)


def test_the_rivers_stochastic_lambda_is_that_of_long_runs_on_fresh_weather():
    linked = river(BOTH_WAYS)
    fresh = long_run_growth(linked.with_values({"simulation.seed": 99}), 250, 200)
    assert leslie(linked).stochastic_rate == approx(fresh, abs=0.006)


def test_lambda_takes_every_count_as_low():
    fished = in_passes(base(), 6).with_values({**NO_CHANCE, **SEASONS})
    ruled = fished.with_values({"rule.low_effort": 2, "rule.high_effort": 0, "rule.high": 0.5})
    ruled = ruled.with_schedule("effort.surge", [3, 0, 1, 0], "repeat")
    sparse = ruled.with_values({"adjust.start": 1e-6})
    assert leslie(ruled).growth_rate == approx(long_run_growth(sparse, 200), rel=1e-6)


def test_a_summers_rule_acts_in_every_season_of_lambda():
    fished = in_passes(base(), 6).with_values(SEASONS)
    any_summer = {"rule.good_effort": 0, "rule.poor_effort": 0, "rule.years_after": 4}
    unfished = leslie(fished.with_values({"ages.exploited": False})).growth_rate
    assert leslie(fished.with_values(any_summer)).growth_rate == approx(unfished, abs=0.02)


def move_tagged(river, fish, t):
    area = {r.name: r["reach.length_rkm"] * r["reach.ha_per_rkm"] for r in river.reaches}
    before = {name: tagged.copy() for name, tagged in fish.items()}
    for link in river.links:
        movers = before[link.source] * link.shares(t + 1)[t]
        movers[:, : link.from_age] = 0
        fish[link.source] -= movers
        fish[link.target] += movers * area[link.source] / area[link.target]


def live_tagged(model, tagged, home):
    """A year of the scalar model for the fish of each birthplace. Gives those at the census."""
    if model.t:
        tagged[-1] += [model.v(f"ages.immigrants.{age}") for age in range(11)]
        for age, there in enumerate(tagged.sum(axis=0)):
            tagged[:, age] *= max(1 - model.v(f"ages.emigrants.{age}") / (there or 1), 0)
        for fish in tagged:
            model.remove_in_spring(fish)
    counted, spawners = tagged[:, 1:].sum(axis=1), tagged.sum(axis=0).tolist()
    tagged[home, 0] += model.recruits(spawners, {})
    for fish in tagged:
        model.remove_after_census(fish, spawners, {})
        fish[:] = model.summer_to_spring(fish.tolist(), {})
    return counted


def test_birthplaces_agree_with_tagged_fish_in_the_scalar_model():
    own = {**SEASONS, "ages.emigrants.2": 0.1, "ages.immigrants.0": 3}
    run = {"simulation.years": 25, "simulation.replicates": 1, "ages.plus_group": True}
    linked = river(BOTH_WAYS, **own).with_values({**run, "immigration.use_error": False})

    @cache
    def draws(process):
        return uniform(linked["simulation.seed"], process, 25, range(1)).tolist()

    models = [Replicate(reach, draws, 0) for reach in linked.reaches]
    fish = {reach.name: np.zeros((3, 11)) for reach in linked.reaches}
    for home, reach in enumerate(linked.reaches):
        fish[reach.name][home] = np.multiply(reach["ages.start"], reach["adjust.start"])
    counts = np.zeros((25, 2, 3))
    for t in range(25):
        if t:
            move_tagged(linked, fish, t)
        for home, model in enumerate(models):
            model.t = t
            counts[t, home] = live_tagged(model, fish[model.scenario.name], home)
    assert counts[-5:].min() > 0
    assert birthplaces(linked, 5) == approx(counts[-5:].mean(axis=0), rel=1e-9)


def test_growth_names_the_source_and_the_reach_that_it_feeds():
    linked = river([Link("Upper", "Lower", 0.05)], **{"census.min_length": 200})
    found = growth(linked.with_values({"simulation.replicates": 4, "adjust.immigrants": 0}))
    summary = found.summary()
    upper, lower = summary["reaches"]
    assert (upper["source"], lower["source"]) == (True, False)
    assert upper["born_in"] == {"Upper": 1, "Lower": 0}
    assert sum(lower["born_in"].values()) + lower["born_outside"] == approx(1)
    assert summary["lambda"] == approx(upper["lambda_after_leavers"])
    areas = [reach.reach.factor("reach") for reach in linked.reaches]
    settled = np.average([upper["settled_density"], lower["settled_density"]], weights=areas)
    assert summary["settled_density"] == approx(settled)
    assert views.growth(found, Context(linked)).answer.verdict.startswith(
        "Only Upper is a source, where bass more than replace themselves. Of the bass in Lower, "
        f"{lower['born_in']['Upper']:.0%} were born in Upper."
    )
    assert (
        f"removing {found.collapse_rate:.0%} of"
        in views.long_run(found, Context(linked)).answer.verdict
    )


def test_a_reach_that_removes_a_number_of_fish_is_named():
    with pytest.raises(InputError, match=r"Lower:effort\.method"):
        growth(river([], **{"effort.method": "fish"}))
