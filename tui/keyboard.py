"""Hands keys out strictly one at a time.

A slow line delivers keys in bursts. Textual would send a whole burst to whatever had the focus at
its start, so "/alpha" would run a, l, p, h as commands. Here each key waits for the one before.
Clicks wait in the same queue.
"""

import asyncio
import os
from collections import deque
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, ParamSpec, Protocol

from textual import events
from textual.app import App

from ..engine.errors import InputError
from ..engine.text import printable
from .mouse import Mouse, Pointable, spot_of

MAX_PASTE = 200_000
_BURST_SECONDS = 0.02  # no one types two keys so close together

Typed = events.Key | events.Paste
Input = Typed | events.MouseEvent
P = ParamSpec("P")


@dataclass(frozen=True)
class Action(Generic[P]):
    keys: str  # parted by spaces; the first is the one shown
    label: str
    run: Callable[P, Awaitable[None]]
    menu: str = ""  # the key that comes before its own, where it is listed outside its menu

    @property
    def key(self) -> str:
        return f"{self.menu} {self.keys.partition(' ')[0]}".strip()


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


class Busy:
    """A listener that only shows work in progress. It takes ctrl+c, and other keys wait."""


def name_of(event: events.Key) -> str:
    """Return the character of `event`, or else Textual's name for it, such as 'enter'."""
    if event.is_printable and event.character and event.key != "space":
        return event.character
    return event.key


def _is_stop(event: Typed) -> bool:
    return isinstance(event, events.Key) and event.key == "ctrl+c"


class Keyboard:
    def __init__(
        self, app: App[int], deliver: Callable[[Typed], Awaitable[None]], mouse: Mouse
    ) -> None:
        self._app, self._deliver = app, deliver
        self.mouse = mouse
        self._queue: deque[Input | None] = deque()
        self._arrived = asyncio.Event()
        self._waiting = False

    @property
    def idle(self) -> bool:
        return self._waiting and not self._queue

    @property
    def in_a_burst(self) -> bool:
        return bool(self._queue)

    async def next_in_burst(self) -> str:
        """Peek at the key that came together with the one in hand, or return '' if none did."""
        if not self._queue:
            await asyncio.sleep(_BURST_SECONDS)
        following = self._queue[0] if self._queue else None
        return name_of(following) if isinstance(following, events.Key) else ""

    async def interruption(self) -> str:
        """Take a queued key that ends a wait, with those before it. Return its name, or ''.

        Ctrl+c always does. Since z may be a letter of a name, it must be the last key typed.
        Esc must be the only one, or it belongs to a dialog that the others lead to.
        """
        queued = len(self._queue)
        await asyncio.sleep(_BURST_SECONDS)
        keys = [name_of(each) if isinstance(each, events.Key) else "" for each in self._queue]
        if "ctrl+c" in keys:
            keys = keys[: keys.index("ctrl+c") + 1]
        elif len(keys) != queued or not (keys[-1:] == ["z"] or keys == ["escape"]):
            return ""
        for _ in keys:
            self._queue.popleft()
        return keys[-1]

    def put(self, event: Input | None) -> None:
        """Queue `event`. None only wakes the listener, in case it has finished without a key."""
        self._queue.append(event)
        self._arrived.set()

    async def serve(self, listener: Listener) -> None:
        """Give the listener every key until it has finished. It may serve another meanwhile."""
        typed_ahead: list[Typed] = []
        while not listener.finished:
            listener.redraw()
            await asyncio.sleep(0)  # a burst of keys must not starve the screen
            event = await self._next()
            if isinstance(listener, Busy) and isinstance(event, Typed):
                if not _is_stop(event):
                    typed_ahead.append(event)
                    continue
                typed_ahead.clear()  # they were meant for what the work would have led to
            try:
                await self._hand_over(event, listener)
            except Exception as fault:
                listener.complain(message_for(fault))
        self._queue.extendleft(reversed(typed_ahead))

    async def _next(self) -> Input | None:
        self._waiting = True
        while not self._queue:
            self._arrived.clear()
            await self._arrived.wait()
        self._waiting = False
        return self._queue.popleft()

    async def _hand_over(self, event: Input | None, listener: Listener) -> None:
        if isinstance(event, events.Key):
            if not await listener.press(name_of(event)):
                await self._type(event)
        elif isinstance(event, events.Paste):
            if not await listener.paste(event.text):
                await self._type(event)
        elif event and isinstance(listener, Pointable):
            await listener.point(spot_of(event, self._app.screen))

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
    """Word `fault` for the user. Even a bug of ours is no reason to close the app."""
    if isinstance(fault, InputError):
        return str(fault)
    if isinstance(fault, MemoryError):
        return "There is not enough memory for this run."
    if os.environ.get("SMALLMOUTH_DEBUG"):
        raise fault
    return f"smallmouth itself went wrong ({fault!r}). Your changes are still here."
