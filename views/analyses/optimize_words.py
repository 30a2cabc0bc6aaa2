"""What is said of any optimised plan."""

from ...engine.analyses.budget import Source, catchability, catchability_is_steady, single_capture
from ...engine.analyses.optimize import Optimum
from ...engine.scenario.census import Census
from ...engine.scenario.effort import AFTER_CENSUS
from ...engine.text import count, figure, percent
from ..prey import EATERS, NOT_ALL_NATIVE, fish_against
from ..view import Context, sentences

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
