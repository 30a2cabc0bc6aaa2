"""Excel workbooks, in and out. Slow to import, so only those who need it do."""

import io
import re
import warnings
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, time
from typing import IO, Any
from xml.parsers import expat

from openpyxl import Workbook, load_workbook
from openpyxl.utils import get_column_letter

from ...engine.errors import InputError
from ...engine.results import Table
from ..disk import MAX_BYTES
from ..limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_WORKBOOK_ELEMENTS, check_limit
from .cells import data_cell
from .page_sheets import write_page
from .pages import Page

Lines = list[tuple[int, list[str]]]  # row numbers, each with its cells as text


def read_workbook(content: bytes, name: str) -> dict[str, Lines]:
    """Each visible sheet's rows that hold anything."""
    try:
        _check_size(zipfile.ZipFile(io.BytesIO(content)), name)
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return _read_sheets(book, name)
    except InputError:
        raise
    except Exception:  # openpyxl raises many kinds on a damaged file
        raise InputError(f"{name} is damaged, or is not an .xlsx workbook.") from None


def _check_size(archive: zipfile.ZipFile, name: str) -> None:
    """openpyxl builds a whole row before it gives any of it, so count the XML first."""
    if sum(part.file_size for part in archive.filelist) > MAX_BYTES:
        raise InputError(f"{name} unpacks to over the limit of {MAX_BYTES // 10**6} MB.")
    elements = 0
    row_width: int | None = None  # None outside a row

    def opened(tag: str, attributes: object) -> None:
        nonlocal elements, row_width
        elements += 1
        check_limit(name, elements, MAX_WORKBOOK_ELEMENTS, "XML elements")
        tag = tag.rpartition(":")[2]
        if tag == "row":
            row_width = 0
        elif tag == "c" and row_width is not None:
            row_width += 1
            check_limit(name, row_width, MAX_COLUMNS, "columns")

    for part in archive.filelist:
        row_width = None
        parser = expat.ParserCreate()
        parser.StartElementHandler = opened
        with suppress(expat.ExpatError), archive.open(part) as file:  # a picture is not XML
            parser.ParseFile(file)


def _read_sheets(book: Workbook, name: str) -> dict[str, Lines]:
    sheets: dict[str, Lines] = {}
    rows_read = cells_read = 0  # with the blanks before a far cell, which the XML leaves out
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # some writers misstate them
        lines = sheets[sheet.title] = []
        for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
            rows_read += 1
            cells_read += len(row)
            check_limit(name, rows_read, MAX_ROWS, "rows")
            check_limit(name, cells_read, MAX_CELLS, "cells")
            cells = ["" if value is None else _text(value) for value in row]
            if any(cells):
                lines.append((line, cells))
    return sheets


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, float) and re.fullmatch(r"-?\d+\.\d{3}", repr(value)):
        return f"{value!r}0"  # so that no one can read 1.234 as a thousand
    return str(value).strip()


def write_workbook(file: IO[bytes], tables: Mapping[str, Table]) -> None:
    book = Workbook(write_only=True)
    try:
        for title, table in tables.items():
            if isinstance(table, Page):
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
