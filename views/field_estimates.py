"""Field estimates on a chart, each against the model's count of the same fish."""

from ..engine.projections.level import Level, listed
from ..engine.scenario.census import Census
from ..engine.scenario.scenario import Scenario
from .chart import Line, Mark, Meaning, Points
from .view import LIVE_YEARS


def _by_census(scenario: Scenario) -> dict[Census, list[int]]:
    years: dict[Census, list[int]] = {}
    for year in scenario.estimates:
        years.setdefault(Census.of_estimate(scenario, year), []).append(year)
    return years


def _how_it_differs(census: Census, own: Census) -> str:
    fish, _, timing = census.brief.partition(", ")
    if census.before_removal == own.before_removal:
        return fish
    return timing if census.min_length == own.min_length else census.brief


def field_marks(level: Level, unit: str) -> tuple[list[Mark], list[Line]]:
    """The estimates, and a line of the model for each count other than the scenario's own."""
    scenario = level.scenario
    own, factor, groups = Census.of(scenario), scenario.reach.factor(unit), _by_census(scenario)
    points: list[Mark] = []
    lines = []
    for census, years in groups.items():
        label = "field"
        if census != own:
            which = _how_it_differs(census, own)
            label = f"field {which}"
            replicates = max(LIVE_YEARS // (len(level.census) * len(groups)), 1)
            means = listed(level.mean_by(census, replicates) * factor)
            lines.append(Line(f"model {which}", scenario.calendar_years, means))
        estimates = [scenario.estimates[year] * factor for year in years]
        points.append(Points(label, years, estimates, Meaning.FIELD))
    return points, lines


def field_note(scenario: Scenario) -> str:
    others = [str(census) for census in _by_census(scenario) if census != Census.of(scenario)]
    if not others:
        return ""
    return f"Read field estimates of other fish ({'; '.join(others)}) against their 'model' line."
