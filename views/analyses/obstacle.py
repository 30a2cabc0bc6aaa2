"""The passes that a goal needs, or what stands in their way, in the words that all views share."""

import math

from ...engine.analyses.obstacle import Cause, Obstacle, PassesNeeded, Remedy
from ...engine.analyses.trials import Crew
from ...engine.scenario.census import density_unit
from ...engine.scenario.effort import HOURS_PER_UNIT, Source
from ...engine.scenario.scenario import Scenario
from ...engine.text import count, figure, percent
from ..view import sentences
from ..wording import chance, short_names

MOST_WORDS = 39  # of a verdict


def with_reason(verdict: str, reason: str) -> tuple[str, str]:
    """Add `reason` to `verdict` if there is room. Return the verdict, and what is left to say."""
    both = sentences(verdict, reason)
    return (both, "") if len(both.split()) <= MOST_WORDS else (verdict, reason)


def chance_in(share: float, runs: int) -> str:
    """Put `share` of `runs` as a chance. Where none failed, give what they show at 95%."""
    if share < 1:
        return chance(share)
    return f"over {chance(_surely(runs))}"


def percent_in(share: float, runs: int) -> str:
    """Put `share` of `runs` as a percentage, on the same terms."""
    return percent(share) if share < 1 else f"over {percent(_surely(runs))}"


def _surely(runs: int) -> float:
    return math.floor(100 * math.pow(0.05, 1 / runs)) / 100


def effort(crew: Crew, passes: float) -> str:
    """Write `passes` as the scenario of `crew` measures them: '15 passes', or in hours."""
    if crew.fished.source is Source.HOURS:
        return count(int(passes) * HOURS_PER_UNIT, "hour")
    return count(int(passes), "pass")


def first_year_fished(scenario: Scenario, season: str) -> int:
    """Give the first year in which passes in `season` act. A run may open after its spring's."""
    timings = {reach["management.removal_timing"] for reach in scenario.reaches}
    opens_after = season == "spring" and timings == {"before_spawning"}
    return scenario.calendar_years[0] + opens_after


def what_would_do(needed: PassesNeeded, unit: str) -> str:
    """Name the obstacle and the least help, in a sentence that follows one of failure."""
    obstacle, crew = needed.obstacle, needed.crew
    if obstacle is None:
        assert needed.least
        return f"{effort(crew, needed.least.value)} a year would."
    remedy, alone = obstacle.remedy, immigrants_alone(obstacle, crew, unit)
    if remedy is None:
        if obstacle.neighbours:
            verb = "falls" if len(obstacle.neighbours) == 1 else "fall"
            return f"{_neighbours(obstacle, crew)} {verb} short."
        return f"{alone}." if alone else "No one change would be enough."
    passes = effort(crew, remedy.passes)
    share = _share(remedy.help)
    match obstacle.cause:
        case Cause.IMMIGRATION if alone:
            return f"{alone}: stopping {share} of them, with {passes}, would."
        case Cause.IMMIGRATION:
            return f"Stopping {share} of the immigrants, with {passes}, would."
        case Cause.NEIGHBOURS:
            source = _neighbours(obstacle, crew)
            return f"Stopping {share} of the fish from {source}, with {passes}, would."
        case Cause.YOUNG_FISH:
            return f"Young fish escape: taking {share} of them each fall, with {passes}, would."
        case Cause.TIME:
            return f"Allowing {count(int(remedy.help), 'more year')}, with {passes}, would."
    return f"It takes {passes} a year."


def blame(obstacle: Obstacle, crew: Crew) -> str:
    """Name `obstacle` as the subject and verb of a sentence that ends 'the goal unlikely'."""
    match obstacle.cause:
        case Cause.IMMIGRATION:
            return "Immigrant bass make"
        case Cause.NEIGHBOURS:
            return f"Bass from {_neighbours(obstacle, crew)} make"
        case Cause.YOUNG_FISH:
            return "Young bass that escape make"
        case Cause.TIME:
            return "So early a deadline makes"
    return "So little effort makes"


def help_given(obstacle: Obstacle, remedy: Remedy, crew: Crew, is_blamed: bool = False) -> str:
    """Give the `remedy` of `obstacle` as a noun phrase, less its passes; '' if they are all.

    Its fish are 'them' if the obstacle `is_blamed` just before.
    """
    share = _share(remedy.help)
    match obstacle.cause:
        case Cause.IMMIGRATION | Cause.NEIGHBOURS if is_blamed:
            return f"stopping {share} of them"
        case Cause.IMMIGRATION:
            return f"stopping {share} of the immigrants"
        case Cause.NEIGHBOURS:
            return f"stopping {share} of the fish from {_neighbours(obstacle, crew)}"
        case Cause.YOUNG_FISH:
            return f"taking {share} of {'them' if is_blamed else 'the young'} each fall"
        case Cause.TIME:
            return f"allowing {count(int(remedy.help), 'more year')}"
    return ""


def _share(share: float) -> str:
    return {0.5: "half", 1: "all"}.get(share) or percent(share)


def without_help(needed: PassesNeeded) -> str:
    """Give the effort beyond a crew's that meets the goal unaided, unless that is the remedy."""
    obstacle = needed.obstacle
    if not obstacle or not obstacle.unaided or obstacle.cause is Cause.EFFORT:
        return ""
    return f"With no other help it takes {effort(needed.crew, obstacle.unaided.passes)} a year."


def immigrants_alone(obstacle: Obstacle, crew: Crew, unit: str) -> str:
    """Say how many fish the immigrants make by themselves, if that is over the goal."""
    if obstacle.immigrants_alone is None:
        return ""
    density = obstacle.immigrants_alone * crew.scenario.reach.factor(unit)
    return f"Immigrants alone make {figure(density)} {density_unit(crew.scenario, unit)}"


def _neighbours(obstacle: Obstacle, crew: Crew) -> str:
    names = [reach.name for reach in crew.scenario.reaches]
    first, *others = obstacle.neighbours
    name = short_names(names)[names.index(first)]
    return f"{name} and {len(others)} more" if others else name
