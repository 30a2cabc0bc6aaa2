"""Making a river from scenarios."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..errors import InputError
from ..text import quoted
from .changes import changes
from .reach_edits import fitted_to
from .river import River
from .scenario import Scenario


def river(
    name: str,
    reaches: Sequence[Scenario] | Mapping[str, Scenario],
    links: Mapping[str, object] | None = None,
) -> River:
    """Join scenarios, in order, as a river. A mapping gives them new names.

    `links` is {'FROM>TO': share}, or {'FROM>TO': (share, from_age)}. A warning names
    each value of a reach that gives way to the first reach's.
    """
    if isinstance(reaches, Mapping):
        reaches = [reach.described(title) for title, reach in reaches.items()]
    whole = linked(River.of(name, list(reaches)), links or {})
    if lines := overridden(whole, reaches):
        warnings.warn("\n".join(lines), stacklevel=2)
    return whole


def overridden(whole: River, reaches: Iterable[Scenario]) -> list[str]:
    """Say which values of `reaches`, as they were before joining, give way to those of `whole`."""
    lines = []
    for reach in reaches:
        for change in changes(reach, fitted_to(whole, reach), "ha"):
            was, now = change.old_text, change.new_text
            lines.append(f"{reach.name}: {change.label} was {was}, and becomes the river's {now}.")
            if change.key == "simulation.start_year":
                lines[-1] += f" Its starting fish and any schedules then count from {now}."
    return lines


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
