"""One scenario's plan on another's water and question. Each parameter declares its `Side`."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from ..errors import InputError
from ..parameters import AGE_VECTORS, AGES, DEFAULTS, PARAMETERS, Side
from ..text import MOST_NAMED, fold, join_and, quoted
from .basics import DUE, MOST_PASSES
from .census import Census
from .changes import full_label
from .effort import LEAST_PASSES, RULES, by_passes, complete, has_rules, in_passes
from .links import Link
from .river import SHARED
from .scenario import Frozen, Scenario

V = TypeVar("V")

PLAN_KEYS = tuple(key for key, each in PARAMETERS.items() if each.side is Side.PLAN)
IMMIGRANTS, LINKS = "immigrants", "links"  # as differences name them; a screen once edited these
GOAL, COUNTED = "goal", "fish that count"

_WATER_KEYS = tuple(
    key for key, each in PARAMETERS.items() if each.side is Side.WATER and key != "reach.name"
)
_QUESTION_KEYS = tuple(
    key
    for key, each in PARAMETERS.items()
    if each.side is Side.QUESTION
    and key not in (*SHARED, DUE, MOST_PASSES)  # only Advice reads the last two
    and not key.startswith(("chart", "decr"))
)
_BY_EFFORT = ("passes", "hours")
_STOPPED = "management.immigrants_stopped"
_TOPICS = {  # what a difference is called, by the start of its key; otherwise by its label
    "starting fish": ("ages.start", "adjust.start"),
    IMMIGRANTS: ("ages.immigrants", "adjust.immigrants"),
    "emigrants": ("ages.emigrants", "adjust.emigrants"),
    "catchability": ("ages.catchability", "adjust.catchability", "effort.catchability"),
    "recruitment": ("recruitment.", "depensation.", "ages.breeds"),
    "survival": ("winter.", "summer.", "cohorts."),
    "weather": ("environment.", "poor."),
    "sizes of fish": ("ages.length", "size."),
    "reach size": ("reach.",),
    "diet": ("prey.",),
    GOAL: ("management.goal", "management.hold_years"),
    COUNTED: ("census.",),
    "prices": ("cost.",),
}


@dataclass(frozen=True)
class MovedPlan:
    """A plan on another's water and question, and what could not come with it."""

    scenario: Scenario  # under the plan's name
    left_behind: tuple[str, ...]  # where its own water or question differed, as 'starting fish'
    cautions: tuple[str, ...]  # sentences on where the plan does not act as it did


def on_water(plan: Scenario, water: Scenario) -> MovedPlan:
    """Put the plan of `plan` on the water and question of `water`.

    Passes go by the water's catchability, and schedules keep their calendar years. Reaches are
    matched by name, and those for which `plan` has nothing go on as they are.
    """
    shift = water["simulation.start_year"] - plan["simulation.start_year"]
    pairs, cautions = _matched(plan, water)
    reaches, left = list(water.reaches), water_differences(plan, water)
    for place, own in pairs.items():
        reach = reaches[place]
        geared, assumption = _with_gear(own, reach)
        reaches[place] = _with_plan(own, geared, shift)
        left += _differences(own, reach, _QUESTION_KEYS)
        cautions += [assumption, *_cautions(own, reaches[place], shift)]
    links = [_with_screen(link, plan, shift) for link in water.links]
    cautions += _lost_screens(plan, water)
    moved = water.with_reaches(reaches, links).described(plan.name)
    return MovedPlan(moved, _once(left), _once(cautions))


def water_differences(one: Scenario, other: Scenario) -> list[str]:
    """Name what differs in the waters of `one` and `other`, over the reaches that they share."""
    found = []
    for place, own in _namesakes(one, other).items():
        reach = other.reaches[place]
        found += _differences(own, reach, _WATER_KEYS)
        found += ["weather"] if own.record != reach.record else []
    if one.members and other.members and _movement(one) != _movement(other):
        found.append(LINKS)
    in_order = [topic for topic in _TOPICS if topic in found]
    return list(_once([*in_order, *found]))


