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
from ..dialogs.library_screen import Shelf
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
        shelf = Shelf(bench, library)
        _report_import(shelf, imported)
        await bench.ask(shelf)


async def _presets_only(bench: "Workbench", why: str) -> None:
    options = [Option(name, name) for name in presets.names().values()]
    if name := await bench.ask(Menu("Open a preset", options, why)):
        await saving.open_scenario(bench, presets.preset(name), None)


def _done(shelf: Shelf, entry: Entry | None, message: str) -> None:
    """Show the outcome, and keep the open scenario in step if it is the one that was touched."""
    shelf.reload(entry)
    shelf.say(message)
    session = shelf.bench.session
    if entry and session.entry and entry.id == session.entry.id:
        stored = shelf.library.scenario(entry)
        if stored.same_model(session.saved):
            edited = session.scenario
            session.mark_saved(stored, entry)
            session.scenario = edited.described(stored.name, stored.notes, stored.tags)
        elif not session.unsaved:
            session.open(stored, entry)
        shelf.bench.changed("")


async def _ask_name(
    shelf: Shelf, title: str, name: str, act: Callable[[str], Entry], done: str
) -> None:
    form = Form(
        shelf.bench, title, [Ask("name", "Name", name)], lambda answers: act(answers["name"])
    )
    if entry := await shelf.bench.ask(form):
        _done(shelf, entry, f"{done} {entry.name}.")


async def menu(shelf: Shelf) -> None:
    await run_from_menu(shelf.bench, "Library actions", LIBRARY[:-1], shelf)


async def search(shelf: Shelf) -> None:
    shelf.filter.begin(shelf.filter.value, selected=True)


async def open_entry(shelf: Shelf) -> None:
    if shelf.in_bin:
        return await _restore(shelf, shelf.entry)
    entry = shelf.library.by_id(shelf.entry.id)
    subject = shelf.library.load(entry)
    if isinstance(subject, ScenarioSet):
        _compare(shelf, [entry])
    else:
        shelf.finished = await saving.open_scenario(shelf.bench, subject, entry)


def _compare(shelf: Shelf, entries: list[Entry]) -> None:
    from .analysing import compare_plans

    compare_plans(shelf.bench, members_of(list(map(shelf.library.load, entries))), follows=False)
    shelf.finished = True


async def run(shelf: Shelf) -> None:
    _compare(shelf, shelf.chosen)


async def mark(shelf: Shelf) -> None:
    shelf.rows.toggle_mark()
    shelf.say(f"{len(shelf.rows.marked)} marked: r runs them together, s saves a set, e exports.")


async def mark_members(shelf: Shelf) -> None:
    subject = shelf.library.load(shelf.entry)
    if not isinstance(subject, ScenarioSet):
        raise InputError("This is not a set. Mark scenarios with space, then press s to make one.")
    shelf.rows.marked = [shelf.library.entry(member.name).id for member in subject.members]
    shelf.set_in_hand = None if shelf.entry.archived else shelf.entry
    shelf.say("Its members are marked. Change the marks with space, then press s to save the set.")


async def save_set(shelf: Shelf) -> None:
    if not shelf.rows.marked:
        raise InputError("First mark the scenarios with space, in the order you want.")
    members, old = [entry.name for entry in shelf.chosen], shelf.set_in_hand

    def act(name: str) -> Entry:
        holder = shelf.library.lookup(name)
        over = old if old and holder and holder.id == old.id else None
        entry = shelf.library.save_set(
            name, members, over.notes if over else "", over.tags if over else "", over=over
        )
        shelf.rows.marked, shelf.set_in_hand = [], None
        return entry

    name = old.name if old else free_name(shelf.library, "My set")
    await _ask_name(
        shelf, f"Save a set of {count(len(members), 'scenario')}", name, act, "Saved the set"
    )


async def duplicate(shelf: Shelf) -> None:
    entry, library = shelf.entry, shelf.library
    await _ask_name(
        shelf,
        f"Duplicate {entry.name}",
        free_name(library, entry.name),
        lambda name: library.duplicate(entry, name),
        "Copied to",
    )


async def rename(shelf: Shelf) -> None:
    entry = shelf.library.unlocked(shelf.entry, "renamed")
    await _ask_name(
        shelf,
        f"Rename {entry.name}",
        entry.name,
        lambda name: shelf.library.rename(entry, name),
        "Renamed to",
    )


async def describe(shelf: Shelf) -> None:
    entry = shelf.library.unlocked(shelf.entry, "changed")

    def accept(answers: Answers) -> Entry:
        return shelf.library.describe(entry, answers["notes"], answers["tags"])

    asks = [
        Ask("tags", "Tags", entry.tags, blank="parted by commas"),
        Ask("notes", "Notes", entry.notes, lines=8),
    ]
    if saved := await shelf.bench.ask(
        Form(shelf.bench, f"Notes on {entry.name}", asks, accept, start=1)
    ):
        _done(shelf, saved, "Saved the notes and tags.")


async def archive(shelf: Shelf) -> None:
    entry = shelf.library.archive(shelf.entry, not shelf.entry.archived)
    _done(
        shelf, entry, f"{entry.name} is {'archived' if entry.archived else 'no longer archived'}."
    )


async def delete(shelf: Shelf) -> None:
    entry = shelf.library.delete(shelf.entry)
    shelf.rows.marked = [marked for marked in shelf.rows.marked if marked != entry.id]
    _done(shelf, None, f"Moved {entry.name} to the bin. u undoes that.")


async def _restore(shelf: Shelf, entry: Entry) -> None:
    library = shelf.library
    try:
        _done(shelf, library.undelete(entry), f"Restored {entry.name}.")
    except NameTaken:
        title = f"{entry.name} is taken. Restore it as"
        await _ask_name(
            shelf,
            title,
            free_name(library, entry.name),
            lambda name: library.undelete(entry, name),
            "Restored",
        )


async def undelete(shelf: Shelf) -> None:
    deleted = shelf.library.entries(in_bin=True)
    if not deleted:
        raise InputError("The bin is empty.")
    await _restore(shelf, deleted[0])


async def toggle_bin(shelf: Shelf) -> None:
    shelf.in_bin, shelf.rows.cursor, shelf.rows.marked = not shelf.in_bin, 0, []
    shelf.reload()


async def history(shelf: Shelf) -> None:
    entry = shelf.entry
    options = [
        Option(v.version, f"{v.version}  {v.changes}", local_time(v.saved_at))
        for v in reversed(shelf.library.history(entry))
    ]
    version = await shelf.bench.ask(
        Menu(f"History of {entry.name}", options, "Enter saves that version again, as the latest.")
    )
    if version == entry.version:
        shelf.say("That is already the latest version.")
    elif version:
        _done(
            shelf,
            shelf.library.restore_version(entry, version),
            f"Version {version} is the latest again.",
        )


async def view(shelf: Shelf) -> None:
    (name, *about), differences = shelf.details()
    await shelf.bench.ask(Page(name, [*about, "", *differences]))


async def export(shelf: Shelf) -> None:
    shelf.say(
        await saving.export_subjects(shelf.bench, list(map(shelf.library.load, shelf.chosen)))
    )


def _report_import(shelf: Shelf, done: Sequence[tuple[Entry, str]]) -> None:
    for entry, _ in done:
        _done(shelf, entry, " ".join(f"{each.name}: {outcome}." for each, outcome in done[-6:]))


async def import_entries(shelf: Shelf) -> None:
    _report_import(shelf, await saving.import_entries(shelf.bench))
