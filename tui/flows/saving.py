"""Saving, opening, files of scenarios, drafts and quitting: wherever work could be lost."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...db.drafts import Draft
from ...db.entries import Entry, NameTaken, SavedElsewhere, local_time
from ...engine.errors import InputError
from ...engine.parameters import PARAMETERS
from ...engine.scenario.changes import changes, name_after_changes
from ...engine.scenario.scenario import Scenario, ScenarioSet
from ...engine.text import count
from ...files.scenarios import presets
from ..dialogs.picker import Menu, Option
from .editing import type_value

if TYPE_CHECKING:
    from ...files.scenarios.formats import ScenarioFile
    from ...files.tables.reading import Dialect
    from ..app import Workbench


async def save_copy(
    bench: "Workbench", title: str, scenario: Scenario, origin: str, intro: str = ""
) -> Entry | None:
    from ...db.importing import free_name
    from ..dialogs.form import Answers, Ask, Form

    def accept(answers: Answers) -> Entry:
        with bench.library() as library:
            return library.save_new(
                scenario.described(answers["name"], answers["notes"], answers["tags"]), origin
            )

    with bench.library() as library:
        name = free_name(library, scenario.name)
    asks = [
        Ask("name", "Name", name),
        Ask("tags", "Tags", ", ".join(scenario.tags), blank="parted by commas"),
        Ask("notes", "Notes", scenario.notes, lines=4),
    ]
    return await bench.ask(Form(bench, title, asks, accept, intro))


def _saved(bench: "Workbench", entry: Entry) -> None:
    bench.session.mark_saved(
        bench.session.scenario.described(entry.name, entry.notes, entry.tag_list), entry
    )
    earlier = (
        f" as version {entry.version}. The earlier one is in its history"
        if entry.version > 1
        else ""
    )
    bench.changed(f"Saved {entry.name}{earlier}.")


async def save_as(bench: "Workbench", intro: str = "") -> None:
    session = bench.session
    scenario = presets.without_preset_notes(session.scenario)
    if presets.find(scenario.name):
        scenario = scenario.described(name_after_changes(session.saved, scenario))
    if entry := await save_copy(bench, "Save as", scenario, session.saved.name, intro):
        _saved(bench, entry)


async def save(bench: "Workbench") -> None:
    session = bench.session
    with bench.library() as library:
        latest = session.entry and library.by_id(session.entry.id)
    if not (session.entry and latest) or latest.archived or latest.deleted_at:
        locked = "a preset" if presets.find(session.saved.name) else latest and latest.state
        return await save_as(
            bench, f"{session.saved.name} is {locked}, so this needs a new name." if locked else ""
        )
    if not session.unsaved:
        return bench.main_screen.say("There are no changes to save.")
    try:
        with bench.library() as library:
            return _saved(bench, library.save_over(session.entry, session.scenario))
    except SavedElsewhere as clash:
        options = [
            Option("copy", "Save mine under a new name", key="n"),
            Option("over", "Save mine as the latest version; theirs stays in the history", key="v"),
        ]
        chosen = await bench.ask(Menu("Someone else has saved this scenario", options, str(clash)))
    if chosen == "copy":
        await save_as(bench)
    elif chosen == "over":
        with bench.library() as library:
            _saved(bench, library.save_over(latest, session.scenario))


async def may_discard(bench: "Workbench", leaving: bool = False) -> bool:
    """Whether the scenario being edited can go: it is saved, or the user has given it up."""
    session = bench.session
    if not session.unsaved:
        return True
    options = [Option("save", "Save them", key="s"), Option("discard", "Discard them", key="d")]
    if leaving:
        options.insert(1, Option("draft", "Keep them as a draft for next time", key="k"))
    title = f"{session.saved.name} has {count(len(session.changes), 'unsaved change')}"
    chosen = await bench.ask(
        Menu(title, options, name_after_changes(session.saved, session.scenario))
    )
    if chosen == "save":
        await save(bench)
    elif chosen == "draft":
        bench.drafts.write(Draft(session.scenario, session.saved, session.entry, {}))
    elif chosen == "discard":
        bench.drafts.clear()
    return chosen in ("discard", "draft") or not session.unsaved


async def open_scenario(bench: "Workbench", scenario: Scenario, entry: Entry | None) -> bool:
    if not await may_discard(bench):
        return False
    bench.session.open(scenario, entry)
    bench.runs.clear()
    bench.parameters.go_to(next(iter(PARAMETERS)))
    bench.changed(f"Opened {scenario.name}.")
    return True


async def leave(bench: "Workbench") -> None:
    if "export" in bench.jobs.running:
        raise InputError("An export is still being written. Wait for it, or stop it with z.")
    bench.main_screen.finished = await may_discard(bench, leaving=True)


async def offer_drafts(bench: "Workbench", drafts: dict[Path, Draft]) -> None:
    options = [
        Option("restore", "Restore it", key="r"),
        Option("later", "Not now; ask again next time", key="n"),
        Option("discard", "Discard it", key="d"),
    ]
    for path, draft in drafts.items():
        what = [name_after_changes(draft.saved, draft.scenario)] * bool(
            changes(draft.saved, draft.scenario)
        )
        what += ["something half typed"] * bool(draft.typing)
        intro = f"{draft.saved.name}, {local_time(draft.written_at)}: {', and '.join(what)}."
        chosen = await bench.ask(
            Menu("There is unsaved work from an earlier start", options, intro)
        )
        if chosen == "discard":
            bench.drafts.discard(path)
        elif chosen == "restore":
            return await _restore(bench, path, draft)
        elif chosen is None:
            return


async def _restore(bench: "Workbench", path: Path, draft: Draft) -> None:
    bench.session.open(draft.saved, draft.entry)
    bench.typing = dict(draft.typing)
    bench.runs.clear()
    in_form = any(place not in PARAMETERS for place in draft.typing)
    bench.change(
        draft.scenario, "Restored." + " Open the same form again to find your typing." * in_form
    )
    try:
        bench.drafts.write(replace(draft, typing=bench.typing))
        bench.drafts.discard(path)  # only now that it is safe under this run's own name
    except InputError as fault:
        bench.main_screen.complain(str(fault))
    for key in [place for place in draft.typing if place in PARAMETERS][:1]:
        bench.parameters.go_to(key)
        await type_value(bench, draft.typing[key])


async def export_subjects(bench: "Workbench", subjects: Sequence[Scenario | ScenarioSet]) -> str:
    """Ask for a file and write it. Returns what to tell the user."""
    from ...files.scenarios.formats import FORMATS, write_scenarios
    from ..dialogs.files import ask_to_write

    name = subjects[0].name if len(subjects) == 1 else "scenarios"
    if chosen := await ask_to_write(bench, f"Export {name}", name, FORMATS):
        write_scenarios(chosen[0], subjects)
    return f"Wrote {chosen[0]}" if chosen else ""


async def export(bench: "Workbench") -> None:
    scenario = bench.session.scenario
    if bench.session.unsaved and presets.find(scenario.name):  # it is no longer that preset
        scenario = presets.without_preset_notes(scenario).described(f"{scenario.name} changed")
    bench.main_screen.say(await export_subjects(bench, [scenario]))


async def _read_scenarios(bench: "Workbench", path: Path) -> "ScenarioFile | None":
    """The file, once the user has seen its faults or warnings and settled how to read it."""
    from ...db.sources import base_finder
    from ...files.scenarios.formats import read_file
    from ..dialogs.page import Page, wait_for
    from ..dialogs.reading import DIALECT, as_options, ask_again

    def read(dialect: "Dialect", progress: object) -> "ScenarioFile":
        return read_file(path, base_finder(bench.library_path), dialect)

    answers: dict[str, str] | None = {ask.name: ask.value for ask in DIALECT}
    while answers:
        try:
            work = partial(read, as_options(answers)["dialect"])
            file = await wait_for(bench, f"Reading {path.name}", work)
            if not (file and file.notes):
                return file
            title, said, choices = "Before importing", file.notes, {"enter": "import"}
        except InputError as faults:
            file, title, said, choices = None, "Nothing was imported", str(faults).splitlines(), {}
        lines = [line.replace(str(path), path.name) for line in said]
        key = await bench.ask(Page(title, lines, choices={**choices, "o": "options"}))
        if key != "o":
            return file if key else None
        answers = await ask_again(bench, f"How to read {path.name}", DIALECT, answers, lines[0])
    return None


async def import_entries(bench: "Workbench") -> list[tuple[Entry, str]]:
    from ...db.importing import import_file
    from ...files.scenarios.formats import SUFFIXES
    from ..dialogs.files import FileChooser

    path = await bench.ask(FileChooser(bench, "Import scenarios", SUFFIXES))
    file = await _read_scenarios(bench, path) if path else None
    on_clash: str | None = "refuse"
    while file and on_clash:
        try:
            with bench.library() as library:
                return import_file(library, file, on_clash=on_clash)
        except NameTaken as clash:
            options = [
                Option("rename", "Import under new names", key="n"),
                Option("replace", "Import as new versions; the old stay in the history", key="v"),
            ]
            on_clash = await bench.ask(Menu("Names are taken", options, str(clash)))
    return []


async def import_scenarios(bench: "Workbench") -> None:
    from .library import browse

    if done := await import_entries(bench):
        await browse(bench, done)
