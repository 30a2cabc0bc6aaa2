"""Read and write Excel workbooks. Slow to import, so only those who need it do."""

import io
import math
import re
import textwrap
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, time
from decimal import Decimal
from itertools import cycle
from statistics import median
from typing import IO, Any
from xml.parsers import expat

from openpyxl import Workbook, load_workbook
from openpyxl import chart as excel
from openpyxl.cell import ReadOnlyCell, WriteOnlyCell
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import coordinate_to_tuple, get_column_letter, range_boundaries

from ...engine.errors import InputError
from ...engine.results import Table
from ...engine.text import printable
from ..disk import MAX_BYTES
from ..limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_WORKBOOK_ELEMENTS, check_limit
from .pages import ExactNumber, Plot, PlotSeries, Share, WorkbookPage

# A workbook's cells, with numbers kept exact and users' text kept as text.


def exact_cell(sheet: Any, value: Any) -> Any:
    cell = WriteOnlyCell(sheet, printable(value) if isinstance(value, str) else value)
    if isinstance(value, float):
        cell.value = repr(float(value))
        cell.data_type = "n"  # openpyxl would drop the seventeenth digit
    elif isinstance(value, str):
        cell.data_type = "s"  # never a formula
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # nor when someone edits the cell
    return cell


def data_cell(sheet: Any, value: object) -> object:
    """Make a cell for `value`, or return the bare value where that is safe, which is quicker."""
    loses_a_digit = isinstance(value, float) and float(f"{value:.16g}") != value
    return exact_cell(sheet, value) if loses_a_digit or isinstance(value, str) else value


# A plot as the spreadsheet's own chart, which users can restyle and paste into Word.


CHART_ROWS = 24  # those that the chart covers

# Okabe and Ito's colours, for colour-blind readers. Their red is kept for the goal.
_COLOURS = ("0072B2", "009E73", "CC79A7", "000000", "56B4E9", "E69F00")
_FIXED_COLOURS = {"goal": "D55E00", "faint": "999999", "dashed": "555555"}
_DASHES: dict[str, Any] = {"goal": "dash", "dashed": "dash", "faint": "sysDot"}
_POINT = 12700  # in the file's own unit of length


def native_chart(plot: Plot) -> Any:
    has_bars = any(series.style == "bars" for series in plot.series)
    chart = _bar_chart(plot) if has_bars else _scatter_chart(plot)
    chart.width, chart.height = 22, 11.5  # cm
    chart.roundedCorners = False
    titles = map(printable, (plot.title, plot.x_label, plot.y_label))
    chart.title, chart.x_axis.title, chart.y_axis.title = titles
    for titled in (chart, chart.x_axis, chart.y_axis):
        titled.title.overlay = False
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete = False
        axis.tickLblPos = "low"
        axis.number_format = "General"
    chart.x_axis.majorGridlines = None
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E5E5E5"))
    if plot.from_zero:
        chart.y_axis.scaling.min = 0
    chart.legend.position = "b"
    return chart


def _scatter_chart(plot: Plot) -> Any:
    chart, colours = excel.ScatterChart(scatterStyle="lineMarker"), cycle(_COLOURS)
    chart.x_axis.axPos = "b"
    if plot.x_span:
        chart.x_axis.scaling.min, chart.x_axis.scaling.max = plot.x_span
    for series in plot.series:
        x, y = _cells(plot, series.x, 2, series.length), _cells(plot, series.y, 1, series.length)
        chart.series.append(_styled(excel.Series(y, x, title_from_data=True), series, colours))
    return chart


def _bar_chart(plot: Plot) -> Any:
    """Build the bar chart of `plot`. Upright bars are stacked, and any lines go over them."""
    chart, lines, colours = excel.BarChart(), excel.LineChart(), cycle(_COLOURS)
    if plot.sideways:
        chart.type, chart.x_axis.scaling.orientation = "bar", "maxMin"
        chart.y_axis.crosses = "max"
    else:
        chart.grouping, chart.overlap = "stacked", 100
    for series in plot.series:
        drawn = excel.Series(_cells(plot, series.y, 1, series.length), title_from_data=True)
        drawn.cat = AxDataSource(strRef=StrRef(_cells(plot, series.x, 2, series.length)))
        (chart if series.style == "bars" else lines).series.append(_styled(drawn, series, colours))
    if lines.series:
        lines.x_axis, lines.y_axis = chart.x_axis, chart.y_axis
        chart += lines
    return chart


