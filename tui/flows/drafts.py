"""Unsaved work that another start of the app left, or still holds."""

from pathlib import Path

from ...db.drafts import Draft
from ...db.entries import local_time
from ...engine.errors import InputError
from ...engine.parameters import PARAMETERS
from ...engine.scenario.changes import changes, name_after_changes
from ...engine.scenario.scenario import split_address
from ..dialogs.picker import Menu, MenuItem
from ..workspace import Workspace
from .editing import go_to_value
from .saving import may_discard
from .values import type_value


def _summary(draft: Draft) -> str:
    held = []
    if changes(draft.saved, draft.scenario):
        held.append(name_after_changes(draft.saved, draft.scenario))
    if draft.typing:
        held.append("something half typed")
    return f"{draft.saved.name}, {local_time(draft.written_at)}: {', and '.join(held)}."


async def offer(workspace: Workspace) -> None:
    title = "There is unsaved work from an earlier start"
    options = [
        MenuItem("restore", "Restore it", key="r"),
        MenuItem("later", "Not now; ask again next time", key="n"),
        MenuItem("discard", "Discard it", key="d"),
    ]
    for path, draft in workspace.drafts.others().items():
        chosen = await workspace.ask(Menu(title, options, _summary(draft)))
        if chosen == "discard":
            workspace.drafts.discard(path)
        elif chosen == "restore":
            return await _take_up(workspace, draft, "Restored.", abandoned=path)
        elif chosen is None:
            return


async def copy_from_window(workspace: Workspace) -> None:
    drafts = workspace.drafts.in_other_windows().values()
    if not drafts:
        raise InputError("No other window has unsaved work.")
    intro = "The other window keeps its own. It may be one that a dropped line left running."
    options = [MenuItem(draft, _summary(draft)) for draft in drafts]
    draft = await workspace.ask(Menu("Copy unsaved work from another window", options, intro))
    if draft and await may_discard(workspace):
        await _take_up(workspace, draft, "Copied from the other window.")


async def _take_up(
    workspace: Workspace, draft: Draft, message: str, abandoned: Path | None = None
) -> None:
    workspace.session.open(draft.saved, draft.entry)
    workspace.half_typed.texts = dict(draft.typing)
    workspace.runs.clear()
    keys = [place for place in draft.typing if split_address(place)[1] in PARAMETERS]
    if len(keys) < len(draft.typing):
        message += " Open the same form again to find your typing."
    workspace.change_whole(draft.scenario, message)
    try:
        workspace.drafts.write(draft)
        if abandoned:
            workspace.drafts.discard(abandoned)  # only once it is safe under this window's name
    except InputError as fault:
        workspace.complain(str(fault))
    if keys:
        workspace.session.river_screen_due = False
        go_to_value(workspace, keys[0])
        await type_value(workspace, draft.typing[keys[0]])
