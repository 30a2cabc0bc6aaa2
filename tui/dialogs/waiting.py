"""The progress of work that the next step needs."""

from ..jobs import Job
from ..keyboard import Busy
from .dialog import Dialog


class Waiting(Dialog[None], Busy):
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
