"""The library screen: entries on the left, and the one under the cursor on the right."""

from collections.abc import Awaitable, Callable

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from ...db.entries import Entry
from ...db.library import Library
from ...engine.errors import InputError
from ...engine.scenario.changes import changes
from ...engine.scenario.scenario import Scenario
from ...views.listings import about_lines
from ...views.text import palette
from ..mouse import Spot
from ..session import Session
from ..widgets.text_pane import TextPane, at_most, wrapped
from .dialog import BACK, Dialog, Field
from .picker import MenuItem, Rows


def _kind(entry: Entry) -> str:
    return f"{entry.state} set".strip() if entry.is_set else entry.state


class LibraryScreen(Dialog[None]):
    """The list of the library's entries. Rows hold ids, so marks outlast a rename or a filter.

    `act` runs the action for a key, and returns whether there was one.
    """

    def __init__(
        self, library: Library, session: Session, act: Callable[[str], Awaitable[bool]]
    ) -> None:
        super().__init__("Library")
        self.add_class("whole")
        self.library, self.session, self.act = library, session, act
        self.rows: Rows[int] = Rows()
        self.filter, self.in_bin = Field("Press / to filter"), False
        self.set_in_hand: Entry | None = None  # the set whose members are marked
        self._entries: dict[int, Entry] = {}
        self._wanted = ""

    def body(self) -> ComposeResult:
        yield self.filter
        with Horizontal(id="list"):
            yield TextPane(self.rows.paint, "entries")
            yield TextPane(self._preview, "preview")

    def key_hints(self) -> list[str]:
        if self.focused is self.filter:
            return ["type to filter  enter keep the filter  esc clear it"]
        if self.in_bin:
            return ["enter restore  / filter  b back to the library  esc back"]
        on_a_set = self.rows.current and self.entry.is_set
        opening = "enter run  o open members" if on_a_set else "enter open"
        return [
            f"{opening}  / filter  space mark  r run  s set  d duplicate  n rename  t notes",
            "a archive  x delete  b bin  h history  e export  i import  ? more  esc back",
        ]

    @property
    def entry(self) -> Entry:
        if self.rows.current is None:
            raise InputError("There is nothing here to act on.")
        return self._entries[self.rows.current.value]

    @property
    def chosen(self) -> list[Entry]:
        """The marked entries in the order of marking, or else the one under the cursor."""
        return list(map(self.library.by_id, self.rows.marked)) or [self.entry]

    def reload(self, cursor_on: Entry | None = None) -> None:
        entries = self.library.entries(self._wanted, in_bin=self.in_bin)
        self._entries = {entry.id: entry for entry in entries}
        self.rows.options = [MenuItem(entry.id, entry.name, _kind(entry)) for entry in entries]
        ids = list(self._entries)
        at = ids.index(cursor_on.id) if cursor_on and cursor_on.id in ids else self.rows.cursor
        self.rows.cursor = max(min(at, len(ids) - 1), 0)
        self.heading = f"{'Bin' if self.in_bin else 'Library'}: {len(ids):,} shown"

    async def press(self, key: str) -> bool:
        self.say("")
        if self.rows.move(key):
            return True
        if self.focused is self.filter:
            if key in BACK:
                self.filter.value = ""
            if key in (*BACK, "enter", "tab"):
                self.set_focus(None)
            return self.focused is None
        if await self.act(key):
            return True
        return await super().press("escape" if key in ("q", "l") else key)

    async def point(self, spot: Spot) -> None:
        if spot.wheel or spot.pane == "entries":
            self.say("")
            self.set_focus(None)
            if self.rows.point(spot):
                await self.press("enter")

    def redraw(self) -> None:
        if self.filter.value != self._wanted:
            self._wanted, self.rows.cursor = self.filter.value, 0
            try:
                self.reload()
            except InputError as fault:
                self.complain(str(fault))
        super().redraw()

    def details(self) -> tuple[list[str], list[str]]:
        """Return lines that describe the entry, and lines on how it differs from the open one."""
        subject, session = self.library.load(self.entry), self.session
        if not isinstance(subject, Scenario):
            return about_lines(subject, self.entry), []
        found = changes(session.whole, subject, session.unit)
        differences = [f"{c.label}: {c.old_text} -> {c.new_text}" for c in found]
        heading = "Opening it would change:" if found else "Its values are the ones now open."
        return about_lines(subject, self.entry), [heading, *differences]

    def _preview(self, width: int, height: int) -> list[Text]:
        if self.rows.current is None:
            return []
        try:
            (name, *about), differences = self.details()
        except InputError as fault:
            return wrapped(str(fault), width, palette.ALARM)
        below = [
            Text(),
            *wrapped(differences[:1], width, "bold"),
            *wrapped(differences[1:height], width),
        ]
        above = [*wrapped(name, width, "bold"), *wrapped(about, width)]
        above = at_most(above, max(height - len(below), height // 2), width, " … v more")
        return at_most([*above, *below], height, width, " … v more")