def share_a_reach(one: Scenario, other: Scenario) -> bool:
    """Test whether `one` and `other` are of the same reach, or have one in common."""
    return any(_is_named_alike(a, b) for a in one.reaches for b in other.reaches)


def _once(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, texts)))


# Which reach takes which plan


def _is_named_alike(one: Scenario, other: Scenario) -> bool:
    return fold(one["reach.name"]) == fold(other["reach.name"])


def _namesakes(plan: Scenario, water: Scenario) -> dict[int, Scenario]:
    """Find the reach of `plan` that stands for each of `water`, by its place there."""
    if not (plan.members or water.members):
        return {0: plan}
    by_name = {fold(own.name): own for own in plan.reaches}
    pairs = {
        place: by_name[fold(reach.name)]
        for place, reach in enumerate(water.reaches)
        if fold(reach.name) in by_name
    }
    if pairs:
        return pairs
    alike = [
        (place, own)
        for place, reach in enumerate(water.reaches)
        for own in plan.reaches
        if _is_named_alike(own, reach)
    ]
    is_clear = len(dict(alike)) == len({own.name for _, own in alike}) == len(alike)
    return dict(alike) if is_clear else {}


def _matched(plan: Scenario, water: Scenario) -> tuple[dict[int, Scenario], list[str]]:
    """Give the reaches of `water` their plans, and say where the two do not line up."""
    pairs = _namesakes(plan, water)
    if not pairs and plan.members:
        raise InputError(
            f"{plan.name} is a plan for a river, and none of its reaches is in {water.name}. "
            "Compare them as they were saved, or give the reaches the same names."
        )
    if not pairs:
        everywhere = dict.fromkeys(range(len(water.reaches)), plan)
        return everywhere, ["It is for no one reach of this river, so it is run in every reach."]
    said = []
    if len(pairs) < len(water.reaches):
        names = join_and([water.reaches[place].name for place in pairs], MOST_NAMED)
        said.append(f"It is run in {names} only, and the other reaches go on as they are.")
    used = {own.name for own in pairs.values()}
    if unused := [own.name for own in plan.reaches if own.name not in used]:
        said.append(f"What it does in {join_and(unused, MOST_NAMED)} is left out.")
    return pairs, said


# One reach


def _with_gear(plan: Scenario, reach: Scenario) -> tuple[Scenario, str]:
    """Give `reach` a catchability if `plan` needs one, and say if that is assumed."""
    if plan["effort.method"] not in _BY_EFFORT or reach["effort.method"] in _BY_EFFORT:
        return reach, ""
    if converted := _as_converted(plan, reach):
        return converted, ""
    fished = by_passes(reach)
    return fished.scenario, fished.assumption


def _as_converted(plan: Scenario, reach: Scenario) -> Scenario | None:
    """Convert `reach` to passes as `plan` was, if its catchability came from these very rates.

    The user has then said how many passes the rates took, so nothing need be assumed.
    """
    if reach["effort.method"] != "rates":
        return None
    captures, rates = plan["ages.catchability"], reach["ages.exploitation"]
    took = {
        age: complete(captures[age], None, rates[age], cv=reach["effort.catchability_cv"]).passes
        for age in AGES
        if 1e-9 <= captures[age] < 1 and 0 < rates[age] < 1
    }
    fall = max(took.pop(0, 1), LEAST_PASSES)
    if not took or (spring := min(took.values())) < LEAST_PASSES:
        return None
    converted = in_passes(reach, spring, fall)
    pairs = zip(converted["ages.catchability"][1:], captures[1:], strict=True)
    return converted if all(math.isclose(a, b, rel_tol=1e-6) for a, b in pairs) else None


