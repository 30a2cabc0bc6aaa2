"""One tab's parameters as rows and grids, laid out from their declarations, with a cursor."""

from functools import cache
from itertools import groupby
from typing import NamedTuple

from rich.text import Text

from ...engine.parameters import PARAMETERS
from ...engine.parameters import TABS as DECLARED_TABS
from ...engine.parameters.effort import COSTS
from ...engine.scenario.basics import DUE, MOST_PASSES, PASSES
from ...engine.scenario.changes import came_into_use, value_words
from ...engine.scenario.effort import has_costs
from ...engine.scenario.resizing import PER
from ...engine.scenario.scenario import Scenario
from ...engine.text import plain
from ...views import basics
from ...views.text import palette
from ...views.text.layout import shorten
from ..session import Session
from .text_pane import moved, spread

TABS = (basics.TAB, *DECLARED_TABS)

_FEWEST_DIGITS = 3  # of a value that would otherwise cut its label short
_COSTS = COSTS[0].section


class ParameterRow(NamedTuple):
    kind: str  # 'title', 'basic', 'value', or for a grid 'header', 'cells' and 'total'
    section: str
    label: str = ""
    keys: tuple[str, ...] = ()


class _GridLayout(NamedTuple):
    widths: list[int]
    digits: int


@cache
def grid(section: str) -> tuple[tuple[str, ...], ...]:
    """Return the keys of `section`, row by row."""
    rows: dict[str, list[str]] = {}
    for key, declared in PARAMETERS.items():
        if declared.section == section:
            rows.setdefault(declared.row or key, []).append(key)
    return tuple(map(tuple, rows.values()))


@cache
def rows_of(tab: str, with_costs: bool = False) -> tuple[ParameterRow, ...]:
    rows = []
    for section, _ in groupby(p.section for p in PARAMETERS.values() if p.tab == tab):
        if section == _COSTS and not with_costs:
            continue
        first = PARAMETERS[grid(section)[0][0]]
        rows.append(ParameterRow("title", section))
        if not first.row:
            rows += [
                ParameterRow("value", section, PARAMETERS[keys[0]].label, keys)
                for keys in grid(section)
            ]
            continue
        rows.append(ParameterRow("header", section))
        rows += [
            ParameterRow("cells", section, PARAMETERS[keys[0]].row, keys) for keys in grid(section)
        ]
        if first.is_density:
            rows.append(ParameterRow("total", section, "Total"))
    return tuple(rows)


def _basic_rows(reach: Scenario, unit: str) -> tuple[ParameterRow, ...]:
    rows = []
    for section, keys in basics.sections(reach, unit).items():
        rows.append(ParameterRow("title", section))
        rows += [ParameterRow("basic", section, basics.label(reach, key), (key,)) for key in keys]
    return tuple(rows)


def _changed_keys(now: Scenario, saved: Scenario) -> set[str]:
    """Return the keys whose value, schedule or draws differ between `now` and `saved`."""
    keys = {key for key, value in now.values.items() if value != saved.values[key]}
    for ours, theirs in ((now.schedules, saved.schedules), (now.draws, saved.draws)):
        keys |= {key for key in {*ours, *theirs} if ours.get(key) != theirs.get(key)}
    return keys


def _tab_text(tab: str, mark: str, width: int) -> str:
    """Put `mark` after the name of `tab`, and a space before it if `width` has room for all."""
    is_roomy = sum(len(each) + 2 for each in TABS) <= width
    return f"{' ' * is_roomy}{tab}{mark}"


