"""Phrases that several views share, for goals, effort and rivers."""

from collections.abc import Sequence

from ..engine.parameters import AGES
from ..engine.projections.goal import Goal
from ..engine.projections.level import Level
from ..engine.results import Table
from ..engine.scenario.census import density_unit
from ..engine.scenario.effort import AFTER_CENSUS, has_rules
from ..engine.scenario.river import River
from ..engine.scenario.scenario import Scenario
from ..engine.text import MOST_NAMED, figure, percent, plain
from .answer import Answer
from .chart import Chart
from .text.layout import own_parts, tell_apart
from .view import Row, View

_NAME_WIDTH = 26
_NAME_WORDS = 4


def chance(share: float) -> str:
    """Put `share` of the runs as 'a 90% chance', 'an 8% chance' or 'no chance'."""
    if not share:
        return "no chance"
    text = percent(share)
    if text[0] in "<>":
        return f"{'under' if share < 0.5 else 'over'} a {text[1:]} chance"
    return f"{'an' if text[0] == '8' or text in ('11%', '18%') else 'a'} {text} chance"


def year_span(years: Sequence[int]) -> str:
    """Write calendar `years` as '2035-2039', or '2035' for one."""
    return str(years[0]) if len(years) == 1 else f"{years[0]}-{years[-1]}"


def short_names(names: Sequence[str]) -> list[str]:
    """Cut `names` to what tells them apart, in at most four words each, for use in a verdict."""
    cut = tell_apart(own_parts(names), _NAME_WIDTH)
    return ["_".join(name.split()) if len(name.split()) > _NAME_WORDS else name for name in cut]


def goal_phrase(scenario: Scenario, unit: str) -> str:
    """Name the goal of `scenario`: 'the goal of 30 adults a mile', or every reach's."""
    if scenario.members:
        return "every reach's goal"
    goal = figure(scenario["management.goal"] * scenario.reach.factor(unit))
    return f"the goal of {goal} {density_unit(scenario, unit)}"


def held_years(scenario: Scenario) -> str:
    """Give the last years of the run, through which the goal must be held."""
    return year_span(Goal.at_the_end(scenario).calendar_years(scenario))


def both_shares(subject: str, row: Row, scenario: Scenario) -> str:
    goal = "its goal, in every reach at once," if len(scenario.reaches) > 1 else "its goal"
    return (
        f"{subject} touches {goal} in {percent(row['share_reached'])} of replicates, and holds "
        f"it through {held_years(scenario)} in {percent(row['share_held'])}."
    )


def seasons_of_rate(scenario: Scenario) -> str:
    """One rate for every exploited age is also the fall rate of age 0."""
    spring = "from every exploited age each spring"
    in_fall = [reach["ages.exploited.0"] for reach in scenario.reaches]
    if not any(in_fall):
        return spring
    where = "" if all(in_fall) else " where that age is exploited"
    return f"{spring}, and from age 0 each fall{where}"


# A reach's removal, in a word or two.


_ADJUST = "adjust.spring_exploitation"
_NOUNS = {"passes": ("pass", "passes"), "hours": ("hour", "hours"), "fish": ("fish", "fish")}


def effort_in_brief(reach: Scenario) -> str:
    """Such as '6 passes', 'up to 63%' or 'none'. It is of ages 1 and up."""
    keys = _setting_effort(reach)
    if not (reach.peak(_ADJUST) and any(map(reach.peak, keys))):
        return "fall only" if _removes_young(reach) else "none"
    if reach.schedules.keys() & {_ADJUST, *keys}:
        return "by year"
    if has_rules(reach):
        return "by rule"
    method, adjust = reach["effort.method"], reach[_ADJUST]
    if method == "rates":
        return f"up to {percent(min(adjust * max(reach[key] for key in keys), 1))}"
    amount = sum(reach[key] for key in keys)
    one, several = _NOUNS[method]
    words = f"{amount:,.0f}" if amount >= 100 else plain(amount, 3)
    words += f" {one if amount == 1 else several}"
    return words if adjust == 1 else f"{words} x{plain(adjust, 3)}"


def _setting_effort(reach: Scenario) -> list[str]:
    ages = [age for age in AGES[1:] if reach[f"ages.exploited.{age}"]]
    if reach["effort.method"] == "rates":
        return [f"ages.exploitation.{age}" for age in ages]
    seasons = ("spring",) if reach["effort.method"] == "fish" else ("spring", *AFTER_CENSUS)
    return [f"effort.{season}" for season in seasons] if ages else []


def _removes_young(reach: Scenario) -> bool:
    by_rate = reach["effort.method"] in ("rates", "fish")
    keys = ["ages.exploitation.0"] if by_rate else ["ages.catchability.0", "effort.fall"]
    return reach["ages.exploited.0"] and all(map(reach.peak, ["adjust.fall_exploitation", *keys]))


# Words for a river, whose goal is met only when every reach meets its own.


def in_reach(scenario: Scenario, name: str = "") -> str:
    """Say where in a river: ' in' the reach `name`, or in every reach. A lone reach needs none."""
    return f" in {name or 'every reach'}" if isinstance(scenario, River) else ""


def the_goal(scenario: Scenario, of_lone_reach: str) -> str:
    """Name the goal of `scenario`: as `of_lone_reach` does, unless each reach has its own."""
    return "every reach's goal" if isinstance(scenario, River) else of_lone_reach


def reaches_that_miss(reaches: Sequence[Scenario], held: Sequence[float]) -> str:
    """Name those of `reaches` that miss their goals, worst first, from the shares `held`."""
    pairs = sorted(zip(held, reaches, strict=False), key=lambda pair: pair[0])
    missing = [(percent(1 - share), reach.name) for share, reach in pairs if share < 1]
    if not missing:
        return ""
    (worst, name), *others = missing
    parts = [f"{name} fails to hold its goal in {worst} of replicates"]
    parts += [f"{name} in {share}" for share, name in others[: MOST_NAMED - 1]]
    if unnamed := [share for share, _ in missing[MOST_NAMED:]]:
        span = " to ".join(dict.fromkeys([unnamed[-1], unnamed[0]]))
        parts.append(f"and {len(unnamed)} more in {span}")
    return f"{', '.join(parts)}."


def river_goal(level: Level) -> str:
    river, touched = level.scenario, level.reached_by_year[-1]
    if not touched:
        return "In no year is every reach at its goal."
    return (
        f"Every reach is at its goal at once in {percent(touched)} of replicates, and through "
        f"{held_years(river)} in {percent(level.held_share)}."
    )


def of_one_reach(river: Scenario) -> View:
    """In place of a chart that only one reach has."""
    text = (
        f"This chart is of one reach, and {river.name} is a river. "
        "Open one of its reaches as a scenario to see it."
    )
    return View(Answer(text, table=Table((), [])), Chart([], ""), None)
