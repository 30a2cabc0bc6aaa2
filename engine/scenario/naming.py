"""Short names to suggest for a scenario that has been changed."""

import re

from ..parameters import PARAMETERS
from ..text import plain
from .changes import Change, changes
from .scenario import MAX_NAME, Scenario

MOST_PHRASES = 2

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
    "management.hold_years": "hold",
    "census.min_length": "count from",
    "reach.name": "reach",
    "reach.length_rkm": "length",
    "reach.ha_per_rkm": "area",
}


def suggested_name(saved: Scenario, now: Scenario, unit: str, is_preset: bool) -> str:
    """Such as 'Spring x1.2, early nests 20%', after the scenario's name if it is the user's."""
    phrases = dict(_phrase(change) for change in changes(saved, now, unit))
    if not phrases:
        return now.name
    named = [f"{subject} {value}" for subject, value in phrases.items()][:MOST_PHRASES]
    ending = ", ".join(named)
    if len(phrases) > MOST_PHRASES:
        ending += f" +{len(phrases) - MOST_PHRASES} more"
    start = "" if is_preset else _still_true(now.name, list(phrases))
    name = f"{start}, {ending}" if start else ending[0].upper() + ending[1:]
    return name[:MAX_NAME]


def _still_true(name: str, subjects: list[str]) -> str:
    """The name without what an earlier suggestion said of values that have changed again."""
    outdated = "|".join(map(re.escape, subjects))
    said = re.compile(rf"({outdated}) (x?-?\d|by year|by age|yes$|no$)", re.IGNORECASE)
    return ", ".join(part for part in name.split(", ") if not said.match(part))


def _phrase(change: Change) -> tuple[str, str]:
    """What was changed, and how."""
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
        return f"x{change.new_text}"
    return f"{plain(100 * change.new, 4)}%" if unit == "share" else change.new_text
