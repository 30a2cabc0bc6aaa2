"""Views of an optimised plan, and of the best result for each budget."""

from collections.abc import Mapping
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
from ...engine.analyses.optimize import BudgetCurve, Optimum, RiverOptimum, Verdict
from ...engine.model.draws import Array
from ...engine.projections.level import listed
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.effort import AFTER_CENSUS
from ...engine.text import MOST_LISTED, count, figure, join_and, percent, plain
from ..answer import Answer
from ..chart import Bars, Chart, Guide, Line, Mark, Meaning, Points, RowBars
from ..projections.prey import EATERS, NOT_ALL_NATIVE, fish_against, prey_label
from ..view import Context, Row, View, columns_table, sentences
from ..wording import chance, per, short_names, year_span

PERIODS = 3  # into which a reach's bar of passes is split
NOTICEABLE = 0.05  # a smaller change in a reach, or in a peak, is not worth a word

_LABELS = {
    "optimal": "plan",
    "current": "today's",
    "equal": "steady effort",
    "densest": "densest reach only",
    "none": "no removal",
}
_SOURCES = {
    Source.GIVEN: "as given",
    Source.RATES: "from today's rates and the passes that they took",
    Source.SCENARIO: "the scenario's catchability",
    Source.HOURS: "the scenario's catchability, so a pass stands for 1,000 angler hours",
    Source.ASSUMED: "which is only assumed",
}


def plan(result: Optimum, context: Context) -> View:
    """Answer what was asked: how much to spend, else where, else when."""
    chart, second = _passes_by_year(result), None
    caption = f"The plan spends {result.passes_in_words}{_when_fished(result)}."
    if isinstance(result, RiverOptimum):
        chart, second, caption = _passes_by_reach(result), chart, f"{_where(result)}."
    if not result.curve:
        return View(_answer(result, context), chart, result, caption=caption, second=second)
    return View(
        _budgets_answer(result, result.curve, context),
        _budgets_chart(result, result.curve, context),
        result,
        caption="Where the line flattens, a larger budget gains little.",
        second=chart,
    )


def plan_outcome(result: Optimum, context: Context) -> View:
    """Chart what the plan makes least, beside today's removal and simpler plans."""
    label = f"{_unit(result, context)}, {Census.of(result.scenario).brief}"
    if result.budget.aim.of_prey:
        label = prey_label(context.unit)
    scored = {name: path[: result.planner.scored_years.stop] for name, path in result.paths.items()}
    chart = Chart(_lines(result, scored, context), label)
    caption = f"The plan leaves {_outcome(result, context)}."
    return View(_answer(result, context), chart, result, caption=caption)


def plan_density(result: Optimum, context: Context) -> View:
    """Chart the density on the way, and mark the plan's peak."""
    year, density = result.peak(context.unit)
    peak = Points("peak", [year], [density], Meaning.HIGHLIGHT)
    # An unfished population would flatten the two lines that matter here.
    paths = {name: result.densities[name] for name in ("optimal", "current")}
    chart = Chart([peak, *_lines(result, paths, context)], context.counted(result.scenario))
    return View(_answer(result, context), chart, result, caption=_peak(result, context))


# One plan


def _answer(result: Optimum, context: Context) -> Answer:
    warnings = [_assumed_catch(result), _boom(result, result.densities["optimal"], context)]
    details = {
        "Result": f"With {result.passes_in_words}, {_outcome(result, context)}.",
        "Today": _today(result, context),
        "Simpler plans": _simpler_plans(result, context),
        "Peak": _peak(result, context),
        "Seasons": _seasons(result),
    }
    if isinstance(result, RiverOptimum):
        verdict, table = _river_verdict(result, context), _reach_table(result, context)
        details |= _river_details(result, context)
    else:
        verdict = _verdict(result, context)
        headings = ["Year", *(f"{season.capitalize()} passes" for season in result.seasons)]
        table = Table(headings, [list(row.values()) for row in result.rows()])
    return Answer(verdict, [*warnings, _unfair_count(result)], table, details | _method(result))


