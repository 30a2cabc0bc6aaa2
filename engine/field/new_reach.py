"""Make a scenario for the user's own reach, borrowing another river's biology."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from ..errors import Faults, InputError
from ..model import size
from ..model.conditions import Conditions
from ..model.cycle import remove_in_spring
from ..model.inputs import Inputs
from ..parameters import AGES, DEFAULTS, PARAMETERS, expand
from ..parsing import YEARLY, read_number, read_share, without_unit
from ..scenario.basics import DUE, MOST_PASSES, derived
from ..scenario.census import Census
from ..scenario.changes import full_label
from ..scenario.effort import in_passes
from ..scenario.resizing import PER
from ..scenario.scenario import Scenario
from ..scenario.units import (
    HA_PER_ACRE,
    KM_PER_MILE,
    METRES_PER_HA_PER_RKM,
    read_hectares,
    read_least_length,
    read_metres,
    split_density,
)
from ..text import count, figure, fold, percent, plain, quoted

DONT_KNOW = "don't know"
_NOT_KNOWN = (DONT_KNOW, "dont know", "unknown", "not known", "?", "base")  # the base's stand in
_FIRST_SET_UP = "As first set up:"
_FIRST_GUESS = re.compile(r"(Immigration|Removal): |Borrowed from .*, not measured here:$")

# Describing the reach


def account(
    reach: Scenario, base: Scenario, unit: str, fish: str, typed: Mapping[str, str]
) -> list[str]:
    """Describe the new `reach` in lines: what the user `typed`, and what came from `base`.

    `fish` describes the user's count. With none, a fit is to follow, and few values are borrowed.
    """
    lender = "the Yampa" if base.same_model(Scenario()) else base.name
    size, goal = _describe_size(reach), _describe_goal(reach, unit)
    if not fish:
        return [size, goal, f"Growth, survival and weather are borrowed from {lender}."]
    return [
        size,
        fish,
        goal,
        _describe_immigration(reach, fold(typed["immigrants"]) in _NOT_KNOWN),
        f"Removal: {_describe_removal(reach)}.",
        f"Borrowed from {lender}, not measured here:",
        *(f"- {each}" for each in _borrowed(reach, typed)),
    ]


def _describe_goal(reach: Scenario, unit: str) -> str:
    goal = figure(reach["management.goal"] * reach.reach.factor(unit))
    due = f", from {reach[DUE]}" if reach[DUE] else ""
    most = f", with up to {count(reach[MOST_PASSES], 'pass')} a year" if reach[MOST_PASSES] else ""
    return f"Goal: {goal} {PER[unit]} ({Census.of(reach).fish}){due}{most}."


def _describe_size(reach: Scenario) -> str:
    hectares, km = reach.reach.hectares, reach.reach.length_rkm
    area = f"{figure(hectares)} ha ({figure(hectares / HA_PER_ACRE)} acres)"
    if not reach.reach.has_length:
        return f"Size: {area}."
    width = figure(reach.reach.ha_per_rkm * METRES_PER_HA_PER_RKM)
    return f"Size: {figure(km / KM_PER_MILE)} mi ({figure(km)} km) by {width} m, or {area}."


def _describe_fish(reach: Scenario, unit: str, counted: float, left: float) -> str:
    census, year = Census.of(reach), reach["simulation.start_year"]
    hectares = reach.reach.hectares
    shown = "ha" if unit == "reach" else unit
    density = f"{figure(counted * reach.reach.factor(shown))} {PER[shown]}"
    said = f"Fish in {year}: {figure(counted * hectares)} ({density}), {census}."
    if census.uncounted_years(reach):
        said += (
            f" That year's removal leaves {figure(left * hectares)} to start from. Your count is "
            f"drawn as a field estimate, and the projected ones begin in {year + 1}."
        )
    return said


def _describe_immigration(reach: Scenario, is_borrowed: bool) -> str:
    per_ha = sum(reach["ages.immigrants"]) * reach["adjust.immigrants"]
    if not per_ha:
        return (
            "Immigration: NONE. That is the hopeful case: if bass do move in, the goal is much "
            "harder than this will show. A fit to your counts will test it."
        )
    fish = f"{figure(per_ha * reach.reach.factor('reach'))} fish a year, of all ages"
    if is_borrowed:
        return f"Immigration: not known. Until a fit to your counts weighs it, {fish}."
    return f"Immigration: {fish}."


def _describe_removal(reach: Scenario) -> str:
    method = reach["effort.method"]
    adjustment = reach["adjust.spring_exploitation"]
    times = "" if adjustment == 1 else f", times {plain(adjustment)}"
    if method == "rates":
        rates = _percent_range(reach, "ages.exploitation")
        return "none" if rates == "0%" else f"{rates} of each age from 1 up, every spring{times}"
    if method == "fish":
        return f"{figure(reach['effort.spring'])} fish every spring{times}"
    unit = "1,000 hours" if method == "hours" else "pass"
    catch = _percent_range(reach, "ages.catchability")
    return f"{figure(reach['effort.spring'])} {method} every spring, at {catch} per {unit}{times}"


def _percent_range(reach: Scenario, vector: str) -> str:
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
    if removal in ("", "base") and not typed["passes"]:
        borrowed.append("The removal above, and that of age 0 in the fall")
    elif reach["effort.method"] == "passes" and not reach["effort.fall"] and "%" not in removal:
        borrowed.append("The catch per pass above")
    if fold(typed["immigrants"]) in _NOT_KNOWN:
        borrowed.append("The migrants per hectare")
    nests = [key for key in reach.values if key.startswith("disturbance.") and reach[key]]
    if plans := dict.fromkeys([*nests, *reach.schedules]):
        borrowed.append(f"Its plans for: {'; '.join(map(full_label, plans))}")
    return borrowed


def without_first_guesses(reach: Scenario) -> Scenario:
    """Drop from the notes of `reach` the first guesses, which a fit replaces."""
    before, heading, after = reach.notes.partition(_FIRST_SET_UP)
    kept, is_guess = [], False
    for line in after.split("\n"):
        is_guess = bool(_FIRST_GUESS.match(line)) or (is_guess and line.startswith("- "))
        if not is_guess:
            kept.append(line)
    return reach.described(notes=before + heading + "\n".join(kept))


# Building the reach


Typed = str | float | None

_REMOVAL = re.compile(
    r"(?:(?P<rate>[\d.,]+ ?(?:%|per ?cent)|0?[.,]\d+|0)"
    rf"(?:(?P<each> ?(?:a|per|each|/) ?pass)|{YEARLY})?(?:,? (?:in|with) |, | |$))?"
    r"(?P<passes>[\d.,]+ ?pass.*)?"
)


@dataclass(frozen=True)
class NewReach:
    scenario: Scenario
    unit: str  # that the goal was typed in
    lines: list[str]  # what it holds, and what was borrowed


def new_reach(
    name: str,
    *,
    fish: str | float,
    goal: str,
    length: str | None = None,
    width: str | None = None,
    area: str | None = None,
    min_length: Typed = None,
    before_removal: bool | None = None,
    immigrants: Typed = None,
    passes: Typed = None,
    removal: Typed = None,
    start_year: Typed = None,
    by: Typed = None,
    most_passes: Typed = None,
    base: Scenario | None = None,
) -> Scenario:
    """Make a scenario for your own reach. Its notes list what came from `base`, or the Yampa."""
    answers = {
        "name": name,
        "fish": fish,
        "goal": goal,
        "length": length,
        "width": width,
        "area": area,
        "min_length": min_length,
        "before_removal": before_removal,
        "immigrants": immigrants,
        "passes": passes,
        "removal": removal,
        "start_year": start_year,
        "by": by,
        "most_passes": most_passes,
    }
    return set_up(answers, base or Scenario()).scenario


def set_up(
    answers: dict[str, Typed], base: Scenario, faults: Faults | None = None, is_counted: bool = True
) -> NewReach:
    """Build a reach on `base` from `answers`, new_reach's arguments. A blank one was not given.

    Every answer is checked before any is refused, along with the caller's own `faults`. Unless it
    `is_counted`, the reach has the fish of `base` until a season is added.
    """
    typed = {key: "" if found is None else str(found).strip() for key, found in answers.items()}
    typed = {"passes": "", "by": "", "most_passes": "", **typed}
    faults, reach = faults or Faults(), base
    with faults.of("name"):
        reach = base.described(typed["name"], "", ())
    reach = reach.with_record({}).with_estimates({}).with_history({})
    reach = _override(reach, {"reach.name": reach.name, "environment.source": "random"})
    reach = _with_size(reach, typed, faults)
    has_length = bool(typed["length"] or typed["width"] or not typed["area"])
    if is_counted:
        with faults.of("fish"):
            counted, _ = _parse_density(reach, typed["fish"], "reach", has_length)
    with faults.of("goal"):
        goal, unit = _parse_density(reach, typed["goal"], "", has_length)
        reach = _override(reach, {"management.goal": goal})
    if not (is_counted or typed["min_length"] or "goal" in faults.by_name):
        with faults.of("goal"):
            typed["min_length"] = _fish_of_goal(typed["goal"])
    reach = _with_census(reach, typed, faults)
    with faults.of("immigrants"):
        reach = _with_immigrants(reach, typed["immigrants"] or "0", has_length)
    passes = None
    with faults.of("passes"):
        passes = _parse_passes(typed["passes"])
    with faults.of("removal"):
        reach = _with_removal(reach, typed["removal"], passes)
    with faults.of("start_year"):
        reach = _override(
            reach, {"simulation.start_year": typed["start_year"] or date.today().year}
        )
    for name, key in (("by", DUE), ("most_passes", MOST_PASSES)):
        with faults.of(name):
            reach = _with_limit(reach, key, typed[name])
    faults.raise_any()
    fish = ""
    if is_counted:
        with faults.of("fish"):
            reach, left = _with_start(reach, base, counted)
            fish = _describe_fish(reach, unit, counted, left)
        faults.raise_any()
    lines = account(reach, base, unit, fish, typed)
    noted = [line for line in lines if not line.startswith("Immigration: ")]  # any fit changes it
    return NewReach(reach.described(notes="\n".join([_FIRST_SET_UP, *noted])), unit, lines)


def _override(reach: Scenario, values: dict[str, object]) -> Scenario:
    """Set `values` in `reach`, and drop the schedules and ranges that the base had for them."""
    for key in values:
        reach = reach.with_schedule(key, None)
        for single in expand(key):
            reach = reach.with_uncertainty(single, None)
    return reach.with_values(values)


def _with_limit(reach: Scenario, key: str, text: str) -> Scenario:
    """Set the deadline or the crew's most passes from `text`. Those of the base do not carry."""
    value = derived(reach, key)
    assert value
    return value.write(reach, value.parse(reach, text or "0", "ha"))


