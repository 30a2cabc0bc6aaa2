"""Type, paste and nudge a value. This imports little, so these work from the first frame."""

import math
import re
from abc import ABC, abstractmethod

from ...engine.errors import InputError
from ...engine.parameters import PARAMETERS
from ...engine.parameters.declaration import MULTIPLIER
from ...engine.parsing import split_list
from ...engine.scenario.basics import STOPPED
from ...engine.scenario.changes import came_into_use, full_label, value_text, value_words
from ...engine.scenario.effort import capped_ages
from ...engine.scenario.resizing import PER, adjusted_start, kept_per, landmarks, moved
from ...engine.scenario.river_edits import OF_THE_RIVER
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.units import KM_PER_MILE, METRES_PER_HA_PER_RKM, REACH_SIZE
from ...engine.text import count, figure, one_line, percent, plain
from ...views import basics
from ...views.basics import is_by_year
from ...views.parameter_help import allowed_words
from ..dialogs.dialog import BACK
from ..dialogs.picker import Menu, MenuItem
from ..session import Session
from ..widgets.parameter_table import grid
from ..widgets.text_pane import for_the_app
from ..workspace import Workspace

# Changing the reach's length or width, without moving the goal or the fish unseen.


async def resize(workspace: Workspace, resized: Scenario) -> None:
    """Take the length and width of `resized`, keeping densities the same in the unit on show.

    Densities shown per hectare may have been typed per mile, so a new width asks which to keep.
    """
    before, unit = workspace.session.scenario, workspace.session.unit
    if unit == "ha" and resized.reach.ha_per_rkm != before.reach.ha_per_rkm:
        options = [_resize_option(each, before, resized) for each in ("rmi", "ha")]
        intro = (
            "The goal, starting fish, migrants and estimates can stay the same in only one unit."
        )
        chosen = await workspace.ask(Menu("The width changes the area", options, intro))
        if not chosen:
            return workspace.say("The width stays as it was.")
        unit = chosen
    after = kept_per(unit, before, resized)
    miles = figure(after.reach.length_rkm / KM_PER_MILE)
    metres = figure(after.reach.ha_per_rkm * METRES_PER_HA_PER_RKM)
    said = f"The reach is {miles} mi by {metres} m. Goal and fish are kept {PER[unit]}"
    if others := moved(before, after):
        said += f", so {'; '.join(others.values())}"
    workspace.change(after, f"{said}.")


def _resize_option(unit: str, before: Scenario, resized: Scenario) -> MenuItem[str]:
    known = landmarks(kept_per(unit, before, resized))
    outcome = f"goal {known['management.goal']} a mile, {known['ages.start']} fish"
    return MenuItem(unit, f"Keep them {PER[unit]}", outcome, key=unit.removeprefix("r")[0])


# Typing, pasting and nudging.


_WITH_A_UNIT = {
    "reach.length_rkm": "a length, as in 18 mi, or ",
    "reach.ha_per_rkm": "a width with its unit, as in 40 m, or ",
}
_REMOVAL_KEYS = (
    "adjust.spring_exploitation",
    "adjust.fall_exploitation",
    "ages.exploit",
    "ages.catchability",
    "effort.",
)


def set_value(workspace: Workspace, key: str, typed: object) -> None:
    """Set `key` to `typed` and say what changed. Text is read in the unit on show."""
    scenario, unit = workspace.session.scenario, workspace.session.unit
    after = scenario.with_values({key: scenario.read(key, typed, unit)})
    was, now = value_words(scenario, key, unit), value_words(after, key, unit)
    if came_into_use(scenario, after, key):
        was = "not in use"
    label = full_label(key)
    if workspace.parameters.tab == basics.TAB and key == STOPPED:  # shown there as a percentage
        was, now = (basics.text(each, key, unit) for each in (scenario, after))
    message = f"{label}: {now}, was {was}." if was != now else f"{label} stays {now}."
    if workspace.session.river and key in OF_THE_RIVER:
        message += " That is for every reach."
    if note := links_note(workspace.session, after):
        message += f" {note}"
    if key.startswith(_REMOVAL_KEYS) and after["effort.method"] == "rates" and capped_ages(after):
        message += " R plans in passes."  # as the answer's warning advises
    elif PARAMETERS[key].unit == MULTIPLIER and after[key] != 1:
        message += _multiplier_in_words(key, after[key], typed)
    if idle := after.no_effect(key):
        message += f" No effect now: {idle}."
    workspace.change(after, message + _start_warning(after, key))


