"""Forms of labelled fields. A refused answer leaves the form open, with its typing."""

import json
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Container
from textual.widgets import TextArea

from ...engine.errors import BadAnswers, InputError
from ...engine.text import one_line
from ...views.text import palette
from ..memory import HalfTyped
from ..mouse import Spot
from ..widgets.text_pane import TextPane, for_the_app
from .dialog import BACK, Dialog, Field

T = TypeVar("T")
FormText = dict[str, str]


@dataclass(frozen=True)
class Ask:
    """One field of a form."""

    name: str
    label: str
    value: str = ""
    choices: Sequence[str] = ()
    blank: str = ""  # what leaving it empty means
    lines: int = 1  # more than one makes it a text area; a form has at most one, and it comes last


class Form(Dialog[T]):
    """A dialog of labelled fields.

    `accept` turns the answers into the result; `preview` describes them as they are typed. With a
    `memory`, typing outlasts a dropped line, and an Esc, which a laggy arrow key can turn into.
    If `accept` raises BadAnswers, each fault stands by its field until that field is changed.
    """

    def __init__(
        self,
        title: str,
        asks: Sequence[Ask],
        accept: Callable[[FormText], T],
        intro: str = "",
        preview: Callable[[FormText], str] | None = None,
        start: int = 0,
        memory: HalfTyped | None = None,
    ) -> None:
        super().__init__(title, intro)
        self.asks, self.accept, self.preview = list(asks), accept, preview
        self.memory = memory
        self.initial = {ask.name: ask.value for ask in asks}
        self.answers = dict(self.initial)
        self.field, self.area, self.at = Field(), None, start
        self.faults: dict[str, str] = {}
        self._seen: FormText | None = None
        self._rows = self.asks
        self._place = json.dumps([title, self.initial])
        if memory:
            self.answers |= json.loads(memory.texts.get(self._place, "{}"))
        if self.asks[-1].lines > 1:
            self.area = TextArea(
                self.answers[asks[-1].name], soft_wrap=False, highlight_cursor_line=False, id="area"
            )
            self.area.cursor_blink = False
            self._rows = self.asks[:-1]
            if self.answers != self.initial:
                self.intro += " Your earlier typing is back; ctrl+r clears it."
        self._indent = max((len(ask.label) for ask in self._rows), default=0) + 4

    def body(self) -> ComposeResult:
        with Container(id="fields") as fields:
            fields.styles.height = self._rows_height
            yield TextPane(self._paint_rows, "rows")
            yield self.field
        if self.area:
            self.area.border_title = self.asks[-1].label
            yield self.area
            ok = TextPane(self._paint_ok, "ok")
            ok.styles.height = 1
            yield ok

    def body_height(self) -> int:
        return self._rows_height + (self.asks[-1].lines + 3 if self.area else 0)

    def folded(self) -> tuple[int, str]:
        """Return how many of the last fields are out of sight for now, and what they hold."""
        return 0, ""

    @property
    def _rows_height(self) -> int:
        hidden, _ = self.folded()
        return len(self._rows) - hidden + bool(hidden)

    @property
    def in_area(self) -> bool:
        return self.area is not None and self.focused is self.area

    def key_hints(self) -> list[str]:
        if self.in_area:
            return ["tab then enter, or ctrl+s, accept  shift+tab up  esc back"]
        hints = "up/down move  enter accept  esc back"
        choosing = self.at < len(self._rows) and self._rows[self.at].choices
        return [f"left/right change  {hints}" if choosing else hints]

    def take_focus(self) -> None:
        self.field.end()
        self._explain_fault()
        if self.at < len(self._rows) and not (ask := self._rows[self.at]).choices:
            self.field.placeholder = ask.blank
            self.field.styles.offset = (self._indent, self.at)
            self.field.styles.margin = (0, self._indent, 0, 0)
            self.field.begin(self.answers[ask.name], selected=True)
        elif self.area and self.at == len(self._rows):
            self.set_focus(self.area)
            self.area.move_cursor(self.area.document.end)

    async def press(self, key: str) -> bool:
        steps = {"tab": 1, "shift+tab": -1}
        if not self.in_area:
            steps |= {"down": 1, "up": -1}
        if key in steps:
            self.at = (self.at + steps[key]) % (len(self.asks) + bool(self.area))
            self.take_focus()
        elif key == "ctrl+s" or (key == "enter" and not self.in_area):
            self._submit()
        elif key == "ctrl+r" and self.area:
            self.answers, self.area.text = dict(self.initial), self.asks[-1].value
            self.take_focus()
        elif key in BACK:
            self.finished = True
            if self.memory:
                self.memory.set_aside()
        elif self.at < len(self._rows) and (ask := self._rows[self.at]).choices:
            self._choose(ask, key)
        else:
            return False
        return True

    def _submit(self) -> None:
        try:
            self.finish(self.accept(self.answers))
        except BadAnswers as refused:
            names = [ask.name for ask in self.asks]
            if not refused.by_name.keys() <= set(names):
                raise
            self.show_faults(refused.by_name, min(map(names.index, refused.by_name)))

    def show_faults(self, faults: dict[str, str], at: int) -> None:
        """Put `faults` by their fields, and the cursor on the field `at`."""
        self.faults, self._seen, self.at = faults, dict(self.answers), at
        self.take_focus()

    def _explain_fault(self) -> None:
        """Give in full the fault of the field under the cursor, if it has one."""
        if self.at < len(self.asks) and (ask := self.asks[self.at]).name in self.faults:
            self.complain(f"{ask.label}: {self.faults[ask.name]}")

    def closed(self) -> None:
        """Forget accepted typing only now, so that the draft always has it or its result."""
        if self.memory and self.answer is not None:
            self.memory.forget(self._place)

    async def point(self, spot: Spot) -> None:
        """Go to the row clicked at `spot`, or change its choice on a second click."""
        if spot.wheel:
            return
        if spot.pane == "ok":
            await self.press("ctrl+s")
        elif spot.pane == "rows" and spot.y == self.at:
            await self.press("right")
        elif spot.pane in ("rows", "area"):
            self.at = spot.y if spot.pane == "rows" else len(self._rows)
            self.take_focus()

    def _choose(self, ask: Ask, key: str) -> None:
        index = ask.choices.index(self.answers[ask.name])
        onward = [*ask.choices[index + 1 :], *ask.choices[: index + 1]]
        if key == "left":
            self.answers[ask.name] = ask.choices[index - 1]
        elif key in ("right", "space"):
            self.answers[ask.name] = onward[0]
        elif by_initial := [choice for choice in onward if choice[:1].lower() == key]:
            self.answers[ask.name] = by_initial[0]

    def redraw(self) -> None:
        if self.focused is self.field:
            self.answers[self._rows[self.at].name] = self.field.value
        if self.area:
            self.answers[self.asks[-1].name] = self.area.text
        if self.answers != self._seen:
            same = self.answers.items() & (self._seen or {}).items()
            self.faults = {name: self.faults[name] for name, _ in same if name in self.faults}
            first, self._seen = self._seen is None, dict(self.answers)
            if self.memory and not first:
                self.memory.keep(self._place, json.dumps(self.answers))
            if self.preview:
                try:
                    self.say(self.preview(self.answers))
                except InputError as fault:
                    self.complain(str(fault))
        for fields in self.query("#fields"):
            fields.styles.height = self._rows_height
        super().redraw()

    def _paint_rows(self, width: int, height: int) -> list[Text]:
        rows = [self._row(ask, index == self.at) for index, ask in enumerate(self._rows)]
        hidden, holding = self.folded()
        if hidden:
            rows[-hidden:] = [Text(f"  ↓ {holding}", "dim")]
        for row in rows:
            row.truncate(width, overflow="ellipsis")
        return rows

    def _row(self, ask: Ask, here: bool) -> Text:
        label = f"{'>' if here else ' '} {ask.label}".ljust(self._indent)
        value = one_line(self.answers[ask.name])
        fault = one_line(for_the_app(self.faults.get(ask.name, "")))
        mark = (f"{'  ' if value else ''}! {fault}" if fault else "", palette.ALARM)
        if ask.choices:
            return Text.assemble(label, (f"< {value} >", "reverse" if here else ""), mark)
        return Text.assemble(label, value or ("" if fault else ask.blank, "dim"), mark)

    def _paint_ok(self, width: int, height: int) -> list[Text]:
        return [Text.assemble(("[ OK ]", "reverse" if self.at == len(self.asks) else ""))]


class ScheduleForm(Form[T]):
    """The form for a value year by year, where Enter accepts even among the lines of values."""

    def __init__(
        self, next_in_burst: Callable[[], Awaitable[str]], *arguments: Any, **options: Any
    ) -> None:
        super().__init__(*arguments, **options)
        self._next_in_burst = next_in_burst

    def key_hints(self) -> list[str]:
        if self.in_area:
            return ["enter accept  down new line  shift+tab up  esc back"]
        return super().key_hints()

    async def press(self, key: str) -> bool:
        if not (self.area and self.in_area):
            return await super().press(key)
        last_line = self.area.cursor_at_last_line and self.area.document.lines[-1].strip()
        if key == "down" and last_line:
            self.area.move_cursor(self.area.document.end)
        elif key == "enter" and not await self._is_mid_paste():
            return await super().press("ctrl+s")
        elif key not in ("enter", "ctrl+j"):
            return await super().press(key)
        self.area.insert("\n")
        return True

    async def _is_mid_paste(self) -> bool:
        """Return whether more values follow this Enter, as when a terminal pastes plain keys."""
        following = await self._next_in_burst()
        return following.isdigit() or following in (".", "ctrl+s")