def _with_size(reach: Scenario, typed: dict[str, str], faults: Faults) -> Scenario:
    km = ha_per_km = hectares = 0.0
    with faults.of("length"):
        if typed["length"] or not typed["area"]:
            km = read_metres(typed["length"], "18 mi or 29 km") / 1000
    with faults.of("width"):
        if typed["width"] or not typed["area"]:
            ha_per_km = read_metres(typed["width"], "40 m or 130 ft") / METRES_PER_HA_PER_RKM
    with faults.of("area"):
        if km and ha_per_km and typed["area"]:
            raise InputError("Length and width already give the area. Leave one of the three out.")
        if typed["area"]:
            hectares = read_hectares(typed["area"])
    if faults.by_name.keys() & {"length", "width", "area"}:
        return reach  # the other answers are checked at the size of the base
    if not km:  # with no width either, it is taken as square
        km = hectares / ha_per_km if ha_per_km else math.sqrt(hectares / 100)
    with faults.of("length" if typed["length"] else "area"):
        reach = _override(reach, {"reach.length_rkm": km})
    with faults.of("width" if typed["width"] else "area"):
        reach = _override(reach, {"reach.ha_per_rkm": ha_per_km or hectares / km})
    return reach


def _parse_density(
    reach: Scenario, text: str, bare_unit: str, has_length: bool, yearly: bool = False
) -> tuple[float, str]:
    """Parse `text` as fish per hectare, and return that with the unit it was typed in."""
    if not text:
        raise InputError("This needs a number.")
    typed = split_density(text, yearly)
    digits, per_acre = typed.number, typed.per == "acre"
    unit = "ha" if per_acre else typed.per or bare_unit
    number = read_number(digits, ".")
    if number < 0:
        raise InputError(f"{quoted(text)} is below 0.")
    if not unit:
        fish = f"{digits} {typed.fish or 'adults'}"
        raise InputError(f"Say per what: {fish} a mile, a km, a hectare, or in the reach.")
    if unit in ("rmi", "rkm") and not has_length:
        raise InputError("With no length there are no river miles. Give it per ha, acre or reach.")
    if unit == "reach" and re.fullmatch(r"\d{1,3}\.\d{3}", digits):
        raise InputError(f"{quoted(digits)} could be thousands or a fraction. Leave out the point.")
    return number / (HA_PER_ACRE if per_acre else reach.reach.factor(unit)), unit


