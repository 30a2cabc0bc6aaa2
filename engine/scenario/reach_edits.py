"""A river with one reach edited, added, removed, renamed or moved, or with one link changed."""

from dataclasses import replace

from ..errors import InputError
from ..text import fold
from .links import Link
from .river import RUN_SETTINGS, SHARED, River
from .scenario import Scenario

OF_THE_RIVER = (*SHARED, *RUN_SETTINGS)  # to set one of these in a reach sets it in all


def with_edited(river: River, place: int, edited: Scenario) -> River:
    """The reach keeps its name, by which the links know it."""
    old = river.members[place]
    changed = river.with_reach(place, edited.described(old.name, old.notes, old.tags))
    settings = {key: edited[key] for key in RUN_SETTINGS if edited[key] != old[key]}
    return changed.with_values(settings) if settings else changed


def fitted_to(river: River, reach: Scenario) -> Scenario:
    """A newcomer, with the river's years, weather and run settings."""
    return reach.with_values({key: river[key] for key in OF_THE_RIVER})


def with_added(river: River, place: int, reach: Scenario) -> River:
    reaches = list(river.members)
    reaches.insert(place, fitted_to(river, reach))
    return river.with_reaches(reaches)


def with_removed(river: River, place: int) -> River:
    """Its links go with it."""
    reaches = list(river.members)
    gone = fold(reaches.pop(place).name)
    if not reaches:
        raise InputError("A river needs at least one reach.")
    links = [link for link in river.links if gone not in link.ends]
    return _rearranged(river, reaches, links)


def with_moved(river: River, place: int, to: int) -> River:
    reaches = list(river.members)
    reaches.insert(to, reaches.pop(place))
    return _rearranged(river, reaches, list(river.links))


def _rearranged(river: River, reaches: list[Scenario], links: list[Link]) -> River:
    """The run settings are the first reach's, and must not change when another comes first."""
    first, *others = reaches
    return river.with_reaches([fitted_to(river, first), *others], links)


def with_renamed(river: River, place: int, name: str) -> River:
    reaches = list(river.members)
    old, reaches[place] = reaches[place], reaches[place].described(name)

    def renamed(end: str) -> str:
        return reaches[place].name if fold(end) == fold(old.name) else end

    links = [
        replace(link, source=renamed(link.source), target=renamed(link.target))
        for link in river.links
    ]
    return river.with_reaches(reaches, links)


def link_between(river: River, source: str, target: str) -> Link:
    """With a share of 0 if the river has none."""
    none = Link(source, target, 0)
    return next((link for link in river.links if link.ends == none.ends), none)


def without_link(river: River, link: Link) -> River:
    return river.with_reaches(river.members, [each for each in river.links if each != link])