def _verdict(result: Optimum, context: Context) -> str:
    scores = result.scores(context.unit)
    outcome, today = _outcome(result, context), figure(scores["current"])
    if not result.passes:
        return f"No pass helps: with none, expect {outcome}."
    spend = f"{result.passes_in_words}{_when_fished(result)}"
    if result.crash_passes:
        spend += ", after the crash"
    order = _compare(scores["optimal"], scores["current"])
    if order > 0:
        return (
            f"{_todays(result).capitalize()} would do better than this budget. At best, {spend} "
            f"would leave {outcome}, against today's {today}."
        )
    against = f"against {today}" if order else "the same as"
    return f"Spend {spend}. That leaves {outcome}, {against} with {_todays(result)}."


def _compare(first: float, second: float) -> int:
    """Return 1 if `first` is more than `second`, -1 if less, and 0 if they print alike."""
    if figure(first) == figure(second):
        return 0
    return 1 if first > second else -1


def _unit(result: Optimum, context: Context) -> str:
    aim = result.budget.aim
    if not aim.in_kg:
        return context.density
    per = context.density.removeprefix(f"{Census.of(context.scenario).noun} ")
    return f"kg {'eaten' if aim.of_prey else 'of bass'} {per}"


def _outcome(result: Optimum, context: Context) -> str:
    """Give the plan's score with its unit and years."""
    years = result.scored_years
    score = f"{figure(result.scores(context.unit)['optimal'])} {_unit(result, context)}"
    return f"{score} {'on average ' if len(years) > 1 else ''}in {year_span(years)}"


def _when_fished(result: Optimum) -> str:
    passes = np.sum(list(result.by_season.values()), axis=(0, 1))
    years = [year for year, number in zip(result.plan_years, passes, strict=True) if number]
    return f" in {year_span(years)}" if years else ""


def _todays(result: Optimum) -> str:
    passes = result.current_passes
    return "today's removal" if not passes else f"today's {_in_passes(result, passes)}"


def _passes(result: Optimum) -> str:
    return "river passes" if result.scenario.members else "passes"


def _in_passes(result: Optimum, passes: float) -> str:
    number = figure(passes)
    return f"{number} {_passes(result).removesuffix('es' if number == '1' else '')}"


def _assumed_catch(result: Optimum) -> str:
    if result.catchability_source is not Source.ASSUMED:
        return ""
    return "What a pass catches is only assumed. Give today's spring passes to work it out."


def _boom(result: Optimum, densities: Array, context: Context) -> str:
    """Warn if `densities` climb past both their start and the peak under today's removal."""
    year, peak = result.peak_of(densities, context.unit)
    today = result.peak(context.unit, "current").density
    if peak <= max(today, result.opening(context.unit).density) * (1 + NOTICEABLE):
        return ""
    advice = "Minimise a mean instead" if result.budget.aim.final else "Try more passes"
    return (
        f"The plan lets bass climb to {figure(peak)} {context.density} in {year}, above today's "
        f"peak of {figure(today)}. {advice}."
    )


def _uses_later_seasons(result: Optimum) -> bool:
    return bool(set(AFTER_CENSUS) & set(result.budget.seasons) and result.passes)


def _unfair_count(result: Optimum) -> str:
    if not _uses_later_seasons(result) or "spring" not in result.budget.seasons:
        return ""
    if result.budget.aim.of_prey:
        return "Prey is scored straight after spring removal, which favours spring passes."
    if Census.of(result.scenario).before_removal:
        return ""
    return "Counting straight after spring removal favours spring passes. Count before removal."


def _today(result: Optimum, context: Context) -> str:
    score = figure(result.scores(context.unit)["current"])
    crash = ", with no crash" if result.crash_passes else ""
    if result.current_passes is None:
        return f"Its removal leaves {score}{crash}. What that comes to in passes is not known."
    return f"{_budget(result, result.current_passes).capitalize()} would leave {score}{crash}."


def _simpler_plans(result: Optimum, context: Context) -> str:
    scores = result.scores(context.unit)
    equal = f"Steady {result.budget.seasons[0]} effort leaves {figure(scores['equal'])}"
    if _compare(scores["equal"], scores["optimal"]) <= 0:
        equal += ", which is as good"
    return f"{equal}. No removal leaves {figure(scores['none'])}."


def _peak(result: Optimum, context: Context) -> str:
    opening, peak = result.opening(context.unit), result.peak(context.unit)
    start = f"The plan starts from {figure(opening.density)} {context.density}"
    if _compare(peak.density, opening.density) > 0:
        return f"{start}, and climbs to {figure(peak.density)} in {peak.year}."
    return f"{start}, and its highest count after that is {figure(peak.density)} in {peak.year}."


