"""A river's plan: fish the source, or everywhere?"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ...engine.analyses import budget
from ...engine.analyses.optimize import RiverOptimum, Verdict
from ...engine.results import Table
from ...engine.text import MOST_NAMED, count, figure, join_and, percent
from ..chart import Chart, RowBars
from ..view import Context, sentences
from . import optimize_words as words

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
        words.outcome(result, context),
        words.against_today(result, context),
        _goals(result),
        words.seasons(result),
        words.against_simple_plans(result, context),
        _against_other_places(result, context),
        _goal_by_reach(result),
        words.peak(result, context),
        _sources(result),
        _out_of_reach(result),
        pricing(result),
        words.small_print(result),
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
