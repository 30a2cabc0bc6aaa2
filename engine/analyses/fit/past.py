"""A scenario set in the years of its history, under the removals and weather recorded."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...field.history import MAX_SPAN, History
from ...model.conditions import Conditions
from ...model.cycle import annual_cycle
from ...model.draws import Array
from ...model.inputs import Inputs
from ...model.removal import NoRemoval, hectares, long_enough
from ...parameters import AGES
from ...scenario.cautions import ages_text
from ...scenario.census import Census
from ...scenario.scenario import Scenario
from ...scenario.schedule import Schedule
from ...text import count
from .recorded_removal import RecordedRemoval


class Course(NamedTuple):
    """What the model makes of the years. The last axis is the replicate."""

    counts: dict[Census, Array]  # fish in the reach by year, for each way of counting them
    share_met: Array  # by year: how much of the number removed could be taken
    last_fish: Array  # fish/ha by age, as a projection from the last year would open


@dataclass(frozen=True, eq=False)
class Past:
    source: Scenario
    history: History
    first_year: int

    def __post_init__(self) -> None:
        if len(self.years) > MAX_SPAN:
            raise InputError(
                f"From {self.first_year} to {self.years[-1]} is more than {MAX_SPAN} years. "
                "Check the history's years, and simulation.start_year."
            )
        if self._years_in_passes and self.source["effort.method"] == "hours":
            raise InputError(
                "The history gives passes, but the scenario's catchability is for angler hours. "
                "Give the fish removed, or set effort.method to passes."
            )

    @property
    def years(self) -> range:
        return range(self.first_year, self.history.years.stop)

    @cached_property
    def scenario(self) -> Scenario:
        settings = {
            "simulation.years": len(self.years),
            "environment.source": "replay",
            "census.before_removal": False,  # each count has its own timing
        }
        return starting_in(self.source, self.first_year).with_values(settings)

    @cached_property
    def census(self) -> Census:
        """The fish that the latest estimate counted, or failing one the latest index."""
        estimates = [row for row in self.history.rows if row.estimate is not None]
        return (estimates or self.history.observed)[-1].census

    def course(self, inputs: Inputs, with_removal: bool = True) -> Course:
        """With no removal, the first year's fish are still those that were there before it."""
        removal = RecordedRemoval(inputs, self.history)
        conditions = Conditions(inputs, removal)
        opening = removal.before_opening(conditions.start)
        if not with_removal:
            conditions.start, conditions.removal = opening, NoRemoval(inputs)

        per_density = hectares(inputs)[0]
        weights = {
            row.census: (long_enough(inputs, row.min_length) * per_density)[1:]
            for row in self.history.observed
        }
        counts = {census: np.empty((inputs.years, len(inputs.replicates))) for census in weights}
        share_met = np.ones((inputs.years, len(inputs.replicates)))
        for t, year in enumerate(annual_cycle(conditions)):
            before = year.before_removal if t else opening
            for census, weight in weights.items():
                fish = before if census.before_removal else year.after_removal
                counts[census][t] = np.add.reduce(fish[1:] * weight)[0]
            if quota := removal.recorded_quota(t):
                share_met[t] = quota.share_met(before)[0]
        return Course(counts, share_met, year.counted[:, 0])

    def observed(self, course: Course) -> Array:
        """For each row with a count, the model's fish of the same length and timing."""
        rows = self.history.observed
        return np.array([course.counts[row.census][row.year - self.first_year] for row in rows])

    @property
    def notes(self) -> list[str]:
        """What stood in for a record that is not there."""
        recorded = {*self.history.column("removed"), *self.history.column("passes")}
        notes = []
        if unknown := len(set(self.years) - recorded):
            notes.append(f"The scenario's own removal stands in for {count(unknown, 'year')}.")
        if self._years_in_passes and self.source["effort.method"] != "passes":
            notes.append(
                "Each pass takes the scenario's catchability, which its own removal does not "
                "use: check ages.catchability."
            )
        exploited = [age for age in AGES[1:] if self.source[f"ages.exploited.{age}"]]
        if recorded and 0 < len(exploited) < len(AGES[1:]):
            notes.append(f"Removal takes only {ages_text(exploited)}, as the scenario says.")
        if not self.source.record:
            notes.append("No weather is recorded, so each year's is random.")
        return notes

    @property
    def _years_in_passes(self) -> set[int]:
        return set(self.history.column("passes")) - set(self.history.column("removed"))


def starting_in(scenario: Scenario, year: int) -> Scenario:
    """The scenario from another start year, with each schedule kept to its calendar years."""
    shift = year - scenario["simulation.start_year"]
    schedules = {
        key: shifted
        for key, schedule in scenario.schedules.items()
        if (shifted := _shifted(schedule, shift, scenario[key]))
    }
    return scenario.with_checked_schedules(schedules).with_values({"simulation.start_year": year})


def _shifted(schedule: Schedule, shift: int, base: float) -> Schedule | None:
    """None if it has run out. Years before it began have its first value, or the base."""
    values, then = schedule.values, schedule.then
    if then == "repeat":
        turn = shift % len(values)
        return Schedule(values[turn:] + values[:turn], then)
    if shift < 0:
        earlier = base if then == "base" else values[0]
        return Schedule((earlier,) * -shift + values, then)
    if then == "base" and shift >= len(values):
        return None
    return Schedule(values[shift:] or values[-1:], then)
