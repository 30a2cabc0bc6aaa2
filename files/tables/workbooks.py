"""Excel workbooks, in and out. Slow to import, so only those who need it do."""

import io
import re
import warnings
import zipfile
from collections.abc import Mapping
from datetime import datetime, time
from typing import IO, Any

from openpyxl import Workbook, load_workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from ...engine.errors import InputError
from ...engine.results import Table
from ..disk import MAX_BYTES


def read_workbook(content: bytes, name: str) -> dict[str, list[tuple[int, list[str]]]]:
    """Each visible sheet's rows that hold anything, as (row number, cells as text)."""
    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist)
            > MAX_BYTES
        ):
            raise InputError(f"{name} unpacks to over the limit of {MAX_BYTES // 10**6} MB.")
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # some writers misstate them
                    rows = enumerate(sheet.iter_rows(values_only=True), 1)
                    texts = ((line, [_text(value) for value in row]) for line, row in rows)
                    sheets[sheet.title] = [(line, cells) for line, cells in texts if any(cells)]
        return sheets
    except InputError:
        raise
    except Exception:  # openpyxl raises many kinds on a damaged file
        raise InputError(f"{name} is damaged, or is not an .xlsx workbook.") from None


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, float) and re.fullmatch(r"-?\d+\.\d{3}", repr(value)):
        return f"{value!r}0"  # so that no one can read 1.234 as a thousand
    return "" if value is None else str(value).strip()


def write_workbook(file: IO[bytes], tables: Mapping[str, Table]) -> None:
    book = Workbook(write_only=True)
    try:
        for title, table in tables.items():
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "A2"
            for column, heading in enumerate(table.columns, 1):
                width = 40 if heading in ("key", "label", "name") else max(len(heading) + 2, 12)
                sheet.column_dimensions[get_column_letter(column)].width = width
            sheet.append([_cell(sheet, heading) for heading in table.columns])
            for row in table.rows:
                sheet.append([_cell(sheet, value) for value in row])
    except BaseException:
        for unfinished in book.worksheets:
            unfinished.close()  # or it complains on the terminal later
        raise
    book.save(file)


def _cell(sheet: Any, value: object) -> object:
    if isinstance(value, float) and float(f"{value:.16g}") != value:
        cell = WriteOnlyCell(sheet, repr(value))
        cell.data_type = "n"  # openpyxl would drop the seventeenth digit
        return cell
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, value)
    cell.data_type = "s"  # never a formula
    if value.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # nor when someone edits the cell
    return cell
