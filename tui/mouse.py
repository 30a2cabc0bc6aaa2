"""Whether the mouse is on, and what a click or a turn of the wheel fell on."""

from collections.abc import Callable
from typing import NamedTuple, Protocol, runtime_checkable

from textual import events
from textual.errors import NoWidget
from textual.screen import Screen

_LEFT_BUTTON = 1
_WHEEL = {
    events.MouseScrollUp: "up",
    events.MouseScrollDown: "down",
    events.MouseScrollLeft: "left",
    events.MouseScrollRight: "right",
}


class Spot(NamedTuple):
    pane: str  # its id
    x: int
    y: int
    width: int  # of the pane
    wheel: str = ""  # the arrow key that the turn stands for; empty for a click


@runtime_checkable
class Pointable(Protocol):
    """A listener that also takes the mouse."""

    async def point(self, spot: Spot) -> None: ...


class Mouse:
    def __init__(self, possible: bool, on: bool, report_clicks: Callable[[bool], None]) -> None:
        self.possible = possible
        self.on = possible and on
        self._report_clicks = report_clicks

    def switch(self, on: bool) -> None:
        self.on = self.possible and on
        self._report_clicks(self.on)

    def wants(self, event: events.MouseEvent) -> bool:
        clicked = isinstance(event, events.MouseDown) and event.button == _LEFT_BUTTON
        return self.on and (clicked or type(event) in _WHEEL)


def spot_of(event: events.MouseEvent, screen: Screen[object]) -> Spot:
    wheel = _WHEEL.get(type(event), "")
    try:
        pane, _ = screen.get_widget_at(event.screen_x, event.screen_y)
    except NoWidget:
        return Spot("", 0, 0, 0, wheel)
    inside = pane.content_region
    x, y = event.screen_offset - inside.offset
    return Spot(pane.id or "", x, y, inside.width, wheel)
