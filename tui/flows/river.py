"""The river screen: making a river, and editing its reaches and links."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace
from itertools import chain

from ...db.entries import Entry
from ...db.importing import free_name
from ...engine.errors import Faults, InputError
from ...engine.parsing import read_whole
from ...engine.scenario import river_edits
from ...engine.scenario.links import Link
from ...engine.scenario.river import MAX_REACHES, River
from ...engine.scenario.river_edits import overridden
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.schedule import split_ending
from ...engine.scenario.validation import MAX_NAME
from ...engine.text import count, fold, plain
from ...files.scenarios import presets
from ...views.text.river_diagram import share_words
from ..dialogs.form import Ask, Form, FormText
from ..dialogs.page import TextPage
from ..dialogs.picker import Menu, MenuItem, Picker
from ..dialogs.river_screen import RiverScreen
from ..keyboard import Action, by_key
from ..runs import RiverState
from ..workspace import Workspace
from . import analyses, charts, editing, projections, saving, scenario_files, update
from .by_year import THEN, read_values
from .menus import menu
from .new_reach import ask_reach

# Adding, removing, renaming, ordering and linking a river's reaches.


ReachSource = Callable[[Workspace], Awaitable[Scenario | None]]


def _river(workspace: Workspace) -> River:
    assert workspace.session.river
    return workspace.session.river


async def add(workspace: Workspace) -> None:
    session, river = workspace.session, _river(workspace)
    if len(river.reaches) == MAX_REACHES:
        raise InputError(f"A river takes at most {MAX_REACHES} reaches.")
    options: list[MenuItem[ReachSource]] = [
        MenuItem(_copy, f"A copy of {session.scenario.name}", key="c"),
        MenuItem(_from_library, "A scenario from the library", key="l"),
        MenuItem(_described, "New reach: describe it", key="n"),
    ]
    source = await workspace.ask(Menu(f"Add a reach after {session.scenario.name}", options))
    reach = await source(workspace) if source else None
    if reach is None:
        return
    reach = reach.described(_free_name(river, reach.name))
    if lines := overridden(river, [reach]):
        intro = "All the reaches of a river run over the same years, with the same settings."
        page = TextPage(
            f"Add {reach.name} to {river.name}?", ["", *lines], intro, {"enter": "add it"}
        )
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
        options = [MenuItem(entry, entry.name, entry.state) for entry in entries]
        intro = "The river takes a copy, so a later change to one leaves the other alone."
        entry = await workspace.ask(Picker("Add which scenario?", options, intro))
        chosen = library.scenario(entry) if entry else None
    if not isinstance(chosen, River):
        return chosen
    reaches = [MenuItem(reach, reach.name) for reach in chosen.reaches]
    return await workspace.ask(Menu(f"Add which reach of {chosen.name}?", reaches))


async def _described(workspace: Workspace) -> Scenario | None:
    return await ask_reach(workspace, "add it to the river")


async def remove(workspace: Workspace) -> None:
    session, river = workspace.session, _river(workspace)
    after = river_edits.with_removed(river, session.place)
    lost = len(river.links) - len(after.links)
    links = f" and its {count(lost, 'link')}" if lost else ""
    workspace.change_whole(after, f"Removed {session.scenario.name}{links}. u undoes that.")


async def rename(workspace: Workspace) -> None:
    river, place, old = _river(workspace), workspace.session.place, workspace.session.scenario.name

    def accept(answers: FormText) -> River:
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
        MenuItem(to, label, "as it is" if to == place else "") for to, label in enumerate(labels)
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
        MenuItem(each, each.target, share_words(each) if each in river.links else "")
        for each in links
    ]
    following = links[min(place, len(links) - 1)]
    picker = Picker(f"Fish move from {source} to which reach?", options, start=following)
    if chosen := await workspace.ask(picker):
        await _edit_link(workspace, river, chosen)


async def _edit_link(workspace: Workspace, river: River, old: Link) -> None:
    def accept(answers: FormText) -> River:
        typed, ending = split_ending(answers["by_year"])
        if not (answers["share"].strip() or typed):
            return river_edits.without_link(river, old)
        new, faults = old, Faults()
        with faults.of("from_age"):
            new = replace(new, from_age=read_whole(answers["from_age"]))
        with faults.of("share"):
            new = new.with_share(answers["share"].strip() or 0)
        with faults.of("stopped"):
            stopped, stopped_ending = split_ending(answers["stopped"])
            new = new.with_stopped(read_values(stopped) or 0, stopped_ending)
        with faults.of("by_year"):
            new = new.with_schedule(read_values(typed) or None, ending or THEN[answers["then"]])
        faults.raise_any()
        return river.with_link(new)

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
    stopped = "; ".join(map(_as_percent, old.stopped.values)) if old.stopped else ""
    if old.stopped and old.stopped.then != "hold":
        stopped += f"; {old.stopped.then}"
    return [
        Ask("share", "Share a year", share, blank="as in 5%; empty for no link"),
        Ask("from_age", "From age", str(old.from_age)),
        Ask("by_year", "Or by year", by_year, blank=f"from {start} on, as in 5% 5% 5% 0"),
        Ask("then", "After the last", then, list(THEN)),
        Ask("stopped", "A screen stops", stopped, blank="as in 50%, or by year: 0 0 50%"),
    ]


def _as_percent(share: float) -> str:
    return f"{plain(100 * share, 12)}%"


# Making a river, opening the river screen, and its keys.


_HELP = """\
# The columns
In {year} is the mean density in the last year, with > if it is above the reach's goal.
Held is the chance that the reach stays at its goal through the last years. The \
river's goal is met only when every reach meets its own.
Effort is a year's removal of ages 1 and up: passes, hours or fish, or the highest rate of any age.
Role is source if the reach's own fish, when few, would increase under its removal with none \
coming in (lambda above 1). A sink's would dwindle.

