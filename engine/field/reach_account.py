"""A new reach in words: what the user gave, and what was borrowed."""

from collections.abc import Mapping

from ..scenario.census import Census
from ..scenario.changes import full_label
from ..scenario.measures import HA_PER_ACRE, METRES_PER_HA_PER_RKM
from ..scenario.resizing import PER
from ..scenario.scenario import Scenario
from ..scenario.units import KM_PER_MILE
from ..text import figure, fold, percent, plain


def account(
    reach: Scenario,
    base: Scenario,
    unit: str,
    counted: float,
    left: float,
    typed: Mapping[str, str],
) -> list[str]:
    """`counted` and `left` are fish/ha: the user's count, and those of them that start year 1."""
    goal = figure(reach["management.goal"] * reach.reach.factor(unit))
    lender = "the Yampa" if base.same_model(Scenario()) else base.name
    return [
        _size(reach, typed),
        _fish(reach, unit, counted, left),
        f"Goal: {goal} {PER[unit]}, of those same fish ({Census.of(reach).fish}).",
        _immigration(reach),
        f"Removal: {_removal(reach)}.",
        f"Borrowed from {lender}, not measured here:",
        *(f"- {each}" for each in _borrowed(reach, typed)),
    ]


def _size(reach: Scenario, typed: Mapping[str, str]) -> str:
    hectares, km = reach.reach.factor("reach"), reach.reach.length_rkm
    area = f"{figure(hectares)} ha ({figure(hectares / HA_PER_ACRE)} acres)"
    if not (typed["length"] or typed["width"]):
        return f"Size: {area}. It has no length, so ignore figures per mile or km."
    width = figure(reach.reach.ha_per_rkm * METRES_PER_HA_PER_RKM)
    return f"Size: {figure(km / KM_PER_MILE)} mi ({figure(km)} km) by {width} m, or {area}."


def _fish(reach: Scenario, unit: str, counted: float, left: float) -> str:
    census, year = Census.of(reach), reach["simulation.start_year"]
    hectares = reach.reach.factor("reach")
    shown = "ha" if unit == "reach" else unit
    density = f"{figure(counted * reach.reach.factor(shown))} {PER[shown]}"
    said = f"Fish in {year}: {figure(counted * hectares)} ({density}), {census}."
    if census.uncounted_years(reach):
        said += (
            f" That year's removal leaves {figure(left * hectares)} to start from. Your count is "
            f"drawn as a field estimate, and the projected ones begin in {year + 1}."
        )
    return said


def _immigration(reach: Scenario) -> str:
    per_ha = sum(reach["ages.immigrants"]) * reach["adjust.immigrants"]
    if not per_ha:
        return (
            "Immigration: NONE. That is the hopeful case: if bass do move in, the goal is much "
            "harder than this will show."
        )
    return f"Immigration: {figure(per_ha * reach.reach.factor('reach'))} fish a year, of all ages."


def _removal(reach: Scenario) -> str:
    method = reach["effort.method"]
    adjustment = reach["adjust.spring_exploitation"]
    times = "" if adjustment == 1 else f", times {plain(adjustment)}"
    if method == "rates":
        rates = _span(reach, "ages.exploitation")
        return "none" if rates == "0%" else f"{rates} of each age from 1 up, every spring{times}"
    if method == "fish":
        return f"{figure(reach['effort.spring'])} fish every spring{times}"
    unit = "1,000 hours" if method == "hours" else "pass"
    catch = _span(reach, "ages.catchability")
    return f"{figure(reach['effort.spring'])} {method} every spring, at {catch} per {unit}{times}"


def _span(reach: Scenario, vector: str) -> str:
    pairs = zip(reach[vector][1:], reach["ages.exploited"][1:], strict=True)
    shares = [share if exploited else 0 for share, exploited in pairs]
    least, most = percent(min(shares)), percent(max(shares))
    return least if least == most else f"{least} to {most}"


def _borrowed(reach: Scenario, typed: Mapping[str, str]) -> list[str]:
    borrowed = [
        "Recruitment per hectare and survival, which in time outweigh your count",
        "The mix of ages, growth and age at breeding",
        "The weather, and how often a year is poor for young bass",
    ]
    removal = fold(typed["removal"])
    if removal in ("", "base"):
        borrowed.append("The removal above, and that of age 0 in the fall")
    elif reach["effort.method"] == "passes" and reach["effort.fall"] == 0:
        borrowed.append("The catch per pass above")
    if fold(typed["immigrants"]) == "base":
        borrowed.append("The migrants per hectare")
    nests = [key for key in reach.values if key.startswith("disturbance.") and reach[key]]
    if plans := dict.fromkeys([*nests, *reach.schedules]):
        borrowed.append(f"Its plans for: {'; '.join(map(full_label, plans))}")
    return borrowed
