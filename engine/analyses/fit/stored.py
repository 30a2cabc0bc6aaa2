"""A logistic fit to a scenario's stored history, which is all that it takes from the scenario."""

from dataclasses import dataclass, field

from ...results import Result
from ...scenario.scenario import Scenario
from .logistic import LogisticFit


@dataclass(frozen=True, eq=False)
class StoredLogisticFit(LogisticFit):
    source: Scenario = field(kw_only=True)


def source_of(result: Result) -> Scenario | None:
    """The scenario that a result was made from, even if only its history was used."""
    if isinstance(result, StoredLogisticFit):
        return result.source
    return result.scenario if result.scenarios else None
