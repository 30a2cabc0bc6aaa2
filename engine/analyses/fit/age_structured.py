"""The scenario itself as the model to fit, run through the annual cycle."""

import numpy as np

from ...field.history import History
from ...progress import Progress, quiet
from ...scenario.scenario import Scenario
from .age_ranges import Priors
from .fitting import fit_model
from .model import Model, Values
from .past import Course, Past
from .result import Fit
from .yearly_draws import DrawnInputs, Unknowns

PARTICLES = 1600


class AgeStructured(Model):
    name = "ages"

    def __init__(
        self,
        scenario: Scenario,
        history: History,
        immigration: bool = False,
        yearly_errors: bool = False,
    ) -> None:
        history.check_fittable()
        priors = Priors(scenario.with_draws({}), history, immigration, yearly_errors)
        start, first = scenario["simulation.start_year"], history.years[0]
        self.past = Past(
            priors.scenario, history, first if priors.fit_the_start else min(start, first)
        )
        self.history = history
        self.ranges = priors.ranges
        self.is_closed = priors.is_closed
        self.census = self.past.census
        self.scenarios = [history.stored_in(scenario)]
        self.unknowns = Unknowns(self.past.scenario, [span.key for span in self.ranges])
        self.draws = self.unknowns.count
        self.notes = [*priors.notes, *self.past.notes]
        if first < start and not priors.fit_the_start:
            self.notes.insert(0, f"The starting fish of {start} stand in for those of {first}.")

    @property
    def years(self) -> range:
        return self.past.years

    def counted(self, values: Values, draws: np.ndarray) -> np.ndarray:
        course = self.course(values, draws)
        had_the_fish = (course.share_met == 1).all(axis=0)
        return np.where(had_the_fish, self.past.observed(course), np.nan).T

    def fish(self, values: Values, draws: np.ndarray, removal: bool = True) -> np.ndarray:
        return self.course(values, draws, removal).counts[self.census].T

    def course(self, values: Values, draws: np.ndarray, removal: bool = True) -> Course:
        sampled = {span.key: values[span.key] for span in self.ranges}
        inputs = DrawnInputs(self.unknowns, sampled, draws)
        return self.past.course(inputs, removal)


def fit_ages(
    scenario: Scenario,
    history: History | None = None,
    *,
    immigration: bool = False,
    yearly_errors: bool = False,
    seed: int | None = None,
    particles: int = PARTICLES,
    progress: Progress = quiet,
) -> Fit:
    """The history and the seed are the scenario's own unless they are given."""
    history = History.of(scenario) if history is None else history
    model = AgeStructured(scenario, history, immigration, yearly_errors)
    seed = scenario["simulation.seed"] if seed is None else seed
    return fit_model(model, seed=seed, particles=particles, progress=progress)
