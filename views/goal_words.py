"""Words for the two ways to meet a goal, and for what one exploitation rate takes."""

from ..engine.projections.goal import Goal
from ..engine.scenario.scenario import Scenario
from ..engine.text import percent
from .view import Row


def held_years(scenario: Scenario) -> str:
    years = Goal.at_the_end(scenario).calendar_years(scenario)
    return str(years[0]) if len(years) == 1 else f"{years[0]}-{years[-1]}"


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
