"""The line to the terminal: trimmed frames go out, and only clicks and the wheel come back."""

import sys
from typing import Any

from .frames import Frames

if sys.platform == "win32":
    from textual.drivers.windows_driver import WindowsDriver as SystemDriver
else:
    from textual.drivers.linux_driver import LinuxDriver as SystemDriver

# Textual's own mouse support also asks for every movement, which a slow line cannot spare.
_REPORT_CLICKS = "\x1b[?1000h\x1b[?1006h"
_REPORT_NOTHING = "\x1b[?1006l\x1b[?1000l"


class TerminalDriver(SystemDriver):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.frames = Frames()
        self._reporting = False

    def write(self, data: str) -> None:
        # On Windows a frame comes in parts, which may be cut in the middle of a code.
        super().write(data if sys.platform == "win32" else self.frames.trimmed(data))

    def report_clicks(self, wanted: bool) -> None:
        if wanted != self._reporting:
            self._reporting = wanted
            self.write(_REPORT_CLICKS if wanted else _REPORT_NOTHING)
            self.flush()

    def start_application_mode(self) -> None:
        """Also after the process was suspended, when the screen is blank again."""
        self.frames.forget()
        super().start_application_mode()  # type: ignore[no-untyped-call]
        if self._reporting:
            self.write(_REPORT_CLICKS)

    def stop_application_mode(self) -> None:
        if self._reporting:
            self.write(_REPORT_NOTHING)
        super().stop_application_mode()
