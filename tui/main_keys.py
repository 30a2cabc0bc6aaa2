"""What a key does when no dialog is open. Moving, nudging and typing wait for nothing to load."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass

from .flows import values
from .keyboard import Action, by_key
from .workspace import Workspace

NUDGES = (
    Action("+ =", "Nudge the value up", values.nudge_up),
    Action("- _", "Nudge the value down", values.nudge_down),
)

_NUDGE_KEYS = by_key(NUDGES)
_STARTS_A_NUMBER = set("0123456789.,")
_IN_FULL_SCREEN = {"left": "p", "right": "n"}


@dataclass(frozen=True)
class Keymap:
    """The part of the app that loads after the first chart."""

    actions: Mapping[str, Action[[Workspace]]]
    offer_drafts: Callable[[Workspace], Awaitable[None]]


class MainKeys:
    def __init__(self, workspace: Workspace, keymap: Callable[[], Awaitable[Keymap]]) -> None:
        self._workspace = workspace
        self._keymap = keymap

    @property
    def finished(self) -> bool:
        return self._workspace.leaving

    async def press(self, key: str) -> bool:
        workspace = self._workspace
        workspace.say("")
        key = self._meaning(key)
        if key == "escape" or workspace.parameters.move(key):
            workspace.main_screen.full = False
        elif key in _STARTS_A_NUMBER:
            await values.type_value(workspace, key)
        elif action := _NUDGE_KEYS.get(key) or (await self._keymap()).actions.get(key):
            await action.run(workspace)
        else:
            workspace.say("That key does nothing here. Press ? for the keys.")
        return True

    def _meaning(self, key: str) -> str:
        """The key that this one stands for just now."""
        if key == "ctrl+c":
            return "z" if self._workspace.jobs.shown else "q"
        if self._workspace.main_screen.full:
            return _IN_FULL_SCREEN.get(key, key)
        return key

    async def paste(self, text: str) -> bool:
        await values.paste(self._workspace, text)
        return True

    def complain(self, message: str) -> None:
        self._workspace.complain(message)

    def redraw(self) -> None:
        self._workspace.redraw_after_keys()
