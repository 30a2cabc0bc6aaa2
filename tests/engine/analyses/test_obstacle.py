import pytest
from pytest import approx

from smallmouth import in_passes, load, p0, pmg
from smallmouth.engine.analyses.obstacle import passes_needed, with_immigrants_stopped
from smallmouth.engine.analyses.trials import Crew, TrialRunner, fished_reaches, least_passes
from smallmouth.engine.projections.goal import Goal
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.views.analyses.obstacle import what_would_do
from smallmouth.views.projections.pmg import goal
from smallmouth.views.view import Context

RUNS = {"simulation.replicates": 1000}


def program():
    return in_passes(load("LYC_Program_Goal"), 9).with_values(RUNS)


def closed(**by_key):
    return program().with_values({"adjust.immigrants": 0, **by_key})


def needed(scenario, year=11):
    reaches = fished_reaches(scenario)
    aim = Goal(scenario["management.goal"], year, 5)
    runner = TrialRunner(aim, True, {}, 1000, 1, judged=reaches)
    return passes_needed(Crew.of(scenario, reaches), runner)


def held_afresh(scenario):
    return p0(scenario.with_values({"simulation.seed": 77})).levels[0].held_share


def test_immigrants_keep_little_yampa_canyon_from_the_programs_goal():
    found = needed(program())
    obstacle = found.obstacle
    assert obstacle.cause == "immigration"
    assert obstacle.immigrants_alone * program().reach.factor("rmi") == approx(39, abs=0.5)
    assert (obstacle.remedy.help, obstacle.remedy.passes) == (0.5, 15)
    assert what_would_do(found, "rmi").endswith("stopping half of them, with 15 passes, would.")
    assert held_afresh(obstacle.remedy.scenario) > 0.87
    screened = Crew.of(with_immigrants_stopped(program(), 0.65))
    assert least_passes(screened, found.runner).trials[12].share >= 0.9


def test_pmg_names_the_obstacle_too():
    scenario = program().with_values({"simulation.years": 15})
    assert "stopping half of them" in str(goal(pmg(scenario), Context(scenario, "rmi")).answer)


def test_a_neighbour_is_named_and_its_own_goal_is_left_out():
    reaches = [
        closed(**{"effort.spring": 0, "adjust.start": 3}).described("Lake"),
        closed(**{"management.goal": 0.5}).described("Canyon"),
    ]
    found = needed(River.of("Two", reaches, [Link("Lake", "Canyon", 0.1)]))
    assert (found.obstacle.cause, found.obstacle.neighbours) == ("neighbours", ("Lake",))
    assert "of the fish from Lake" in what_would_do(found, "ha")
    assert found.obstacle.remedy.scenario.links[0].steady_stopped == found.obstacle.remedy.help


@pytest.mark.parametrize(
    ("cause", "year", "values"),
    [
        (
            "young_fish",
            11,
            {
                "ages.catchability": [0, 0, 0, 0, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03],
                "census.min_length": 0,
            },
        ),
        ("time", 2, {"ages.catchability": 0.06}),
        ("effort", 11, {"ages.catchability": 0.005}),
    ],
)
def test_each_other_obstacle_is_told_apart_and_its_remedy_comes_true(cause, year, values):
    obstacle = needed(closed(**values), year).obstacle
    assert obstacle.cause == cause
    assert held_afresh(obstacle.remedy.scenario) == approx(obstacle.remedy.chance, abs=0.04)
