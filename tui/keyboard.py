"""Hands keys out strictly one at a time.

A slow line delivers keys in bursts. Textual would send a whole burst to whatever had the focus at
its start, so "/alpha" would run a, l, p, h as commands. Here each key waits for the one before.
"""

import asyncio
import os
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, ParamSpec, Protocol

from textual import events
from textual.app import App

from ..engine.errors import InputError
from ..engine.text import printable

MAX_PASTE = 200_000

Typed = events.Key | events.Paste
P = ParamSpec("P")


@dataclass(frozen=True)
class Action(Generic[P]):
    keys: str  # parted by spaces; the first is the one shown
    label: str
    run: Callable[P, Awaitable[None]]

    @property
    def key(self) -> str:
        return self.keys.partition(" ")[0]


def by_key(actions: Iterable[Action[P]]) -> dict[str, Action[P]]:
    return {key: action for action in actions for key in action.keys.split()}


class Listener(Protocol):
    """Whatever has the keyboard: the main screen, a dialog or the value editor."""

    @property
    def finished(self) -> bool: ...

    async def press(self, key: str) -> bool:
        """Act on a key, or return False to leave it to the text field that has the focus."""

    async def paste(self, text: str) -> bool: ...

    def complain(self, message: str) -> None: ...

    def redraw(self) -> None: ...


def name_of(event: events.Key) -> str:
    """The character for a printable key, else Textual's name, such as 'enter' or 'space'."""
    if event.is_printable and event.character and event.key != "space":
        return event.character
    return event.key


class Keyboard:
    def __init__(self, app: App[int], deliver: Callable[[Typed], Awaitable[None]]) -> None:
        self._app, self._deliver = app, deliver
        self._queue: asyncio.Queue[Typed | None] = asyncio.Queue()
        self._waiting = False

    @property
    def idle(self) -> bool:
        return self._waiting and self._queue.empty()

    @property
    def in_a_burst(self) -> bool:
        return not self._queue.empty()

    def put(self, event: Typed | None) -> None:
        """None only wakes the listener, in case it has finished without a key."""
        self._queue.put_nowait(event)

    async def serve(self, listener: Listener) -> None:
        """Give the listener every key until it has finished. It may serve another meanwhile."""
        while not listener.finished:
            listener.redraw()
            await asyncio.sleep(0)  # a burst of keys must not starve the screen
            self._waiting = True
            event = await self._queue.get()
            self._waiting = False
            try:
                if isinstance(event, events.Key):
                    taken = await listener.press(name_of(event))
                else:
                    taken = event is None or await listener.paste(event.text)
                if event and not taken:
                    await self._type(event)
            except Exception as fault:
                listener.complain(message_for(fault))

    async def _type(self, event: Typed) -> None:
        field = self._app.focused
        if field is None:
            return
        if isinstance(event, events.Paste):
            if len(event.text) > MAX_PASTE:
                raise InputError(f"That paste is over the limit of {MAX_PASTE:,} characters.")
            event = events.Paste(printable(event.text.replace("\r\n", "\n").replace("\r", "\n")))
        await self._deliver(event)
        # Editing keys bubble up to the app and act there, so wait for each stop on the way.
        for node in field.ancestors_with_self:
            passed = asyncio.Event()
            if node.call_later(passed.set):
                with suppress(TimeoutError):
                    await asyncio.wait_for(passed.wait(), 2)


def message_for(fault: Exception) -> str:
    """What to tell the user. Even a bug of ours is no reason to throw them out."""
    if isinstance(fault, InputError):
        return str(fault)
    if isinstance(fault, MemoryError):
        return "There is not enough memory for this run."
    if os.environ.get("SMALLMOUTH_DEBUG"):
        raise fault
    return f"smallmouth itself went wrong ({fault!r}). Your changes are still here."
