"""Kept projections: keep, show, open, drop and purge."""

from ...db import kept
from ...db.entries import Kept
from ...engine.errors import InputError
from ...engine.projections.p0 import P0Result
from ...engine.text import count
from ..dialogs.picker import Menu, MenuItem
from ..workspace import Workspace
from .saving import open_scenario


def reload_kept(workspace: Workspace) -> None:

    with workspace.library() as library:
        workspace.runs.kept = kept.kept(library)


async def keep(workspace: Workspace) -> None:
    runs, session = workspace.runs, workspace.session
    await runs.caught_up()
    projection = runs.results.get("p0")
    if not isinstance(projection, P0Result) or runs.out_of_date("p0"):
        raise InputError(runs.problem or "These values have not been projected yet. Press r first.")
    reload_kept(workspace)
    runs.showing = "kept"
    for earlier in runs.kept:
        if earlier.scenario.same_model(session.whole):
            return workspace.say(f"It is already kept, as number {earlier.id}.")
    name = session.suggested_name
    with workspace.library() as library:
        kept.keep(library, name, session.whole, projection.levels[0].mean.tolist())
    reload_kept(workspace)
    workspace.say(f"Kept: {name}. K drops or purges.")


class _KeptMenu(Menu[int]):
    HINTS = "enter chart  o open its values  x drop  X purge all  u undo  esc back"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Kept projections", [])
        self.workspace, self.to_open = workspace, False
        self._reload()

    def _reload(self) -> None:
        reload_kept(self.workspace)
        self.rows.options = [
            MenuItem(k.id, f"{k.id} {k.name}", k.scenario.name) for k in self.workspace.runs.kept
        ]
        self.rows.cursor = max(min(self.rows.cursor, len(self.rows.options) - 1), 0)

    async def press(self, key: str) -> bool:

        current = self.rows.current
        if key not in ("x", "X", "u"):
            self.to_open = key == "o"
            return await super().press("enter" if key == "o" else key)
        with self.workspace.library() as library:
            if key == "u":
                self.say(f"Brought back {count(kept.bring_back(library), 'projection')}.")
            elif current:
                dropped = kept.drop(library, current.value if key == "x" else None)
                self.say(f"Dropped {count(dropped, 'projection')}. u undoes that.")
        self._reload()
        return True


async def manage(workspace: Workspace) -> None:
    menu = _KeptMenu(workspace)
    number = await workspace.ask(menu)
    if number is not None and menu.to_open:
        chosen = next(each for each in workspace.runs.kept if each.id == number)
        await _take_values(workspace, chosen)
    elif number is not None:
        workspace.runs.showing = "kept"


async def _take_values(workspace: Workspace, chosen: Kept) -> None:
    """Take the values of `chosen`, or open it if only one of the two is a river."""
    if type(chosen.scenario) is not type(workspace.session.whole):
        await open_scenario(workspace, chosen.scenario.described(chosen.name), None)
        return
    workspace.runs.showing = "density"
    message = f"The values are now those of {chosen.name}. u undoes that."
    workspace.change_whole(chosen.scenario, message)
