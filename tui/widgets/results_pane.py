"""The results pane: the answer, the chart, and a second chart and the table if they fit."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from ...engine.errors import InputError
from ...engine.results import Table
from ...engine.text import figure
from ...views.answer import SHOWN_WARNINGS
from ...views.chart import Chart
from ...views.text import palette
from ...views.text.charts import draw
from ...views.text.layout import detail_lines, shorten, table_lines
from ...views.text.palette import Capabilities
from ...views.view import KeyNumber, View, thinned
from ..runs import Runs
from .text_pane import at_most, for_the_app, padded, spread, wrapped

_NUMBER_GAP = 2
_ALWAYS_SHOWN = 2  # where the fish end, and the chance of the goal


def headline(number: KeyNumber) -> Text:
    """Format `number` as the title, spelling out that brackets hold the saved value."""
    saved = f" (saved {number.saved}) {number.change}".rstrip() if number.saved else ""
    return Text.assemble((f"{number.brief} {number.now} {number.unit}", "bold"), saved)


def number_lines(
    numbers: Sequence[KeyNumber], width: int, beside_advice: bool = False
) -> list[Text]:
    """Lay out `numbers` two to a row if `width` allows, in full or else in brief.

    Otherwise each takes a row from the chart, so the later ones wait until an edit moves them.
    In brief the chance of the goal names no years, so `beside_advice` it leaves that to the advice.
    """
    in_full = [_number_cell(number.label, number) for number in numbers]
    in_brief = [_number_cell(number.brief, number) for number in numbers]
    for cells in (in_full,) if beside_advice else (in_full, in_brief):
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
    first = numbers[: _ALWAYS_SHOWN - beside_advice]
    return [_number_cell(number.brief, number) for number in (*first, *moved)]


def _number_cell(label: str, number: KeyNumber) -> Text:
    now = f"{number.now} {number.unit}".strip()
    saved = f" ({number.saved})" if number.saved else ""
    return Text.assemble(f"{label}: ", (now, "bold"), saved)


_FEWEST_CHART_ROWS = 10  # a second warning and the lesser numbers give way to these
_FEWEST_DETAIL_ROWS = 6  # under a table; the rest give way to a chart
_LIVE_CELLS = 480  # kept for the words over a live chart, which a nudge may add to
_CHART_ROWS = 18  # more is shown only if it leaves the chart this much
_SECOND_ROWS = 11
_SECOND_WIDTH = 30
_WIDER = "Advice, allowing for error:"
_AWAITED = "Working out the advice..."
_STALE = "Advice is updating. It was:"  # as long as the other, so that the words stay in place
_WARNING = f"bold {palette.OCHRE}"


class ResultsPane:
    def __init__(self, runs: Runs, capabilities: Capabilities) -> None:
        self.runs, self.capabilities = runs, capabilities
        self._drawn: tuple[View, int, int, int, list[Text]] | None = None
        self._word_rows: tuple[object, int] = (None, 0)  # for which chart and size, and how many

    def paint(self, width: int, height: int) -> list[Text]:
        try:
            view, warning = self.runs.view(), self.runs.warning()
        except InputError as fault:  # some charts have no meaning for a river of unlike reaches
            return [self._title(None, width), Text(), *wrapped(for_the_app(str(fault)), width)]
        title = Text(f" {warning} ", palette.ALARM) if warning else self._title(view, width)
        if view is None:
            waiting = "" if warning else "Running..."
            return [title, Text(), *wrapped(for_the_app(self.runs.problem or waiting), width)]
        above = [title, *self._whose(width)]
        height -= len(above)
        if not (self._drawn and self._drawn[0] is view and self._drawn[1:3] == (width, height)):
            self._drawn = view, width, height, *self._draw(view, width, height)
        rows, below = self._drawn[3:]
        return [*above, *padded(self._said(view, width, height, rows), rows), *below]

    def _said(self, view: View, width: int, height: int, rows: int) -> list[Text]:
        """Lay out the words over the chart, with any advice in place of their verdict."""
        advice, whole = self.runs.advice, self.runs.session.whole
        if self.runs.shows_advice:
            advice.catch_up()
        if not (self.runs.shows_advice and (advice.text or advice.is_awaited)):
            return _words(view, width, height)
        if advice.is_awaited:  # the projection's verdict would seem to be taken back
            lines = [Text(_AWAITED, "dim")]
        elif not advice.is_current:
            lines = wrapped(f"{_STALE} {for_the_app(advice.text)}", width, "dim")
        else:
            # The chart draws on a fit's uncertainty, but never on ranges.
            is_as_charted = all(reach.draws and not reach.uncertainty for reach in whole.reaches)
            lead = "Advice:" if is_as_charted else _WIDER
            lines = wrapped(f"{lead} {for_the_app(advice.text)}", width)
            lines[0].stylize("bold", 0, len(lead))
        return _with_advice(view, lines, width, rows)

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
        available = self.runs.at_hand
        place = f"{available.index(self.runs.showing) + 1} of {len(available)}"
        for corner in (f"chart {place}  n next", f"chart {place}", "n next"):
            if title.cell_len + len(corner) < width:
                return spread(title, Text(corner, "dim"), width)
        return title

    def _draw(self, view: View, width: int, height: int) -> tuple[int, list[Text]]:
        """Return the rows kept for the words, and the charts and table that go under them."""
        words = _words(view, width, height)
        # The room for words never shrinks under one chart, so that it holds still between nudges.
        place = (self.runs.showing, self.runs.session.whole.name, width, height)
        rows = max(len(words), self._word_rows[1] if self._word_rows[0] == place else 0)
        if view.key_numbers:
            rows = max(rows, min(_LIVE_CELLS // width + 1, height - _FEWEST_CHART_ROWS))
        self._word_rows = place, rows
        room = height - rows
        if view.with_table and (table := _table(view, width, room - 1)):
            details, left = _details(view, width), room - len(table) - 2
            chart = []
            if left >= _FEWEST_CHART_ROWS + _FEWEST_DETAIL_ROWS:
                chart = self._chart(
                    view.chart, width, max(left - len(details), _FEWEST_CHART_ROWS + 1)
                )
            left -= len(chart)
            below = [Text(), *at_most(details, left, width, " … t more")] if left > 0 else []
            return rows, [*chart, Text(), *table, *below]
        more = self._more(view, width, room - _CHART_ROWS)
        return rows, [*self._chart(view.chart, width, room - len(more)), *more]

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


def _words(view: View, width: int, height: int) -> list[Text]:
    """Lay out what stands above the chart. Warnings go next to the numbers that they qualify."""
    verdict = wrapped(view.answer.verdict.removesuffix(view.in_key_numbers).strip(), width)
    numbers = number_lines(view.key_numbers[1:], width) if view.key_numbers else []
    warnings = _warnings(view.answer.warnings, SHOWN_WARNINGS, width)
    room = height - _FEWEST_CHART_ROWS - len(verdict)
    if len(numbers) + len(warnings) > room:
        warnings = _warnings(view.answer.warnings, 1, width)
    numbers = numbers[: max(room - len(warnings), _ALWAYS_SHOWN)]
    return [*numbers, *warnings, *verdict] if numbers else [*verdict, *warnings]


def _with_advice(view: View, advice: list[Text], width: int, rows: int) -> list[Text]:
    """Fit the numbers and warnings of `view` over `advice` in `rows`. Lesser numbers give way."""
    numbers = number_lines(view.key_numbers[1:], width, beside_advice=True)
    warnings = _warnings(view.answer.warnings, SHOWN_WARNINGS, width)
    if len(numbers) + len(warnings) + len(advice) > rows:
        warnings = _warnings(view.answer.warnings, 1, width)
    above = [*numbers[: max(rows - len(warnings) - len(advice), 1)], *warnings]
    room = rows - len(above)
    return [*above, *(at_most(advice, room, width, " … A more") if room > 0 else [])]


def _warnings(warnings: Sequence[str], most: int, width: int) -> list[Text]:
    """Lay out the first `most` of `warnings`, and count the rest."""
    shown = [f"Warning: {for_the_app(each)}" for each in warnings[:most]]
    if rest := len(warnings) - len(shown):
        shown[-1] += f" (to read {rest} more: t)"
    return wrapped(shown, width, _WARNING) if shown else []


def _details(view: View, width: int) -> list[Text]:
    """Lay out the details that go with the table of `view`."""
    details = {label: for_the_app(view.answer.details[label]) for label in view.with_table}
    return list(map(Text, detail_lines(details, width)))


def _table(view: View, width: int, height: int) -> list[Text]:
    """Draw the table of `view`, or a sample of its years, if it fits and adds to the chart."""
    rows = list(view.answer.table.rows)
    if view.short:
        rows = thinned(rows, height - 1)
    if view.chart.rows or not 0 < len(rows) < height:
        return []
    table = Table(view.answer.table.columns, rows)
    # A table that leads its view has its columns in order of need, so the last may be left off.
    while view.with_table and len(table.columns) > 2 and cell_len(table_lines(table)[0]) > width:
        table = Table(table.columns[:-1], [row[:-1] for row in table.rows])
    header, *lines = table_lines(table, width)
    if max(map(cell_len, [header, *lines])) > width:
        return []
    return [Text(header, "bold"), *map(Text, lines)]
