"""The main chart of P0, and lambda by year."""

from ...engine.projections.level import Level, listed
from ...engine.projections.p0 import P0Result
from ...engine.scenario.census import Census
from ...engine.scenario.river import River
from ...engine.text import figure, percent
from ..chart import Chart, Guide, Line, Meaning
from ..density_marks import band, goal_line, mean_line, mean_of
from ..field_estimates import field_marks, field_note
from ..key_numbers import key_numbers
from ..outlook import against_saved, beyond_key_numbers, counted_apart, outlook, passing_change
from ..view import Context, View, columns_table, line_columns, sentences
from .reaches import against_goals


def density(result: P0Result, context: Context) -> View:
    level, saved, unit = result.levels[0], context.saved_run, context.unit
    scenario = level.scenario
    estimates, counted_as_estimates = field_marks(level, unit)
    mean = mean_line("now" if saved else "mean", level, unit)
    others = [mean_line("saved", saved, unit, Meaning.SAVED)] if saved else []
    others += counted_as_estimates
    marks = [*estimates, mean, *others, goal_line(scenario, unit), band("10-90%", level, unit)]
    low, _, high = listed(level.band * scenario.reach.factor(unit))
    columns = {
        "year": scenario.calendar_years,
        context.density: listed(level.mean * scenario.reach.factor(unit)),
        **line_columns(others, scenario.calendar_years),
        "10%": low,
        "90%": high,
        "touched": [percent(share) for share in level.reached_by_year],
        "at goal": [percent(share) for share in level.at_goal_by_year],
    }
    return View(
        sentences(_headline(level, context), outlook(level, unit), field_note(scenario)),
        Chart(marks, context.counted(scenario)),
        columns_table(columns),
        result,
        short=True,
        key_numbers=key_numbers(level, saved, unit),
        notes=sentences(beyond_key_numbers(level, saved, unit), field_note(scenario)),
        second=_second_chart(result, context),
    )


def _second_chart(result: P0Result, context: Context) -> Chart:
    level = result.levels[0]
    if isinstance(level.scenario, River):
        return against_goals(level, context)
    return _at_goal(level) if level.reached_by_year[-1] else growth_rate(result, context).chart


def _at_goal(level: Level) -> Chart:
    years = level.scenario.calendar_years
    shares = {"at goal": level.at_goal_by_year, "touched": level.reached_by_year}
    lines = [Line(label, years, (100 * share).tolist()) for label, share in shares.items()]
    return Chart(lines, "% of replicates", top=100)


def _headline(level: Level, context: Context) -> str:
    saved, unit = context.saved_run, context.unit
    mean = mean_of(level, unit)
    whose = "River mean" if isinstance(level.scenario, River) else "Mean"
    headline = f"{whose} {figure(mean)} {context.density} ({Census.of(level.scenario).brief})"
    if not saved:
        return f"{headline}."
    if warning := counted_apart(level, saved):
        return f"{headline}. {warning}"
    against = against_saved(mean, mean_of(saved, unit))
    return sentences(f"{headline}{against}.", passing_change(level, saved, unit))


def growth_rate(result: P0Result, context: Context) -> View:
    level, saved = result.levels[0], context.saved_run
    years, growth = level.scenario.calendar_years, level.growth
    known = [value for value in growth if value is not None]
    meaning = "Lambda is next year's mean density over this year's; below 1 it is falling."
    span = f"It runs from {figure(min(known))} to {figure(max(known))}." if known else ""
    lines = [Line("lambda", years, growth)]
    if saved:
        lines.append(Line("saved", saved.scenario.calendar_years, saved.growth, Meaning.SAVED))
    y_label = f"lambda, {Census.of(level.scenario).brief}"
    return View(
        sentences(meaning, span, counted_apart(level, saved)),
        Chart([*lines, Guide("steady", 1)], y_label, from_zero=False),
        columns_table({"year": years, **line_columns(lines, years)}),
        result,
        short=True,
    )
