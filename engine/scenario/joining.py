"""Making a river from scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..errors import InputError
from ..text import quoted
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
