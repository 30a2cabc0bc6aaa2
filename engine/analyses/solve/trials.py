"""How a value that Solve tries is scored against the goal."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.conditions import Conditions
from ...model.draws import Array
from ...model.simulation import check_work, simulate, work
from ...progress import Progress
from ...projections import measures
from ...projections.goal import Goal
from ...scenario.scenario import Scenario
from ..uncertainty import Ranges, sample


class Trial(NamedTuple):
    value: float
    share: float  # of replicates that do what was asked: touch the goal, or hold it
    lowest: float  # mean of each replicate's lowest census, up to the goal's year
    touched: float
    held: float
    at_goal: float  # in the goal's year itself

    def shares(self) -> dict[str, float]:
        return {
            "share_reached": self.touched,
            "share_held": self.held,
            "share_at_goal": self.at_goal,
        }


@dataclass(frozen=True)
class Judge:
    """Runs every value on the same draws, through the last year of the hold."""

    goal: Goal
    must_hold: bool
    ranges: Ranges  # those to sample
    replicates: int
    seed: int

    def as_run(self, scenario: Scenario) -> Scenario:
        run = {"simulation.years": self.goal.last_year, "simulation.seed": self.seed}
        return scenario.with_values(run)

    def trials(self, candidates: Mapping[float, Scenario], progress: Progress) -> list[Trial]:
        scenarios = [self.as_run(scenario) for scenario in candidates.values()]
        check_work(len(scenarios), sum(map(work, scenarios)))
        progress(0)  # a form's check stops here, before the slow start of sampling
        sampled = sample(self.ranges, self.replicates, self.seed) if self.ranges else None
        outcomes = simulate(scenarios, self._outcomes, progress, sampled)
        trials = []
        for value, by_replicate in zip(candidates, outcomes, strict=True):
            lowest, touched, held, at_goal = by_replicate.mean(axis=1).tolist()
            share = held if self.must_hold else touched
            trials.append(Trial(value, share, lowest, touched, held, at_goal))
        return trials

    def trial(self, value: float, scenario: Scenario, progress: Progress) -> Trial:
        return self.trials({value: scenario}, progress)[0]

    def _outcomes(self, conditions: Conditions) -> Array:
        census, goal = measures.census(conditions), self.goal
        lowest = np.nanmin(census[: goal.year], axis=0)
        at_goal = goal.met_by_year(census)[goal.year - 1]
        return np.array([lowest, goal.touched(census), goal.held(census), at_goal])
