"""A workbook's cells, with numbers kept exact and users' text kept as text."""

from typing import Any

from openpyxl.cell import WriteOnlyCell

from ...engine.text import printable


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
    """The value itself where that is safe, which is much quicker to write."""
    loses_a_digit = isinstance(value, float) and float(f"{value:.16g}") != value
    return exact_cell(sheet, value) if loses_a_digit or isinstance(value, str) else value
