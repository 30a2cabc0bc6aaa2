"""Checks of a scenario's parts that need no scenario: names, years, and values at odds."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ..errors import InputError, nearest
from ..parameters import AGE_VECTORS, COVARIATES, PARAMETERS, parameter
from ..parsing import read_number
from ..text import one_line, plain, printable, quoted

MAX_NAME = 200
MAX_NOTES = 20_000


def as_list(key: str, values: object) -> list[Any]:
    """Convert the `values` of `key` to a list. Refuse a dict or a set, which is no sequence."""
    if isinstance(values, Mapping | set) or not isinstance(values, Iterable):
        raise InputError(f"{key} takes a list of values here, not {quoted(values)}.")
    return list(values)


def sets_reach(key: object) -> bool:
    return str(key).strip().casefold().startswith("reach.")


def contradictions(values: Mapping[str, Any]) -> dict[tuple[str, str], str]:
    """Find `values` that are each in range but conflict. Return a message by pair of keys."""
    faults = {}
    may_tie = values["size.lengths_are"] == "means"
    for younger, older in pairwise(AGE_VECTORS["ages.length"]):
        if values[older] < values[younger] or (values[older] == values[younger] and not may_tie):
            faults[younger, older] = (
                f"{older} ({plain(values[older])} mm) must be above {younger} "
                f"({plain(values[younger])} mm): lengths rise with age."
            )
    low, high = "management.min_rate", "management.max_rate"
    if values[low] > values[high]:
        faults[low, high] = (
            f"{low} ({plain(values[low])}) must not be above {high} ({plain(values[high])})."
        )
    before, years = "census.before_removal", "simulation.years"
    if values[before] and values[years] == 1 and not PARAMETERS[before].no_effect(values):
        faults[before, years] = (
            f"{before} needs at least 2 years, since the first opens after its removal."
        )
    return faults


def check_decrement_key(key: str) -> str:
    try:
        declared = parameter(key)
    except InputError as fault:
        raise InputError(f"decrement.key: {fault}") from None
    if not declared.is_number or declared.tab == "Decrement":
        raise InputError(f"decrement.key: {declared.key} is not a number that can be decremented.")
    return declared.key


def read_year(found: object) -> int:
    year = read_number(str(found), ".")
    if not (year.is_integer() and 1 <= year <= 9999):
        raise InputError(f"{quoted(found)} is not a calendar year.")
    return int(year)


def read_recorded(name: str, year: object, found: object) -> tuple[int, float]:
    """Parse and check the `year` and value of one entry of the covariate `name`."""
    if name not in COVARIATES:
        hint = nearest(name, COVARIATES) or f" It holds {', '.join(COVARIATES)}."
        raise InputError(f"A record has no covariate {quoted(name)}.{hint}")
    declared = replace(PARAMETERS[f"environment.{name}.mean"], key=f"record.{name}.{year}")
    return read_year(year), float(declared.check(found))


def check_name(name: str) -> str:
    name = one_line(name)
    if not 1 <= len(name) <= MAX_NAME:
        raise InputError(f"A name takes 1 to {MAX_NAME} characters, not {len(name):,}.")
    return name


def check_notes(notes: str) -> str:
    notes = printable(notes).strip()
    if len(notes) > MAX_NOTES:
        raise InputError(f"Notes take up to {MAX_NOTES:,} characters, not {len(notes):,}.")
    return notes


def check_tags(tags: Iterable[str]) -> tuple[str, ...]:
    """Clean `tags`, a list or comma-separated text, and drop repeats."""
    text = check_notes(tags if isinstance(tags, str) else ",".join(tags))
    return tuple(dict.fromkeys(one_line(tag) for tag in text.split(",") if tag.strip()))
