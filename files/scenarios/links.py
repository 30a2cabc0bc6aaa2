"""A river's links as plain data, and back."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...engine.errors import InputError, nearest
from ...engine.parsing import DecimalMark
from ...engine.scenario.links import Link
from ...engine.text import quoted

_NEEDED = ("from", "to", "share")
_FIELDS = (*_NEEDED, "from_age", "schedule")


def link_document(link: Link) -> dict[str, Any]:
    document: dict[str, Any] = {
        "from": link.source,
        "to": link.target,
        "share": link.share,
        "from_age": link.from_age,
    }
    if link.schedule:
        document["schedule"] = {"values": list(link.schedule.values), "then": link.schedule.then}
    return document


def link_entries(documents: Iterable[Mapping[str, Any]]) -> Iterator[tuple[str, Any]]:
    """Links under dotted keys, such as link.1.from."""
    for number, document in enumerate(documents, 1):
        for field, value in document.items():
            yield f"link.{number}.{field.strip().casefold()}", value


def read_link(fields: Mapping[str, Any], mark: DecimalMark | None = None) -> Link:
    """A list in place of the share is a schedule."""
    if unknown := [field for field in fields if field not in _FIELDS]:
        raise InputError(f"A link has no {quoted(unknown[0])}.{nearest(unknown[0], _FIELDS)}")
    if "schedule" not in fields and isinstance(fields.get("share"), list | dict):
        fields = {**fields, "schedule": fields["share"], "share": 0}
    if missing := [field for field in _NEEDED if field not in fields]:
        raise InputError(f"A link needs from, to and share. This one has no '{missing[0]}'.")
    link = Link(str(fields["from"]), str(fields["to"]), 0).with_share(fields["share"], mark)
    link = link.with_age(fields.get("from_age", link.from_age))
    if "schedule" not in fields:
        return link
    return link.with_schedule(*schedule_parts(fields["schedule"]))


def schedule_parts(found: Any) -> tuple[str | list[Any], str | None]:
    """The values and the ending of a schedule, in any of the ways that a file may give one."""
    then = None
    if isinstance(found, dict):
        if unknown := set(found) - {"values", "then"}:
            raise InputError(f"A schedule has values and then, not {quoted(min(unknown))}.")
        found, then = found.get("values", []), str(found.get("then", "hold"))
    return (found if isinstance(found, str | list) else [found]), then
