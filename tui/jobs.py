"""Work in background threads, with progress and cancel. A new job replaces the old in its group."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from textual.app import App
from textual.timer import Timer
from textual.worker import get_current_worker

from ..engine.progress import Progress
from .keyboard import message_for

T = TypeVar("T")
Work = Callable[[Progress], T]


class _Cancelled(Exception):
    pass


@dataclass
class Job:
    label: str  # '' for work too quick to show
    done: float = 0
    cancelled: bool = False
    started: float = field(default_factory=time.monotonic)

    @property
    def age(self) -> float:
        return time.monotonic() - self.started

    def progress_line(self, width: int, stop: str) -> str:
        left = f"{self.age * (1 - self.done) / self.done:.0f} s left" if self.done else "starting"
        text = f" {self.done:4.0%}  {left}  {stop}"
        size = max(min(width - len(self.label) - len(text) - 4, 30), 0)
        bar = ("█" * round(self.done * size)).ljust(size, "░")
        return f"{self.label} {bar}{text}"


class Jobs:
    def __init__(self, app: App[int], redraw: Callable[[], None]) -> None:
        self._app, self._redraw = app, redraw
        self.running: dict[str, Job] = {}
        self._ticker: Timer | None = None

    @property
    def shown(self) -> Job | None:
        return next((job for job in self.running.values() if job.label), None)

    def start(
        self,
        group: str,
        label: str,
        work: Work[T],
        done: Callable[[T], None],
        failed: Callable[[str], None],
    ) -> Job:
        self.cancel(group)
        job = self.running[group] = Job(label)

        def progress(share: float) -> None:
            if job.cancelled or get_current_worker().is_cancelled:
                raise _Cancelled
            job.done = max(job.done, share)

        def finish(callback: Callable[[Any], None], outcome: object) -> None:
            if not job.cancelled:
                self.cancel(group)
                callback(outcome)
                self._redraw()

        def run() -> None:
            try:
                self._app.call_later(finish, done, work(progress))
            except _Cancelled:
                pass
            except Exception as fault:
                self._app.call_later(finish, failed, message_for(fault))

        self._app.run_worker(run, thread=True, group=group)
        if label and not self._ticker:
            self._ticker = self._app.set_interval(0.2, self._redraw)
        return job

    def cancel(self, group: str) -> Job | None:
        if job := self.running.pop(group, None):
            job.cancelled = True
        if self._ticker and not self.shown:  # no timer runs, and so no traffic, while idle
            self._ticker.stop()
            self._ticker = None
        return job