def _cells(plot: Plot, column: int, first_row: int, length: int) -> str:
    letter = get_column_letter(column + 1)
    return f"'{plot.sheet}'!${letter}${first_row}:${letter}${length + 1}"


def _styled(drawn: Any, series: PlotSeries, colours: Iterator[str]) -> Any:
    colour = _FIXED_COLOURS.get(series.style) or next(colours)
    if series.style == "bars":
        drawn.graphicalProperties.solidFill, drawn.invertIfNegative = colour, False
        return drawn
    drawn.smooth = False
    if series.style == "points":
        drawn.marker.symbol, drawn.marker.size = "circle", 6
        drawn.marker.graphicalProperties = GraphicalProperties(solidFill=colour)
        drawn.graphicalProperties.line = LineProperties(noFill=True)
    else:
        drawn.marker.symbol = "none"
        drawn.graphicalProperties.line = LineProperties(
            w=(2 if series.style == "line" else 1) * _POINT,
            solidFill=colour,
            prstDash=_DASHES.get(series.style, "solid"),
        )
    return drawn


# A page written as a sheet: its words, its native chart and its formatted table.


_LAST_OF_WORDS = "H"  # the column to which a line of words runs
_NARROWEST, _WIDEST = 16, 45  # columns, in characters
_LINE_POINTS, _TALLEST_ROW = 15, 409  # the latter is Excel's limit


def write_page(sheet: Any, page: WorkbookPage) -> None:
    rows = [[_known(value) for value in row] for row in page.rows]
    columns = [[row[index] for row in rows] for index in range(len(page.columns))]
    widths = [_width(column) for column in columns]
    for index, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(index)].width = width
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    heading_row = 1 + bool(page.title) + len(page.words) + (CHART_ROWS if page.plot else 0)
    wrapped = (
        textwrap.wrap(text, width - 5) for text, width in zip(page.columns, widths, strict=True)
    )
    sheet.row_dimensions[heading_row].height = _height(max(map(len, wrapped), default=1))
    if page.title:
        _write_top(sheet, page)
    else:
        sheet.freeze_panes = "B2"
    sheet.append([_heading(sheet, *each) for each in zip(page.columns, columns, strict=True)])
    formats = [_number_format(column) for column in columns]
    for row in rows:
        sheet.append([_formatted(sheet, *each) for each in zip(row, formats, strict=True)])
    if page.details:
        sheet.append([])
    for row_number, (label, text) in enumerate(page.details, heading_row + len(rows) + 2):
        name = exact_cell(sheet, label)
        name.font = Font(name="Calibri", bold=True)
        name.alignment = Alignment(wrap_text=True, vertical="top")
        sheet.append([name, _words_cell(sheet, text, "B", row_number)])


def _write_top(sheet: Any, page: WorkbookPage) -> None:
    sheet.sheet_view.showGridLines = False
    title = exact_cell(sheet, page.title)
    title.font = Font(name="Calibri", bold=True, size=14)
    sheet.append([title])
    for row_number, text in enumerate(page.words, 2):
        sheet.append([_words_cell(sheet, text, "A", row_number)])
    if page.plot:
        sheet.add_chart(native_chart(page.plot), f"A{len(page.words) + 2}")
        for _ in range(CHART_ROWS):
            sheet.append([])


