"""Rivers through the annual cycle."""

import random

import numpy as np
import pytest
import scalar_river
from generated import plausible

from smallmouth import InputError, Scenario
from smallmouth.engine.model import simulation
from smallmouth.engine.model.inputs import Inputs
from smallmouth.engine.model.simulation import Movement
from smallmouth.engine.projections.level import project
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.engine.scenario.schedule import ENDINGS, Schedule

BASE = Scenario().with_values({"simulation.years": 12, "simulation.replicates": 5})


def reach(name, values=None, base=BASE):
    return base.with_values(values or {}).described(name)


def generated(seed):
    """Three reaches that differ in structure, and a twin of the first that shares its structure."""
    rng = random.Random(seed)
    size = {"simulation.years": 6, "simulation.replicates": 2}
    reaches = [
        reach(name, {**size, "reach.length_rkm": rng.uniform(5, 60)}, plausible(4 * seed + i % 3))
        for i, name in enumerate("ABCD")
    ]
    links = []
    for source, target in rng.sample([(a, b) for a in "ABCD" for b in "ABCD" if a != b], 7):
        schedule = Schedule((0.1, 0.3, 0), rng.choice(ENDINGS)) if rng.random() < 0.5 else None
        links.append(Link(source, target, rng.uniform(0, 0.33), rng.randint(0, 4), schedule))
    links[:2] = links[0].with_stopped("40%"), links[1].with_stopped("0, 1, 0.5, base")
    return River.of("R", reaches, links)


def test_movement_conserves_the_fish_of_every_age():
    rivers = [generated(0), generated(1)]
    hectares = np.array([each.reach.factor("reach") for r in rivers for each in r.reaches])
    fish = np.random.default_rng(1).uniform(0, 9, (11, 8, 3))
    after, _ = Movement(rivers).move(fish, 1)
    assert not np.allclose(after, fish)
    for own in (slice(4), slice(4, 8)):
        assert hectares[own] @ after[:, own] == pytest.approx(hectares[own] @ fish[:, own], 1e-13)


@pytest.mark.parametrize("seed", range(4))
def test_the_scalar_river_agrees(seed):
    river = generated(seed)
    level, _ = project([river, generated(seed + 1)])
    replicates = scalar_river.project(river)
    for place, own in enumerate(level.reaches):
        for name, ours in (
            ("census", own.census),
            ("removed_spring", own.first_details(2)["removed_spring"]),
        ):
            theirs = [[year[name] for year in reaches[place]] for reaches, _ in replicates]
            np.testing.assert_allclose(ours.T, theirs, rtol=1e-7, atol=1e-10)
    np.testing.assert_allclose(level.moved, np.mean([m for _, m in replicates], axis=0), rtol=1e-7)


def test_unlinked_reaches_equal_their_own_projections_exactly():
    fitted = reach("Fitted").with_draws({"recruitment.alpha": np.linspace(2, 9, 20)})
    river = River.of("R", [reach("Plain"), fitted, *generated(2).reaches])
    (level,) = project([river])
    for ours, alone in zip(level.reaches, project(river.reaches), strict=True):
        np.testing.assert_equal(ours.census, alone.census)
        np.testing.assert_equal(ours.removed, alone.removed)
        np.testing.assert_equal(ours.mean_details(), alone.mean_details())


def test_two_equal_reaches_with_equal_links_equal_one():
    links = [Link("A", "B", 0.3), Link("B", "A", 0.3)]
    one, two = project([BASE, River.of("R", [reach("A"), reach("B")], links)])
    np.testing.assert_allclose(two.census, one.census, rtol=1e-12)
    np.testing.assert_allclose(two.removed, one.removed, rtol=1e-12)
    for name, by_year in one.mean_details().items():
        np.testing.assert_allclose(two.mean_details()[name], by_year, rtol=1e-10)


def test_chunks_are_bounded_by_reaches_and_change_no_number(monkeypatch):
    river = generated(3).with_values({"simulation.replicates": 7})
    (whole,) = project([river])
    monkeypatch.setattr(simulation, "CHUNK_WORK", 120)
    assert [len(chunk.replicates) for chunk in simulation.chunks(river)] == [3, 3, 1]
    (pieces,) = project([river])
    np.testing.assert_allclose(pieces.census, whole.census, rtol=1e-12)
    np.testing.assert_allclose(pieces.moved, whole.moved, rtol=1e-12)


def test_the_work_limit_counts_reaches_and_inputs_refuse_a_river():
    size = {"simulation.years": 500, "simulation.replicates": 100_000}
    river = River.of("R", [reach(name, size) for name in "ABC"])
    with pytest.raises(InputError, match="150,000,000 projected years"):
        project([river])
    with pytest.raises(InputError, match="R is a river"):
        Inputs([river], range(1), {})


def test_a_refuge_defeats_removal_that_succeeds_without_it():
    closed = Scenario().with_values({"adjust.immigrants": 0})
    fished = reach("Fished", {"ages.exploitation": 0.3}, closed)
    refuge = reach(
        "Refuge", {"ages.exploitation": 0, "adjust.start": 3, "reach.length_rkm": 120}, closed
    )
    apart, linked = project(
        [River.of("R", [refuge, fished], links) for links in ([], [Link("Refuge", "Fished", 0.05)])]
    )
    assert apart.reaches[1].held_share == 1
    assert linked.reaches[1].held_share < 0.2


def test_unfished_miles_upstream_send_what_breton_assumed():
    closed = Scenario().with_values({"adjust.immigrants": 0, "simulation.replicates": 1000})
    unfished = {"reach.length_rkm": 52 * 1.609344, "adjust.start": 3, "ages.exploitation": 0}
    reaches = [reach("Upper", unfished, closed), reach("Canyon", base=closed)]
    (level,) = project([River.of("R", reaches, [Link("Upper", "Canyon", 0.05)])])
    assert level.moved[0, 1:].mean() == pytest.approx(1460, rel=0.03)
    assert level.reaches[1].mean_density == pytest.approx(8.3, rel=0.03)
