"""What all dialogs share, and the dialog that shows progress."""

from typing import Generic, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input

from ...views.text import palette
from ..jobs import Job
from ..keyboard import Busy
from ..widgets.text_pane import TextPane, at_most, for_the_app, hints, wrapped

T = TypeVar("T")

BACK = ("escape", "ctrl+c")


class Field(Input):
    """A one-line text field. Its cursor does not blink, since blinking is traffic."""

    def __init__(self, placeholder: str = "", id: str | None = None) -> None:
        super().__init__(placeholder=placeholder, select_on_focus=False, max_length=2000, id=id)
        self.cursor_blink = False

    def begin(self, text: str, selected: bool = False) -> None:
        self.display, self.value = True, text
        self.screen.set_focus(self)
        self.cursor_position = len(text)
        if selected:
            self.select_all()

    def end(self) -> None:
        self.screen.set_focus(None)
        self.display = False


class Dialog(ModalScreen[None], Generic[T]):
    """A frame with a heading, a message and key hints. It leaves its result in `answer`."""

    AUTO_FOCUS = ""
    HINTS = "enter accept  esc back"

    def __init__(self, title: str, intro: str = "") -> None:
        super().__init__()
        self.heading, self.intro = title, intro
        self.finished = False
        self.answer: T | None = None
        self.message, self.alarm = "", False

    def compose(self) -> ComposeResult:
        with Vertical(id="frame"):
            yield TextPane(lambda width, height: self._heading(width), "heading")
            yield from self.body()
            yield TextPane(lambda width, height: self._footing(width), "footing")

    def body(self) -> ComposeResult:
        return ()

    def body_height(self) -> int:
        return 0

    def take_focus(self) -> None:
        """Focus a field, if there is one. It is called before the first key."""

    def closed(self) -> None:
        """Tidy up after leaving the screen, just before the answer is acted on."""

    def on_mount(self) -> None:
        self._fit()

    def on_resize(self) -> None:
        self.call_after_refresh(self.redraw)

    async def press(self, key: str) -> bool:
        if key in BACK:
            self.finished = True
        return key in BACK

    async def paste(self, text: str) -> bool:
        return False

    def finish(self, answer: T) -> None:
        self.answer, self.finished = answer, True

    def say(self, message: str) -> None:
        self.message, self.alarm = message, False

    def complain(self, message: str) -> None:
        self.message, self.alarm = for_the_app(message), True

    def key_hints(self) -> list[str]:
        return [self.HINTS]

    def redraw(self) -> None:
        if self.is_mounted and self.app.is_running:
            self._fit()
            for pane in self.query(TextPane):
                pane.redraw()

    def _fit(self) -> None:
        whole = self.has_class("whole")
        width = self.app.size.width if whole else min(self.app.size.width, 80) - 4
        heading, footing = len(self._heading(width)), len(self._footing(width))
        self.query_one("#heading").styles.height = heading
        self.query_one("#footing").styles.height = footing
        if not whole:
            self.query_one("#frame").styles.height = heading + self.body_height() + footing + 2

    def _heading(self, width: int) -> list[Text]:
        title = wrapped(self.heading, width, palette.HEADING)[:2]
        return [*title, *self.intro_lines(width)] if self.intro else title

    def intro_lines(self, width: int) -> list[Text]:
        return at_most(wrapped(self.intro, width), 6, width, " ...")

    def _footing(self, width: int) -> list[Text]:
        message = wrapped(self.message, width, palette.ALARM if self.alarm else palette.DONE)
        return [
            *at_most(message, 5, width, " ..."),
            *(hints(line, width) for line in self.key_hints()),
        ]


class Waiting(Dialog[None], Busy):
    """A dialog that shows the progress of work that the next step needs."""

    HINTS = "ctrl+c stop"

    def __init__(self, title: str, job: Job) -> None:
        super().__init__(title)
        self.job = job

    async def press(self, key: str) -> bool:
        self.finished = True  # only ctrl+c reaches a busy listener
        return True

    def redraw(self) -> None:
        self.say(self.job.progress_line(60, ""))
        super().redraw()
