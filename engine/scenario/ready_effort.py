"""Ready-made changes to when effort is spent: in which season, and in which years."""

from ..errors import InputError
from ..text import count, plain
from .census import Census
from .overlay import Made, by_year, changed, with_years
from .scenario import Scenario
from .schedule import MAX_LENGTH


def move_to_surge(scenario: Scenario, year: int, passes: float) -> Made:
    _check_passes(scenario)
    spring, surge = by_year(scenario, "effort.spring"), by_year(scenario, "effort.surge")
    opens_after_spring = scenario["management.removal_timing"] == "before_spawning"
    year = max(year, scenario["simulation.start_year"] + opens_after_spring)
    moved = {each: min(passes, now) for each, now in spring.items() if each >= year}
    if not any(moved.values()):
        raise InputError(f"No spring passes are moved from {year} on.")
    scenario = with_years(scenario, "effort.spring", {y: spring[y] - n for y, n in moved.items()})
    scenario = with_years(scenario, "effort.surge", {y: surge[y] + n for y, n in moved.items()})
    most = max(moved.values())
    how_many = f"{plain(most)} {'pass' if most == 1 else 'passes'}"
    if min(moved.values()) < most:
        how_many = f"up to {how_many}"
    said = f"From {year}, the surge gets {how_many} from spring."
    if not Census.of(scenario).before_removal:
        said += " Judge it by a count before removal (census.before_removal)."
    return Made(scenario, said, f"{how_many} moved to surge")


def _check_passes(scenario: Scenario) -> None:
    method = scenario["effort.method"]
    if method == "rates":
        raise InputError(
            "Removal is set by rates, so there are no passes to move. Turn the rates into passes "
            "first: R in the app, or --as-passes."
        )
    if method != "passes":
        raise InputError(f"Removal is set by {method}, so there are no passes to move.")


def stop_when_low(scenario: Scenario, year: int, low: float, resume: float, effort: float) -> Made:
    if resume < low:
        raise InputError(f"resume ({plain(resume)}) must not be below low ({plain(low)}).")
    goal = scenario["management.goal"]
    limits = scenario.with_values({"rule.low": low * goal, "rule.resume": resume * goal})
    what = f"effort is x{plain(effort)}" if effort else "removal stops"
    said = (
        f"From {year}, {what} after a count at or below {_of_goal(low)}, until one is above "
        f"{_of_goal(resume)}."
    )
    brief = f"x{plain(effort)} when low" if effort else "stop when low"
    return Made(_rule_from(year, limits, "rule.low_effort", effort), said, brief)


def follow_summers(scenario: Scenario, year: int, good: float, poor: float, after: int) -> Made:
    if why := scenario.unused("rule.good_effort"):
        raise InputError(f"Good summers cannot be told from poor ones, because {why}.")
    scenario = scenario.with_values({"rule.years_after": after})
    scenario = _rule_from(year, scenario, "rule.good_effort", good)
    scenario = _rule_from(year, scenario, "rule.poor_effort", poor)
    first = max(year, scenario["simulation.start_year"] + after)
    said = (
        f"From {first}, effort is x{plain(good)} when the summer {count(after, 'year')} before "
        f"was good, and x{plain(poor)} when it was poor."
    )
    return Made(scenario, said, f"x{plain(good)} on strong year classes")


def _of_goal(times: float) -> str:
    return "the goal" if times == 1 else f"{plain(times)} times the goal"


def _rule_from(year: int, scenario: Scenario, key: str, times: float) -> Scenario:
    """No rule acts in the first year, so one from the second needs no schedule."""
    if year <= scenario["simulation.start_year"] + 1:
        return scenario.with_schedule(key, None).with_values({key: times})
    return changed(scenario, key, range(year, year + MAX_LENGTH), lambda now: times)
