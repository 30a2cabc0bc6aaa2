"""Type, nudge and revert the first tab's derived values, which are in the field's terms."""

import math

from ...engine.errors import InputError
from ...engine.scenario.basics import CATCH, PASSES, Derived, derived
from ...engine.scenario.effort import by_passes
from ...views import basics
from ..dialogs.dialog import BACK
from ..dialogs.page import TextPage
from ..workspace import Workspace
from .values import links_note


def under_cursor(workspace: Workspace) -> Derived | None:
    """Return the derived value under the cursor. One that is set by year is left to `y`."""
    reach, key = workspace.session.scenario, workspace.parameters.key
    if workspace.parameters.tab != basics.TAB or basics.is_by_year(reach, key):
        return None
    return derived(reach, key)


def _set(workspace: Workspace, value: Derived, number: float) -> None:
    session, key = workspace.session, workspace.parameters.key
    before = session.scenario
    after = value.write(before, number)
    was, now = (basics.text(each, key, session.unit) for each in (before, after))
    said = [f"{basics.label(after, key)}: {now}, was {was}.", links_note(session, after)]
    if key == PASSES and before["effort.method"] == "rates":
        said.append(by_passes(before).assumption.partition(":")[0] + ".")
    workspace.change(after, " ".join(filter(None, said)))


def _nudge(workspace: Workspace, value: Derived, sign: int) -> None:
    """Add or take one pass, one point of the catch, or a round step of up to a tenth."""
    reach, key = workspace.session.scenario, workspace.parameters.key
    scale = basics.scale(reach, key, workspace.session.unit)
    shown = value.read(reach) * scale
    step = 1.0
    if key not in (PASSES, CATCH) and shown:
        step = 10 ** (math.floor(math.log10(shown) + sign * 1e-4) - 1)
    nudged = shown + sign if key == PASSES else (round(shown / step) + sign) * step
    nudged = min(max(nudged, 0), value.high * scale)
    if math.isclose(nudged, shown):
        raise InputError(f"{basics.label(reach, key)} is at its limit.")
    _set(workspace, value, float(f"{nudged / scale:.12g}"))


class _Editor:
    """The listener for a derived value typed in place. A refused one stays, with the reason."""

    def __init__(self, workspace: Workspace, value: Derived) -> None:
        self.workspace, self.value, self.finished = workspace, value, False
        session = workspace.session
        self.shown = basics.text(session.scenario, workspace.parameters.key, session.unit)

    async def press(self, key: str) -> bool:
        workspace, session = self.workspace, self.workspace.session
        if key in ("enter", "up", "down", "tab"):
            if (typed := workspace.main_screen.editor.value) != self.shown:
                _set(workspace, self.value, self.value.parse(session.scenario, typed, session.unit))
            if key != "tab":
                workspace.parameters.move(key)
        self.finished = key in (*BACK, "enter", "up", "down", "tab")
        return self.finished

    async def paste(self, text: str) -> bool:
        if len(text.strip().splitlines()) > 1:
            raise InputError("That is several lines, and this is one number.")
        return False

    def complain(self, message: str) -> None:
        self.workspace.main_screen.editor_note = message, True

    def redraw(self) -> None:
        self.workspace.redraw_after_keys()


async def type_value(workspace: Workspace, value: Derived, text: str | None = None) -> None:
    """Edit `value` in place, starting from `text` if it is given."""
    screen, editor = workspace.main_screen, _Editor(workspace, value)
    screen.full = False
    is_share = workspace.parameters.key == CATCH
    screen.editor_note = "Type a share, as in 10%." if is_share else "Type a number.", False
    screen.editor.begin(editor.shown if text is None else text, selected=text is None)
    screen.redraw()
    await workspace.keyboard.serve(editor)
    screen.editor.end()
    screen.editor_note = None


def _revert(workspace: Workspace, value: Derived) -> None:
    session = workspace.session
    saved = value.read(session.saved)
    if math.isclose(saved, value.read(session.scenario)):
        name = basics.label(session.scenario, workspace.parameters.key)
        raise InputError(f"{name} already has its saved value.")
    _set(workspace, value, saved)


async def press(workspace: Workspace, value: Derived, key: str) -> bool:
    """Act on `value` if `key` edits or explains a value, and return whether it does."""
    session = workspace.session
    if key in ("+", "=", "-", "_"):
        _nudge(workspace, value, 1 if key in "+=" else -1)
    elif key in ("enter", "space"):
        await type_value(workspace, value)
    elif key == "x":
        _revert(workspace, value)
    elif key == "h":
        title, *lines = basics.help_on(session.scenario, workspace.parameters.key, session.unit)
        await workspace.ask(TextPage(title, lines))
    else:
        return False
    return True
