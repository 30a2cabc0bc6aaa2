"""A survey's totals, kept in a scenario as its field estimates."""

from collections.abc import Sequence

from ...errors import InputError
from ...scenario.history import COLUMNS
from ...scenario.scenario import Scenario
from .survey import Total


def with_totals(scenario: Scenario, totals: Sequence[Total]) -> tuple[Scenario, list[Total]]:
    """The scenario, and the totals that it took: those with an upper limit, and so an error."""
    if len({total.place.reach for total in totals}) > 1:
        raise InputError("The file has several reaches, and a scenario one. Choose it (--reach).")
    estimates = dict(scenario.estimates)
    history = {column: dict(scenario.history.get(column, {})) for column in COLUMNS}
    taken = []
    for total in totals:
        year, found = total.place.year, total.estimate
        if found is None or found.cv is None:
            continue
        if year is None:
            raise InputError("The file gives no year. Say which it was (--survey-year).")
        estimates[year] = found.estimate / scenario.reach.factor("reach")
        history["min_length"][year] = total.min_length
        history["timing"][year] = "before"
        history["cv"][year] = round(min(found.cv, COLUMNS["cv"].high), 4)
        taken.append(total)
    if not taken:
        raise InputError("No estimate has an upper limit, so there is none to keep.")
    return scenario.with_estimates(estimates).with_history(history), taken
