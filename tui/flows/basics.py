"""Type, nudge and revert the first tab's derived values, which are in the field's terms."""

import math

from ...engine.errors import InputError
from ...engine.scenario.basics import CATCH, DUE, MOST_PASSES, PASSES, Derived, derived
from ...engine.scenario.effort import by_passes
from ...views import basics
from ...views.view import sentences
from ..dialogs.page import TextPage
from ..workspace import Workspace
from .values import Editor, links_note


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
    workspace.change(after, sentences(*said))


def _nudge(workspace: Workspace, value: Derived, sign: int) -> None:
    """Add or take one pass or year, one point of the catch, or a round step of up to a tenth."""
    reach, key = workspace.session.scenario, workspace.parameters.key
    scale = basics.scale(reach, key, workspace.session.unit)
    shown = value.read(reach) * scale
    step = 1.0
    if key not in (PASSES, CATCH, DUE, MOST_PASSES) and shown:
        step = 10 ** (math.floor(math.log10(shown) + sign * 1e-4) - 1)
    nudged = shown + sign if key == PASSES else (round(shown / step) + sign) * step
    nudged = min(max(nudged, 0), value.high * scale)
    if math.isclose(nudged, shown):
        raise InputError(f"{basics.label(reach, key)} is at its limit.")
    _set(workspace, value, float(f"{nudged / scale:.12g}"))


class _DerivedEditor(Editor):
    def __init__(self, workspace: Workspace, value: Derived) -> None:
        session, key, self.value = workspace.session, workspace.parameters.key, value
        super().__init__(workspace, basics.text(session.scenario, key, session.unit))

    async def enter(self, typed: str) -> None:
        session = self.workspace.session
        _set(self.workspace, self.value, self.value.parse(session.scenario, typed, session.unit))


async def type_value(workspace: Workspace, value: Derived, text: str | None = None) -> None:
    """Edit `value` in place, starting from `text` if it is given."""
    note = "Type a share, as in 10%." if workspace.parameters.key == CATCH else "Type a number."
    await _DerivedEditor(workspace, value).run(note, text)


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
    elif key == "x" and workspace.parameters.key not in (DUE, MOST_PASSES):  # those go back to 0
        _revert(workspace, value)
    elif key == "h":
        title, *lines = basics.help_on(session.scenario, workspace.parameters.key, session.unit)
        await workspace.ask(TextPage(title, lines))
    else:
        return False
    return True
