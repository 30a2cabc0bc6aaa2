"""A fit as a scenario that starts from today's river, and carries the doubt."""

from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ...parameters import AGE_VECTORS
from ...projections.levels import at_level
from ...scenario.scenario import Scenario
from ...text import count
from .age_ranges import START_KEYS
from .age_structured import AgeStructured
from .past import starting_in
from .result import Fit

KEPT_DRAWS = 500
GOLDEN = (5**0.5 - 1) / 2
FITTED, WARNING = "Fitted to ", "Warning: this fit "


def fitted_scenario(fit: Fit) -> Scenario:
    """Its name is that of the scenario fitted."""
    model = fit.model
    if not isinstance(model, AgeStructured):
        raise InputError("Only a fit by ages can be saved as a scenario.")
    last_fish = model.course(fit.values, fit.draws).last_fish
    kept = _spread(last_fish.sum(axis=0))
    draws = dict(zip(AGE_VECTORS["ages.start"], last_fish[:, kept], strict=True))

    scenario = starting_in(model.past.source, model.years[0])
    for span in model.ranges:
        scenario = scenario.with_uncertainty(span.key, None)
        if span.key in START_KEYS:
            continue
        values = fit.values[span.key][kept]
        middle = float(np.median(values))
        scenario = at_level(scenario, span.key, middle)
        if not span.is_fixed and middle and scenario[span.key]:
            # With a schedule, what was fitted is its peak, and the draws are of the plain value.
            draws[span.key] = values * (scenario[span.key] / middle)
    scenario = starting_in(scenario, model.years[-1]).with_values({"adjust.start": 1})
    scenario = scenario.with_draws({key: values.tolist() for key, values in draws.items()})
    return model.history.added_to(scenario).described(notes=_notes(fit, scenario))


def _spread(totals: np.ndarray) -> np.ndarray:
    """Particles in an order whose first few already span the rest, for runs of few replicates."""
    kept = min(KEPT_DRAWS, len(totals))
    steps = (0.5 + GOLDEN * np.arange(kept)) % 1
    places = np.argsort(np.argsort(steps))
    ranks = (2 * places + 1) * len(totals) // (2 * kept)
    return np.asarray(np.argsort(totals)[ranks])


def _doubts(fit: Fit) -> Iterator[str]:
    if not fit.converged:
        yield "did not converge. Do not rest a decision on it."
    if not fit.following.follows:
        yield "does not follow the counts, so its projections may mislead."
    if fit.failed_forecast:
        yield "failed to forecast the last counts, so its projections may mislead."
    if fit.model.is_closed:
        yield "assumed no immigration. If bass do move in, its projections are too hopeful."
    if fit.index_only:
        yield "had only an index, so its numbers of fish may be many times too high or low."
    if cut_short := [each.key for each in fit.parameters if each.cut_short]:
        yield f"pressed against the range of {', '.join(cut_short)}, which may have decided it."


def _notes(fit: Fit, scenario: Scenario) -> str:
    """Any warning comes first. The lines that an earlier fit left are dropped."""
    observed = fit.model.history.observed
    lines = [WARNING + doubt for doubt in _doubts(fit)]
    lines.append(
        f"{FITTED}{count(len(observed), 'year')} of counts, {observed[0].year} to "
        f"{observed[-1].year}, with seed {fit.seed}: "
        f"{', '.join(parameter.key for parameter in fit.parameters) or 'the yearly draws'}. "
        f"It starts from the fish of {fit.last_year}. Any notes below are from before the fit."
    )
    earlier = [
        line for line in scenario.notes.split("\n") if not line.startswith((FITTED, WARNING))
    ]
    return "\n".join(lines + earlier)
