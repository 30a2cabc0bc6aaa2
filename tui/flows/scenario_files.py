"""Scenarios to and from files."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ...db.entries import Entry, NameTaken
from ...db.importing import import_file
from ...db.sources import base_finder
from ...engine.errors import InputError
from ...engine.progress import Progress
from ...engine.scenario.scenario import Scenario, ScenarioSet
from ...engine.scenario.validation import check_name
from ...engine.text import count
from ...files.scenarios import presets
from ...files.scenarios.formats import FORMATS, SUFFIXES, ScenarioFile, read_file, write_scenarios
from ...files.tables.parser import Dialect
from ..dialogs.form import Ask, Form
from ..dialogs.page import TextPage
from ..dialogs.picker import ImportChooser, Menu, MenuItem
from ..workspace import Workspace
from .exports import ask_to_write, short_name, wrote
from .field_files import DIALECT, as_options, ask_again

Imported = list[tuple[Entry, str]]  # each entry, with what became of it


async def export_subjects(workspace: Workspace, subjects: Sequence[Scenario | ScenarioSet]) -> str:
    """Ask for a file, write `subjects` to it, and return what to tell the user."""

    name = subjects[0].name if len(subjects) == 1 else "scenarios"
    if chosen := await ask_to_write(workspace, f"Export {name}", short_name(name), FORMATS):
        write_scenarios(chosen[0], subjects)
    return wrote(workspace, chosen[0]) if chosen else ""


async def export(workspace: Workspace) -> None:
    scenario = workspace.session.whole
    if workspace.session.unsaved and presets.find(scenario.name):  # it is no longer that preset
        scenario = presets.without_preset_notes(scenario).described(f"{scenario.name} changed")
    workspace.say(await export_subjects(workspace, [scenario]))


async def _read_scenarios(workspace: Workspace, path: Path) -> ScenarioFile | None:
    """Read `path`, showing any errors or warnings and letting the user change its dialect."""

    def read(dialect: Dialect, progress: Progress) -> ScenarioFile:
        return read_file(path, base_finder(workspace.library_path), dialect, progress=progress)

    answers: dict[str, str] | None = {ask.name: ask.value for ask in DIALECT}
    while answers:
        try:
            work = partial(read, as_options(answers)["dialect"])
            file = await workspace.wait_for(f"Reading {path.name}", work)
            if not (file and file.notes):
                return file
            title, said, choices = "Before importing", file.notes, {"enter": "import"}
        except InputError as faults:
            file, title, said, choices = None, "Nothing was imported", str(faults).splitlines(), {}
        lines = [line.replace(str(path), path.name) for line in said]
        key = await workspace.ask(TextPage(title, lines, choices={**choices, "o": "options"}))
        if key != "o":
            return file if key else None
        answers = await ask_again(workspace, f"How to read {path.name}", DIALECT, answers, lines[0])
    return None


async def import_entries(workspace: Workspace) -> Imported:
    chooser = ImportChooser(workspace.folder, "Import scenarios", SUFFIXES)
    path = await workspace.ask(chooser)
    file = await _read_scenarios(workspace, path) if path else None
    if file is None:
        return []
    name = None
    if chooser.wants_name and not (name := await _ask_name(workspace, file)):
        return []
    options = [
        MenuItem("rename", "Import under new names", key="n"),
        MenuItem("replace", "Import as new versions; the old stay in the history", key="v"),
    ]
    on_clash: str | None = "refuse"
    while on_clash:
        try:
            return await _import(workspace, file, name, on_clash)
        except NameTaken as clash:
            on_clash = await workspace.ask(Menu("Names are taken", options, str(clash)))
    return []


async def _ask_name(workspace: Workspace, file: ScenarioFile) -> str | None:
    intro = ""
    if file.group or len(file.scenarios) > 1:
        intro = "This names the set. Its scenarios keep their own names."
    asks = [Ask("name", "Name", (file.group or file.scenarios[0]).name)]
    return await workspace.ask(
        Form("Import as", asks, lambda answers: check_name(answers["name"]), intro)
    )


async def _import(
    workspace: Workspace, file: ScenarioFile, name: str | None, on_clash: str
) -> Imported:
    def work(progress: Progress) -> Imported:
        with workspace.library() as library:  # a connection belongs to the thread that opens it
            return import_file(library, file, name, on_clash, progress=progress)

    title = f"Importing {count(len(file.scenarios), 'scenario')}"
    return await workspace.wait_for(title, work, patience=0.3) or []
