"""Before any fit: the scenario as it stands, under the recorded removals, against the counts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Any

import numpy as np

from ...errors import InputError
from ...field.history import History
from ...model.draws import Array
from ...model.inputs import Inputs
from ...parameters import PARAMETERS
from ...progress import Progress, quiet
from ...projections.measures import refuse_explosion
from ...results import Result, Table
from ...scenario.census import Census
from ...scenario.scenario import Scenario
from ...text import percent
from .observations import Count, Observations
from .past import Past
from .ranges import CONFIDENCE, Interval

REPLICATES = 500
SCALINGS = 8  # removal puts back a number, not a share, so one scaling is not enough


@dataclass(frozen=True)
class Comparison:
    """A count beside the model's fish of the same length and timing, both as fish in the reach."""

    count: Count
    fish: float  # an index is scaled to lie as near the model as it can
    model: Interval

    def fields(self) -> dict[str, Any]:
        return {
            "year": self.count.year,
            "kind": self.count.kind,
            "counted": str(self.count.census),
            "observed": self.count.value,
            "observed_fish": self.fish,
            **self.model.fields("model_"),
        }


@dataclass(frozen=True, eq=False)
class Hindcast(Result):
    """Fish are those in the whole reach, whatever the unit."""

    scenario: Scenario
    history: History
    census: Census  # of `years`
    years: Mapping[int, Interval]
    comparisons: Sequence[Comparison]
    fell_short: Mapping[int, float]  # by year: replicates with fewer fish than were removed
    notes: Sequence[str]

    @property
    def ratio(self) -> float | None:
        """The model over the estimates in a typical year, if any estimate is above 0."""
        ratios = [
            each.model.median / each.fish
            for each in self.comparisons
            if each.count.kind == "estimate" and each.fish
        ]
        return float(np.median(ratios)) if ratios else None

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        return {
            "confidence": CONFIDENCE,
            "counted": str(self.census),
            "ratio": self.ratio,
            "years": [
                {"year": year, **fish.fields(), "share_fell_short": self.fell_short.get(year, 0.0)}
                for year, fish in self.years.items()
            ],
            "comparisons": [each.fields() for each in self.comparisons],
            "assumptions": list(self.notes),
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of([each.fields() for each in self.comparisons])

    def more_tables(self, unit: str) -> dict[str, Table]:
        return {"Years": Table.of(self.summary(unit)["years"])}


def hindcast(
    scenario: Scenario, history: History | None = None, *, progress: Progress = quiet
) -> Hindcast:
    """The history is the scenario's own unless one is given."""
    history = History.of(scenario) if history is None else history
    if not history.observed:
        raise InputError("A hindcast needs an estimate or an index to be drawn against.")
    history.check_possible()
    progress(0)
    past, opening = _opened(scenario, history)
    course = past.course(Inputs([past.scenario], range(REPLICATES), {}))
    fish = course.counts[past.census]
    refuse_explosion(fish, scenario)
    shares = (course.share_met < 1).mean(axis=1).tolist()
    fell_short = {year: share for year, share in zip(past.years, shares, strict=True) if share}
    progress(1)
    return Hindcast(
        scenario=history.stored_in(scenario),
        history=history,
        census=past.census,
        years={year: Interval.of(row) for year, row in zip(past.years, fish, strict=True)},
        comparisons=_comparisons(history, past.observed(course)),
        fell_short=fell_short,
        notes=[note for note in (_shortfall(fell_short), opening, *past.notes) if note],
    )


def _opened(scenario: Scenario, history: History) -> tuple[Past, str]:
    """From the scenario's start year, or from the history's if that is earlier; and a note."""
    start, first = scenario["simulation.start_year"], history.years[0]
    past = Past(scenario, history, min(start, first))
    if start <= first:
        return past, ""
    opens = f"The scenario starts in {start}, so this opens in {first} with its"
    row = history.rows[0]
    if not row.estimate:
        return past, f"{opens} starting fish."
    for _ in range(SCALINGS):
        counted = past.observed(past.course(Inputs([past.scenario], range(1), {})))[0, 0]
        scale = past.source["adjust.start"] * row.estimate / counted if counted else 0
        adjusted = {"adjust.start": min(scale, PARAMETERS["adjust.start"].high)}
        past = Past(scenario.with_values(adjusted), history, first)
    return past, f"{opens} mix of ages, scaled to that year's estimate."


def _comparisons(history: History, counted: Array) -> list[Comparison]:
    counts = Observations.of(history).counts
    models = [Interval.of(row) for row in counted]
    return [
        Comparison(count, count.value * _fish_per_unit(count, counts, models), models[count.row])
        for count in counts
    ]


def _fish_per_unit(count: Count, counts: Sequence[Count], models: Sequence[Interval]) -> float:
    """An index shares its factor with the others of fish of the same length."""
    if count.kind == "estimate":
        return 1
    ratios = [
        models[other.row].median / other.value
        for other in counts
        if other.kind == "index"
        and other.census.min_length == count.census.min_length
        and other.value * models[other.row].median > 0
    ]
    return geometric_mean(ratios) if ratios else 0


def _shortfall(fell_short: Mapping[int, float]) -> str:
    if not fell_short:
        return ""
    year = max(fell_short, key=fell_short.__getitem__)
    return (
        f"In {year}, {percent(fell_short[year])} of replicates have too few fish for the number "
        "that was removed."
    )