def _seasons(result: Optimum) -> str:
    if not _uses_later_seasons(result):
        return ""
    spent = result.spent_by_season
    shares = [f"{name} {percent(spent[name] / result.passes)}" for name in result.budget.seasons]
    return f"Of the passes, {', '.join(shares)}."


def _method(result: Optimum) -> dict[str, str]:
    crash = f"{count(result.crash_passes, 'pass')} in {count(result.budget.crash_years, 'year')}"
    return {
        "Crash": f"{crash} come first, on top of the budget." if result.crash_passes else "",
        "Prey": _prey(result),
        "Catch": _catch(result),
        "Replaces": _replaced(result),
        "Unspent": _unspent(result),
        "End": (
            f"Removal stops after {result.plan_years[-1]}. Passes whose effect shows only after "
            f"{result.scored_years[-1]} are left out."
        ),
    }


def _prey(result: Optimum) -> str:
    if not result.budget.aim.of_prey:
        return ""
    scores = result.scores("ha")
    ratio = scores["optimal"] / scores["none"] if scores["none"] else 1
    spared = fish_against(ratio, "with no removal")
    return f"Bass eat {spared}. That is a year's prey of {EATERS}. {NOT_ALL_NATIVE}"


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
        share = f"{figure(capture * 100)}% of each fished age"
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


# A river's plan


def _river_verdict(result: RiverOptimum, context: Context) -> str:
    if not result.passes:
        return sentences("No pass helps.", _worse_reaches(result, "Stopping"))
    scores = result.scores(context.unit)
    what = "prey eaten" if result.budget.aim.of_prey else "bass"
    if result.budget.aim.in_kg and not result.budget.aim.of_prey:
        what += " weight"
    change = _change(scores["optimal"], scores["current"], f"the river's {what}")
    whole = f"{_where(result)}. Against today's removal, that {change}"
    if not result.worse_reaches(NOTICEABLE):
        return f"{whole} in {year_span(result.scored_years)}."
    is_gain = scores["optimal"] < scores["current"] * (1 + NOTICEABLE)
    return f"{whole}, {'but' if is_gain else 'and'} {_harm(result)}."


def _change(new: float, old: float, what: str) -> str:
    """Say how `what` moves from `old` to `new`: 'cuts bass by 40%'."""
    if abs(new - old) <= 0.005 * old or not _compare(new, old):
        return f"leaves {what} unchanged"
    if not old:
        return f"raises {what} from zero"
    if new < old:
        return f"cuts {what} by {percent(1 - new / old)}"
    if new < 1.95 * old:
        return f"raises {what} by {percent(new / old - 1)}"
    return f"raises {what} {figure(new / old, 2)}-fold"


def _harm(result: RiverOptimum) -> str:
    """Name the worst of the reaches that are fished today and would hold more bass."""
    worst, *others = result.worse_reaches(NOTICEABLE)
    today, planned = result.reach_densities("ha")[worst]
    harm = _change(planned, today, f"bass in {short_names(result.names)[worst]}")
    return f"{harm} ({len(others) + 1} fished reaches worsen)" if others else harm


def _worse_reaches(result: Optimum, subject: str) -> str:
    if isinstance(result, RiverOptimum) and result.worse_reaches(NOTICEABLE):
        return f"{subject} {_harm(result)}."
    return ""


def _where(result: RiverOptimum) -> str:
    """Say where to fish, naming one reach at most."""
    if not result.passes:
        return "No pass helps"
    if not result.place_matters:
        return "Fish everywhere: favouring a reach gains little"
    is_source = result.verdict is Verdict.SOURCE
    places = result.favoured_sources if is_source else result.favoured
    name = short_names(result.names)[places[0]]
    if result.verdict is Verdict.EVERYWHERE:
        return f"Fish everywhere, hardest in {name}"
    return f"Fish hardest in {name}{', a source' if is_source else ''}"


def _reach_table(result: RiverOptimum, context: Context) -> Table:
    reaches, densities = result.by_reach(), result.reach_densities(context.unit)
    columns = {
        "Reach": result.names,
        "Passes": [reach["passes"] for reach in reaches],
        f"Bass {per(context.unit)}: as today": [figure(today) for today, _ in densities],
        "with plan": [figure(planned) for _, planned in densities],
        "Holds goal": [percent(reach["held_share"]) for reach in reaches],
    }
    return columns_table(columns)


