"""Short names to suggest for a scenario that has been changed."""

import re
from collections.abc import Sequence

from ..parameters import PARAMETERS
from ..text import plain
from .changes import Change, changes
from .scenario import Scenario
from .validation import MAX_NAME
from .warnings import of_reaches
from .what_ifs import AppliedChange

MOST_PHRASES = 2

Step = tuple[Scenario, AppliedChange]  # a ready-made change, after the scenario that it was made to
Place = tuple[int, str]  # a reach, and the key of a change to it

_EFFORTS = {
    "effort.spring": "",
    "effort.surge": " in the surge",
    "effort.summer": " in summer",
    "effort.fall": " in fall",
}

_WORDS = {
    "adjust.spring_exploitation": "spring",
    "adjust.fall_exploitation": "fall",
    "adjust.immigrants": "immigration",
    "adjust.emigrants": "emigration",
    "adjust.start": "start",
    "disturbance.all": "all nests",
    "disturbance.cohort1": "early nests",
    "disturbance.cohort2": "middle nests",
    "disturbance.cohort3": "late nests",
    "management.goal": "goal",
    "management.immigrants_stopped": "screen",
    "management.hold_years": "hold",
    "management.goal_year": "due",
    "management.most_passes": "most passes",
    "census.min_length": "count from",
    "reach.name": "reach",
    "reach.length_rkm": "length",
    "reach.ha_per_rkm": "area",
}


def suggested_name(
    saved: Scenario, now: Scenario, unit: str, is_preset: bool, steps: Sequence[Step] = ()
) -> str:
    """Suggest a name for `now` from its changes since `saved`: 'Spring x1.2, early nests 20%'.

    The scenario's own name comes first, unless `is_preset`.
    """
    ready_made, explained = _ready_made(saved, now, steps)
    before = {reach.name: reach for reach in saved.reaches}
    by_reach, efforts = {}, []
    subjects: list[str] = []
    for place, reach in enumerate(now.reaches):
        old = before.get(reach.name, reach) if now.members else saved
        found = [each for each in changes(old, reach, unit) if (place, each.key) not in explained]
        own_efforts = [change.key for change in found if change.key in _EFFORTS]
        others = dict(_phrase(change) for change in found if change.key not in _EFFORTS)
        by_reach[reach.name] = [
            *(_effort(reach, key) for key in own_efforts),
            *(f"{subject} {value}" for subject, value in others.items()),
        ]
        subjects += others
        efforts += own_efforts
    phrases = [*ready_made, *of_reaches(by_reach, now)]
    if not phrases:
        return now.name
    ending = ", ".join(phrases[:MOST_PHRASES])
    if len(phrases) > MOST_PHRASES:
        ending += f" +{len(phrases) - MOST_PHRASES} more"
    start = "" if is_preset else _still_true(now.name, subjects, efforts)
    name = f"{start}, {ending}" if start else ending[0].upper() + ending[1:]
    return name[:MAX_NAME]


def _ready_made(
    saved: Scenario, now: Scenario, steps: Sequence[Step]
) -> tuple[list[str], set[Place]]:
    """Return the words of the `steps` that still stand, and the changes that they explain."""
    standing, as_saved = _settings(now), _settings(saved)
    words: list[str] = []
    explained = set()
    for before, made in reversed(steps):
        earlier = _settings(before)
        own = {at: new for at, new in _settings(made.scenario).items() if new != earlier[at]}
        stands = all(standing.get(at) == new for at, new in own.items())
        is_saved = all(as_saved.get(at) == new for at, new in own.items())
        if stands and not is_saved:
            words.insert(0, made.brief)
            standing |= {at: earlier[at] for at in own}
            explained |= {at for at in own if standing[at] == as_saved.get(at)}
    return words, explained


def _settings(scenario: Scenario) -> dict[Place, object]:
    settings: dict[Place, object] = {}
    for place, reach in enumerate(scenario.reaches):
        for key in PARAMETERS:
            settings[place, key] = reach.values[key]
            settings[place, f"schedules.{key}"] = reach.schedules.get(key)
    return settings


def _effort(scenario: Scenario, key: str) -> str:
    words = {"hours": ("hour", "hours"), "fish": ("fish", "fish")}
    one, several = words.get(scenario["effort.method"], ("pass", "passes"))
    return f"{plain(scenario[key], 5)} {one if scenario[key] == 1 else several}{_EFFORTS[key]}"


def _still_true(name: str, subjects: list[str], efforts: list[str]) -> str:
    """Drop the parts of `name` about `subjects` or `efforts`, which have changed again."""
    said = [rf"{re.escape(each)} (x?-?\d|by year|by age|yes$|no$)" for each in subjects]
    said += [rf"[\d.]+ (pass|passes|hours?|fish){_EFFORTS[key]}$" for key in efforts]
    parts = name.split(", ")
    return ", ".join(part for part in parts if not any(re.match(s, part, re.I) for s in said))


def _phrase(change: Change) -> tuple[str, str]:
    """Return the subject of `change` and its new value, in words."""
    kind, _, key = change.key.partition(".")
    if kind == "schedules":
        return _subject(key), "by year" if change.new else "constant"
    if kind == "uncertainty":
        return f"{_subject(key)} range", change.new_text
    if change.key not in PARAMETERS:
        return _in_sentence(change.label), "edited"
    family, by_age, _ = PARAMETERS[change.key].label.partition(", age ")
    if by_age:
        return _in_sentence(family), "by age"
    return _subject(change.key), _value(change)


def _subject(key: str) -> str:
    return _WORDS.get(key) or _in_sentence(PARAMETERS[key].label)


def _in_sentence(label: str) -> str:
    return label if label.startswith("June") else label[0].lower() + label[1:]


def _value(change: Change) -> str:
    unit = PARAMETERS[change.key].unit
    if unit == "multiplier":
        return f"x{plain(change.new, 3)}"
    return f"{plain(100 * change.new, 4)}%" if unit == "share" else change.new_text
