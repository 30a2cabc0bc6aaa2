"""What the keys of the library screen do."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ...db.entries import Entry, LibraryError, NameTaken, local_time
from ...db.importing import free_name
from ...engine.errors import InputError
from ...engine.scenario.scenario import ScenarioSet
from ...engine.text import count
from ...files.scenarios import presets
from ...files.scenarios.formats import members_of
from ..actions import LIBRARY
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.library_screen import LibraryScreen
from ..dialogs.page import Page
from ..dialogs.picker import Menu, Option
from . import saving
from .helping import run_from_menu

if TYPE_CHECKING:
    from ..app import Workbench


async def browse(bench: "Workbench", imported: Sequence[tuple[Entry, str]] = ()) -> None:
    try:
        library = bench.library()
    except LibraryError as fault:
        return await _presets_only(bench, str(fault))
    with library:
        screen = LibraryScreen(bench, library)
        _report_import(screen, imported)
        await bench.ask(screen)


async def _presets_only(bench: "Workbench", why: str) -> None:
    options = [Option(name, name) for name in presets.names().values()]
    if name := await bench.ask(Menu("Open a preset", options, why)):
        await saving.open_scenario(bench, presets.preset(name), None)


def _done(screen: LibraryScreen, entry: Entry | None, message: str) -> None:
    """Show the outcome, and keep the open scenario in step if it is the one that was touched."""
    screen.reload(entry)
    screen.say(message)
    session = screen.bench.session
    if entry and session.entry and entry.id == session.entry.id:
        stored = screen.library.scenario(entry)
        if stored.same_model(session.saved):
            edited = session.scenario
            session.mark_saved(stored, entry)
            session.scenario = edited.described(stored.name, stored.notes, stored.tags)
        elif not session.unsaved:
            session.open(stored, entry)
        screen.bench.changed("")


async def _ask_name(
    screen: LibraryScreen, title: str, name: str, act: Callable[[str], Entry], done: str
) -> None:
    form = Form(
        screen.bench, title, [Ask("name", "Name", name)], lambda answers: act(answers["name"])
    )
    if entry := await screen.bench.ask(form):
        _done(screen, entry, f"{done} {entry.name}.")


async def menu(screen: LibraryScreen) -> None:
    await run_from_menu(screen.bench, "Library actions", LIBRARY[:-1], screen)


async def search(screen: LibraryScreen) -> None:
    screen.filter.begin(screen.filter.value, selected=True)


async def open_entry(screen: LibraryScreen) -> None:
    if screen.in_bin:
        return await _restore(screen, screen.entry)
    entry = screen.library.by_id(screen.entry.id)
    subject = screen.library.load(entry)
    if isinstance(subject, ScenarioSet):
        _compare(screen, [entry])
    else:
        screen.finished = await saving.open_scenario(screen.bench, subject, entry)


def _compare(screen: LibraryScreen, entries: list[Entry]) -> None:
    from .analysing import compare_plans

    compare_plans(screen.bench, members_of(list(map(screen.library.load, entries))), follows=False)
    screen.finished = True


async def run(screen: LibraryScreen) -> None:
    _compare(screen, screen.chosen)


async def mark(screen: LibraryScreen) -> None:
    screen.rows.toggle_mark()
    screen.say(f"{len(screen.rows.marked)} marked: r runs them together, s saves a set, e exports.")


async def mark_members(screen: LibraryScreen) -> None:
    subject = screen.library.load(screen.entry)
    if not isinstance(subject, ScenarioSet):
        raise InputError("This is not a set. Mark scenarios with space, then press s to make one.")
    screen.rows.marked = [screen.library.entry(member.name).id for member in subject.members]
    screen.set_in_hand = None if screen.entry.archived else screen.entry
    screen.say("Its members are marked. Change the marks with space, then press s to save the set.")


async def save_set(screen: LibraryScreen) -> None:
    if not screen.rows.marked:
        raise InputError("First mark the scenarios with space, in the order you want.")
    members, old = [entry.name for entry in screen.chosen], screen.set_in_hand

    def act(name: str) -> Entry:
        holder = screen.library.lookup(name)
        over = old if old and holder and holder.id == old.id else None
        entry = screen.library.save_set(
            name, members, over.notes if over else "", over.tags if over else "", over=over
        )
        screen.rows.marked, screen.set_in_hand = [], None
        return entry

    name = old.name if old else free_name(screen.library, "My set")
    await _ask_name(
        screen, f"Save a set of {count(len(members), 'scenario')}", name, act, "Saved the set"
    )


async def duplicate(screen: LibraryScreen) -> None:
    entry, library = screen.entry, screen.library
    await _ask_name(
        screen,
        f"Duplicate {entry.name}",
        free_name(library, entry.name),
        lambda name: library.duplicate(entry, name),
        "Copied to",
    )


async def rename(screen: LibraryScreen) -> None:
    entry = screen.library.unlocked(screen.entry, "renamed")
    await _ask_name(
        screen,
        f"Rename {entry.name}",
        entry.name,
        lambda name: screen.library.rename(entry, name),
        "Renamed to",
    )


async def describe(screen: LibraryScreen) -> None:
    entry = screen.library.unlocked(screen.entry, "changed")

    def accept(answers: Answers) -> Entry:
        return screen.library.describe(entry, answers["notes"], answers["tags"])

    asks = [
        Ask("tags", "Tags", entry.tags, blank="parted by commas"),
        Ask("notes", "Notes", entry.notes, lines=8),
    ]
    if saved := await screen.bench.ask(
        Form(screen.bench, f"Notes on {entry.name}", asks, accept, start=1)
    ):
        _done(screen, saved, "Saved the notes and tags.")


async def archive(screen: LibraryScreen) -> None:
    entry = screen.library.archive(screen.entry, not screen.entry.archived)
    _done(
        screen, entry, f"{entry.name} is {'archived' if entry.archived else 'no longer archived'}."
    )


async def delete(screen: LibraryScreen) -> None:
    entry = screen.library.delete(screen.entry)
    screen.rows.marked = [marked for marked in screen.rows.marked if marked != entry.id]
    _done(screen, None, f"Moved {entry.name} to the bin. u undoes that.")


async def _restore(screen: LibraryScreen, entry: Entry) -> None:
    library = screen.library
    try:
        _done(screen, library.undelete(entry), f"Restored {entry.name}.")
    except NameTaken:
        title = f"{entry.name} is taken. Restore it as"
        await _ask_name(
            screen,
            title,
            free_name(library, entry.name),
            lambda name: library.undelete(entry, name),
            "Restored",
        )


async def undelete(screen: LibraryScreen) -> None:
    deleted = screen.library.entries(in_bin=True)
    if not deleted:
        raise InputError("The bin is empty.")
    await _restore(screen, deleted[0])


async def toggle_bin(screen: LibraryScreen) -> None:
    screen.in_bin, screen.rows.cursor, screen.rows.marked = not screen.in_bin, 0, []
    screen.reload()


async def history(screen: LibraryScreen) -> None:
    entry = screen.entry
    options = [
        Option(v.version, f"{v.version}  {v.changes}", local_time(v.saved_at))
        for v in reversed(screen.library.history(entry))
    ]
    version = await screen.bench.ask(
        Menu(f"History of {entry.name}", options, "Enter saves that version again, as the latest.")
    )
    if version == entry.version:
        screen.say("That is already the latest version.")
    elif version:
        _done(
            screen,
            screen.library.restore_version(entry, version),
            f"Version {version} is the latest again.",
        )


async def view(screen: LibraryScreen) -> None:
    (name, *about), differences = screen.details()
    await screen.bench.ask(Page(name, [*about, "", *differences]))


async def export(screen: LibraryScreen) -> None:
    screen.say(
        await saving.export_subjects(screen.bench, list(map(screen.library.load, screen.chosen)))
    )


def _report_import(screen: LibraryScreen, done: Sequence[tuple[Entry, str]]) -> None:
    for entry, _ in done:
        _done(screen, entry, " ".join(f"{each.name}: {outcome}." for each, outcome in done[-6:]))


async def import_entries(screen: LibraryScreen) -> None:
    _report_import(screen, await saving.import_entries(screen.bench))
