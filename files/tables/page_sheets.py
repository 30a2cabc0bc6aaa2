"""A page written as a sheet: its words, its native chart and its formatted table."""

import math
import textwrap
from collections.abc import Sequence
from statistics import median
from typing import Any

from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter

from .cells import exact_cell
from .native_charts import CHART_ROWS, native_chart
from .pages import Page, Share, Typed

_WORDS_ACROSS = "A2:H2"
_NARROWEST, _WIDEST = 16, 45  # columns, in characters
_LINE_POINTS, _TALLEST_ROW = 15, 409  # the latter is Excel's limit


def write_page(sheet: Any, page: Page) -> None:
    rows = [[_known(value) for value in row] for row in page.rows]
    columns = [[row[index] for row in rows] for index in range(len(page.columns))]
    widths = [_width(column) for column in columns]
    for index, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(index)].width = width
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    heading_row = 1 + (2 if page.title else 0) + (CHART_ROWS if page.plot else 0)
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


def _write_top(sheet: Any, page: Page) -> None:
    sheet.sheet_view.showGridLines = False
    # A merged cell does not grow to fit its text.
    lines = len(page.words) // (6 * _NARROWEST) + 2
    sheet.row_dimensions[2].height = _height(lines)
    sheet.merged_cells.add(_WORDS_ACROSS)
    title, words = exact_cell(sheet, page.title), exact_cell(sheet, page.words)
    title.font = Font(name="Calibri", bold=True, size=14)
    words.alignment = Alignment(wrap_text=True, vertical="top")
    sheet.append([title])
    sheet.append([words])
    if page.plot:
        sheet.add_chart(native_chart(page.plot), "A3")
        for _ in range(CHART_ROWS):
            sheet.append([])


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
    """Three figures for the column's usual value, and as many decimals for the others."""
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
    elif isinstance(value, float) and not isinstance(value, Typed):
        cell.number_format = number_format
    elif isinstance(value, str) and value.endswith("%"):  # such as >99%, among numbers
        cell.alignment = Alignment(horizontal="right")
    return cell