async def _enter_value(workspace: Workspace, key: str, typed: object) -> None:
    if key in REACH_SIZE:
        await resize(workspace, workspace.session.scenario.with_values({key: typed}))
    else:
        set_value(workspace, key, typed)


def links_note(session: Session, after: Scenario) -> str:
    """Return a note that links still bring fish, if `after` changes the reach's immigrants."""
    before, river, key = session.scenario, session.river, "adjust.immigrants"
    same = before[key] == after[key] and before.schedules.get(key) == after.schedules.get(key)
    if same or not (river and any(link.target == before.name for link in river.links)):
        return ""
    return "That is only fish from outside the river; L shows the links that bring others."


def _start_warning(scenario: Scenario, key: str) -> str:
    warning = adjusted_start(scenario) if key.startswith("ages.start") else ""
    return f" {warning} To start with them all, set that adjustment to 1." if warning else ""


def _multiplier_in_words(key: str, value: float, typed: object) -> str:
    change = percent(abs(value - 1))
    if key.startswith(_REMOVAL_KEYS):  # a higher rate soon takes fewer fish, as fewer are left
        words = f" Rates are {change} {'higher' if value > 1 else 'lower'} than at 1."
    else:
        words = f" That is {change} {'more' if value > 1 else 'less'} than at 1."
    if value < 1 and re.fullmatch(r"[\d.,]+ ?%", str(typed)):
        words += f" For {typed} more, type {plain(1 + value)}."
    return words


class Editor(ABC):
    """The listener for a value typed in place. A refused value stays, with the reason."""

    several_lines = "That is several lines, and this is one number."

    def __init__(self, workspace: Workspace, shown: str) -> None:
        self.workspace, self.shown, self.field = workspace, shown, workspace.main_screen.editor
        self.finished = False

    @abstractmethod
    async def enter(self, typed: str) -> None:
        """Set the value to what was `typed`."""

    async def run(self, note: str, text: str | None) -> None:
        """Edit the value with `note` as its prompt, starting from `text` if it is given."""
        screen = self.workspace.main_screen
        screen.full, screen.editor_note = False, (note, False)
        self.field.begin(self.shown if text is None else text, selected=text is None)
        screen.redraw()  # which puts the editor on its row
        await self.workspace.keyboard.serve(self)
        self.field.end()
        screen.editor_note = None

    async def press(self, key: str) -> bool:
        if key in ("enter", "up", "down", "tab"):
            if self.field.value != self.shown:  # or the digits not shown would be lost
                await self.enter(self._as_shown(self.field.value))
            if key != "tab":
                self.workspace.parameters.move(key)
        self.finished = key in (*BACK, "enter", "up", "down", "tab")
        return self.finished

    def _as_shown(self, typed: str) -> str:
        """Take a bare number over 1 as a percentage, where the value is shown as one."""
        table = self.workspace.parameters
        is_bare = re.fullmatch(r"\d+(\.\d+)?", typed.strip()) and float(typed) > 1
        is_percent = table.tab == basics.TAB and table.key in basics.IN_PERCENT
        return f"{typed.strip()}%" if is_bare and is_percent else typed

    async def paste(self, text: str) -> bool:
        if len(text.strip().splitlines()) > 1:
            raise InputError(self.several_lines)
        return False

    def complain(self, message: str) -> None:
        self.workspace.main_screen.editor_note = message, True

    def redraw(self) -> None:
        self.workspace.redraw_after_keys()


