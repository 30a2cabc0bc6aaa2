"""The app: it wires the session, the jobs, the keyboard and the screens together."""

import asyncio
import os
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from rich.segment import Segment
from textual import events
from textual.app import App
from textual.color import Color
from textual.filter import LineFilter

from ..db.drafts import Draft, Drafts
from ..db.entries import Entry
from ..engine.errors import InputError
from ..engine.scenario.scenario import Scenario
from ..views.text.capabilities import Capabilities, to_ascii
from .dialogs.dialog import Dialog
from .jobs import Jobs
from .keyboard import Keyboard, Typed
from .main_screen import MainScreen
from .runs import Runs
from .session import Session
from .widgets.parameter_table import ParameterTable

if TYPE_CHECKING:
    from ..db.library import Library

T = TypeVar("T")


class _SevenBits(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(to_ascii(text), style, control) for text, style, control in segments]


class Workbench(App[int], inherit_bindings=False):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False  # ours lists the same actions as the keys
    TITLE = "smallmouth"

    def __init__(self, session: Session, library_path: Path, capabilities: Capabilities) -> None:
        super().__init__(ansi_color=True)
        self.theme = "ansi-dark"  # the terminal's own colours: legible on light too, and cheap
        self.animation_level = "none"
        if capabilities.ascii:
            self._filters.append(_SevenBits())
        self.session, self.library_path, self.capabilities = session, library_path, capabilities
        self.folder = Path.cwd()  # where the file chooser was last
        self.typing: dict[str, str] = {}  # text typed but not accepted, by where it was typed
        self.drafts = Drafts(library_path)
        self.keyboard = Keyboard(self, self._deliver)
        self.parameters = ParameterTable(session)
        self.main_screen = MainScreen(self)
        self.jobs = Jobs(self, self.redraw)
        self.runs = Runs(session, self.jobs, self.main_screen.complain)

    def start(self) -> int:
        # By default a busy worker thread holds up each step of handling a key for 5 ms.
        sys.setswitchinterval(0.0005)
        self.run(mouse=False)
        return self.return_code or 0

    def get_default_screen(self) -> MainScreen:
        return self.main_screen

    def on_ready(self) -> None:
        if not self.is_headless and os.name == "posix":
            loop = asyncio.get_running_loop()
            # The draft is already on disk, and after a hang-up there is no terminal to put right.
            loop.add_signal_handler(signal.SIGHUP, os._exit, 128 + signal.SIGHUP)
            loop.add_signal_handler(signal.SIGTERM, self.exit, 0, 128 + signal.SIGTERM)
        self.run_worker(self._converse(), group="keyboard")

    async def _converse(self) -> None:
        self.runs.follow()
        if drafts := self.drafts.others():
            from .flows.saving import offer_drafts

            await offer_drafts(self, drafts)
        await self.keyboard.serve(self.main_screen)
        self.exit(0)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, Typed) and not event.is_forwarded:
            self.keyboard.put(event)
        else:
            await super().on_event(event)

    async def _deliver(self, event: Typed) -> None:
        await super().on_event(event)

    def redraw(self) -> None:
        self.main_screen.redraw()
        if isinstance(self.screen, Dialog):
            self.screen.redraw()

    async def ask(self, dialog: Dialog[T]) -> T | None:
        """Open a dialog and give it the keyboard. None means that the user backed out."""
        await self.push_screen(dialog)
        try:
            dialog.take_focus()
            await self.keyboard.serve(dialog)
        finally:
            if self.is_running and self.screen is dialog:
                await self.pop_screen()
        return dialog.answer

    def change(self, scenario: Scenario, message: str) -> None:
        self.session.change(scenario)
        self.changed(message)

    def changed(self, message: str) -> None:
        """After any change to the session: say so, keep the draft and redraw the what-if."""
        self.main_screen.say(message)
        self.write_draft()
        self.runs.follow()

    def write_draft(self, mid_typing: bool = False) -> None:
        session = self.session
        try:
            if session.unsaved or mid_typing:
                self.drafts.write(
                    Draft(session.scenario, session.saved, session.entry, self.typing)
                )
            else:
                self.drafts.clear()
        except InputError as fault:
            self.main_screen.complain(str(fault))

    def library(self) -> "Library":
        from ..db.library import Library

        return Library(self.library_path, wait=2)


def run_app(
    scenario: Scenario,
    entry: Entry | None,
    unit: str,
    library_path: Path,
    capabilities: Capabilities,
) -> int:
    """Run the app until the user leaves it, and return the exit status."""
    return Workbench(Session(scenario, entry, unit), library_path, capabilities).start()
