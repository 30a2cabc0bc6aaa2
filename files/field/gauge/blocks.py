"""The tables in a gauge file. A download of several sites has a header for each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ....engine.text import count
from ...columns.roles import says
from ...tables.reading import Row, Sheet
from .measures import measure_in, units_written
from .moments import are_few
from .roles import DATE, VALUE

_RDB_FORMAT = re.compile(r"\d*[sdn]", re.I)
_STARTS_A_NUMBER = re.compile(r'(=")?[-+.]?\d')
_DATED = f"{DATE.names}|^time|^day$"
_API_PAGES = (10_000, 50_000)


@dataclass
class Block:
    header: Row
    rows: list[Row] = field(default_factory=list)
    units: Row = field(default_factory=lambda: Row(0, []))


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row names a date, and beside it something that is no number."""
    if not any(says(_DATED, cell) for cell in cells):
        return False
    if any(measure_in(cell) or VALUE.is_named(cell) for cell in cells):
        return True
    return sum(map(bool, cells)) > 1 and not any(map(_STARTS_A_NUMBER.match, cells))


def blocks_of(sheet: Sheet) -> list[Block]:
    _note_cut_off(sheet)
    blocks = [Block(sheet.header)]
    dated = _date_column(sheet.header)
    for row in sheet.rows:
        block = blocks[-1]
        if row.at(dated)[:1].isdigit() and block.rows:
            block.rows.append(row)
        elif _is_another_header(row):
            blocks.append(Block(row))
            dated = _date_column(row)
        elif not block.rows and _is_units(row):
            block.units = row
        elif block.rows or not all(map(_RDB_FORMAT.fullmatch, filter(None, row.cells))):
            block.rows.append(row)
    if sheet.ends_mid_line:
        _drop_if_cut(sheet, blocks[-1].rows)
    for block in blocks:
        _drop_slipped(sheet, block)
    return [block for block in blocks if block.rows]


def _date_column(header: Row) -> int | None:
    return next((index for index, cell in enumerate(header.cells) if says(_DATED, cell)), None)


def _is_another_header(row: Row) -> bool:
    if any(cell.replace(".", "", 1).isdigit() and not cell.startswith("00") for cell in row.cells):
        return False
    is_named = says(f"^({_DATED})", row.at(_date_column(row)))
    return is_named and sum(map(bool, row.cells)) > 1 and is_header(row.cells)


def _is_units(row: Row) -> bool:
    return not any(map(_STARTS_A_NUMBER.match, row.cells)) and any(map(units_written, row.cells))


def _drop_if_cut(sheet: Sheet, rows: list[Row]) -> None:
    if len(rows) > 1 and len(rows[-1].cells) < len(rows[-2].cells) and rows[-2].cells[-1]:
        sheet.notes.append(f"{sheet.where(rows.pop())} is cut short, and was left out.")


def _drop_slipped(sheet: Sheet, block: Block) -> None:
    """Leaves out a stray row with more cells than the header. Many of them are refused."""
    width = len(block.header.cells)
    slipped = [row for row in block.rows if sheet.delimiter and any(row.cells[width:])]
    if not slipped:
        return
    # Thousands commas slip only the high flows, and leaving those out would bias the rest.
    splits_a_number = any(re.fullmatch(r"\d+(\.\d+)?", row.cells[width]) for row in slipped[1:])
    if splits_a_number or not are_few(len(slipped), len(block.rows)):
        sheet.check_width(block.header, slipped[0])
    block.rows = [row for row in block.rows if not any(row.cells[width:])]
    sheet.notes.append(
        f"{sheet.where(slipped[0])} has more cells than the header. "
        f"Left out {count(len(slipped), 'such row')}."
    )


def _note_cut_off(sheet: Sheet) -> None:
    from_the_api = {"time", "value", "unit_of_measure"}.issubset(sheet.header.cells)
    if from_the_api and len(sheet.rows) in _API_PAGES:
        sheet.notes.append(
            f"{sheet.name} has exactly {len(sheet.rows):,} rows, where the Water Data API cuts a "
            "download off. Days may be missing; download the rest too."
        )
