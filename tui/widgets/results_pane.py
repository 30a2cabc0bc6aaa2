"""The results pane: a title, the chart, the sentence, and the table when there is room."""

import math

from rich.text import Text

from ...catalogue.charts import VIEWS
from ...views.text.capabilities import Capabilities
from ...views.text.charts import draw
from ...views.text.tables import table_lines
from ...views.view import View
from ..runs import Runs
from .text_pane import at_most, padded, spread, wrapped

_SENTENCE_CELLS = 160  # the sentence has a fixed share, so the chart holds still as words change
_CHART_ROWS = 20  # a table is shown only if it leaves the chart this much


class ResultsPane:
    def __init__(self, runs: Runs, capabilities: Capabilities) -> None:
        self.runs, self.capabilities = runs, capabilities
        self._drawn: tuple[View, int, int, list[Text]] | None = None

    def paint(self, width: int, height: int) -> list[Text]:
        view, warning = self.runs.view(), self.runs.warning()
        if warning:
            title = Text(f" {warning} ", "bold reverse red")
        else:
            title = self._title(width, numbered=view is not None)
        if view is None:
            waiting = "" if warning else "Running..."
            return [title, Text(), *wrapped(self.runs.problem or waiting, width)]
        if not (self._drawn and self._drawn[0] is view and self._drawn[1:3] == (width, height)):
            self._drawn = view, width, height, self._draw(view, width, height - 1)
        return [title, *self._drawn[3]]

    def _title(self, width: int, numbered: bool) -> Text:
        title, place = self.runs.shown.title, ""
        if numbered:
            available = [name for name in VIEWS if self.runs.available(name)]
            place = f"{available.index(self.runs.showing) + 1}/{len(available)}"
            if len(f"{title} {place}  n next") <= width:
                place += "  n next"
        return spread(Text(title, "bold cyan"), Text(place, "dim"), width)

    def _draw(self, view: View, width: int, height: int) -> list[Text]:
        sentence = wrapped(view.sentence, width)
        room = max(math.ceil(_SENTENCE_CELLS / width), min(len(sentence), height // 3))
        below = padded(at_most(sentence, room, width, " … t more"), room)
        below += _table(view, width, height - room - _CHART_ROWS)
        chart_height = height - len(below)
        chart = draw(view.chart, width, chart_height, self.capabilities)
        return [*padded(chart, chart_height), *below]


def _table(view: View, width: int, most_rows: int) -> list[Text]:
    """The whole table, if it fits and the chart does not already list its rows."""
    if view.short or view.chart.rows or not 0 < len(list(view.table.rows)) <= most_rows:
        return []
    header, *lines = table_lines(view.table)
    if max(map(len, [header, *lines])) > width:
        return []
    return [Text(header, "bold"), *map(Text, lines)]
