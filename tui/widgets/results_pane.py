"""The results pane: the answer, the chart, and a second chart and the table if they fit."""

import math
from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from ...catalogue.charts import VIEWS
from ...engine.errors import InputError
from ...engine.results import Table
from ...engine.text import figure
from ...views.chart import Chart
from ...views.text import palette
from ...views.text.charts import draw
from ...views.text.layout import shorten, table_lines
from ...views.text.palette import Capabilities
from ...views.view import KeyNumber, View, thinned
from ..runs import Runs
from .text_pane import at_most, padded, spread, wrapped

_NUMBER_GAP = 2
_ALWAYS_SHOWN = 2  # where the fish end, and the chance of the goal


def headline(number: KeyNumber) -> Text:
    """Format `number` as the title, spelling out that brackets hold the saved value."""
    saved = f" (saved {number.saved}) {number.change}".rstrip() if number.saved else ""
    return Text.assemble((f"{number.brief} {number.now} {number.unit}", "bold"), saved)


def number_lines(numbers: Sequence[KeyNumber], width: int) -> list[Text]:
    """Lay out `numbers` two to a row if `width` allows, in full or else in brief.

    Otherwise each takes a row from the chart, so the later ones wait until an edit moves them.
    """
    in_full = [_number_cell(number.label, number) for number in numbers]
    in_brief = [_number_cell(number.brief, number) for number in numbers]
    for cells in (in_full, in_brief):
        left, right = cells[::2], cells[1::2]
        indent = max(cell.cell_len for cell in left) + _NUMBER_GAP
        if indent + max(cell.cell_len for cell in right) <= width:
            for cell in left:
                cell.pad_right(indent - cell.cell_len)
            return [first + second for first, second in zip(left, right, strict=True)]
    is_edited = any(number.saved for number in numbers)
    moved = [
        number for number in numbers[_ALWAYS_SHOWN:] if is_edited and number.saved != number.now
    ]
    return [_number_cell(number.brief, number) for number in (*numbers[:_ALWAYS_SHOWN], *moved)]


def _number_cell(label: str, number: KeyNumber) -> Text:
    now = f"{number.now} {number.unit}".strip()
    saved = f" ({number.saved})" if number.saved else ""
    return Text.assemble(f"{label}: ", (now, "bold"), saved)


_MIN_SENTENCE_CELLS = 160  # the sentence has a fixed share, so that the chart holds still
_MAX_SENTENCE_CELLS = 240
_CHART_ROWS = 18  # more is shown only if it leaves the chart this much
_SECOND_ROWS = 11
_SECOND_WIDTH = 30
_MORE = " … t more"


class ResultsPane:
    def __init__(self, runs: Runs, capabilities: Capabilities) -> None:
        self.runs, self.capabilities = runs, capabilities
        self._drawn: tuple[View, int, int, list[Text]] | None = None

    def paint(self, width: int, height: int) -> list[Text]:
        try:
            view, warning = self.runs.view(), self.runs.warning()
        except InputError as fault:  # some charts have no meaning for a river of unlike reaches
            return [self._title(None, width), Text(), *wrapped(str(fault), width)]
        title = Text(f" {warning} ", palette.ALARM) if warning else self._title(view, width)
        if view is None:
            waiting = "" if warning else "Running..."
            return [title, Text(), *wrapped(self.runs.problem or waiting, width)]
        above = [title, *self._whose(width)]
        height -= len(above)
        if not (self._drawn and self._drawn[0] is view and self._drawn[1:3] == (width, height)):
            self._drawn = view, width, height, self._draw(view, width, height)
        return [*above, *self._drawn[3]]

    def _whose(self, width: int) -> list[Text]:
        """Return a line that says whether the answer is for one reach or the whole river."""
        if reach := self.runs.lone_reach:
            return [Text(f"For {shorten(reach, width - 10)} alone", "dim")]
        if not (self.runs.session.river and self.runs.shown.run == "p0"):
            return []
        end = self.runs.end_of_reach
        own = "" if end is None else f"; this reach ends at {figure(end)}"
        return [Text(f"Whole river{own}", "dim")]

    def _title(self, view: View | None, width: int) -> Text:
        title = Text(self.runs.shown.title, palette.HEADING)
        if view is None:
            return title
        if view.key_numbers:
            title = headline(view.key_numbers[0])
        available = [name for name in VIEWS if self.runs.available(name)]
        place = f"{available.index(self.runs.showing) + 1}/{len(available)}"
        for corner in (f"{place}  n next", place):
            if title.cell_len + len(corner) < width:
                return spread(title, Text(corner, "dim"), width)
        return title

    def _draw(self, view: View, width: int, height: int) -> list[Text]:
        if view.key_numbers:
            above = number_lines(view.key_numbers[1:], width)
            below = at_most(wrapped(view.answer.verdict, width), max(height // 8, 2), width, _MORE)
        else:
            above, below = _sentence(view, width, height), []
        room = height - len(above) - len(below)
        more = self._more(view, width, room - _CHART_ROWS)
        return [*above, *self._chart(view.chart, width, room - len(more)), *below, *more]

    def _chart(self, chart: Chart, width: int, height: int) -> list[Text]:
        return padded(draw(chart, width, height, self.capabilities), height)

    def _more(self, view: View, width: int, most_rows: int) -> list[Text]:
        """Draw the second chart beside the table, or as much of the two as there is room for."""
        if not view.second or most_rows < _SECOND_ROWS:
            return [] if view.short else _table(view, width, most_rows)
        table = _table(view, width, _SECOND_ROWS)
        left = width - max((line.cell_len + 2 for line in table), default=0)
        if left < _SECOND_WIDTH:
            return table
        chart = self._chart(view.second, left, _SECOND_ROWS)
        rows = zip(chart, padded(table, _SECOND_ROWS), strict=True)
        return [Text.assemble(drawn, " " * (left + 2 - drawn.cell_len), row) for drawn, row in rows]


def _sentence(view: View, width: int, height: int) -> list[Text]:
    lines = wrapped(view.answer.verdict, width)
    most = min(max(_MAX_SENTENCE_CELLS // width, height // 5), height // 3)
    room = max(math.ceil(_MIN_SENTENCE_CELLS / width), min(len(lines), most))
    return padded(at_most(lines, room, width, _MORE), room)


def _table(view: View, width: int, height: int) -> list[Text]:
    """Draw the table of `view`, or a sample of its years, if it fits and adds to the chart."""
    rows = list(view.answer.table.rows)
    if view.short:
        rows = thinned(rows, height - 1)
    if view.chart.rows or not 0 < len(rows) < height:
        return []
    header, *lines = table_lines(Table(view.answer.table.columns, rows), width)
    if max(map(cell_len, [header, *lines])) > width:
        return []
    return [Text(header, "bold"), *map(Text, lines)]
