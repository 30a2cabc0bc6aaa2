"""The results pane: a title, the chart, the sentence, and the table when there is room."""

from typing import Any

from rich.text import Text
from textual_plotext import Plot

from ...views.catalogue import VIEWS
from ...views.text.capabilities import Capabilities
from ...views.text.charts import draw
from ...views.text.tables import table_lines
from ...views.view import View
from ..runs import Runs
from .text_pane import at_most, spread, wrapped


class ResultsPane:
    def __init__(self, runs: Runs, capabilities: Capabilities) -> None:
        self.runs, self.capabilities = runs, capabilities
        self._drawn: tuple[View, int, int, list[Text]] | None = None

    def paint(self, width: int, height: int) -> list[Text]:
        runs, view, warning = self.runs, self.runs.view(), self.runs.warning()
        shown = [name for name in VIEWS if runs.available(name)]
        place = f"{shown.index(runs.showing) + 1}/{len(shown)}  n next" if view else ""
        if len(VIEWS[runs.showing].title) + len(place) >= width:
            place = place.partition(" ")[0]
        title = spread(Text(VIEWS[runs.showing].title, "bold cyan"), Text(place, "dim"), width)
        if warning:
            title = Text(f" {warning} ", "bold reverse red")
        if view is None:
            return [
                title,
                Text(),
                *wrapped(runs.problem or ("" if warning else "Running..."), width),
            ]
        if not (self._drawn and self._drawn[0] is view and self._drawn[1:3] == (width, height)):
            self._drawn = view, width, height, self._draw(view, width, height - 1)
        return [title, *self._drawn[3]]

    def _draw(self, view: View, width: int, height: int) -> list[Text]:

        sentence = wrapped(view.sentence, width)
        # The sentence has a fixed share, so that the chart holds still as the words change.
        room = max(-(-160 // width), min(len(sentence), height // 3))
        below = [*at_most(sentence, room, width, " … t more"), *[Text()] * room][:room]
        rows = list(view.table.rows)
        if not view.short and 0 < len(rows) <= height - room - 20 and not view.chart.rows:
            header, *lines = table_lines(view.table)
            if max(map(len, [header, *lines])) <= width:
                below += [Text(header, "bold"), *map(Text, lines)]
        chart_height = height - len(below)
        figure: Any = Plot()
        figure._limit_size(False, False)  # or plotext keeps to the terminal size it last saw
        chart = draw(view.chart, width, chart_height, self.capabilities, figure)
        return [*[*chart, *[Text()] * chart_height][:chart_height], *below]