# The lines between reaches
Each arrow is a link: the fish that move along it in a mean year, and the share of the reach's \
fish that they are. A link to a reach that is not the next one names it.
"""


async def _edit(workspace: Workspace) -> None:
    name = workspace.session.scenario.name
    workspace.main_screen.full = False
    workspace.say(f"Editing {name}. > and < step to other reaches; L goes back to the river.")


async def _help(workspace: Workspace) -> None:
    text = _HELP.format(year=workspace.session.whole.calendar_years[-1])
    await workspace.ask(TextPage("Reading the river screen", text.splitlines()))


async def _run(workspace: Workspace) -> None:
    projections.project(workspace)


async def _table(workspace: Workspace) -> None:
    workspace.runs.showing = "density"
    await charts.table(workspace)


async def _menu(workspace: Workspace) -> None:
    await menu("River actions", {"": RIVER[1:-1]}, RIVER[1].key, workspace)


RIVER: Sequence[Action[[Workspace]]] = (
    Action("enter L", "Edit this reach, with the whole river's charts and analyses", _edit),
    Action("a", "Add a reach: a copy, from the library, or a new one", add),
    Action("x delete", "Remove this reach", remove),
    Action("n", "Rename this reach", rename),
    Action("o", "Order: move this reach up or down the list", order),
    Action("l", "Link: the share of this reach's fish that moves to another", link),
    Action("u ctrl+z", "Undo", editing.undo),
    Action("U ctrl+y", "Redo", editing.redo),
    Action("X", "Revert the whole river", editing.revert_all),
    Action("c", "List what changed", editing.list_changes),
    Action("m", "Measure density per ha, rkm, rmi or reach", editing.next_unit),
    Action("I", "Add this season to this reach, refit and advise", update.add_season),
    Action("A", "Advice for the whole river, on the main screen", analyses.advise),
    Action("r", "Run the projection", _run),
    Action("t", "The whole river's answer in full, and its table", _table),
    Action("s ctrl+s", "Save the river", saving.save),
    Action("S", "Save as", saving.save_as),
    Action("E", "Export the river to a file", scenario_files.export),
    Action("h", "Help: what the columns and arrows mean", _help),
    Action("q ctrl+q", "Quit", saving.leave),
    Action("? :", "List these actions", _menu),
)

_KEYS = by_key(RIVER)
_TO_MAIN_SCREEN = (_edit, update.add_season, analyses.advise)  # their answers show there


async def show(workspace: Workspace) -> None:
    """Open the river screen, first making a river of the open scenario if need be."""
    if not (workspace.session.river or await _make(workspace)):
        return
    workspace.session.river_screen_due = False
    main_screen = workspace.main_screen

    async def act(key: str) -> bool:
        """Run the action for `key`, and copy its message from the main screen."""
        if action := _KEYS.get(key):
            workspace.say("")
            await action.run(workspace)
            screen.message, screen.alarm = main_screen.message, main_screen.alarm
            screen.finished = action.run in _TO_MAIN_SCREEN or workspace.leaving
        return action is not None

    screen = RiverScreen(RiverState(workspace.runs, workspace.jobs), act)
    if len(workspace.session.whole.reaches) == 1:
        screen.say("Press a to add a reach, then l to link them.")
    await workspace.ask(screen)


async def _make(workspace: Workspace) -> bool:
    """Save and open a river whose one reach is the open scenario, with any unsaved changes."""
    scenario = presets.without_preset_notes(workspace.session.scenario)

    def accept(answers: FormText) -> tuple[River, Entry]:
        river = River.of(answers["river"], [scenario.described(answers["reach"])])
        with workspace.library() as library:
            return river, library.save_new(river, scenario.name)

    with workspace.library() as library:
        name = free_name(library, "My river")
    asks = [Ask("river", "The river", name), Ask("reach", "This reach", scenario["reach.name"])]
    intro = (
        "A river is several reaches, with fish moving between them. The values on show become its "
        f"first reach, and it is saved under its own name. {scenario.name} stays as it was saved."
    )
    if made := await workspace.ask(Form("Make a river of this reach", asks, accept, intro)):
        saving.take_up(workspace, *made)
    return made is not None
