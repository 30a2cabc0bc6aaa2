"""Making a river from scenarios, and changes that are made to it reach by reach."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..text import quoted
from . import effort, ready_made
from .river import River
from .scenario import Scenario


def river(
    name: str,
    reaches: Sequence[Scenario] | Mapping[str, Scenario],
    links: Mapping[str, object] | None = None,
) -> River:
    """Join scenarios, in order, as a river. A mapping gives them new names.

    `links` is {'FROM>TO': share}, or {'FROM>TO': (share, from_age)}.
    """
    if isinstance(reaches, Mapping):
        reaches = [reach.described(title) for title, reach in reaches.items()]
    return linked(River.of(name, list(reaches)), links or {})


def linked(whole: River, links: Mapping[str, object]) -> River:
    """A copy with these links set, all at once. None takes one away."""
    by_ends = {link.ends: link for link in whole.links}
    for address, given in links.items():
        link = whole.link_at(address)
        if not link:
            raise InputError(f"Write a link as FROM>TO, not {quoted(address)}.")
        if given is None:
            by_ends.pop(link.ends, None)
            continue
        share, age = given if isinstance(given, tuple) else (given, link.from_age)
        by_ends[link.ends] = replace(link, schedule=None).with_share(share).with_age(age)
    return whole.with_reaches(whole.members, by_ends.values())


def by_reach(scenario: Scenario, change: Callable[[Scenario], Scenario]) -> Scenario:
    """A copy with each reach changed. In a river, a fault names its reach."""
    if not isinstance(scenario, River):
        return change(scenario)
    reaches = []
    for reach in scenario.members:
        try:
            reaches.append(change(reach))
        except InputError as fault:
            raise InputError(f"{reach.name}: {fault}") from None
    return scenario.with_reaches(reaches)


def in_passes(scenario: Scenario, spring: float, fall: float = 1) -> Scenario:
    """The same removal set by passes, given how many today's rates took in each season."""
    return by_reach(scenario, lambda reach: effort.in_passes(reach, spring, fall))


def what_if(scenario: Scenario, change: str, **options: Any) -> Scenario:
    """A copy with a ready-made change: 'surge', 'gap', 'spike' or 'screen'."""
    return by_reach(scenario, lambda reach: ready_made.what_if(reach, change, **options))
