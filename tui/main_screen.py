"""The first screen: its panes, and the line that speaks to the user."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen

from ..engine.scenario.changes import value_text
from ..engine.text import count
from ..views.explain import explanation
from .dialogs.dialog import Field
from .jobs import Jobs
from .session import Session
from .widgets.parameter_table import ParameterTable
from .widgets.text_pane import Painter, TextPane, at_most, for_the_app, hints, spread, wrapped

_MORE_HINTS = "v charts  t table  f full  k keep  d decrement  a analyse  i import  l library"
_HINTS = "enter edit  +/- nudge  u undo  / find  r run  g to goal  s save  q quit  ? keys"
_EDITING_HINTS = "enter accept  up/down accept and move  esc cancel"
_FULL_HINTS = "left/right other charts  t table  e export  +/- nudge  esc back"


def _before_the_first_chart(width: int, height: int) -> list[Text]:
    return [Text("Density", "bold cyan"), Text(), Text("Running...")]


class MainScreen(Screen[None]):
    AUTO_FOCUS = ""

    def __init__(self, session: Session, parameters: ParameterTable, jobs: Jobs) -> None:
        super().__init__()
        self.session, self.parameters, self.jobs = session, parameters, jobs
        self.paint_results: Painter = _before_the_first_chart
        self.message = "Use the arrow keys, and press + or - on a value: the chart follows."
        self.alarm = False
        self.editor_note: tuple[str, bool] | None = None  # while a value is being typed
        self.editor = Field(id="editor")

    def compose(self) -> ComposeResult:
        yield TextPane(self._title, "title")
        yield TextPane(self.parameters.paint_tabs, "tabs")
        with Horizontal(id="body"):
            with Vertical(id="left"):
                yield TextPane(self.parameters.paint, "parameters")
                yield TextPane(self._help, "help")
                yield self.editor
            yield TextPane(lambda width, height: self.paint_results(width, height), "results")
        yield TextPane(self._hints, "hints")
        yield TextPane(self._status, "status")

    def on_resize(self) -> None:
        self.call_after_refresh(self.redraw)

    @property
    def full(self) -> bool:
        """Whether the chart has the whole screen."""
        return self.has_class("full")

    @full.setter
    def full(self, full: bool) -> None:
        self.set_class(full, "full")

    def say(self, message: str) -> None:
        self.message, self.alarm = message, False

    def complain(self, message: str) -> None:
        self.message, self.alarm = for_the_app(message), True

    def redraw(self) -> None:
        if not (self.is_mounted and self.app.is_running):
            return
        # A long message grows upward over the panes, so that they need not be laid out again.
        rows = len(wrapped(self.message, self.size.width or 80))
        if self.message and self.jobs.shown:
            rows += 1
        self.query_one("#status").styles.height = min(rows, 6)
        self.parameters.typing = self.editor_note is not None
        if self.editor_note:
            indent = len(self.parameters.prompt)
            self.editor.styles.offset = (indent, self.parameters.cursor_line)
            self.editor.styles.margin = (0, indent, 0, 0)
        for pane in self.query(TextPane):
            pane.redraw()

    def _title(self, width: int, height: int) -> list[Text]:
        session = self.session
        changed = f" * {count(len(session.changes), 'change')}" if session.unsaved else ""
        right = Text(f"{session.scenario['reach.name'][:24]}  fish/{session.unit}")
        name = Text(session.scenario.name, "bold")
        name.truncate(max(width - right.cell_len - len(changed) - 2, 8), overflow="ellipsis")
        return [spread(Text.assemble(name, (changed, "magenta")), right, width)]

    def _help(self, width: int, height: int) -> list[Text]:
        session, key = self.session, self.parameters.key
        title, *paragraphs = explanation(session.scenario, key, session.unit)
        if session.scenario[key] != session.saved[key]:
            paragraphs.insert(0, f"Saved value: {value_text(session.saved, key, session.unit)}")
        lines = wrapped(paragraphs, width)
        if self.editor_note:
            note, refused = self.editor_note
            lines = [*wrapped(note, width, "bold red" if refused else "bold"), *lines]
        below = self.parameters.rows_below
        rule = Text("─" * width, "dim")
        if below:
            rule = Text(f" ↓ {below} more ──".rjust(width, "─"), "dim")
        return [
            rule,
            *at_most([*wrapped(title, width, "bold"), *lines], height - 1, width, " … h more"),
        ]

    def _hints(self, width: int, height: int) -> list[Text]:
        if self.editor_note:
            return [hints(_EDITING_HINTS, width)]
        return [hints(_FULL_HINTS if self.full else _HINTS, width)]

    def _status(self, width: int, height: int) -> list[Text]:
        lines = []
        if self.message:
            lines = wrapped(self.message, width, "bold red" if self.alarm else "green")
        if job := self.jobs.shown:
            return [*lines[: height - 1], Text(job.progress_line(width, "z stops"))]
        if lines or self.editor_note or self.full:
            return lines
        return [hints(_MORE_HINTS, width)]
