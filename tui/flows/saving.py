"""Saving, opening and quitting: wherever work could be lost."""

from ...db.drafts import Draft
from ...db.entries import Entry, SavedElsewhere
from ...db.importing import free_name
from ...engine.errors import InputError
from ...engine.scenario.changes import name_after_changes
from ...engine.scenario.scenario import WARNING_SOURCES, Scenario
from ...engine.text import count
from ...files.scenarios import presets
from ..dialogs.form import Ask, Form, FormText
from ..dialogs.picker import Menu, MenuItem
from ..session import Member, Session
from ..workspace import Workspace


async def save_copy(
    workspace: Workspace, title: str, scenario: Scenario, origin: str, intro: str = ""
) -> Entry | None:
    """Ask for a name, tags and notes, and save `scenario` as a new entry made from `origin`."""

    def accept(answers: FormText) -> Entry:
        with workspace.library() as library:
            return library.save_new(
                scenario.described(answers["name"], answers["notes"], answers["tags"]), origin
            )

    with workspace.library() as library:
        name = free_name(library, scenario.name)
    asks = [
        Ask("name", "Name", name),
        Ask("tags", "Tags", ", ".join(scenario.tags), blank="parted by commas"),
        Ask("notes", "Notes", scenario.notes, lines=4),
    ]
    return await workspace.ask(Form(title, asks, accept, intro, memory=workspace.half_typed))


def _saved(workspace: Workspace, entry: Entry) -> None:
    session = workspace.session
    session.mark_saved(session.whole.described(entry.name, entry.notes, entry.tag_list), entry)
    message = f"Saved {entry.name}"
    if entry.version > 1:
        message += f" as version {entry.version}. The earlier one is in its history"
        message += ": to get it back, press l, then h, and choose it"
    workspace.changed(f"{message}.")


async def save_as(workspace: Workspace, intro: str = "") -> None:
    session = workspace.session
    scenario = presets.without_preset_notes(session.whole)
    is_preset = presets.find(scenario.name) is not None
    with workspace.library() as library:
        name_is_taken = is_preset or library.lookup(scenario.name)
    if name_is_taken:
        scenario = scenario.described(session.suggested_name)
    if entry := await save_copy(workspace, "Save as", scenario, session.saved_whole.name, intro):
        _saved(workspace, entry)


def _why_a_new_name(session: Session, latest: Entry | None) -> str:
    if presets.find(session.saved_whole.name):
        state = "a preset"
    elif session.entry and not latest:
        state = "not in this library"
    else:
        state = latest.state if latest else ""
    return f"{session.saved_whole.name} is {state}, so this needs a new name." if state else ""


async def save(workspace: Workspace) -> None:
    session = workspace.session
    with workspace.library() as library:
        latest = session.entry and library.find_again(session.entry)
    if not (session.entry and latest) or latest.archived or latest.deleted_at:
        return await save_as(
            workspace,
            _why_a_new_name(session, latest),
        )
    if not session.unsaved:
        return workspace.say("There are no changes to save.")
    try:
        with workspace.library() as library:
            return _saved(workspace, library.save_over(session.entry, session.whole))
    except SavedElsewhere as clash:
        options = [
            MenuItem("copy", "Save mine under a new name", key="n"),
            MenuItem(
                "over", "Save mine as the latest version; theirs stays in the history", key="v"
            ),
        ]
        chosen = await workspace.ask(
            Menu("Someone else has saved this scenario", options, str(clash))
        )
    if chosen == "copy":
        await save_as(workspace)
    elif chosen == "over":
        with workspace.library() as library:
            _saved(workspace, library.save_over(latest, session.whole))


async def may_discard(workspace: Workspace, leaving: bool = False) -> bool:
    """Offer to save any unsaved changes, and return whether the open scenario may be closed."""
    session = workspace.session
    if not session.unsaved:
        return True
    options = [MenuItem("save", "Save them", key="s"), MenuItem("discard", "Discard them", key="d")]
    if leaving:
        options.insert(1, MenuItem("draft", "Keep them as a draft for next time", key="k"))
    title = f"{session.saved_whole.name} has {count(len(session.changes), 'unsaved change')}"
    intro = name_after_changes(session.saved_whole, session.whole)
    is_example = presets.find(session.saved_whole.name) is not None  # so they were likely a trial
    cursor = int(is_example or leaving)  # a draft loses nothing, and saves no what-if by a slip
    chosen = await workspace.ask(Menu(title, options, intro, cursor=cursor))
    if chosen == "save":
        await save(workspace)
    elif chosen == "draft":
        workspace.drafts.write(Draft(session.whole, session.saved_whole, session.entry, {}))
    elif chosen == "discard":
        workspace.drafts.clear()
    return chosen in ("discard", "draft") or not session.unsaved


async def open_scenario(
    workspace: Workspace, scenario: Scenario, entry: Entry | None, member: Member | None = None
) -> bool:
    if not await may_discard(workspace):
        return False
    take_up(workspace, scenario, entry, member)
    return True


def take_up(
    workspace: Workspace, scenario: Scenario, entry: Entry | None, member: Member | None = None
) -> None:
    """Open `scenario` in place of what was open, without asking."""
    workspace.session.open(scenario, entry, member)
    workspace.runs.clear()
    if not member:  # stepping through a set is for seeing one value in each
        workspace.parameters.go_to_start()
    workspace.changed(f"Opened {scenario.name}.")


async def leave(workspace: Workspace) -> None:
    if "export" in workspace.jobs.running:
        raise InputError("An export is still being written. Wait for it, or stop it with z.")
    workspace.leaving = await may_discard(workspace, leaving=True)


async def clear_warnings(workspace: Workspace) -> None:
    """List the warnings stored in the scenario on show, and clear those of the source picked."""
    scenario = workspace.session.scenario
    sources = {source: None for reach in scenario.reaches for source in reach.all_warnings}
    if not sources:
        return workspace.say("No fit or file has left a warning in this scenario.")
    stored = (own for reach in scenario.reaches for own in reach.all_warnings.values())
    intro = " ".join(dict.fromkeys(text for own in stored for text in own))
    options = [MenuItem(source, f"Clear: {WARNING_SOURCES[source]}") for source in sources]
    if source := await workspace.ask(Menu("Stored warnings", options, intro)):
        cleared = scenario.with_warnings(source, ())
        if cleared.same_model(scenario):
            raise InputError("That warning is a line of the notes. Delete it in the library.")
        workspace.change(cleared, "Cleared. u undoes that.")
