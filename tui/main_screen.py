"""The first screen: its panes, and what a key does when no dialog is open."""

from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen

from ..engine.scenario.changes import value_text
from ..engine.text import count
from ..views.explain import explanation
from .actions import WORKBENCH, by_key
from .dialogs.dialog import Field
from .flows import editing
from .widgets.results_pane import ResultsPane
from .widgets.text_pane import TextPane, at_most, for_the_app, hints, spread, wrapped

if TYPE_CHECKING:
    from .app import Workbench

_KEYS = by_key(*WORKBENCH.values())
_MORE_HINTS = "v charts  t table  f full  k keep  d decrement  a analyse  i import  l library"
_HINTS = "enter edit  +/- nudge  u undo  / find  r run  g to goal  s save  q quit  ? keys"
_EDITING_HINTS = "enter accept  up/down accept and move  esc cancel"
_FULL_HINTS = "left/right other charts  t table  e export  +/- nudge  esc back"


class MainScreen(Screen[None]):
    AUTO_FOCUS = ""

    def __init__(self, bench: "Workbench") -> None:
        super().__init__()
        self.bench = bench
        self.finished = False
        self.message = "Use the arrow keys, and press + or - on a value: the chart follows."
        self.alarm = False
        self.editor_note: tuple[str, bool] | None = None  # while a value is being typed
        self.editor = Field(id="editor")

    def compose(self) -> ComposeResult:
        yield TextPane(self._title, "title")
        yield TextPane(self.bench.parameters.paint_tabs, "tabs")
        with Horizontal(id="body"):
            with Vertical(id="left"):
                yield TextPane(self.bench.parameters.paint, "parameters")
                yield TextPane(self._help, "help")
                yield self.editor
            yield TextPane(ResultsPane(self.bench.runs, self.bench.capabilities).paint, "results")
        yield TextPane(self._hints, "hints")
        yield TextPane(self._status, "status")

    def on_resize(self) -> None:
        self.call_after_refresh(self.redraw)

    @property
    def full(self) -> bool:
        return self.has_class("full")

    async def press(self, key: str) -> bool:
        self.say("")
        if key == "escape":
            self.remove_class("full")
        elif self.full and key in ("left", "right"):
            await _KEYS["n" if key == "right" else "p"].load()(self.bench)
        elif key == "ctrl+c":
            await _KEYS["z" if self.bench.jobs.shown else "q"].load()(self.bench)
        elif key in _KEYS:
            await _KEYS[key].load()(self.bench)
        elif len(key) == 1 and key in "0123456789.,":
            await editing.type_value(self.bench, key)
        elif self.bench.parameters.move(key):
            self.remove_class("full")
        else:
            self.say("That key does nothing here. Press ? for the keys.")
        return True

    async def paste(self, text: str) -> bool:
        await editing.paste(self.bench, text)
        return True

    def say(self, message: str) -> None:
        self.message, self.alarm = message, False

    def complain(self, message: str) -> None:
        self.message, self.alarm = for_the_app(message), True

    def redraw(self) -> None:
        if not (self.is_mounted and self.app.is_running):
            return
        # A long message grows upward over the panes, so that they need not be laid out again.
        rows = len(wrapped(self.message, self.size.width or 80)) + bool(
            self.message and self.bench.jobs.shown
        )
        self.query_one("#status").styles.height = min(rows, 6)
        self.bench.parameters.typing = self.editor_note is not None
        if self.editor_note:
            indent = len(self.bench.parameters.prompt)
            self.editor.styles.offset = (indent, self.bench.parameters.cursor_line)
            self.editor.styles.margin = (0, indent, 0, 0)
        for pane in self.query(TextPane):
            pane.redraw()

    def _title(self, width: int, height: int) -> list[Text]:
        session = self.bench.session
        changed = f" * {count(len(session.changes), 'change')}" if session.unsaved else ""
        right = Text(f"{session.scenario['reach.name'][:24]}  fish/{session.unit}")
        name = Text(session.scenario.name, "bold")
        name.truncate(max(width - right.cell_len - len(changed) - 2, 8), overflow="ellipsis")
        return [spread(Text.assemble(name, (changed, "magenta")), right, width)]

    def _help(self, width: int, height: int) -> list[Text]:
        session, key = self.bench.session, self.bench.parameters.key
        title, *paragraphs = explanation(session.scenario, key, session.unit)
        if session.scenario[key] != session.saved[key]:
            paragraphs.insert(0, f"Saved value: {value_text(session.saved, key, session.unit)}")
        lines = wrapped(paragraphs, width)
        if self.editor_note:
            note, refused = self.editor_note
            lines = [*wrapped(note, width, "bold red" if refused else "bold"), *lines]
        below = self.bench.parameters.rows_below
        rule = Text("─" * width, "dim")
        if below:
            rule = Text(f" ↓ {below} more ──".rjust(width, "─"), "dim")
        return [
            rule,
            *at_most([*wrapped(title, width, "bold"), *lines], height - 1, width, " … h more"),
        ]

    def _hints(self, width: int, height: int) -> list[Text]:
        return [
            hints(
                _EDITING_HINTS if self.editor_note else _FULL_HINTS if self.full else _HINTS, width
            )
        ]

    def _status(self, width: int, height: int) -> list[Text]:
        job = self.bench.jobs.shown
        lines = (
            wrapped(self.message, width, "bold red" if self.alarm else "green")
            if self.message
            else []
        )
        if job:
            return [*lines[: height - 1], Text(job.progress_line(width, "z stops"))]
        return lines or [Text() if self.editor_note or self.full else hints(_MORE_HINTS, width)]
