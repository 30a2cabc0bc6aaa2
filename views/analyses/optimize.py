"""Views of an optimised plan."""

from collections.abc import Mapping

from ...engine.analyses.allocation import gear
from ...engine.analyses.optimize import Optimum
from ...engine.model.draws import Array
from ...engine.projections.level import listed
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.text import count, figure
from ..chart import Bars, Chart, Line, Mark, Meaning, Points
from ..view import Context, View, sentences

_LABELS = {"optimal": "plan", "current": "today's", "equal": "equal", "none": "none"}
_SOURCES = {
    gear.Source.GIVEN: "as given",
    gear.Source.RATES: "from today's rates and the passes that they took",
    gear.Source.SCENARIO: "the scenario's catchability",
    gear.Source.HOURS: "the scenario's catchability, so a pass stands for 1,000 angler hours",
    gear.Source.ASSUMED: (
        "which is only assumed: give today's passes to work it out from this scenario's rates"
    ),
}


def plan(result: Optimum, context: Context) -> View:
    rows = result.rows()
    years = [row["year"] for row in rows]
    spring = Bars("spring", years, [row["spring"] for row in rows])
    fall = Bars("fall", years, [row["fall"] for row in rows], stacked_on=spring)
    return _plan_view(result, context, Chart([spring, fall], "passes, stacked"))


def plan_outcome(result: Optimum, context: Context) -> View:
    label = f"{_objective_unit(result, context)}, {Census.of(result.scenario).brief}"
    return _plan_view(result, context, Chart(_lines(result, result.paths, context), label))


def plan_density(result: Optimum, context: Context) -> View:
    year, density = result.peak(context.unit)
    peak = Points("peak", [year], [density], Meaning.HIGHLIGHT)
    # An unfished population would flatten the two lines that matter here.
    paths = {name: result.densities[name] for name in ("optimal", "current")}
    marks: list[Mark] = [peak, *_lines(result, paths, context)]
    return _plan_view(result, context, Chart(marks, context.counted(result.scenario)))


def _lines(result: Optimum, paths: Mapping[str, Array], context: Context) -> list[Line]:
    factor = result.scenario.reach.factor(context.unit)
    return [
        Line(label, result.years, listed(paths[name] * factor))
        for name, label in _LABELS.items()
        if name in paths
    ]


def _objective_unit(result: Optimum, context: Context) -> str:
    return f"kg/{context.unit}" if result.budget.aim.of_biomass else context.density


def _plan_view(result: Optimum, context: Context, chart: Chart) -> View:
    text = sentences(
        _outcome(result, context),
        _against_today(result, context),
        _peak(result, context),
        _against_simple_plans(result, context),
        f"Counted: {Census.of(result.scenario)}, on fresh random draws.",
        _catch(result),
        _unspent(result),
        _ending(result),
        *result.cautions,
    )
    return View(text, chart, Table.of(result.rows()), result)


def _outcome(result: Optimum, context: Context) -> str:
    aim, years = result.budget.aim, result.census_years
    unit = _objective_unit(result, context)
    score = f"{figure(result.scores(context.unit)['optimal'])} {unit}"
    leave = f"{count(result.passes, 'pass')} {'leaves' if result.passes == 1 else 'leave'}"
    if result.crash_passes:
        crash = (
            f"{count(result.crash_passes, 'pass')} in {count(result.budget.crash_years, 'year')}"
        )
        leave = f"After a crash of {crash}, a further {leave}"
    # Every comparison rests on this, so it cannot wait for the end.
    assumed = result.catchability_source is gear.Source.ASSUMED
    caveat = ", at an assumed catch per pass" if assumed else ""
    if aim.final or len(years) == 1:
        return f"{leave} {score} in {years[-1]}{caveat}."
    return f"{leave} a mean of {score} over {years[0]}-{years[-1]}{caveat}."


def _against_today(result: Optimum, context: Context) -> str:
    scores = result.scores(context.unit)
    current = figure(scores["current"])
    today = "Today's removal"
    if result.current_passes is not None:
        today += f" (passes: {figure(result.current_passes)})"
    if result.crash_passes:
        today += ", with no such crash,"
    if current == figure(scores["optimal"]):
        return f"{today} does as well."
    if scores["current"] < scores["optimal"]:
        return f"{today} beats this plan, leaving {current}."
    return f"{today} leaves {current}."


def _peak(result: Optimum, context: Context) -> str:
    opening, peak = result.opening(context.unit), result.peak(context.unit)
    start = figure(opening.density)
    highest = f"{figure(peak.density)} {context.density} in {peak.year}"
    if peak.density > opening.density:
        return f"Under the plan, density climbs from {start} to a peak of {highest}."
    return f"Under the plan, density falls from {start}, and then peaks at {highest}."


def _against_simple_plans(result: Optimum, context: Context) -> str:
    scores = result.scores(context.unit)
    text = (
        f"Equal spring effort leaves {figure(scores['equal'])}, and none {figure(scores['none'])}."
    )
    worse = "Equal effort does as well here." if scores["optimal"] >= scores["equal"] else ""
    return sentences(text, worse)


def _catch(result: Optimum) -> str:
    unfished = result.planner.unfished
    if not gear.catchability_is_steady(unfished):
        share = "a share that changes by year"
    elif capture := gear.single_capture(unfished):
        share = f"{figure(capture * 100)}% of each exploited age"
    else:
        shares = [100 * capture for capture in gear.catchability(unfished) if capture]
        share = f"{figure(min(shares))}% to {figure(max(shares))}% by age"
    return f"A pass takes {share}, {_SOURCES[result.catchability_source]}."


def _unspent(result: Optimum) -> str:
    budget = result.budget
    unspent = budget.passes - result.passes
    if not unspent:
        return ""
    if result.passes == budget.years * budget.max_per_year:
        return f"The yearly limit leaves {count(unspent, 'pass')} unspent."
    return f"It leaves {count(unspent, 'pass')} unspent, as more did not better the score."


def _ending(result: Optimum) -> str:
    return (
        f"Removal stops after {result.plan_years[-1]}. "
        f"Passes whose effect shows only after the count of {result.years[-1]} are left out."
    )
