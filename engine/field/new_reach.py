"""Make a scenario for the user's own reach, borrowing another river's biology."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

import numpy as np

from ..errors import InputError
from ..model import size
from ..model.conditions import Conditions
from ..model.cycle import remove_in_spring
from ..model.inputs import Inputs
from ..parameters import AGES, DEFAULTS, expand
from ..parsing import read_number, read_share
from ..scenario.census import Census
from ..scenario.changes import full_label
from ..scenario.effort import in_passes
from ..scenario.resizing import PER
from ..scenario.scenario import Scenario
from ..scenario.units import (
    HA_PER_ACRE,
    KM_PER_MILE,
    METRES_PER_HA_PER_RKM,
    names_a_unit,
    read_hectares,
    read_metres,
    split_unit,
)
from ..text import figure, fold, percent, plain, quoted

# Describing the reach


def account(
    reach: Scenario,
    base: Scenario,
    unit: str,
    counted: float,
    left: float,
    typed: Mapping[str, str],
) -> list[str]:
    """Describe the new `reach` in lines: what the user `typed`, and what came from `base`.

    `counted` and `left` are fish/ha: the user's count, and those of them that start year 1.
    """
    goal = figure(reach["management.goal"] * reach.reach.factor(unit))
    lender = "the Yampa" if base.same_model(Scenario()) else base.name
    return [
        _describe_size(reach),
        _describe_fish(reach, unit, counted, left),
        f"Goal: {goal} {PER[unit]}, of those same fish ({Census.of(reach).fish}).",
        _describe_immigration(reach),
        f"Removal: {_describe_removal(reach)}.",
        f"Borrowed from {lender}, not measured here:",
        *(f"- {each}" for each in _borrowed(reach, typed)),
    ]


def _describe_size(reach: Scenario) -> str:
    hectares, km = reach.reach.factor("reach"), reach.reach.length_rkm
    area = f"{figure(hectares)} ha ({figure(hectares / HA_PER_ACRE)} acres)"
    if not reach.reach.has_length:
        return f"Size: {area}."
    width = figure(reach.reach.ha_per_rkm * METRES_PER_HA_PER_RKM)
    return f"Size: {figure(km / KM_PER_MILE)} mi ({figure(km)} km) by {width} m, or {area}."


def _describe_fish(reach: Scenario, unit: str, counted: float, left: float) -> str:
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


def _describe_immigration(reach: Scenario) -> str:
    per_ha = sum(reach["ages.immigrants"]) * reach["adjust.immigrants"]
    if not per_ha:
        return (
            "Immigration: NONE. That is the hopeful case: if bass do move in, the goal is much "
            "harder than this will show."
        )
    return f"Immigration: {figure(per_ha * reach.reach.factor('reach'))} fish a year, of all ages."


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


# Building the reach


Typed = str | float | None

ADULT_MM = 200
_PER_ACRE = re.compile(r"(.*\d)\s*(?:fish)?\s*(?:/|per |an )\s*ac(?:re)?")
_REMOVAL = re.compile(r"(?:([\d.,]+ ?%|0?[.,]\d+|0)(?:,? in |, | |$))?(?:([\d.,]+) ?pass(?:es)?)?")


class BadAnswer(InputError):
    """A fault in one answer, which a form can put its cursor on."""

    def __init__(self, answer: str, why: str) -> None:
        super().__init__(f"{answer.replace('_', ' ').capitalize()}: {why}")
        self.answer = answer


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
    removal: Typed = None,
    start_year: Typed = None,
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
        "removal": removal,
        "start_year": start_year,
    }
    return set_up(answers, base or Scenario()).scenario


def set_up(answers: dict[str, Typed], base: Scenario) -> NewReach:
    """Build a reach on `base` from `answers`, new_reach's arguments. A blank one was not given."""
    typed = {key: "" if found is None else str(found).strip() for key, found in answers.items()}
    with _parsing("name"):
        reach = base.described(typed["name"], "", ())
    reach = reach.with_record({}).with_estimates({}).with_history({})
    reach = _override(reach, {"reach.name": reach.name, "environment.source": "random"})
    reach = _with_size(reach, typed)
    has_length = bool(typed["length"] or typed["width"])
    with _parsing("fish"):
        counted, _ = _parse_density(reach, typed["fish"], "reach", has_length)
    reach = _with_census(reach, typed)
    with _parsing("goal"):
        goal, unit = _parse_density(reach, typed["goal"], "", has_length)
        reach = _override(reach, {"management.goal": goal})
    with _parsing("immigrants"):
        reach = _with_immigrants(reach, typed["immigrants"] or "0", has_length)
    with _parsing("removal"):
        reach = _with_removal(reach, typed["removal"])
    with _parsing("start_year"):
        reach = _override(
            reach, {"simulation.start_year": typed["start_year"] or date.today().year}
        )
    with _parsing("fish"):
        reach, left = _with_start(reach, base, counted)
    lines = account(reach, base, unit, counted, left, typed)
    return NewReach(reach.described(notes="\n".join(["As first set up:", *lines])), unit, lines)


