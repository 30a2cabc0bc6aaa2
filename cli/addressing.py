"""Editing options given for a river, sorted into those of each reach and those of its links."""

from collections.abc import Sequence

from ..engine.errors import InputError
from ..engine.scenario.river import SHARED, River
from ..engine.scenario.scenario import split_address
from ..engine.scenario.what_ifs import READY_MADE
from ..engine.text import fold, quoted
from .options import Given

_KEYED = ("values", "schedules", "uncertain", "estimates", "record")
_OF_LINKS = ("values", "schedules")


def for_reach(river: River, reach: str, given: Given) -> Given:
    """The options that are for every reach and then those for this one, without its name."""

    def own(addressed: Sequence[tuple[str, str]]) -> list[str]:
        everywhere = [text for name, text in addressed if not name]
        return everywhere + [
            text for name, text in addressed if name and river.reach_named(name).name == reach
        ]

    found = {**given, "as_passes": None, "what_ifs": ()}  # the river takes these as a whole
    for option in _KEYED:
        texts = [text for text in given.get(option, ()) if not _is_link(river, option, text)]
        found[option] = own([_keyed(option, text) for text in texts])
    return found


def for_links(river: River, given: Given) -> Given:
    return {
        option: [text for text in given.get(option, ()) if _is_link(river, option, text)]
        for option in _OF_LINKS
    }


def _is_link(river: River, option: str, text: str) -> bool:
    return option in _OF_LINKS and bool(river.link_at(text.partition("=")[0]))


def _keyed(option: str, text: str) -> tuple[str, str]:
    address, equals, value = text.partition("=")
    name, key = split_address(address)
    if option == "estimates" and not name:
        raise InputError(f'A field estimate belongs to one reach. Write "REACH:{text}".')
    if name and fold(key) in SHARED:
        raise InputError(f"Every reach has the same {fold(key)}, so leave out {quoted(name)}.")
    return name, key + equals + value


def what_if_parts(river: River, text: str) -> tuple[str, str]:
    """The reach, or '', and the change. A colon also comes before the change's options."""
    parts = text.split(":")
    names = {fold(reach.name) for reach in river.members}
    for cut in range(1, len(parts)):
        name = ":".join(parts[:cut])
        if fold(name) in names or fold(parts[cut]) in READY_MADE:
            return name, ":".join(parts[cut:])
    return "", text