def _fish_of_goal(goal: str) -> str:
    """Give the words of `goal` that say which fish count, for a reach with no count to say it."""
    density = split_density(goal)
    if density.min_length is None:
        raise InputError("Say which fish count, as in 30 adults a mile. Or fill in Which fish.")
    return density.fish


def _with_census(reach: Scenario, typed: dict[str, str], faults: Faults) -> Scenario:
    """Set which fish count: by `min_length`, or else by the words of the count, '900 adults'."""
    named = {
        key: split_density(typed[key]) for key in ("fish", "goal") if key not in faults.by_name
    }
    with faults.of("min_length"):
        if typed["min_length"]:
            reach = _override(reach, {"census.min_length": read_least_length(typed["min_length"])})
        elif "fish" in named and named["fish"].min_length is not None:
            reach = _override(reach, {"census.min_length": named["fish"].min_length})
    for key, density in named.items():
        try:
            density.check_fish(reach["census.min_length"])
        except InputError as fault:
            if typed["min_length"] or ("fish" in named and named["fish"].min_length is not None):
                if "min_length" not in faults.by_name:
                    faults.add(key, f"{fault} The count and the goal are of the same fish.")
            elif "fish" in named:
                faults.add(
                    "min_length", f"If the count is of {density.fish}, as the goal is, say so."
                )
    with faults.of("before_removal"):
        if typed["before_removal"]:
            reach = _override(reach, {"census.before_removal": typed["before_removal"]})
            if Census.of(reach).before_removal != reach["census.before_removal"]:
                raise InputError("The base scenario can only count its fish before removal.")
    return reach


