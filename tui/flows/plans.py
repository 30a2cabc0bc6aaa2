"""Picking the plans to run beside the open scenario."""

from ...db import kept
from ...db.entries import Entry, LibraryError
from ...engine.scenario.scenario import Scenario, ScenarioSet
from ...files.scenarios import presets
from ...files.scenarios.formats import members_of
from ..dialogs.picker import MultiPicker, Option
from ..workspace import Workspace

Choice = Scenario | Entry | str  # an entry or a preset's name is loaded once it is picked


async def pick_plans(workspace: Workspace, title: str, may_be_alone: bool) -> list[Scenario]:
    """The open scenario and then those picked, or nothing if the user backs out."""
    session = workspace.session
    now = session.scenario
    if session.unsaved:
        now = now.described(f"{now.name[:190]} (edited)")
    options: list[Option[Choice]] = []
    if may_be_alone:
        options.append(Option(now, "Nothing: just this scenario"))
    if session.unsaved:
        options.append(Option(session.saved, f"{session.saved.name}, as saved"))
    options += _stored(workspace)

    picker = MultiPicker(title, options, "All run with this scenario's seed, years and replicates.")
    if await workspace.ask(picker) is None:
        return []
    picked = members_of([_load(workspace, choice) for choice in picker.chosen])
    return [now, *(plan for plan in picked if plan != now)]


def _stored(workspace: Workspace) -> list[Option[Choice]]:
    try:
        with workspace.library() as library:
            projections, entries = kept.kept(library), library.entries()
    except LibraryError:
        return [Option(name, name) for name in presets.all_names()]
    options: list[Option[Choice]] = [
        Option(each.scenario.described(each.name), f"Kept: {each.name}") for each in projections
    ]
    for entry in entries:
        if entry.name != workspace.session.saved.name:
            options.append(Option(entry, entry.name, "set" if entry.is_set else ""))
    return options


def _load(workspace: Workspace, choice: Choice) -> Scenario | ScenarioSet:
    if isinstance(choice, Entry):
        with workspace.library() as library:
            return library.load(choice)
    if isinstance(choice, str):
        return presets.find(choice) or presets.preset(choice)
    return choice
