"""How a value that Solve tries is scored against the goal."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.conditions import Conditions
from ...model.draws import Array
from ...model.river import over_whole_area, simulate_rivers
from ...model.simulation import check_work, simulate, work
from ...progress import Progress
from ...projections import measures
from ...projections.goal import Goal, Met
from ...scenario.river import River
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
        if isinstance(scenarios[0], River):
            runs = simulate_rivers(scenarios, measures.census, progress, sampled, self._of_river)
            outcomes = [run.seen for run in runs]
        else:
            outcomes = simulate(scenarios, self._of_reach, progress, sampled)
        trials = []
        for value, by_replicate in zip(candidates, outcomes, strict=True):
            lowest, touched, held, at_goal, *by_reach = by_replicate.mean(axis=1).tolist()
            share = held if self.must_hold else touched
            trials.append(Trial(value, share, lowest, touched, held, at_goal, tuple(by_reach)))
        return trials

    def trial(self, value: float, scenario: Scenario, progress: Progress) -> Trial:
        return self.trials({value: scenario}, progress)[0]

    def _of_reach(self, conditions: Conditions) -> Array:
        census = measures.census(conditions)
        return np.array(self._outcomes(census, self.goal.met_by_year(census)))

    def _of_river(self, river: Scenario, by_reach: Array) -> Array:
        whole, met = over_whole_area(river, by_reach), Goal.met_in_every_reach(river, by_reach)
        asked = self.goal.held_in if self.must_hold else self.goal.touched_in
        pairs = zip(river.reaches, by_reach, strict=True)
        own = [asked(Goal.met_in_every_reach(reach, [census])) for reach, census in pairs]
        return np.array([*self._outcomes(whole, met), *own])

    def _outcomes(self, census: Array, met: Met) -> list[Array | Met]:
        goal = self.goal
        lowest = np.nanmin(census[: goal.year], axis=0)
        return [lowest, goal.touched_in(met), goal.held_in(met), met[goal.year - 1]]