def _with_immigrants(reach: Scenario, text: str, has_length: bool) -> Scenario:
    if fold(text) in _NOT_KNOWN:
        return reach
    text = "0" if fold(text) == "none" else text
    density, _ = _parse_density(reach, text, "reach", has_length, yearly=True)
    split_density(text, yearly=True).check_fish(0)
    mix = reach["ages.immigrants"][1:]
    if not any(mix):
        mix = [DEFAULTS[key] for key in expand("ages.immigrants")[1:]]
    return _override(
        reach,
        {
            "ages.immigrants": [0, *(density * share / sum(mix) for share in mix)],
            "ages.emigrants": 0,
            "adjust.immigrants": 1,
            "adjust.emigrants": 1,
            "poor.scales_migration": False,
        },
    )


def _parse_passes(text: str) -> float | None:
    if not text:
        return None
    number = "0" if fold(text) == "none" else without_unit(text, "passes a year")
    return float(PARAMETERS["effort.spring"].check(number))


def _agreed_passes(passes: float | None, in_removal: float | None) -> float | None:
    if passes is not None and in_removal not in (None, passes):
        raise InputError(f"This says {in_removal:g} passes, but you also gave {passes:g}.")
    return in_removal if passes is None else passes


def _with_removal(reach: Scenario, text: str, passes: float | None) -> Scenario:
    """Set the removal of `reach` from `text`, a share a year or a pass, and from any `passes`."""
    words = {"base": "", "none": "0"}.get(fold(text), fold(text[:100]))
    if not words and passes is None:
        return reach
    if not (found := _REMOVAL.fullmatch(words)):
        raise InputError(f"Give 40% a year, 10% a pass, 6 passes or none, not {quoted(text)}.")
    passes = _agreed_passes(passes, _parse_passes(found["passes"] or ""))
    unadjusted = {"adjust.spring_exploitation": 1, "adjust.fall_exploitation": 1}
    reach = _override(reach, {**unadjusted, "ages.exploited": True})
    if found["rate"]:
        share = read_share(found["rate"])
        rates = [share if age else 0 for age in AGES]
        if not 0 <= share <= 1:
            raise InputError(f"{quoted(found['rate'])} is not from 0 to 100%.")
        if found["each"]:
            if passes is None:
                raise InputError("Give the passes too, as in 10% a pass, 6 passes.")
            reach = _override(reach, {"ages.catchability": rates, "adjust.catchability": 1})
        elif share or passes != 0:
            by_rates = {
                "effort.method": "rates",
                "ages.exploitation": rates,
                "adjust.catchability": 1,
            }
            reach = _override(reach, by_rates)
            return reach if passes is None else in_passes(reach, passes)
    elif reach["effort.method"] in ("hours", "fish"):
        raise InputError("The base has no catch per pass. Give the rate too: 40% in 6 passes.")
    return _override(reach, {"effort.method": "passes", "effort.spring": passes, "effort.fall": 0})


