"""The river screen: the whole river's answer, over a diagram of its reaches."""

from collections.abc import Awaitable, Callable

from rich.text import Text
from textual.app import ComposeResult

from ...engine.parameters.declaration import DENSITY_WORDS
from ...engine.scenario.census import Census
from ...engine.text import count
from ...views.text import palette
from ...views.text.layout import shorten
from ...views.text.river_diagram import Diagram, DiagramRow
from ..mouse import Spot
from ..runs import RiverState
from ..widgets.text_pane import TextPane, at_most, moved, padded, scrolled, spread, wrapped
from .dialog import Dialog

_ANSWER_CELLS = 240  # a fixed share, so that the diagram holds still as the words change


class RiverScreen(Dialog[None]):
    """The diagram of a river, whose cursor is the session's reach on show.

    `act` runs the action for a key, and returns whether there was one.
    """

    def __init__(self, state: RiverState, act: Callable[[str], Awaitable[bool]]) -> None:
        super().__init__("River")
        self.add_class("whole")
        self.state, self.session, self.act = state, state.runs.session, act
        self._top, self._page = 0, 1
        self._shown: list[DiagramRow] = []

    def body(self) -> ComposeResult:
        yield TextPane(self._paint, "list")

    def key_hints(self) -> list[str]:
        return [
            "enter edit and chart  a add  x remove  n rename  o order  l link",
            "u undo  s save  m unit  h help  q quit  ? more  esc back",
        ]

    async def press(self, key: str) -> bool:
        self.say("")
        session = self.session
        to = moved(key, session.place, self._page, len(session.whole.reaches))
        if to is not None:
            session.place = to
        elif not (await self.act(key) or await super().press(key)):
            self.say("That key does nothing here. Enter goes to the charts and analyses.")
        return True

    async def point(self, spot: Spot) -> None:
        row = spot.y - 1  # under the header
        if spot.wheel in ("up", "down"):
            await self.press(spot.wheel)
        elif not spot.wheel and spot.pane == "list" and 0 <= row < len(self._shown):
            place = self._shown[row].place
            again, self.session.place = place == self.session.place, place
            self.say("")
            if again:
                await self.press("enter")

    def redraw(self) -> None:
        self.state.follow()
        super().redraw()

    def _heading(self, width: int) -> list[Text]:
        session = self.session
        changed = f" * {count(len(session.changes), 'change')}" if session.unsaved else ""
        right = Text(f"bass {DENSITY_WORDS[session.unit]}, {Census.of(session.whole).brief}")
        name = shorten(session.whole.name, max(width - right.cell_len - len(changed) - 2, 8))
        title = Text.assemble((name, palette.HEADING), (changed, palette.CHANGED))
        rows = min(-(-_ANSWER_CELLS // max(width, 1)), 3)
        answer = at_most(wrapped(self.state.answer(), width), rows, width, " … t more")
        return [spread(title, right, width), *padded(answer, rows)]

    def _paint(self, width: int, height: int) -> list[Text]:
        session, state = self.session, self.state
        diagram = Diagram(state.river, session.unit, state.level, state.roles)
        header, rows = diagram.lines(width, session.place)
        room = max(height - 1 - (len(rows) >= height), 1)
        own = [index for index, row in enumerate(rows) if row.place == session.place]
        for index in (own[-1], own[0]):  # its links too, if they fit
            self._top = scrolled(self._top, index, room, len(rows))
        self._shown, self._page = rows[self._top : self._top + room], max(room // 2, 1)
        lines = [header, *(row.text for row in self._shown)]
        if len(rows) > room:
            lines.append(_out_of_sight(rows[: self._top], rows[self._top + room :], self._shown))
        return lines


def _out_of_sight(
    above: list[DiagramRow], below: list[DiagramRow], shown: list[DiagramRow]
) -> Text:
    places = {row.place for row in below} - {row.place for row in shown}
    counts = {"above": len({row.place for row in above}), "below": len(places)}
    words = [f"{number} more {where}" for where, number in counts.items() if number]
    return Text(f"  ({', '.join(words) or 'more links below'})", "dim")
