"""Tables laid out as text."""

from collections.abc import Sequence

from rich.cells import cell_len

from ...engine.results import Table
from ...engine.text import figure, one_line

LONGEST_NUMBER = 14  # a longer cell is read as words


def table_lines(table: Table) -> list[str]:
    """The header and rows, with words to the left and numbers to the right."""
    body = [[_cell(value) for value in row] for row in table.rows]
    columns = [_aligned(column) for column in zip(table.columns, *body, strict=True)]
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _cell(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return figure(value)
    return one_line(str(value))


def _aligned(column: Sequence[str]) -> list[str]:
    """A heading and its cells, padded to one width."""
    width = max(map(cell_len, column))
    wordy = any(cell[:1].isalpha() or len(cell) > LONGEST_NUMBER for cell in column[1:])
    padded = []
    for cell in column:
        gap = " " * (width - cell_len(cell))
        padded.append(cell + gap if wordy else gap + cell)
    return padded