def _river_details(result: RiverOptimum, context: Context) -> dict[str, str]:
    level = result.outcome
    held = year_span(level.goal.calendar_years(level.scenario))
    sources = [result.names[place] for place in result.sources]
    unfished = result.planner.unfished.reaches
    missed = [reach.name for reach in unfished if not budget.catches_in_spring(reach)]
    return {
        "Table": (
            f"{context.density.replace('in the river', 'in the reach').capitalize()} in "
            f"{year_span(result.compared_years)}, under today's removal and the plan."
        ),
        "Goals": (
            f"There is {chance(level.held_share)} of holding them all in {held}. The plan aims "
            f"at the whole river's {result.budget.aim.words}, not at these goals."
        ),
        "Effort": _favoured(result),
        "Other places": _other_places(result, context),
        "Sources": (
            f"Today, more fish leave than arrive by links in {join_and(sources)}."
            if sources
            else "No reach sends its neighbours more fish than it gets from them."
        ),
        "No catch": f"A pass takes no fish past age 0 in {join_and(missed)}." if missed else "",
        "Price": _pricing(result),
        **{f"Passes in {name}": _schedule(result, at) for at, name in enumerate(result.names)},
    }


def _favoured(result: RiverOptimum) -> str:
    places = result.favoured
    rest = [place for place in range(len(result.names)) if place not in places]
    if not result.passes or not rest:
        return ""
    here, there = (figure(result.effort_in(each), 2) for each in (places, rest))
    names = join_and([result.names[place] for place in places], MOST_LISTED)
    return f"{here} times the average in {names}, and {there} elsewhere."


def _schedule(result: RiverOptimum, place: int) -> str:
    """List the passes of the reach at `place`, joining years that are alike."""

    def passes(row: Row) -> list[str]:
        return [f"{row[season]} {season}" for season in result.seasons if row[season]]

    runs = [
        f"{join_and(seasons)} in {year_span([row['year'] for row in rows])}"
        for seasons, rows in groupby(result.reach_rows(place), passes)
        if seasons
    ]
    return f"Each year, {'; '.join(runs)}." if runs else "None."


def _other_places(result: RiverOptimum, context: Context) -> str:
    scores = result.scores(context.unit)
    only = f"Fishing only the densest reach, {result.names[result.densest]},"
    if result.densest_passes < result.budget.passes:
        only += f" can use just {figure(result.densest_passes)} of the budget and"
    return (
        f"{only} leaves {figure(scores['densest'])}. "
        f"The plan's passes shared evenly along the river leave {figure(scores['spread'])}."
    )


def _pricing(result: RiverOptimum) -> str:
    planner = result.planner
    share = "cost" if planner.in_money else "length"
    text = f"A river pass covers every reach; one reach's counts as its share of the {share}."
    if planner.in_money or np.allclose(
        planner.prices, planner.prices.sum() * planner.length_shares
    ):
        return text
    return f"{text} The reaches' prices differ, which this budget ignores."


# Several budgets


def _budgets_answer(result: Optimum, curve: BudgetCurve, context: Context) -> Answer:
    step, largest = curve.enough or curve.steps[-1], curve.steps[-1]
    verdict = sentences(
        _budgets_verdict(result, curve, context), _worse_reaches(result, "The largest budget")
    )
    factor = result.scenario.reach.factor(context.unit)
    peak, years = result.peak_of(step.densities, context.unit), result.scored_years
    details = {
        "Score": f"{result.budget.aim.words.capitalize()} in {year_span(years)}.",
        "Table": f"Peaks are in {context.density}.",
        "Gain": (
            f"From {figure(curve.steps[0].score * factor)} with no removal to "
            f"{figure(largest.score * factor)} with the largest budget. "
            f"{_in_passes(result, result.spent_by(step))} would give "
            f"{percent(curve.share_of_gain(step))} of that."
        ),
        "Today": _today(result, context),
        "Peak": (
            f"{figure(peak.density)} {context.density} in {peak.year}, against "
            f"{figure(result.peak(context.unit, 'current').density)} under today's removal."
        ),
        "Budgets": _terms(result),
        "Price": _pricing(result) if isinstance(result, RiverOptimum) else "",
        "Plan": "The other charts, and a saved plan, are of the largest budget.",
    }
    warnings = [_assumed_catch(result), _boom(result, step.densities, context)]
    return Answer(verdict, warnings, _budgets_table(result, context), details | _method(result))


