"""Each figure in passes, set on its own scenario with a new seed, gives what was promised."""

import math
import random
import re

import pytest
from pytest import approx

from smallmouth import in_passes, load, optimize, p0, pmg, solve
from smallmouth.engine.analyses.uncertainty import uncertainty
from smallmouth.engine.scenario.effort import by_passes
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.views.projections.pmg import goal
from smallmouth.views.view import Context

RUNS, WITHIN, HOLD = 300, 6, 3
AFRESH = {"simulation.seed": 4321, "simulation.replicates": 1000}
KINDS = ("rates", "passes", "uneven fish", "ranges", "river", "river in passes")


def drawn(kind):
    draw = random.Random(kind)
    scenario = load().with_values(
        {
            "adjust.immigrants": draw.uniform(0, 0.4),
            "adjust.start": draw.uniform(0.5, 1.5),
            "adjust.spring_exploitation": draw.uniform(0.8, 1.1),
            "management.goal": draw.uniform(3, 5),
            "management.hold_years": HOLD,
            "simulation.years": WITHIN + HOLD - 1,
            "simulation.replicates": RUNS,
        }
    )
    if kind == "uneven fish":
        scenario = scenario.with_values({"effort.catchability_cv": draw.uniform(0.4, 0.8)})
    if kind == "ranges":
        scenario = scenario.with_uncertainty("adjust.catchability", (0.5, 1.5))
    if "river" in kind:
        upper = scenario.with_values({"ages.exploitation": 0.3}).described("Upper")
        links = [Link("Upper", "Lower", draw.uniform(0.05, 0.2))]
        scenario = River.of("Two", [upper, scenario.described("Lower")], links)
    return in_passes(scenario, draw.randint(4, 7)) if "passes" in kind else scenario


def with_passes(scenario, passes):
    """Set spring `passes` as a user would, without the analyses' own code."""
    if scenario["effort.method"] == "passes":
        return scenario.with_values({"effort.spring": passes})
    return by_passes(scenario).with_passes(passes)


def check(scenario, promised):
    fresh = scenario.with_values(AFRESH)
    has_ranges = any(reach.uncertainty for reach in fresh.reaches)
    level = uncertainty([fresh]).sampled[0] if has_ranges else p0(fresh).levels[0]
    error = math.sqrt(0.9 * 0.1 * (1 / RUNS + 1 / AFRESH["simulation.replicates"]))
    assert promised >= 0.9
    assert level.held_share == approx(promised, abs=3 * error)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("key", ["effort.spring", "ages.exploitation"])
def test_solves_passes(kind, key):
    scenario = drawn(kind)
    found = solve(scenario, key, WITHIN, hold=HOLD, replicates=RUNS).summary()
    assert found["spring_passes"] > 0
    check(with_passes(scenario, found["spring_passes"]), found["in_whole_passes"]["share_held"])


@pytest.mark.parametrize("kind", KINDS)
def test_pmgs_passes(kind):
    scenario = drawn(kind)
    said = goal(pmg(scenario), Context(scenario)).answer.details["In passes"]
    passes, chance = map(int, re.search(r"(\d+) pass.* (\d+)% chance", said).groups())
    check(with_passes(scenario, passes), chance / 100)


@pytest.mark.parametrize("kind", ["rates", "uneven fish"])
def test_the_passes_of_a_capture_that_is_given(kind):
    scenario = drawn(kind)
    found = solve(scenario, "ages.exploitation", WITHIN, hold=HOLD, replicates=RUNS, capture=0.2)
    passes = {f"effort.{season}": number for season, number in found.checks.passes.items()}
    fished = by_passes(scenario, capture=0.2).with_passes(0).with_values(passes)
    check(fished, found.checks.in_passes.share)


@pytest.mark.parametrize("kind", ["passes", "ranges"])
def test_the_passes_that_would_do_with_help(kind):
    scenario = drawn(kind).with_values({"adjust.immigrants": 6, "management.goal": 2})
    found = solve(scenario, "effort.spring", WITHIN, hold=HOLD, replicates=RUNS).summary()
    obstacle = found["obstacle"]
    screened = scenario.with_values({"management.immigrants_stopped": obstacle["help"]})
    check(with_passes(screened, obstacle["passes"]), obstacle["chance"])


@pytest.mark.parametrize("kind", ["rates", "passes", "uneven fish", "river in passes"])
def test_optimises_plan_gives_the_fish_that_it_promises(kind):
    found = optimize(drawn(kind), passes=12, years=3, replicates=RUNS)
    last = p0(found.plan_scenario.with_values(AFRESH)).levels[0].census[-1]
    error = last.std() * math.sqrt(1 / RUNS + 1 / len(last))
    assert found.densities["optimal"][-1] == approx(last.mean(), abs=3 * error)
