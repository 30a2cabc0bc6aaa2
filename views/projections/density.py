"""The main chart of P0, and lambda by year."""

from ...engine.projections.level import Level
from ...engine.projections.p0 import P0Result
from ...engine.results import Table
from ...engine.text import figure, percent
from ..chart import Chart, Guide, Line, Mark, Meaning, Points
from ..density_marks import band, goal_line, mean_line, mean_of
from ..outlook import against_saved, outlook
from ..view import Context, View, columns_table, sentences


def density(result: P0Result, context: Context) -> View:
    level, saved, unit = result.levels[0], context.saved_run, context.unit
    mean = mean_of(level, unit)
    against = against_saved(mean, mean_of(saved, unit)) if saved else ""
    rows = [
        (year["year"], year["mean"], year["p10"], year["p90"], percent(year["share_reached"]))
        for year in level.years(unit)
    ]
    return View(
        sentences(f"Mean {figure(mean)} {context.density}{against}.", outlook(level, unit)),
        Chart(_density_marks(level, saved, unit), f"{context.density}, ages 1 and up"),
        Table(("year", context.density, "10%", "90%", "reached"), rows),
        result,
        short=True,
    )


def _density_marks(level: Level, saved: Level | None, unit: str) -> list[Mark]:
    scenario = level.scenario
    marks: list[Mark] = []
    if scenario.estimates:
        factor = scenario.reach.factor(unit)
        estimates = [estimate * factor for estimate in scenario.estimates.values()]
        marks.append(Points("field", list(scenario.estimates), estimates, Meaning.FIELD))
    marks.append(mean_line("now" if saved else "mean", level, unit))
    if saved:
        marks.append(mean_line("saved", saved, unit, Meaning.SAVED))
    return [*marks, goal_line(scenario, unit), band("10-90%", level, unit)]


def growth_rate(result: P0Result, context: Context) -> View:
    years, growth = result.scenario.calendar_years, result.levels[0].growth
    known = [value for value in growth if value is not None]
    meaning = "Lambda is next year's mean density over this year's; below 1 it is falling."
    span = f"It runs from {figure(min(known))} to {figure(max(known))}." if known else ""
    return View(
        sentences(meaning, span),
        Chart([Line("lambda", years, growth), Guide("steady", 1)], "lambda", from_zero=False),
        columns_table({"year": years, "lambda": growth}),
        result,
        short=True,
    )
