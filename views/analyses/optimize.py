"""Views of an optimised plan, and of the best result for each budget."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from ...engine.analyses import budget
from ...engine.analyses.budget import (
    USUAL_SEASONS,
    Source,
    catchability,
    catchability_is_steady,
    single_capture,
)
from ...engine.analyses.optimize import BudgetCurve, Optimum, RiverOptimum, Step, Verdict
from ...engine.model.draws import Array
from ...engine.projections.level import listed
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.effort import AFTER_CENSUS
from ...engine.text import MOST_NAMED, count, figure, join_and, percent, plain
from ..answer import Answer
from ..chart import Bars, Chart, Guide, Line, Mark, Meaning, Points, RowBars
from ..projections.prey import EATERS, NOT_ALL_NATIVE, fish_against, prey_label
from ..view import Context, View, sentences

# What is said of any optimised plan.


_SOURCES = {
    Source.GIVEN: "as given",
    Source.RATES: "from today's rates and the passes that they took",
    Source.SCENARIO: "the scenario's catchability",
    Source.HOURS: "the scenario's catchability, so a pass stands for 1,000 angler hours",
    Source.ASSUMED: (
        "which is only assumed: give today's passes to work it out from this scenario's rates"
    ),
}


def objective_unit(result: Optimum, context: Context) -> str:
    return f"kg/{context.unit}" if result.budget.aim.in_kg else context.density


def small_print(result: Optimum) -> str:
    return sentences(
        f"Counted: {Census.of(result.scenario)}, on fresh random draws.",
        f"Prey is that of {EATERS}. {NOT_ALL_NATIVE}" if result.budget.aim.of_prey else "",
        _catch(result),
        _replaced(result),
        _unspent(result),
        _ending(result),
        *result.cautions,
    )


def if_assumed(result: Optimum) -> str:
    """Every comparison rests on this, so it cannot wait for the end."""
    assumed = result.catchability_source is Source.ASSUMED
    return ", at an assumed catch per pass" if assumed else ""


def outcome(result: Optimum, context: Context) -> str:
    aim, years = result.budget.aim, result.scored_years
    unit = objective_unit(result, context)
    score = f"{figure(result.scores(context.unit)['optimal'])} {unit}"
    leave = f"{result.passes_in_words} {'leaves' if result.passes == 1 else 'leave'}"
    if result.crash_passes:
        crash = (
            f"{count(result.crash_passes, 'pass')} in {count(result.budget.crash_years, 'year')}"
        )
        leave = f"After a crash of {crash}, a further {leave}"
    caveat = if_assumed(result)
    when = f"in {years[0]}" if len(years) == 1 else f"over {years[0]}-{years[-1]}"
    if aim.of_prey:
        return f"{leave} bass eating {_prey_spared(result)}: {score} a year {when}{caveat}."
    if len(years) == 1:
        return f"{leave} {score} {when}{caveat}."
    return f"{leave} a mean of {score} {when}{caveat}."


def _prey_spared(result: Optimum) -> str:
    scores = result.scores("ha")
    ratio = scores["optimal"] / scores["none"] if scores["none"] else 1
    return fish_against(ratio, "with no removal")


def against_today(result: Optimum, context: Context) -> str:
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


def peak(result: Optimum, context: Context) -> str:
    opening, peak = result.opening(context.unit), result.peak(context.unit)
    start = figure(opening.density)
    highest = f"{figure(peak.density)} {context.density} in {peak.year}"
    if peak.density > opening.density:
        return f"Under the plan, density climbs from {start} to a peak of {highest}."
    return f"Under the plan, density falls from {start}, and then peaks at {highest}."


def against_simple_plans(result: Optimum, context: Context) -> str:
    scores = result.scores(context.unit)
    season = result.budget.seasons[0]
    equal, none = figure(scores["equal"]), figure(scores["none"])
    text = f"Equal {season} effort leaves {equal}, and none {none}."
    worse = "Equal effort does as well here." if scores["optimal"] >= scores["equal"] else ""
    return sentences(text, worse)


def seasons(result: Optimum) -> str:
    """How the plan uses the seasons after the census, if it was let."""
    if not set(AFTER_CENSUS) & set(result.budget.seasons) or not result.passes:
        return ""
    spent = result.spent_by_season
    shares = [f"{name} {percent(spent[name] / result.passes)}" for name in result.budget.seasons]
    text = f"Passes by season: {', '.join(shares)}."
    is_fair = Census.of(result.scenario).before_removal and not result.budget.aim.of_prey
    if is_fair or "spring" not in result.budget.seasons:
        return text
    return f"{text} A count straight after spring removal favours spring."


def _replaced(result: Optimum) -> str:
    replaced = []
    if result.replaces_later_passes:
        replaced.append("surge and summer effort")
    if result.replaces_rules:
        replaced.append("rules")
    return f"The plan also replaces today's {', and its '.join(replaced)}." if replaced else ""


def _catch(result: Optimum) -> str:
    unfished = result.planner.unfished
    if not catchability_is_steady(unfished):
        share = "a share that changes by year"
    elif capture := single_capture(unfished):
        share = f"{figure(capture * 100)}% of each exploited age"
    else:
        by_reach = map(catchability, unfished.reaches)
        shares = [100 * capture for by_age in by_reach for capture in by_age if capture]
        share = f"{figure(min(shares))}% to {figure(max(shares))}% by age"
    return f"A pass takes {share}, {_SOURCES[result.catchability_source]}."


def _unspent(result: Optimum) -> str:
    budget = result.budget
    unspent = int(budget.passes - result.passes)
    if not unspent:
        return ""
    if result.passes == budget.years * budget.max_per_year:
        return f"The yearly limit leaves {count(unspent, 'pass')} unspent."
    return f"It leaves {count(unspent, 'pass')} unspent, as more did not better the score."


def _ending(result: Optimum) -> str:
    return (
        f"Removal stops after {result.plan_years[-1]}. "
        f"Passes whose effect shows only after the count of {result.scored_years[-1]} are left out."
    )


# A river's plan: fish the source, or everywhere?


PERIODS = 3
LIKELY = 0.5


def by_reach(result: RiverOptimum) -> Chart:
    """A bar of passes for each reach, in which the early years come first."""
    passes = np.sum(list(result.by_season.values()), axis=0)
    so_far = passes.cumsum(axis=1)
    years = result.plan_years
    bars = [
        RowBars(_span(years[period[0]], years[period[-1]]), 0, so_far[:, period[-1]].tolist())
        for period in np.array_split(range(len(years)), min(PERIODS, len(years)))
    ]
    return Chart(bars, "passes over each reach", "passes", rows=result.names)


def table(result: RiverOptimum) -> Table:
    """A row for each run of years in which a reach gets the same passes."""
    rows = []
    for place, name in enumerate(result.names):
        by_year = result.reach_rows(place)
        for passes, run in groupby(by_year, lambda row: [row[each] for each in result.seasons]):
            years = [row["year"] for row in run]
            rows.append([name, _span(years[0], years[-1]), *passes])
    return Table(["reach", "years", *result.seasons], rows)


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last % 100:02}"


def sentence(result: RiverOptimum, context: Context) -> str:
    return sentences(
        _verdict(result),
        outcome(result, context),
        against_today(result, context),
        _goals(result),
        seasons(result),
        against_simple_plans(result, context),
        _against_other_places(result, context),
        _goal_by_reach(result),
        peak(result, context),
        _sources(result),
        _out_of_reach(result),
        pricing(result),
        small_print(result),
    )


def _named(result: RiverOptimum, places: Sequence[int]) -> str:
    names = [result.names[place] for place in places]
    if len(names) > MOST_NAMED:
        names[MOST_NAMED - 1 :] = [count(len(names) - MOST_NAMED + 1, "other")]
    return join_and(names)


def _verdict(result: RiverOptimum) -> str:
    if not result.passes:
        return "No pass helps."
    if not result.place_matters:
        return "Fish everywhere: favouring a reach gains little."
    if result.verdict is Verdict.EVERYWHERE:
        return f"Fish everywhere, hardest in {_named(result, result.favoured)}."
    if result.verdict is Verdict.SOURCE:
        places = result.favoured_sources
        advice = f"Fish the {'source' if len(places) == 1 else 'sources'} hardest"
    else:
        places, advice = result.favoured, "Favour some reaches"
    rest = [place for place in range(len(result.names)) if place not in places]
    here, there = (figure(result.effort_in(each), 2) for each in (places, rest))
    named = _named(result, places)
    return f"{advice}: {here} times the average effort in {named}, {there} elsewhere."


def _goals(result: RiverOptimum) -> str:
    shares = result.outcome.held_by_reach
    likely = sum(share > LIKELY for share in shares)
    if not likely:
        return "No reach is likely to hold its goal."
    together = percent(result.outcome.held_share)
    return (
        f"The goal is likely held in {likely} of {len(shares)} reaches (all at once: {together})."
    )


def _goal_by_reach(result: RiverOptimum) -> str:
    years = result.outcome.goal.calendar_years(result.outcome.scenario)
    shares = zip(result.names, result.outcome.held_by_reach, strict=True)
    chances = ", ".join(f"{name} {percent(share)}" for name, share in shares)
    return (
        f"Chance of holding each goal in {_span(years[0], years[-1])}: {chances}. "
        f"The plan aims at the whole river's {result.budget.aim.words}, not at these goals."
    )


def _against_other_places(result: RiverOptimum, context: Context) -> str:
    scores = result.scores(context.unit)
    only = f"Fishing only the densest reach, {result.names[result.densest]},"
    if result.densest_passes < result.budget.passes:
        only += f" can use just {figure(result.densest_passes)} of the budget and"
    return (
        f"{only} leaves {figure(scores['densest'])}. "
        f"The plan's passes shared evenly along the river leave {figure(scores['spread'])}."
    )


def _sources(result: RiverOptimum) -> str:
    if not result.sources:
        return "No reach sends its neighbours more fish than it gets from them."
    names = join_and([result.names[place] for place in result.sources])
    return f"Sending neighbours more fish than they return, under today's removal: {names}."


def _out_of_reach(result: RiverOptimum) -> str:
    reaches = result.planner.unfished.reaches
    names = [reach.name for reach in reaches if not budget.catches_in_spring(reach)]
    return f"A pass catches no fish of age 1 and up in {join_and(names)}." if names else ""


def pricing(result: RiverOptimum) -> str:
    planner = result.planner
    share = "cost" if planner.in_money else "length"
    text = f"A river pass covers every reach; one reach's counts as its share of the {share}."
    if planner.in_money or np.allclose(
        planner.prices, planner.prices.sum() * planner.length_shares
    ):
        return text
    return f"{text} The reaches' prices differ, which this budget ignores."


# The best result for each budget: where does more stop helping?


def budgets_view(result: Optimum, curve: BudgetCurve, context: Context) -> View:
    advised = curve.enough or curve.steps[-1]
    text = sentences(
        _only_the_last_count(result, advised, context),
        _enough(result, curve, context),
        _today(result, context),
        _peak(result, advised, context),
        _terms(result),
        pricing(result) if isinstance(result, RiverOptimum) else "",
        "The other charts, and a saved plan, are of the largest budget.",
        small_print(result),
    )
    return View(Answer(text, table=_table(result, context)), _chart(result, curve, context), result)


def _table(result: Optimum, context: Context) -> Table:
    fields = {
        "budget": "passes",
        "spent": "spent",
        "cost": "cost_spent",
        objective_unit(result, context): "objective",
        f"peak {context.density}": "peak_density",
    }
    if not result.planner.in_money:
        del fields["cost"]
    rows = result.budget_rows(context.unit)
    return Table(list(fields), [[row[field] for field in fields.values()] for row in rows])


def _only_the_last_count(result: Optimum, step: Step, context: Context) -> str:
    """It comes first, as the curve can make a plan that lets the fish boom look the best buy."""
    if not result.budget.aim.final:
        return ""
    scored = f"Only the count of {result.scored_years[-1]} is scored"
    peak = result.peak_of(step.densities, context.unit).density
    todays = result.peak(context.unit, "current").density
    if peak <= todays:
        return f"{scored}."
    return (
        f"{scored}: with {figure(result.spent_by(step))} {_passes(result)}, density peaks at "
        f"{figure(peak)} {context.density} (today's: {figure(todays)})."
    )


def _peak(result: Optimum, step: Step, context: Context) -> str:
    peak = result.peak_of(step.densities, context.unit)
    todays = result.peak(context.unit, "current").density
    return (
        f"The plan of {figure(result.spent_by(step))} {_passes(result)} peaks at "
        f"{figure(peak.density)} {context.density} in {peak.year}, and today's removal at "
        f"{figure(todays)}."
    )


def _amount(result: Optimum, passes: float) -> float:
    return result.cost(passes) or passes


def _chart(result: Optimum, curve: BudgetCurve, context: Context) -> Chart:
    factor = result.scenario.reach.factor(context.unit)
    budgets = [_amount(result, step.passes) for step in curve.steps]
    best = Line("best plan", budgets, [step.score * factor for step in curve.steps])
    score = result.scores(context.unit)["current"]
    today: Mark = Guide("today's", score)
    if result.current_passes is not None:
        spent = _amount(result, result.current_passes)
        today = Points("today's", [spent], [score], Meaning.HIGHLIGHT)
    y_label = f"{result.budget.aim.words}, {objective_unit(result, context)}"
    x_label = "cost" if result.planner.in_money else _passes(result)
    return Chart([today, best], y_label, f"{x_label} in {count(result.budget.years, 'year')}")


def _passes(result: Optimum) -> str:
    return "river passes" if isinstance(result, RiverOptimum) else "passes"


def _budget(result: Optimum, passes: float) -> str:
    in_passes = f"{figure(passes)} {_passes(result)}"
    cost = result.cost(passes)
    return f"a cost of {figure(float(plain(cost, 3)))} ({in_passes})" if cost else in_passes


def _enough(result: Optimum, curve: BudgetCurve, context: Context) -> str:
    factor = result.scenario.reach.factor(context.unit)
    unit = objective_unit(result, context)
    none, largest = curve.steps[0], curve.steps[-1]
    step = curve.enough or largest
    caveat = if_assumed(result)
    if step is none:
        return f"No budget up to {_budget(result, largest.passes)} helps{caveat}."
    falls = (
        f"{result.budget.aim.words.capitalize()} falls from {figure(none.score * factor)} "
        f"to {figure(step.score * factor)} {unit}"
    )
    if step is largest:
        most = _budget(result, step.passes)
        spends = f"Its plan spends {_budget(result, result.spent_by(step))}."
        return sentences(
            f"More still helps up to {most}, the most tried{caveat}. {falls}.",
            spends if step.passes - result.spent_by(step) >= 1 else "",
        )
    enough, most = (_budget(result, result.spent_by(each)) for each in (step, largest))
    return (
        f"Little is gained past {enough}{caveat}. {falls}, which is "
        f"{percent(curve.share_of_gain(step))} of the fall to {figure(largest.score * factor)} "
        f"with {most}."
    )


def _today(result: Optimum, context: Context) -> str:
    score = figure(result.scores(context.unit)["current"])
    if result.current_passes is None:
        return f"Today's removal leaves {score}; what it comes to in passes is not known."
    return f"Today's removal, at {_budget(result, result.current_passes)}, leaves {score}."


def _terms(result: Optimum) -> str:
    text = f"Budgets cover {count(result.budget.years, 'year')}. This is no test of the goal."
    if result.planner.in_money:
        return f"{text} The cost is of their passes alone, with no flow release or crash."
    if result.planner.prices.any():
        return f"{text} Some reaches have no cost a pass, so budgets are in passes."
    return text


# Views of an optimised plan.


_LABELS = {
    "optimal": "plan",
    "current": "today's",
    "equal": "equal",
    "densest": "densest",
    "none": "none",
}


def plan(result: Optimum, context: Context) -> View:
    """The answer to what was asked: how much to spend, else where, else when."""
    view = _plan_view(result, context, _by_year(result))
    if isinstance(result, RiverOptimum):
        view = replace(view, chart=by_reach(result), second=view.chart)
    if result.curve:
        return replace(budgets_view(result, result.curve, context), second=view.chart)
    return view


def _by_year(result: Optimum) -> Chart:
    bars: list[Bars] = []
    for season, by_reach in result.by_season.items():
        if by_reach.any() or result.budget.seasons == USUAL_SEASONS:
            passes = (result.planner.slots.shares @ by_reach).tolist()
            bars.append(Bars(season, result.plan_years, passes, bars[-1] if bars else None))
    return Chart(
        bars, "river passes, stacked" if isinstance(result, RiverOptimum) else "passes, stacked"
    )


def plan_outcome(result: Optimum, context: Context) -> View:
    label = f"{objective_unit(result, context)}, {Census.of(result.scenario).brief}"
    if result.budget.aim.of_prey:
        label = prey_label(context.unit)
    scored = {name: path[: result.planner.scored_years.stop] for name, path in result.paths.items()}
    return _plan_view(result, context, Chart(_lines(result, scored, context), label))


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
        Line(label, result.years[: len(paths[name])], listed(paths[name] * factor))
        for name, label in _LABELS.items()
        if name in paths
    ]


def _plan_view(result: Optimum, context: Context, chart: Chart) -> View:
    if isinstance(result, RiverOptimum):
        return View(Answer(sentence(result, context), table=table(result)), chart, result)
    text = sentences(
        outcome(result, context),
        against_today(result, context),
        seasons(result),
        peak(result, context),
        against_simple_plans(result, context),
        small_print(result),
    )
    return View(Answer(text, table=Table.of(result.rows())), chart, result)