def _budgets_verdict(result: Optimum, curve: BudgetCurve, context: Context) -> str:
    largest = curve.steps[-1]
    step = curve.enough or largest
    if step is curve.steps[0]:
        return f"No budget up to {_in_passes(result, largest.passes)} helps."
    score = step.score * result.scenario.reach.factor(context.unit)
    today = result.scores(context.unit)["current"]
    leaves = f"{figure(score)} {_unit(result, context)}"
    if result.budget.aim.final:
        leaves += f" in {result.scored_years[-1]}"
    is_worse = _compare(score, today) > 0
    against = f"{'above' if is_worse else 'against'} today's {figure(today)}"
    if step is largest:
        most = _in_passes(result, step.passes)
        return f"More still helps at {most}, the most tried, leaving {leaves}, {against}."
    enough = _in_passes(result, result.spent_by(step))
    if is_worse:
        return f"Most of the gain takes {enough}, but that leaves {leaves}, {against}."
    return f"Little is gained past {enough}, leaving {leaves}, {against}."


def _budget(result: Optimum, passes: float) -> str:
    cost, in_passes = result.cost(passes), _in_passes(result, passes)
    return f"{in_passes}, costing {figure(float(plain(cost, 3)))}," if cost else in_passes


def _terms(result: Optimum) -> str:
    text = f"They cover {count(result.budget.years, 'year')}. This is no test of the goal."
    if result.planner.in_money:
        return f"{text} The cost is of their passes alone, with no flow release or crash."
    if result.planner.prices.any():
        return f"{text} Some reaches have no cost a pass, so budgets are in passes."
    return text


def _budgets_table(result: Optimum, context: Context) -> Table:
    fields = {
        "Passes": "passes",
        "Spent": "spent",
        "Cost": "cost_spent",
        _unit(result, context): "objective",
        f"Peak bass {per(context.unit)}": "peak_density",
    }
    if not result.planner.in_money:
        del fields["Cost"]
    rows = result.budget_rows(context.unit)
    return Table(list(fields), [[row[field] for field in fields.values()] for row in rows])


# Charts


def _amount(result: Optimum, passes: float) -> float:
    return result.cost(passes) or passes


def _budgets_chart(result: Optimum, curve: BudgetCurve, context: Context) -> Chart:
    factor = result.scenario.reach.factor(context.unit)
    budgets = [_amount(result, step.passes) for step in curve.steps]
    best = Line("best plan", budgets, [step.score * factor for step in curve.steps])
    score = result.scores(context.unit)["current"]
    today: Mark = Guide("today's", score)
    if result.current_passes is not None:
        spent = _amount(result, result.current_passes)
        today = Points("today's", [spent], [score], Meaning.HIGHLIGHT)
    y_label = f"{result.budget.aim.words}, {_unit(result, context)}"
    x_label = "cost" if result.planner.in_money else _passes(result)
    return Chart([today, best], y_label, f"{x_label} in {count(result.budget.years, 'year')}")


def _passes_by_reach(result: RiverOptimum) -> Chart:
    """Chart a bar of passes for each reach, with the early years first."""
    passes = np.sum(list(result.by_season.values()), axis=0)
    so_far = passes.cumsum(axis=1)
    years = result.plan_years
    bars = [
        RowBars(year_span([years[t] for t in period]), 0, so_far[:, period[-1]].tolist())
        for period in np.array_split(range(len(years)), min(PERIODS, len(years)))
    ]
    return Chart(bars, "passes over each reach", "passes", rows=result.names)


def _passes_by_year(result: Optimum) -> Chart:
    bars: list[Bars] = []
    for season, by_reach in result.by_season.items():
        if by_reach.any() or result.budget.seasons == USUAL_SEASONS:
            passes = (result.planner.slots.shares @ by_reach).tolist()
            bars.append(Bars(season, result.plan_years, passes, bars[-1] if bars else None))
    return Chart(bars, f"{_passes(result)}, stacked")


def _lines(result: Optimum, paths: Mapping[str, Array], context: Context) -> list[Line]:
    factor = result.scenario.reach.factor(context.unit)
    return [
        Line(label, result.years[: len(paths[name])], listed(paths[name] * factor))
        for name, label in _LABELS.items()
        if name in paths
    ]