class ParameterTable:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.tab = TABS[0]
        self._cursors = {basics.TAB: PASSES} | {
            tab: next(row.keys[0] for row in rows_of(tab) if row.keys) for tab in DECLARED_TABS
        }
        self._tops = dict.fromkeys(TABS, 0)
        self._height = 10
        self.typing = False  # the cursor's row then shows only a prompt
        self._changed: set[str] = set()
        self._painted: tuple[object, list[Text]] = None, []

    @property
    def key(self) -> str:
        """The parameter under the cursor."""
        return self._cursors[self.tab]

    @property
    def _rows(self) -> tuple[ParameterRow, ...]:
        """The tab's rows. Costs stay out of sight until one is set, or Find goes to one."""
        if self.tab == basics.TAB:
            return _basic_rows(self.session.scenario, self.session.unit)
        is_at_a_cost = PARAMETERS[self.key].section == _COSTS
        is_priced = has_costs(self.session.scenario) or has_costs(self.session.saved)
        return rows_of(self.tab, is_at_a_cost or is_priced)

    @property
    def _row(self) -> int:
        return next(y for y, row in enumerate(self._rows) if self.key in row.keys)

    @property
    def cursor_line(self) -> int:
        self._scroll()
        return self._row - self._tops[self.tab]

    @property
    def prompt(self) -> str:
        declared = PARAMETERS[self.key]
        label = f"{declared.row} {declared.column}" if declared.row else self._rows[self._row].label
        return f"> {label}: "

    def go_to(self, key: str) -> None:
        self.tab = PARAMETERS[key].tab
        self.point_at(key)

    def point_at(self, key: str) -> None:
        """Put the cursor on `key`, which is on the tab on show."""
        self._cursors[self.tab] = key

    def go_to_start(self) -> None:
        """Go to the first value to try in a scenario: its passes, or the Access tool's first."""
        if self.tab == basics.TAB:
            self.point_at(PASSES)
        else:
            self.go_to(next(iter(PARAMETERS)))

    def prefer(self, tab: str) -> None:
        """Return to `tab` if it is the first, and has the value under the cursor too."""
        key = self.key
        if tab == basics.TAB and key in basics.KEYS:
            self.tab = tab
            self.point_at(key)

    def move(self, key: str) -> bool:
        """Move the cursor, or return False if this is not a key that moves it."""
        rows = [row.keys for row in self._rows if row.keys]
        y = next(y for y, keys in enumerate(rows) if self.key in keys)
        x = rows[y].index(self.key)
        step = {"left": -1, "right": 1, "shift+tab": -1, "tab": 1}.get(key, 0)
        if key in ("left", "right") and 0 <= x + step < len(rows[y]):
            self.point_at(rows[y][x + step])
        elif step:
            self.tab = TABS[(TABS.index(self.tab) + step) % len(TABS)]
        elif (to := moved(key, y, max(self._height - 2, 1), len(rows))) is not None:
            self.point_at(rows[to][min(x, len(rows[to]) - 1)])
        else:
            return False
        return True

    def tab_at(self, x: int, width: int) -> str | None:
        for tab in self._tabs_in_view(width):
            x -= len(_tab_text(tab, " ", width))
            if x < 0:
                return tab
        return None

    def key_at(self, x: int, y: int, width: int) -> str | None:
        """Return the parameter at `x`, `y`. A grid row's label stands for its first cell."""
        self._scroll()
        rows = self._rows[self._tops[self.tab] :]
        if not (0 <= y < len(rows) and rows[y].keys):
            return None
        row = rows[y]
        if row.kind == "cells":
            widths = self._layout(row.section, width).widths
            for column in reversed(range(len(row.keys))):
                if x >= width - sum(widths[column:]):
                    return row.keys[column]
        return row.keys[0]

    def _tabs_in_view(self, width: int) -> list[str]:
        tabs = list(TABS)
        while sum(len(_tab_text(tab, " ", width)) for tab in tabs) > width and tabs[0] != self.tab:
            del tabs[0]
        return tabs

    def paint_tabs(self, width: int, height: int) -> list[Text]:
        keys = _changed_keys(self.session.scenario, self.session.saved)
        changed = {declared.tab for key, declared in PARAMETERS.items() if key in keys}
        line = Text()
        for tab in self._tabs_in_view(width):
            mark = "*" if tab in changed else " "
            line.append(_tab_text(tab, mark, width), "reverse" if tab == self.tab else "")
        return [line]

    def paint(self, width: int, height: int) -> list[Text]:
        """Return the visible lines, cached because a nudge is drawn again with its chart."""
        self._height = height
        self._scroll()
        session, top = self.session, self._tops[self.tab]
        state = session.scenario, session.saved, session.unit, self.tab, self.key, self.typing
        if self._painted[0] != (wanted := (*state, top, width, height)):
            self._painted = wanted, self._lines(top, width, height)
        return self._painted[1]

    def _lines(self, top: int, width: int, height: int) -> list[Text]:
        self._changed = _changed_keys(self.session.scenario, self.session.saved)
        layout = cache(lambda section: self._layout(section, width))
        lines = []
        for row in self._rows[top : top + height]:
            if row.kind == "title" and self.tab == basics.TAB:
                lines.append(Text(row.section, palette.HEADING))
            elif row.kind == "title":
                dense = PARAMETERS[grid(row.section)[0][-1]]
                unit = f", {PER[self.session.unit]}" if dense.is_density and dense.row else ""
                lines.append(Text(row.section + unit, palette.HEADING))
            elif self.typing and self.key in row.keys:
                lines.append(Text(self.prompt))
            elif row.kind == "basic":
                lines.append(self._basic_row(row, width))
            elif row.kind == "value":
                lines.append(self._value_row(row, width))
            else:
                lines.append(self._grid_row(row, layout(row.section), width))
        return lines

    @property
    def rows_below(self) -> int:
        self._scroll()
        return max(len(self._rows) - self._tops[self.tab] - self._height, 0)

    def _scroll(self) -> None:
        """Scroll by whole sections, so that a grid is seen with its headings."""
        rows, y, top = self._rows, self._row, self._tops[self.tab]
        own = [i for i, row in enumerate(rows) if row.section == rows[y].section]
        if len(own) <= self._height + 1 and rows[y].kind == "cells":
            first = own[0] if len(own) <= self._height else own[1]
            in_view = top <= first and own[-1] < top + self._height
            if not in_view:
                top = first
        elif not top <= y < top + self._height or top == y == own[1]:
            top = own[0] if y - own[0] < self._height else y - self._height // 2
        self._tops[self.tab] = max(min(top, len(rows) - self._height), 0)

    def _text(self, key: str, digits: int) -> str:
        scenario = self.session.scenario
        if key in scenario.schedules:
            return "by year"
        if key in scenario.draws:
            value = scenario[key] * scenario.factor(key, self.session.unit)
            return f"~{plain(value, 3 if abs(value) < 1000 else 4)}"
        return value_words(scenario, key, self.session.unit, digits)

    def _cell(self, key: str, text: str, width: int) -> Text:
        """Right-align `text`, with a * after it if the value of `key` has changed."""
        changed = key in self._changed
        styles = {
            f"bold {palette.CHANGED}": changed,
            "dim": self.session.scenario.unused(key),
            "reverse": key == self.key,
        }
        style = " ".join(name for name, applies in styles.items() if applies)
        return Text.assemble((f"{text:>{width - 1}}{'*' if changed else ' '}", style))

    def _basic_row(self, row: ParameterRow, width: int) -> Text:
        (key,), session = row.keys, self.session
        now = was = basics.text(session.scenario, key, session.unit)
        is_default = key in (DUE, MOST_PASSES) and key not in self._changed  # it follows others
        if session.saved is not session.scenario and not is_default:
            was = basics.text(session.saved, key, session.unit)
        text = f"~{now}" if basics.is_estimated(session.scenario, key) else now
        if basics.is_by_year(session.scenario, key):
            text = "by year"
        changed = now != was or key in self._changed
        styles = {f"bold {palette.CHANGED}": changed, "reverse": key == self.key}
        style = " ".join(name for name, applies in styles.items() if applies)
        label = Text(("> " if key == self.key else "  ") + row.label)
        right = Text.assemble((f"{text:>6}{'*' if changed else ' '}", style))
        if now != was and len(label) + len(f"saved {was} ") + len(right) < width:
            right = Text.assemble((f"saved {was} ", "dim"), right)
        return spread(label, right, width)

    def _value_row(self, row: ParameterRow, width: int) -> Text:
        (key,), session = row.keys, self.session
        declared = PARAMETERS[key]
        unit = declared.unit_words(session.scenario.values) if declared.methods else ""
        unit = PER[session.unit] if declared.is_density else unit
        name = f"{row.label}, {unit}" if unit else row.label
        label = Text(("> " if key == self.key else "  ") + name)
        room = width - len(label) - 2
        text = self._text(key, 6)
        if len(text) > room:
            text = self._text(key, _FEWEST_DIGITS) if declared.is_number else shorten(text, room)
        if session.scenario.unused(key):
            label.stylize("dim")
        right = self._cell(key, text, min(8, room + 1))
        was = f"saved {value_words(session.saved, key, session.unit)} "
        if (
            session.scenario[key] != session.saved[key]
            and not came_into_use(session.saved, session.scenario, key)
            and len(label) + len(was) + len(right) < width
        ):
            right = Text.assemble((was, "dim"), right)
        return spread(label, right, width)

    def _totals(self, section: str, digits: int) -> list[str]:
        scenario = self.session.scenario
        sums = (sum(map(scenario.__getitem__, keys)) for keys in zip(*grid(section), strict=True))
        return [plain(total * scenario.reach.factor(self.session.unit), digits) for total in sums]

    def _layout(self, section: str, width: int) -> _GridLayout:
        """Fit the grid of `section` to `width`, giving up digits sooner than labels."""
        columns = list(zip(*grid(section), strict=True))
        labels = max(len(PARAMETERS[key].row) for key in columns[0]) + 3
        for digits in range(5, _FEWEST_DIGITS - 1, -1):
            least = [
                max(len(PARAMETERS[keys[0]].column), *(len(self._text(k, digits)) for k in keys))
                + 2
                for keys in columns
            ]
            if (spare := width - sum(least) - labels) >= 0:
                break
        return _GridLayout([size + min(max(spare // len(least), 0), 4) for size in least], digits)

    def _grid_row(self, row: ParameterRow, layout: _GridLayout, width: int) -> Text:
        widths, digits = layout
        if row.kind == "cells":
            cells = [
                self._cell(key, self._text(key, digits), w)
                for key, w in zip(row.keys, widths, strict=True)
            ]
        else:
            headings = [PARAMETERS[key].column for key in grid(row.section)[0]]
            texts = headings if row.kind == "header" else self._totals(row.section, digits)
            cells = [
                Text.assemble((f"{t:>{w - 1}} ", "bold"))
                for t, w in zip(texts, widths, strict=True)
            ]
        label = Text(("> " if self.key in row.keys else "  ") + row.label)
        return spread(label, Text().join(cells), width)
