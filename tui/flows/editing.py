"""Changing values: typing, choosing, nudging, finding, undoing and reverting."""

import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...engine.errors import InputError
from ...engine.parameters import PARAMETERS, Parameter
from ...engine.parameters.declaration import MULTIPLIER
from ...engine.reading import split_list
from ...engine.scenario.changes import changes, full_label, value_text
from ...engine.scenario.units import UNITS
from ...engine.text import count, one_line, percent, plain
from ...views.explain import in_unit, matches, titled
from ..dialogs.dialog import BACK
from ..dialogs.picker import Menu, Option, Picker
from ..widgets.parameter_table import grid

if TYPE_CHECKING:
    from ..app import Workbench


def set_value(bench: "Workbench", key: str, typed: object) -> None:
    """Text is read in the unit on show; anything else is the value as stored."""
    scenario, unit = bench.session.scenario, bench.session.unit
    after = scenario.with_values({key: scenario.read(key, typed, unit)})
    was, now = (value_text(each, key, unit) for each in (scenario, after))
    message = (
        f"{full_label(key)}: {now}, was {was}." if was != now else f"{full_label(key)} stays {now}."
    )
    if PARAMETERS[key].unit == MULTIPLIER and after[key] != 1:
        message += (
            f" That is {percent(abs(after[key] - 1))} {'more' if after[key] > 1 else 'less'} than "
            "at 1."
        )
        if after[key] < 1 and re.fullmatch(r"[\d.,]+ ?%", str(typed)):
            message += f" For {typed} more, type {plain(1 + after[key])}."
    if idle := after.no_effect(key):
        message += f" No effect now: {idle}."
    bench.change(after, message)


class _Editor:
    """Types a value in place. A refused value stays there, with the reason beside it."""

    def __init__(self, bench: "Workbench", key: str) -> None:
        self.bench, self.key, self.field = bench, key, bench.main_screen.editor
        self.finished = False
        self.shown = value_text(bench.session.scenario, key, bench.session.unit, 10)

    async def press(self, key: str) -> bool:
        if key in ("enter", "up", "down", "tab"):
            if self.field.value != self.shown:  # or the digits not shown would be lost
                set_value(self.bench, self.key, self.field.value)
            if key != "tab":
                self.bench.parameters.move(key)
        self.finished = key in (*BACK, "enter", "up", "down", "tab")
        return self.finished

    async def paste(self, text: str) -> bool:
        if "\n" in text.strip() or "\r" in text.strip():
            raise InputError(
                "That is several lines. Press Esc, then paste them onto the first cell."
            )
        return False

    def complain(self, message: str) -> None:
        self.bench.main_screen.editor_note = message.removeprefix(f"{self.key}: "), True

    def redraw(self) -> None:
        if self.bench.typing.get(self.key) != self.field.value:
            self.bench.typing[self.key] = self.field.value
            self.bench.write_draft(mid_typing=True)
        self.bench.main_screen.redraw()


async def type_value(bench: "Workbench", text: str | None = None) -> None:
    key, main_screen, session = bench.parameters.key, bench.main_screen, bench.session
    declared = in_unit(session.scenario, key, session.unit)
    if declared.is_flag or declared.choices or key == "decrement.key":
        raise InputError(f"{full_label(key)} is not typed. Press Enter to change it.")
    main_screen.remove_class("full")
    main_screen.editor_note = f"Type {declared.allowed}.", False
    editor = _Editor(bench, key)
    main_screen.editor.begin(editor.shown if text is None else text, selected=text is None)
    await bench.keyboard.serve(editor)
    main_screen.editor.end()
    main_screen.editor_note = None
    bench.typing.pop(key, None)
    bench.write_draft()


async def edit(bench: "Workbench") -> None:
    key = bench.parameters.key
    declared, value = PARAMETERS[key], bench.session.scenario[key]
    chosen: Any = None
    if (
        key in bench.session.scenario.schedules
        and bench.session.scenario.schedules[key].then != "base"
    ):
        from .by_year import schedule

        await schedule(bench)
    elif declared.is_flag:
        chosen = not value
    elif declared.choices:
        options = [
            Option(choice, choice, key=str(n)) for n, choice in enumerate(declared.choices, 1)
        ]
        chosen = await bench.ask(
            Menu(full_label(key), options, declared.help, declared.choices.index(value))
        )
    elif key == "decrement.key":
        chosen = await pick_parameter(bench, "Decrement which parameter?", can_decrement, value)
    else:
        await type_value(bench)
    if chosen is not None:
        set_value(bench, key, chosen)


async def paste(bench: "Workbench", text: str) -> None:
    """One value opens the editor; a column fills a grid downward from the cursor."""
    key, scenario = bench.parameters.key, bench.session.scenario
    if not re.search(r"[\r\n\t]", text.strip()):
        return await type_value(bench, one_line(text[:2000]))
    rows, items = grid(PARAMETERS[key].section), split_list(text)
    column = next((list(keys) for keys in zip(*rows, strict=True) if key in keys), [])
    keys = column[column.index(key) :] if PARAMETERS[key].row else [key]
    if len(items) > len(keys) or "\t" in text.strip():
        raise InputError(
            f"Paste one column of up to {count(len(keys), 'value')} here. For values by year, "
            "press y first."
        )
    values = {
        k: scenario.read(k, item, bench.session.unit) for k, item in zip(keys, items, strict=False)
    }
    bench.change(scenario.with_values(values), f"Pasted {count(len(values), 'value')}.")


