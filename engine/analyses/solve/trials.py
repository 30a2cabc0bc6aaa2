"""How a value that Solve tries is scored against the goal."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.draws import Array
from ...model.simulation import check_work, over_whole_area, simulate, work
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
    by_reach: tuple[float, ...] = ()  # `share` for each reach of a river, against its own goal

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
        outcomes = simulate(scenarios, measures.census, progress, sampled, self._outcomes)
        trials = []
        for value, by_replicate in zip(candidates, outcomes, strict=True):
            lowest, touched, held, at_goal, *by_reach = by_replicate.mean(axis=1).tolist()
            share = held if self.must_hold else touched
            trials.append(Trial(value, share, lowest, touched, held, at_goal, tuple(by_reach)))
        return trials

    def trial(self, value: float, scenario: Scenario, progress: Progress) -> Trial:
        return self.trials({value: scenario}, progress)[0]

    def _outcomes(self, river: Scenario, by_reach: Array) -> Array:
        """Stack the fields of a Trial by replicate, from the census of each reach."""
        goal, met = self.goal, Goal.met_in_every_reach(river, by_reach)
        lowest = np.nanmin(over_whole_area(river, by_reach)[: goal.year], axis=0)
        asked = goal.held_in if self.must_hold else goal.touched_in
        own = [
            asked(Goal.met_in_every_reach(reach, [by_reach[place]]))
            for place, reach in enumerate(river.members)
        ]
        return np.array([lowest, goal.touched_in(met), goal.held_in(met), met[goal.year - 1], *own])