def _words_cell(sheet: Any, text: str, column: str, row_number: int) -> Any:
    """Make a cell of wrapped `text` that runs across the page from `column`."""
    # A merged cell does not grow to fit its text.
    sheet.row_dimensions[row_number].height = _height(len(text) // (5 * _NARROWEST) + 2)
    sheet.merged_cells.add(f"{column}{row_number}:{_LAST_OF_WORDS}{row_number}")
    cell = exact_cell(sheet, text)
    cell.alignment = Alignment(wrap_text=True, vertical="top")
    return cell


def _height(lines: int) -> int:
    return min(max(lines, 1) * _LINE_POINTS, _TALLEST_ROW)


def _known(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _width(column: Sequence[object]) -> int:
    longest = max((len(value) for value in column if isinstance(value, str)), default=0)
    return min(max(longest + 4, _NARROWEST), _WIDEST)


def _heading(sheet: Any, text: str, column: Sequence[object]) -> Any:
    cell = exact_cell(sheet, text)
    cell.font = Font(name="Calibri", bold=True, size=11)
    cell.border = Border(bottom=Side("thin"))
    side = "left" if all(isinstance(value, str) for value in column) else "right"
    cell.alignment = Alignment(horizontal=side, wrap_text=True)
    return cell


def _number_format(column: Sequence[object]) -> str:
    """Choose the format that shows the usual value of `column` to three significant figures."""
    sizes = [abs(value) for value in column if isinstance(value, float) and value]
    if not sizes:
        return "0"
    decimals = max(2 - math.floor(math.log10(median(sizes))), 0)
    if decimals > 6:
        return "0.00E+00"
    return f"#,##0.{'0' * decimals}".rstrip(".")


def _formatted(sheet: Any, value: object, number_format: str) -> Any:
    cell = exact_cell(sheet, value)
    if isinstance(value, Share):
        cell.number_format = "0%" if round(value, 2) == round(value, 9) else "0.0%"
    elif isinstance(value, float) and not isinstance(value, ExactNumber):
        cell.number_format = number_format
    elif isinstance(value, str) and value.endswith("%"):  # such as >99%, among numbers
        cell.alignment = Alignment(horizontal="right")
    return cell


# Whole workbooks, in and out.


Lines = list[tuple[int, list[str]]]  # row numbers, each with its cells as text

_TRUE = ("1", "true")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # in a number format, where % scales nothing


@dataclass
class Grid:
    """A sheet's filled rows, and what their text leaves out. Columns count from 0, lines from 1."""

    lines: Lines = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)  # lines and columns
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    unsaved: list[tuple[int, int]] = field(default_factory=list)  # formulas with no saved value
    counts_from_1904: bool = False


def read_workbook(content: bytes, name: str) -> dict[str, Grid]:
    """Read each visible sheet in the workbook `content`."""
    try:
        scan = _Scan(name)
        scan.read(zipfile.ZipFile(io.BytesIO(content)))
        with warnings.catch_warnings(action="ignore"):  # about features that we do not read
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return _read_sheets(book, name, scan)
    except InputError:
        raise
    except Exception:  # openpyxl raises many kinds on a damaged file
        raise InputError(f"{name} is damaged, or is not an .xlsx workbook.") from None


def cell_name(line: int, column: int) -> str:
    return f"{get_column_letter(column + 1)}{line}"


class _Scan:
    """A first pass over a workbook's XML.

    It refuses an oversized one before openpyxl builds a whole row of it, and collects what
    openpyxl's streaming reader drops.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.grids: dict[str, Grid] = {}  # by part of the archive
        self.formulas: dict[str, list[tuple[int, int]]] = {}
        self.awaits_calculation = False
        self._elements = 0

    def read(self, archive: zipfile.ZipFile) -> None:
        if sum(part.file_size for part in archive.filelist) > MAX_BYTES:
            raise InputError(f"{self.name} unpacks to over the limit of {MAX_BYTES // 10**6} MB.")
        for part in archive.filelist:
            with suppress(expat.ExpatError), archive.open(part) as file:  # a picture is not XML
                self._read_part(part.filename, file)

    def _read_part(self, part: str, file: IO[bytes]) -> None:
        grid = self.grids[part] = Grid()
        formulas = self.formulas[part] = []
        line = width = 0
        cell: dict[str, str] = {}

        def opened(tag: str, attributes: dict[str, str]) -> None:
            nonlocal line, width, cell
            self._elements += 1
            if self._elements > MAX_WORKBOOK_ELEMENTS:
                check_limit(self.name, self._elements, MAX_WORKBOOK_ELEMENTS, "XML elements")
            tag = tag.rpartition(":")[2]
            if tag == "c" and line:
                cell, width = attributes, width + 1
                check_limit(self.name, width, MAX_COLUMNS, "columns")
            elif tag == "row":
                line, width = int(float(attributes.get("r", 0))) or line + 1, 0
                if attributes.get("hidden") in _TRUE:
                    grid.hidden_lines.add(line)
            elif tag == "f" and cell and cell.get("t") != "str":  # text may rightly be empty
                column = coordinate_to_tuple(cell["r"])[1] if "r" in cell else width
                formulas.append((line, column - 1))
                cell = {}
            elif tag in ("col", "mergeCell", "calcPr"):
                self._note_layout(grid, tag, attributes)
            elif tag == "extLst":  # its formulas belong to no cell
                cell = {}

        parser = expat.ParserCreate()
        parser.StartElementHandler = opened
        parser.ParseFile(file)

    def _note_layout(self, grid: Grid, tag: str, attributes: dict[str, str]) -> None:
        if tag == "col" and attributes.get("hidden") in _TRUE:
            first, last = int(attributes["min"]), int(attributes["max"])
            grid.hidden_columns.append(range(first - 1, last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                grid.merged.append((range(top, bottom + 1), range(left - 1, right)))
        elif tag == "calcPr":
            self.awaits_calculation = attributes.get("fullCalcOnLoad") in _TRUE


def _read_sheets(book: Any, name: str, scan: _Scan) -> dict[str, Grid]:
    sheets: dict[str, Grid] = {}
    rows_read = cells_read = 0  # with the blanks before a far cell, which the XML leaves out
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # some writers misstate them
        grid = sheets[sheet.title] = scan.grids[sheet._worksheet_path]
        grid.counts_from_1904 = book.epoch.year == 1904
        for line, cells in enumerate(_rows_as_shown(sheet), 1):
            rows_read += 1
            cells_read += len(cells)
            check_limit(name, rows_read, MAX_ROWS, "rows")
            check_limit(name, cells_read, MAX_CELLS, "cells")
            if any(cells):
                grid.lines.append((line, cells))
        if formulas := scan.formulas[sheet._worksheet_path]:
            grid.unsaved = _unsaved(grid.lines, formulas, scan.awaits_calculation)
    return sheets


def _rows_as_shown(sheet: Any) -> Iterator[list[str]]:
    """Yield each row of `sheet` as text, in which a percentage keeps its sign."""
    styles = range(len(sheet.parent._cell_styles))
    formats = (ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format for style in styles)
    percent = {code for code in formats if "%" in _LITERAL.sub("", code or "")}
    if not percent:  # bare values are quicker to read
        for row in sheet.iter_rows(values_only=True):
            yield ["" if value is None else _text(value) for value in row]
        return

    def shown(cell: Any) -> str:
        value = cell.value
        if type(value) in (int, float) and cell.number_format in percent:
            return _unambiguous(f"{Decimal(repr(value)).scaleb(2):f}") + "%"
        return "" if value is None else _text(value)

    for row in sheet.iter_rows():
        yield list(map(shown, row))


def _unsaved(
    lines: Lines, formulas: list[tuple[int, int]], awaits_calculation: bool
) -> list[tuple[int, int]]:
    """List the `formulas` that have no value in `lines`. Some writers save a 0 for every one."""
    rows = dict(lines)
    saved = {
        (line, column): "".join(rows.get(line, [])[column : column + 1])
        for line, column in formulas
    }
    if awaits_calculation and set(saved.values()) <= {"", "0", "0%"}:
        return formulas
    return [place for place, text in saved.items() if not text]


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return _unambiguous(repr(value)) if isinstance(value, float) else str(value).strip()


def _unambiguous(number: str) -> str:
    """Pad `number` so that no one can read 1.234 as a thousand."""
    return f"{number}0" if re.fullmatch(r"-?\d+\.\d{3}", number) else number


def write_workbook(file: IO[bytes], tables: Mapping[str, Table]) -> None:
    book = Workbook(write_only=True)
    try:
        for title, table in tables.items():
            if isinstance(table, WorkbookPage):
                write_page(book.create_sheet(title), table)
            else:
                _write_data(book.create_sheet(title), table)
    except BaseException:
        for unfinished in book.worksheets:
            unfinished.close()  # or it complains on the terminal later
        raise
    book.save(file)


def _write_data(sheet: Any, table: Table) -> None:
    sheet.freeze_panes = "A2"
    for column, heading in enumerate(table.columns, 1):
        width = 40 if heading in ("key", "label", "name") else max(len(heading) + 2, 12)
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.append([data_cell(sheet, heading) for heading in table.columns])
    for row in table.rows:
        sheet.append([data_cell(sheet, value) for value in row])