def _nudge(bench: "Workbench", sign: int) -> None:
    key, scenario = bench.parameters.key, bench.session.scenario
    declared, value = PARAMETERS[key], scenario[key]
    if key in scenario.schedules and scenario.schedules[key].then != "base":
        raise InputError(f"{full_label(key)} is set year by year. Press y to change that.")
    if declared.is_flag:
        return set_value(bench, key, sign > 0)
    if declared.choices:
        return set_value(
            bench,
            key,
            declared.choices[(declared.choices.index(value) + sign) % len(declared.choices)],
        )
    if not declared.is_number:
        raise InputError(f"{full_label(key)} cannot be nudged. Press Enter to change it.")
    step = declared.step
    if declared.is_density:  # a round step in the unit on show
        factor = scenario.reach.factor(bench.session.unit)
        step = 10 ** round(math.log10(step * factor)) / factor
    nudged = min(max(round(value + sign * step, 14), declared.low), declared.high)
    if nudged == value:
        raise InputError(f"{full_label(key)} is at its limit of {plain(value)}.")
    set_value(bench, key, float(f"{nudged:.12g}"))


async def nudge_up(bench: "Workbench") -> None:
    _nudge(bench, 1)


async def nudge_down(bench: "Workbench") -> None:
    _nudge(bench, -1)


def can_decrement(declared: Parameter) -> bool:
    return declared.is_number and declared.tab != "Decrement"


async def pick_parameter(
    bench: "Workbench",
    title: str,
    allowed: Callable[[Parameter], bool],
    start: str | None = None,
    first: Option[str] | None = None,
) -> str | None:
    def options(wanted: str) -> list[Option[str]]:
        found = [
            Option(key, titled(key), key) for key in matches(wanted) if allowed(PARAMETERS[key])
        ]
        return (
            [first, *found]
            if first and wanted.casefold() in f"{first.label} {first.detail}".casefold()
            else found
        )

    return await bench.ask(Picker(title, options, start=start))


async def find(bench: "Workbench") -> None:
    if key := await pick_parameter(bench, "Find a parameter", lambda declared: True):
        bench.main_screen.remove_class("full")
        bench.parameters.go_to(key)


def _step(bench: "Workbench", step: Callable[[], bool], verb: str, done: str) -> None:
    before = bench.session.scenario
    if not step():
        raise InputError(f"There is nothing to {verb}.")
    first, *others = changes(before, bench.session.scenario, bench.session.unit)
    if first.key in PARAMETERS and not others:
        bench.parameters.go_to(first.key)
    more = f", and {count(len(others), 'other change')}" if others else ""
    bench.changed(f"{done}: {first.label} is {first.new_text}{more}.")


async def undo(bench: "Workbench") -> None:
    _step(bench, bench.session.undo, "undo", "Undone")


async def redo(bench: "Workbench") -> None:
    _step(bench, bench.session.redo, "redo", "Redone")


async def revert(bench: "Workbench") -> None:
    key, now, saved = bench.parameters.key, bench.session.scenario, bench.session.saved
    reverted = now.with_values({key: saved[key]})
    if schedule := saved.schedules.get(key):
        reverted = reverted.with_schedule(key, schedule.values, schedule.then)
    else:
        reverted = reverted.with_schedule(key, None)
    if reverted == now:
        raise InputError(f"{full_label(key)} already has its saved value.")
    bench.change(
        reverted, f"{full_label(key)} is back to {value_text(saved, key, bench.session.unit)}."
    )


async def revert_all(bench: "Workbench") -> None:
    if not bench.session.unsaved:
        raise InputError("Nothing has changed since the last save.")
    bench.change(
        bench.session.saved,
        f"Reverted {count(len(bench.session.changes), 'change')}. u undoes that.",
    )


async def list_changes(bench: "Workbench") -> None:
    options = [
        Option(c.key, c.label, f"{c.old_text} -> {c.new_text}") for c in bench.session.changes
    ]
    if not options:
        raise InputError("Nothing has changed since the last save.")
    key = await bench.ask(
        Menu(f"Changes to {bench.session.saved.name}", options, "Enter goes to the value.")
    )
    if key and (key := key.removeprefix("schedules.").removeprefix("uncertainty.")) in PARAMETERS:
        bench.parameters.go_to(key)


async def next_unit(bench: "Workbench") -> None:
    session = bench.session
    session.unit = UNITS[(UNITS.index(session.unit) + 1) % len(UNITS)]
    name = {"ha": "hectare", "rkm": "river kilometre", "rmi": "river mile", "reach": "whole reach"}
    bench.main_screen.say(f"Densities are now shown and typed per {name[session.unit]}.")
