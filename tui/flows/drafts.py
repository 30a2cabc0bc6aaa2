"""Unsaved work that another start of the app left, or still holds."""

from dataclasses import replace
from pathlib import Path

from ...db.drafts import Draft
from ...db.entries import local_time
from ...engine.errors import InputError
from ...engine.parameters import PARAMETERS
from ...engine.scenario.changes import changes, name_after_changes
from ..dialogs.picker import Menu, Option
from ..workspace import Workspace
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
        Option("restore", "Restore it", key="r"),
        Option("later", "Not now; ask again next time", key="n"),
        Option("discard", "Discard it", key="d"),
    ]
    for path, draft in workspace.drafts.others().items():
        chosen = await workspace.ask(Menu(title, options, _summary(draft)))
        if chosen == "discard":
            workspace.drafts.discard(path)
        elif chosen == "restore":
            return await _restore(workspace, path, draft)
        elif chosen is None:
            return


async def _restore(workspace: Workspace, path: Path, draft: Draft) -> None:
    workspace.session.open(draft.saved, draft.entry)
    workspace.half_typed.texts = dict(draft.typing)
    workspace.runs.clear()
    in_form = any(place not in PARAMETERS for place in draft.typing)
    workspace.change(
        draft.scenario, "Restored." + " Open the same form again to find your typing." * in_form
    )
    try:
        workspace.drafts.write(replace(draft, typing=workspace.half_typed.texts))
        workspace.drafts.discard(path)  # only now that it is safe under this run's own name
    except InputError as fault:
        workspace.complain(str(fault))
    for key in [place for place in draft.typing if place in PARAMETERS][:1]:
        workspace.parameters.go_to(key)
        await type_value(workspace, draft.typing[key])
