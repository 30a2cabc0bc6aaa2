"""What a key does when no dialog is open. Moving, nudging and typing wait for nothing to load."""

import time
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass

from ..db.entries import NOTICES
from ..engine.parameters import PARAMETERS
from ..engine.text import one_line
from .flows import basics, values
from .keyboard import Action, by_key
from .mouse import Spot
from .workspace import Workspace

NUDGES = (
    Action("+ =", "Nudge the value up", values.nudge_up),
    Action("- _", "Nudge the value down", values.nudge_down),
)

_NUDGE_KEYS = by_key(NUDGES)
_STARTS_A_NUMBER = set("0123456789.,")
_IN_FULL_SCREEN = {"left": "p", "right": "n"}
_LAGGY_ARROWS = set("ABCDFHO")  # what is left of an arrow key that arrived in parts
_PAUSE_SECONDS = 1.0
_NO_SUCH_KEY = "That key does nothing here. Press ? for the keys."
_STRAY = "That looks like stray typing, so it is ignored until you pause. Press ? for the keys."
_ON_TEXT = "Letters type text on this row. For commands, move off it or press : first."


@dataclass(frozen=True)
class Keymap:
    """The part of the app that loads after the first chart."""

    actions: Mapping[str, Action[[Workspace]]]
    offer_drafts: Callable[[Workspace], Awaitable[None]]
    show_river: Callable[[Workspace], Awaitable[None]]


class MainKeys:
    def __init__(self, workspace: Workspace, keymap: Callable[[], Awaitable[Keymap]]) -> None:
        self._workspace = workspace
        self._last_key = ""
        self._keymap = keymap
        self._stray_until = 0.0
        self._say_notices()  # opening the first scenario may have upgraded the library

    @property
    def finished(self) -> bool:
        return self._workspace.leaving

    async def press(self, key: str) -> bool:
        # On a slow line the Up arrow can fall apart into Esc, [ or O, and A, which is Advice.
        is_split_arrow, self._last_key = key == "A" and self._last_key in ("[", "O"), key
        if is_split_arrow:
            key = "up"
        if self._is_stray(key):
            self._workspace.say(_STRAY)
            return True
        self._workspace.say("")
        if self._on_text and len(key) == 1 and key.isalpha():
            await values.type_value(self._workspace, key)
        else:
            await self._act(self._meaning(key))
        await self.show_opened_river()
        self._explain_text_cell()
        self._say_notices()
        return True

    def _say_notices(self) -> None:
        """Add any news of the library to the message on show."""
        screen = self._workspace.main_screen
        if notices := NOTICES.take(self._workspace.library_path):
            screen.message = " ".join([*notices, screen.message]).strip()
            screen.redraw()

    async def show_opened_river(self) -> None:
        """Show the river screen if a river was just opened, now that any dialog has closed."""
        if self._workspace.session.river_screen_due:
            await (await self._keymap()).show_river(self._workspace)

    async def _act(self, key: str) -> None:
        workspace, derived = self._workspace, basics.under_cursor(self._workspace)
        if key == "escape" or workspace.parameters.move(key):
            workspace.main_screen.full = False
        elif derived and key in _STARTS_A_NUMBER:
            await basics.type_value(workspace, derived, key)
        elif derived and await basics.press(workspace, derived, key):
            pass
        elif key in _STARTS_A_NUMBER:
            await values.type_value(workspace, key)
        elif action := _NUDGE_KEYS.get(key) or (await self._keymap()).actions.get(key):
            tab, before = workspace.parameters.tab, workspace.session.whole
            await action.run(workspace)
            if workspace.session.whole is not before:  # an undo, say, points to what it changed
                workspace.parameters.prefer(tab)
        else:
            workspace.say(_NO_SUCH_KEY)
            if len(key) == 1 and key.isalpha() and key not in _LAGGY_ARROWS:
                self._stray_until = time.monotonic() + _PAUSE_SECONDS

    def _is_stray(self, key: str) -> bool:
        """Return whether `key` continues typing begun by an unbound letter. Enter ends it."""
        running, self._stray_until = time.monotonic() < self._stray_until, 0.0
        typed = key in ("space", "backspace") or (len(key) == 1 and key != "?")
        if running and typed:
            self._stray_until = time.monotonic() + _PAUSE_SECONDS
        return running and (typed or key == "enter")

    @property
    def _on_text(self) -> bool:
        """Whether the cursor is in view, on a value that is typed as words."""
        key = self._workspace.parameters.key
        declared = PARAMETERS[key]
        chosen = declared.is_flag or declared.choices or key == "decrement.key"
        return not (declared.is_number or chosen or self._workspace.main_screen.full)

    def _explain_text_cell(self) -> None:
        screen = self._workspace.main_screen
        if self._on_text and not screen.alarm:
            screen.say(f"{screen.message} {_ON_TEXT}".strip())

    async def point(self, spot: Spot) -> None:
        """Go to the tab or value clicked at `spot`, or edit the value on a second click."""
        parameters = self._workspace.parameters
        if spot.wheel:
            if spot.pane in ("parameters", "help") and spot.wheel in ("up", "down"):
                await self.press(spot.wheel)
        elif spot.pane == "tabs" and (tab := parameters.tab_at(spot.x, spot.width)):
            parameters.tab = tab
            await self.press("escape")  # which leaves the full screen, as any move does
        elif spot.pane == "parameters" and (key := parameters.key_at(spot.x, spot.y, spot.width)):
            again = key == parameters.key
            parameters.point_at(key)
            await self.press("enter" if again else "escape")

    def _meaning(self, key: str) -> str:
        """Translate `key` for the present state, such as full screen or a run in progress."""
        if key == "ctrl+c":
            return "z" if self._workspace.jobs.shown else "q"
        if self._workspace.main_screen.full:
            return _IN_FULL_SCREEN.get(key, key)
        return key

    async def paste(self, text: str) -> bool:
        if derived := basics.under_cursor(self._workspace):
            await basics.type_value(self._workspace, derived, one_line(text[:200]))
        else:
            await values.paste(self._workspace, text)
        return True

    def complain(self, message: str) -> None:
        self._workspace.complain(message)

    def redraw(self) -> None:
        self._workspace.redraw_after_keys()