def _with_plan(plan: Scenario, reach: Scenario, shift: int) -> Scenario:
    """Give `reach` the plan values of `plan`, whose schedules began `shift` years earlier."""
    schedules = {
        key: shifted
        for key, schedule in plan.schedules.items()
        if (shifted := schedule.shifted(shift, plan[key]))
    }
    # Fitted draws are joint, so those of another fit cannot stand among these.
    shared = {key: each for key, each in plan.draws.items() if reach.draws.get(key) == each}
    return replace(
        reach,
        values=Frozen({**reach.values, **{key: plan[key] for key in PLAN_KEYS}}),
        schedules=_joined(reach.schedules, schedules),
        uncertainty=_joined(reach.uncertainty, plan.uncertainty),
        draws=_joined(reach.draws, shared),
    )


def _joined(of_water: Mapping[str, V], of_plan: Mapping[str, V]) -> Mapping[str, V]:
    """Take the plan's keys from `of_plan`, and all others from `of_water`."""
    kept = {key: each for key, each in of_water.items() if key not in PLAN_KEYS}
    return Frozen(kept | {key: each for key, each in of_plan.items() if key in PLAN_KEYS})


def _cautions(plan: Scenario, moved: Scenario, shift: int) -> Iterator[str]:
    """Say where `plan` does not act in `moved` as it did on its own water."""
    changed = [key for key in PLAN_KEYS if plan[key] != DEFAULTS[key] or key in plan.schedules]
    in_use = [key for key in changed if not plan.unused(key)]
    for key in in_use:
        if why := moved.unused(key):
            yield f"{quoted(full_label(key))} does nothing here, because {why}."
    if shift > 0 and any(plan.schedules[k].then != "repeat" for k in in_use if k in plan.schedules):
        yield f"What it scheduled before {moved['simulation.start_year']} is past, and is left out."
    if any(key in plan.draws and key not in moved.draws for key in PLAN_KEYS):
        yield "Its removal was fitted, and is run at the middle of that fit."
    goes_by_count = plan["effort.method"] == "fish" or has_rules(plan, RULES[:2])
    if goes_by_count and Census.of(plan) != Census.of(moved):
        yield f"Its numbers of fish were of {Census.of(plan)}, and are here of {Census.of(moved)}."


def _differences(one: Scenario, other: Scenario, keys: Sequence[str]) -> list[str]:
    """Name the `keys` that both reaches use, and in which they differ."""

    def held(reach: Scenario, key: str) -> object:
        return reach.values[key], reach.schedules.get(key), reach.draws.get(key)

    differing = [key for key in keys if held(one, key) != held(other, key)]
    return [_topic(key) for key in differing if not (one.unused(key) or other.unused(key))]


def _topic(key: str) -> str:
    named = (topic for topic, starts in _TOPICS.items() if key.startswith(starts))
    is_by_age = key.rpartition(".")[0] in AGE_VECTORS
    return next(named, quoted(full_label(key).partition(",")[0] if is_by_age else full_label(key)))


# Links


def _movement(river: Scenario) -> dict[tuple[str, str], object]:
    return {link.ends: (link.share, link.from_age, link.schedule) for link in river.links}


def _with_screen(link: Link, plan: Scenario, shift: int) -> Link:
    """Give `link` the screen that `plan` has there, if both its ends are reaches of `plan`."""
    if not set(link.ends) <= {fold(reach.name) for reach in plan.members}:
        return link
    stopped = next((own.stopped for own in plan.links if own.ends == link.ends), None)
    return replace(link, stopped=stopped and stopped.shifted(shift, 0))


def _lost_screens(plan: Scenario, water: Scenario) -> Iterator[str]:
    """Name the screens of `plan` that have no place in `water`."""
    here = {link.ends for link in water.links}
    for link in plan.links:
        if link.stopped and link.ends not in here:
            yield f"Its screen on {link} is left out, as there is no such link here."
    if water.links and not plan.members and plan.peak(_STOPPED):
        yield "Its screen stops only fish from outside the river. Screen the links for the rest."
