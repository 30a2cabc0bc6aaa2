"""Opening the library screen, and its keys."""

from collections.abc import Sequence

from ...db.entries import Entry, LibraryError
from ...files.scenarios import presets
from ..dialogs.library_screen import LibraryScreen
from ..dialogs.picker import Menu, Option
from ..keyboard import Action, by_key
from ..workspace import Workspace
from . import library, saving, scenario_files
from .menus import action_menu


async def _menu(workspace: Workspace, screen: LibraryScreen) -> None:
    if action := await workspace.ask(action_menu("Library actions", LIBRARY[:-1])):
        await action.run(workspace, screen)


LIBRARY: Sequence[Action[[Workspace, LibraryScreen]]] = (
    Action("enter", "Open a scenario, or load and run a set", library.open_entry),
    Action("o", "Open a set's members one at a time: > and < step", library.open_members),
    Action("/", "Filter by name, notes or tags", library.search),
    Action("space", "Mark, in order, for a set, a run or an export", library.mark),
    Action("r", "Run the marked scenarios or this set together", library.run),
    Action("s", "Save the marked scenarios as a set", library.save_set),
    Action("m", "Mark this set's members, to change them", library.mark_members),
    Action("d", "Duplicate", library.duplicate),
    Action("n", "Rename", library.rename),
    Action("t", "Edit notes and tags", library.describe),
    Action("a", "Archive, or lift the archiving", library.archive),
    Action("x delete", "Delete to the bin", library.delete),
    Action("u", "Undo the last delete", library.undelete),
    Action("b", "Show the bin, where Enter restores", library.toggle_bin),
    Action("h", "History: restore an earlier version", library.history),
    Action("v", "View the notes and differences in full", library.view),
    Action("e", "Export to a file", library.export),
    Action("i", "Import from a file", library.import_entries),
    Action("? :", "List these actions", _menu),
)

_KEYS = by_key(LIBRARY)


async def browse(workspace: Workspace, imported: Sequence[tuple[Entry, str]] = ()) -> None:
    async def act(key: str) -> bool:
        if key in _KEYS:
            await _KEYS[key].run(workspace, screen)
        return key in _KEYS

    try:
        opened = workspace.library()
    except LibraryError as fault:
        return await _presets_only(workspace, str(fault))
    with opened:
        screen = LibraryScreen(opened, workspace.session, act)
        if imported:
            library.report_import(workspace, screen, imported)
        else:
            screen.reload(opened.lookup(workspace.session.saved_whole.name))
        await workspace.ask(screen)


async def import_and_browse(workspace: Workspace) -> None:
    if done := await scenario_files.import_entries(workspace):
        await browse(workspace, done)


async def _presets_only(workspace: Workspace, why: str) -> None:
    options = [Option(name, name) for name in presets.names().values()]
    if name := await workspace.ask(Menu("Open a preset", options, why)):
        await saving.open_scenario(workspace, presets.preset(name), None)