@contextmanager
def _parsing(answer: str) -> Iterator[None]:
    try:
        yield
    except InputError as fault:
        raise BadAnswer(answer, str(fault)) from None


def _override(reach: Scenario, values: dict[str, object]) -> Scenario:
    """Set `values` in `reach`, and drop the schedules and ranges that the base had for them."""
    for key in values:
        reach = reach.with_schedule(key, None)
        for single in expand(key):
            reach = reach.with_uncertainty(single, None)
    return reach.with_values(values)


def _with_size(reach: Scenario, typed: dict[str, str]) -> Scenario:
    km = ha_per_km = hectares = 0.0
    with _parsing("length"):
        if typed["length"] or not typed["area"]:
            km = read_metres(typed["length"], "18 mi or 29 km") / 1000
    with _parsing("width"):
        if typed["width"] or not typed["area"]:
            ha_per_km = read_metres(typed["width"], "40 m or 130 ft") / METRES_PER_HA_PER_RKM
    with _parsing("area"):
        if km and ha_per_km and typed["area"]:
            raise InputError("Length and width already give the area. Leave one of the three out.")
        if typed["area"]:
            hectares = read_hectares(typed["area"])
    if not km:  # with no width either, it is taken as square
        km = hectares / ha_per_km if ha_per_km else math.sqrt(hectares / 100)
    return _override(
        reach, {"reach.length_rkm": km, "reach.ha_per_rkm": ha_per_km or hectares / km}
    )


def _parse_density(
    reach: Scenario, text: str, bare_unit: str, has_length: bool
) -> tuple[float, str]:
    """Parse `text` as fish per hectare, and return that with the unit it was typed in."""
    text = re.sub(r" ?(bass|fish)?( a year|/year)?$", "", fold(text[:100]))
    if not text:
        raise InputError("This needs a number.")
    per_acre = _PER_ACRE.fullmatch(text)
    digits, unit = (per_acre[1], "ha") if per_acre else split_unit(text, bare_unit)
    number = read_number(digits, ".")
    if number < 0:
        raise InputError(f"{quoted(text)} is below 0.")
    if not unit:
        raise InputError(
            f"Say per what: {digits}/mile, {digits}/km, {digits}/ha or {digits}/reach."
        )
    if unit in ("rmi", "rkm") and not has_length:
        raise InputError("With no length there are no river miles. Give it per ha, acre or reach.")
    if unit == "reach" and re.fullmatch(r"\d{1,3}\.\d{3}", digits):
        raise InputError(f"{quoted(digits)} could be thousands or a fraction. Leave out the point.")
    return number / (HA_PER_ACRE if per_acre else reach.reach.factor(unit)), unit


def _with_census(reach: Scenario, typed: dict[str, str]) -> Scenario:
    with _parsing("min_length"):
        if typed["min_length"]:
            reach = _override(reach, {"census.min_length": _parse_millimetres(typed["min_length"])})
    with _parsing("before_removal"):
        if typed["before_removal"]:
            reach = _override(reach, {"census.before_removal": typed["before_removal"]})
            if Census.of(reach).before_removal != reach["census.before_removal"]:
                raise InputError("The base scenario can only count its fish before removal.")
    return reach


def _parse_millimetres(text: str) -> float:
    by_word = {"all": 0, "adult": ADULT_MM, "adults": ADULT_MM}
    if fold(text) in by_word:
        return by_word[fold(text)]
    if names_a_unit(text):
        return round(read_metres(text, "200 mm or 8 in") * 1000, 6)
    number = read_number(text)
    if 0 < number < 50:
        raise InputError(f"Is that {text} in, {text} cm or {text} mm? Add the unit.")
    return number


def _with_immigrants(reach: Scenario, text: str, has_length: bool) -> Scenario:
    if fold(text) == "base":
        return reach
    density, _ = _parse_density(reach, "0" if fold(text) == "none" else text, "reach", has_length)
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


def _with_removal(reach: Scenario, text: str) -> Scenario:
    if fold(text) in ("", "base"):
        return reach
    found = _REMOVAL.fullmatch("0" if fold(text) == "none" else fold(text[:100]))
    if not found:
        raise InputError(f"Give 40%, 6 passes, 40% in 6 passes or none, not {quoted(text)}.")
    rate, passes = found.groups()
    unadjusted = {"adjust.spring_exploitation": 1, "adjust.fall_exploitation": 1}
    reach = _override(reach, {**unadjusted, "ages.exploited": True})
    if rate:
        rates = [read_share(rate) if age else 0 for age in AGES]
        by_rates = {"effort.method": "rates", "ages.exploitation": rates, "adjust.catchability": 1}
        reach = _override(reach, by_rates)
        return in_passes(reach, read_number(passes)) if passes else reach
    if reach["effort.method"] in ("hours", "fish"):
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
