"""Adding, removing, renaming, ordering and linking a river's reaches."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from itertools import chain

from ...engine.errors import InputError
from ...engine.parsing import read_whole
from ...engine.scenario import river_edits
from ...engine.scenario.links import Link
from ...engine.scenario.river import MAX_REACHES, River
from ...engine.scenario.river_edits import overridden
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.schedule import split_ending
from ...engine.scenario.validation import MAX_NAME
from ...engine.text import count, fold, plain
from ...views.text.river_diagram import share_words
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.page import Page
from ..dialogs.picker import Menu, Option, Picker
from ..workspace import Workspace
from .by_year import THEN, read_values
from .new_reach import ask_reach

Source = Callable[[Workspace], Awaitable[Scenario | None]]


def _river(workspace: Workspace) -> River:
    assert workspace.session.river
    return workspace.session.river


async def add(workspace: Workspace) -> None:
    session, river = workspace.session, _river(workspace)
    if len(river.reaches) == MAX_REACHES:
        raise InputError(f"A river takes at most {MAX_REACHES} reaches.")
    options: list[Option[Source]] = [
        Option(_copy, f"A copy of {session.scenario.name}", key="c"),
        Option(_from_library, "A scenario from the library", key="l"),
        Option(_described, "New reach: describe it", key="n"),
    ]
    source = await workspace.ask(Menu(f"Add a reach after {session.scenario.name}", options))
    reach = await source(workspace) if source else None
    if reach is None:
        return
    reach = reach.described(_free_name(river, reach.name))
    if lines := overridden(river, [reach]):
        intro = "All the reaches of a river run over the same years, with the same settings."
        page = Page(f"Add {reach.name} to {river.name}?", ["", *lines], intro, {"enter": "add it"})
        if not await workspace.ask(page):
            return
    session.change_whole(river_edits.with_added(river, session.place + 1, reach))
    session.go_to(reach.name)
    workspace.changed(f"Added {reach.name}, with no links yet: l links it.")


def _free_name(river: River, name: str) -> str:
    taken = {fold(reach.name) for reach in river.reaches}
    numbered = (f"{name[: MAX_NAME - 3]} {number}" for number in range(2, MAX_REACHES + 2))
    return next(each for each in chain([name], numbered) if fold(each) not in taken)


async def _copy(workspace: Workspace) -> Scenario:
    return workspace.session.scenario


async def _from_library(workspace: Workspace) -> Scenario | None:
    with workspace.library() as library:
        entries = [entry for entry in library.entries() if not entry.is_set]
        options = [Option(entry, entry.name, entry.state) for entry in entries]
        intro = "The river takes a copy, so a later change to one leaves the other alone."
        entry = await workspace.ask(Picker("Add which scenario?", options, intro))
        chosen = library.scenario(entry) if entry else None
    if not isinstance(chosen, River):
        return chosen
    reaches = [Option(reach, reach.name) for reach in chosen.reaches]
    return await workspace.ask(Menu(f"Add which reach of {chosen.name}?", reaches))


async def _described(workspace: Workspace) -> Scenario | None:
    asked = await ask_reach(workspace, "add it to the river")
    return asked[0].scenario if asked else None


async def remove(workspace: Workspace) -> None:
    session, river = workspace.session, _river(workspace)
    after = river_edits.with_removed(river, session.place)
    lost = len(river.links) - len(after.links)
    links = f" and its {count(lost, 'link')}" if lost else ""
    workspace.change_whole(after, f"Removed {session.scenario.name}{links}. u undoes that.")


async def rename(workspace: Workspace) -> None:
    river, place, old = _river(workspace), workspace.session.place, workspace.session.scenario.name

    def accept(answers: Answers) -> River:
        return river_edits.with_renamed(river, place, answers["name"])

    asks = [Ask("name", "Name", old)]
    if after := await workspace.ask(
        Form(f"Rename {old}", asks, accept, memory=workspace.half_typed)
    ):
        workspace.change_whole(after, f"Renamed {old} to {after.reaches[place].name}.")


async def order(workspace: Workspace) -> None:
    river, place, name = _river(workspace), workspace.session.place, workspace.session.scenario.name
    labels = ["First", *(f"After {reach.name}" for reach in river.reaches if reach.name != name)]
    options = [
        Option(to, label, "as it is" if to == place else "") for to, label in enumerate(labels)
    ]
    intro = "The order is for reading. Only links move fish, and they stay as they are."
    to = await workspace.ask(Menu(f"Put {name} where?", options, intro, place))
    if to is not None:
        after = river_edits.with_moved(river, place, to)
        workspace.change_whole(after, f"{name} is reach {to + 1} of {len(river.reaches)}.")


async def link(workspace: Workspace) -> None:
    river, place = _river(workspace), workspace.session.place
    source = workspace.session.scenario.name
    links = [river_edits.link_between(river, source, reach.name) for reach in river.reaches]
    del links[place]
    if not links:
        raise InputError("There is no other reach to link to. Press a to add one.")
    options = [
        Option(each, each.target, share_words(each) if each in river.links else "")
        for each in links
    ]
    following = links[min(place, len(links) - 1)]
    picker = Picker(f"Fish move from {source} to which reach?", options, start=following)
    if chosen := await workspace.ask(picker):
        await _edit_link(workspace, river, chosen)


async def _edit_link(workspace: Workspace, river: River, old: Link) -> None:
    def accept(answers: Answers) -> River:
        typed, ending = split_ending(answers["by_year"])
        if not (answers["share"].strip() or typed):
            return river_edits.without_link(river, old)
        new = replace(old, from_age=read_whole(answers["from_age"]))
        new = new.with_share(answers["share"].strip() or 0)
        shares = read_values(typed) or None
        return river.with_link(new.with_schedule(shares, ending or THEN[answers["then"]]))

    start = river["simulation.start_year"]
    intro = (
        f"The share of {old.source}'s fish that moves each spring, from {start + 1}. Each reach's "
        "own immigrants still come, from outside the river: lower them if this link stands for "
        "them."
    )
    title = f"Link from {old.source} to {old.target}"
    form = Form(title, _link_asks(river, old), accept, intro, memory=workspace.half_typed)
    if after := await workspace.ask(form):
        new = river_edits.link_between(after, old.source, old.target)
        words = share_words(new) if new in after.links else "none"
        workspace.change_whole(after, f"{title}: {words}.")


def _link_asks(river: River, old: Link) -> list[Ask]:
    by_year = "; ".join(map(_as_percent, old.schedule.values)) if old.schedule else ""
    ending = old.schedule.then if old.schedule else "hold"
    then = next(label for label, each in THEN.items() if each == ending)
    start = river["simulation.start_year"]
    share = _as_percent(old.share) if old in river.links else ""
    return [
        Ask("share", "Share a year", share, blank="as in 5%; empty for no link"),
        Ask("from_age", "From age", str(old.from_age)),
        Ask("by_year", "Or by year", by_year, blank=f"from {start} on, as in 5% 5% 5% 0"),
        Ask("then", "After the last", then, list(THEN)),
    ]


def _as_percent(share: float) -> str:
    return f"{plain(100 * share, 12)}%"
