"""The handful of values that a biologist knows or decides, in the field's terms.

Each is derived from a reach and is set through one parameter, which scales every age alike. So
the pattern by age stays, with any fitted draws.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError
from ..parameters import AGES, DEFAULTS, PARAMETERS
from ..parsing import ungrouped, without_unit
from ..text import plain
from .census import Census
from .effort import by_passes, catch_per_pass, most_passes, multiplier_for
from .scenario import Scenario
from .units import split_density

COUNT, GOAL = "adjust.start", "management.goal"
PASSES, CATCH = "effort.spring", "adjust.catchability"
IMMIGRANTS, STOPPED = "adjust.immigrants", "management.immigrants_stopped"
DUE, MOST_PASSES = "management.goal_year", "management.most_passes"
_SPRING = "adjust.spring_exploitation"

YEARS_ON = 10  # from the start to the year in which the goal is due, by default
_LONG_PAST = 100  # years; a deadline before that is a slip, such as 10 for ten years on


def shares_counted(reach: Scenario) -> list[float]:
    """Return the share of each age of `reach` that counts, as the model does but without numpy."""
    shortest, lengths = reach["census.min_length"], reach["ages.length"]
    widths = [max(longer - shorter, 0) for shorter, longer in pairwise(lengths)]
    widths.append(widths[-1])

    def share(length: float, width: float) -> float:
        if not (shortest and width) or reach["size.lengths_are"] == "means":
            return float(length >= shortest)
        return math.erfc((shortest - length - width / 2) / (width / 6) / math.sqrt(2)) / 2

    return [0.0, *map(share, lengths[1:], widths[1:])]


def _counted(reach: Scenario, vector: str) -> float:
    """Add up the fish that count in the age `vector`, per hectare and before its adjustment."""
    return math.fsum(
        fish * share for fish, share in zip(reach[vector], shares_counted(reach), strict=True)
    )


def _with_counted(reach: Scenario, vector: str, key: str, density: float) -> Scenario:
    """Set the multiplier `key` so that `vector` holds `density` fish that count."""
    if density and not any(reach[vector]):  # there is no pattern by age, so borrow the baseline's
        reach = reach.with_values({vector: [DEFAULTS[f"{vector}.{age}"] for age in AGES]})
    unadjusted = _counted(reach, vector)
    if density >= (unadjusted * PARAMETERS[key].high or math.ulp(0)):
        raise InputError(
            f"The ages hold too few {Census.of(reach).noun} to scale up to that. "
            "Type them by age on the Density tab."
        )
    return _with_multiplier(reach, key, density and density / unadjusted)


def _with_multiplier(reach: Scenario, key: str, value: float) -> Scenario:
    """Set `key` to `value`, and scale its draws and its range along with it."""
    moved = reach.with_values({key: float(f"{value:.12g}")}).with_draws_scaled_from(reach)
    if reach[key] and (span := reach.uncertainty.get(key)):
        ends = [min(end * value / reach[key], PARAMETERS[key].high) for end in span]
        return moved.with_uncertainty(key, ends)
    return moved


def starting_count(reach: Scenario) -> float:
    """Count the fish per hectare with which `reach` starts, of those that count."""
    return _counted(reach, "ages.start") * float(reach[COUNT])


def with_starting_count(reach: Scenario, density: float) -> Scenario:
    """Scale the starting fish of `reach` so that `density` of them per hectare count."""
    return _with_counted(reach, "ages.start", COUNT, density)


def arrivals(reach: Scenario) -> float:
    """Count the immigrants to all of `reach` in a year, of those that count, before any screen."""
    return _counted(reach, "ages.immigrants") * float(reach[IMMIGRANTS]) * reach.reach.hectares


def with_arrivals(reach: Scenario, fish: float) -> Scenario:
    """Scale the immigrants of `reach` so that `fish` of them a year count."""
    return _with_counted(reach, "ages.immigrants", IMMIGRANTS, fish / reach.reach.hectares)


def spring_passes(reach: Scenario) -> float:
    """Count the spring passes of `reach` in an ordinary year, or those that its rates are worth."""
    fished = by_passes(reach)
    if reach[_SPRING] == 1 or _SPRING in reach.schedules:
        return float(fished.scenario[PASSES])
    return fished.today[0] or 0.0


def has_steady_passes(reach: Scenario) -> bool:
    """Tell whether the plan of `reach` is one number of spring passes, the same every year."""
    return reach["effort.method"] == "passes" and reach.schedules.keys().isdisjoint(
        (PASSES, _SPRING)
    )


def with_spring_passes(reach: Scenario, passes: float) -> Scenario:
    """Give `reach` this many `passes` in an ordinary year. A surge or a gap in funding stays."""
    fished = by_passes(reach).scenario
    unadjusted = {} if _SPRING in reach.schedules else {_SPRING: 1}
    return fished.with_values({PASSES: passes, **unadjusted})


def with_catch_per_pass(reach: Scenario, share: float) -> Scenario:
    """Scale the catchability of `reach` so that one pass takes `share` of the adults."""
    fished = by_passes(reach).scenario if reach["effort.method"] == "rates" else reach
    multiplier = multiplier_for(fished, share)
    if multiplier > PARAMETERS[CATCH].high:
        raise InputError(
            f"The catch by age cannot be scaled up to {plain(100 * share)}%. "
            "Type it by age on the Density tab."
        )
    return _with_multiplier(fished, CATCH, multiplier)


def due_year(scenario: Scenario) -> int:
    """Give the calendar year from which the goal of `scenario` must be held."""
    start, stored = int(scenario["simulation.start_year"]), int(scenario[DUE])
    if not stored:
        return start + YEARS_ON
    return start + 1 if start - _LONG_PAST <= stored <= start else stored


def with_due_year(reach: Scenario, year: float) -> Scenario:
    """Make the goal of `reach` due in the calendar `year`, or at 0 always ten years on."""
    if 0 < year <= (start := reach["simulation.start_year"]):
        raise InputError(f"Give a calendar year after {start}, not {plain(year)}.")
    return reach.with_values({DUE: year})


def crew_limit(scenario: Scenario) -> int:
    """Count the most spring passes that the crew could make, which are at least those planned."""
    if not scenario[MOST_PASSES]:
        return most_passes(scenario)
    planned = max(passes or 0 for passes in by_passes(scenario).today)
    return max(int(scenario[MOST_PASSES]), round(planned))


def with_crew_limit(reach: Scenario, passes: float) -> Scenario:
    """Say that the crew of `reach` could make this many `passes`, or at 0 the usual most."""
    limited = reach.with_values({MOST_PASSES: passes})
    if passes and crew_limit(limited) > passes:
        raise InputError(f"The plan already has {crew_limit(limited)} passes. Lower those first.")
    return limited


class Derived(NamedTuple):
    """A value in the field's terms, which stands in for the parameter that sets it."""

    read: Callable[[Scenario], float]
    write: Callable[[Scenario, float], Scenario]
    like: str  # the parameter whose unit it has
    high: float

    def parse(self, reach: Scenario, text: str, unit: str) -> float:
        """Read and check `text`, as typed for `reach` with densities in `unit`."""
        declared = PARAMETERS[self.like]
        try:
            if declared.is_density:
                return float(reach.read(GOAL, text, unit))  # both are of the fish that count
            if self.read is arrivals:
                typed = split_density(text, yearly=True)
                typed.check_fish(reach["census.min_length"])
                if typed.per not in ("", "reach"):
                    raise InputError(
                        "This takes the fish that move into the whole reach in a year."
                    )
                text = ungrouped(typed.number)
            elif self.read is catch_per_pass:
                text = without_unit(text, "a share a pass")
            elif self.like in (PASSES, MOST_PASSES):
                text = without_unit(text, "passes a year")
            return float(replace(declared, high=self.high).check(text))
        except InputError as fault:
            raise InputError(str(fault).removeprefix(f"{self.like}: ")) from None


def derived(reach: Scenario, key: str) -> Derived | None:
    """Return the value that stands in for `key` in `reach`, or None if `key` speaks for itself."""
    method = reach["effort.method"]
    if (key == PASSES and method == "hours") or (key in (PASSES, CATCH) and method == "fish"):
        return None
    return _DERIVED.get(key)


_DERIVED = {
    COUNT: Derived(starting_count, with_starting_count, GOAL, 1e6),
    PASSES: Derived(spring_passes, with_spring_passes, PASSES, 1e6),
    CATCH: Derived(catch_per_pass, with_catch_per_pass, STOPPED, 0.99),
    IMMIGRANTS: Derived(arrivals, with_arrivals, PASSES, 1e9),
    DUE: Derived(due_year, with_due_year, DUE, PARAMETERS[DUE].high),
    MOST_PASSES: Derived(crew_limit, with_crew_limit, MOST_PASSES, PARAMETERS[MOST_PASSES].high),
}