class _ParameterEditor(Editor):
    """The editor of a stored parameter, whose half-typed text goes into the draft."""

    several_lines = "That is several lines. Press Esc, then paste them onto the first cell."

    def __init__(self, workspace: Workspace, key: str) -> None:
        session, self.key = workspace.session, key
        super().__init__(workspace, value_text(session.scenario, key, session.unit, 10))

    async def enter(self, typed: str) -> None:
        await _enter_value(self.workspace, self.key, typed)

    def complain(self, message: str) -> None:
        session, key = self.workspace.session, self.key
        fault, listed, _ = message.removeprefix(f"{key}: ").rpartition(" Allowed: ")
        if listed:
            message = f"{fault}{listed}{allowed_words(session.scenario, key, session.unit)}."
        super().complain(for_the_app(message.removeprefix(f"{key}: ")))

    def redraw(self) -> None:
        self.workspace.half_typed.keep(self.workspace.session.address(self.key), self.field.value)
        super().redraw()


async def type_value(workspace: Workspace, text: str | None = None) -> None:
    """Edit the value under the cursor in place, starting from `text` if it is given."""
    key, session = workspace.parameters.key, workspace.session
    declared = PARAMETERS[key]
    if declared.is_flag or declared.choices or key == "decrement.key":
        raise InputError(f"{full_label(key)} is not typed. Press Enter to change it.")
    allowed = allowed_words(session.scenario, key, session.unit)
    await _ParameterEditor(workspace, key).run(f"Type {_WITH_A_UNIT.get(key, '')}{allowed}.", text)
    workspace.half_typed.forget(session.address(key))


async def paste(workspace: Workspace, text: str) -> None:
    """Open the editor on `text` if it is one value, or fill a grid's column downward with it."""
    key, scenario = workspace.parameters.key, workspace.session.scenario
    if not re.search(r"[\r\n\t]", text.strip()):
        return await type_value(workspace, one_line(text[:2000]))
    rows, items = grid(PARAMETERS[key].section), split_list(text)
    column = next((list(keys) for keys in zip(*rows, strict=True) if key in keys), [])
    keys = column[column.index(key) :] if PARAMETERS[key].row else [key]
    if len(items) > len(keys) or "\t" in text.strip():
        raise InputError(
            f"Paste one column of up to {count(len(keys), 'value')} here. For values by year, "
            "press y first."
        )
    values = {
        k: scenario.read(k, item, workspace.session.unit)
        for k, item in zip(keys, items, strict=False)
    }
    pasted = scenario.with_values(values)
    workspace.change(pasted, f"Pasted {count(len(values), 'value')}.{_start_warning(pasted, key)}")


async def _nudge(workspace: Workspace, sign: int) -> None:
    key, scenario = workspace.parameters.key, workspace.session.scenario
    declared, value = PARAMETERS[key], scenario[key]
    if is_by_year(scenario, key):
        raise InputError(f"{full_label(key)} is set year by year. Press y to change that.")
    if declared.is_flag:
        return set_value(workspace, key, sign > 0)
    if declared.choices:
        position = declared.choices.index(value) + sign
        return set_value(workspace, key, declared.choices[position % len(declared.choices)])
    if not declared.is_number:
        raise InputError(f"{full_label(key)} cannot be nudged. Press Enter to change it.")
    step = declared.step
    if declared.is_density:  # a round step in the unit on show
        factor = scenario.reach.factor(workspace.session.unit)
        step = 10 ** round(math.log10(step * factor)) / factor
    nudged = min(max(round(value + sign * step, 14), declared.low), declared.high)
    if nudged == value:
        raise InputError(f"{full_label(key)} is at its limit of {plain(value)}.")
    await _enter_value(workspace, key, float(f"{nudged:.12g}"))


async def nudge_up(workspace: Workspace) -> None:
    await _nudge(workspace, 1)


async def nudge_down(workspace: Workspace) -> None:
    await _nudge(workspace, -1)