def _with_start(reach: Scenario, base: Scenario, counted: float) -> tuple[Scenario, float]:
    """Scale the ages of `base` to `counted`. Return the reach, and those left to start year 1."""
    census = Census.of(reach)
    conditions = _conditions(reach)
    long_enough = size.share_at_least(conditions.inputs, census.min_length)[0, :, 0, 0]
    mix = np.array(base["ages.start"])
    removal_is_to_come = census.uncounted_years(reach)
    if removal_is_to_come:  # the base's ages are those that its own removal left
        spared = _conditions(base).spring_spared[0, :, 0, 0]
        mix = mix / np.where(spared > 0, spared, 1)
    in_count = mix[1:] @ long_enough[1:]
    if in_count < 1e-6 * mix.sum() or not in_count:
        raise InputError(f"The base starts with no fish of {census.fish} to scale to your count.")
    start = mix * counted / in_count
    if removal_is_to_come:
        start = remove_in_spring(start[:, None, None], conditions, 0)[:, 0, 0]
        year = reach["simulation.start_year"]
        reach = reach.with_estimates({year: counted}).with_history(
            {"min_length": {year: census.min_length}, "timing": {year: "before"}}
        )
    reach = _override(reach, {"ages.start": start.tolist(), "adjust.start": 1})
    return reach, float(start[1:] @ long_enough[1:])


def _conditions(scenario: Scenario) -> Conditions:
    return Conditions(Inputs([scenario], range(1), {}))
