"""Tables laid out as text."""

from collections.abc import Sequence

from rich.cells import cell_len

from ...engine.results import Table
from ...engine.text import figure, one_line
from .fitting import tell_apart

LONGEST_NUMBER = 14  # a longer cell is read as words
SHORTEST_NAME = 14


def table_lines(table: Table, width: int | None = None) -> list[str]:
    """The header and rows, with words to the left and numbers to the right.

    To come within a width, long names in the first column are cut to what tells them apart.
    """
    body = [[cell_text(value) for value in row] for row in table.rows]
    lines = _laid_out(table.columns, body)
    if width is None or not body or (excess := max(map(cell_len, lines)) - width) <= 0:
        return lines
    names = [row[0] for row in body]
    room = max(max(map(cell_len, names)) - excess, SHORTEST_NAME)
    cut = zip(tell_apart(names, room), body, strict=True)
    return _laid_out(table.columns, [[name, *row[1:]] for name, row in cut])


def folded_lines(table: Table, width: int) -> list[str]:
    """A table too wide for a terminal, in blocks that each repeat its first column."""
    blocks = [[0]]
    for place in range(1, len(table.columns)):
        wider = table_lines(_part(table, [*blocks[-1], place]), width)
        if len(blocks[-1]) > 1 and max(map(cell_len, wider)) > width:
            blocks.append([0])
        blocks[-1].append(place)
    lines = [line for block in blocks for line in ("", *table_lines(_part(table, block), width))]
    return lines[1:]


def _part(table: Table, places: Sequence[int]) -> Table:
    rows = [[row[place] for place in places] for row in table.rows]
    return Table([table.columns[place] for place in places], rows)


def _laid_out(headings: Sequence[str], body: Sequence[Sequence[str]]) -> list[str]:
    columns = [_aligned(column) for column in zip(headings, *body, strict=True)]
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def cell_text(value: object) -> str:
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
