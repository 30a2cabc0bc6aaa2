"""Plans side by side: the table of what each comes to, and where they are not alike."""

from collections.abc import Sequence

from ...engine.analyses.compare import count_alike
from ...engine.projections.cost import cost_of, priced_alike
from ...engine.projections.level import Level
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.effort import capped_ages, has_costs
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.warnings import ages_text, at_the_cap, cautions
from ...engine.text import figure, percent
from ..density_marks import goal_of
from ..text.layout import own_parts
from ..view import Context, columns_table
from ..wording import effort_in_brief, held_years


def plan_table(levels: Sequence[Level], context: Context) -> Table:
    """Tabulate each plan's effort, final fish, year of reaching the goal, chance and cost."""
    plans = [level.scenario for level in levels]
    columns: dict[str, Sequence[object]] = {
        "plan": own_parts([plan.name for plan in plans]),
        "effort": [_effort(plan) for plan in plans],
        "fish at end": [
            level.final_density * level.scenario.reach.factor(context.unit) for level in levels
        ],
        "goal reached": [level.year_reached or "no" for level in levels],
        "stays there": [percent(level.held_share) for level in levels],
    }
    if any(map(has_costs, plans)):
        columns["cost a year"] = [cost_of(plan).yearly for plan in priced_alike(plans)]
    return columns_table(columns)


def _effort(plan: Scenario) -> str:
    efforts = {effort_in_brief(reach) for reach in plan.reaches}
    return efforts.pop() if len(efforts) == 1 else "by reach"


def density_label(plans: Sequence[Scenario], context: Context) -> str:
    return context.counted(plans[0]) if count_alike(plans) else f"{context.density}, unlike counts"


def _each(plans: Sequence[Scenario], words: Sequence[str]) -> str:
    """The first plan to have each of the words, or '' if they all have the same."""
    named: dict[str, str] = {}
    for plan, word in zip(plans, words, strict=True):
        named.setdefault(word, plan.name)
    return "; ".join(f"{name}, {word}" for word, name in named.items()) if len(named) > 1 else ""


def counts_differ(plans: Sequence[Scenario]) -> str:
    counts = _each(plans, [str(Census.of(plan)) for plan in plans])
    return (
        f"These plans count different fish, so none can be called lowest: {counts}. "
        "Give them the same census.min_length and census.before_removal to rank them."
    )


def river_goal(plans: Sequence[Scenario]) -> str:
    if all(len(plan.reaches) == 1 for plan in plans):
        return ""
    return "A river's mean is over all its area, but its goal needs every reach at its own."


def unlike(plans: Sequence[Scenario], context: Context) -> list[str]:
    goals = [_goal_words(plan, context) for plan in plans]
    areas = [f"{figure(plan.reach.factor('reach'))} ha" for plan in plans]
    differences = {
        "Their goals differ": goals,
        "They hold the goal in different years": [held_years(plan) for plan in plans],
        "Their reaches differ in area": areas,
    }
    listed = {what: _each(plans, words) for what, words in differences.items()}
    return [f"{what}: {which}." for what, which in listed.items() if which]


def _goal_words(plan: Scenario, context: Context) -> str:
    if len({reach["management.goal"] for reach in plan.reaches}) == 1:
        return f"{figure(goal_of(plan, context.unit))} {context.density}"
    by_reach = [figure(goal_of(reach, context.unit)) for reach in plan.reaches]
    return f"{' / '.join(by_reach)} {context.density} by reach"


def cautions_of(plans: Sequence[Scenario], uses_ranges: bool = False) -> list[str]:
    """Each caution once, with its plans' names unless it is true of them all."""
    names: dict[str, list[str]] = {}
    for plan in plans:
        for note in cautions(plan, uses_ranges=uses_ranges):
            if note != at_the_cap(plan):
                names.setdefault(note, []).append(plan.name)
    others = [
        note if len(whose) == len(plans) else f"{', '.join(whose)}: {note}"
        for note, whose in names.items()
    ]
    return [*_at_the_cap(plans), *others]


def _at_the_cap(plans: Sequence[Scenario]) -> list[str]:
    """One note for all the plans, though their capped ages may differ."""
    names: dict[str, list[str]] = {}
    for plan in plans:
        if ages := capped_ages(plan):
            names.setdefault(ages_text(ages), []).append(plan.name)
    if not names:
        return []
    if [len(whose) for whose in names.values()] == [len(plans)]:
        return [at_the_cap(plans[0])]
    where = "; ".join(f"at {ages} in {' and '.join(whose)}" for ages, whose in names.items())
    return [f"Removal hits the 100% cap {where}: no crew takes every fish."]
