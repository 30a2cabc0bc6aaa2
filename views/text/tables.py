"""Tables laid out as text."""

from rich.cells import cell_len

from ...engine.results import Table
from ...engine.text import figure, one_line


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        "-"
        if value is None
        else figure(value)
        if isinstance(value, float)
        else one_line(str(value))
    )


def table_lines(table: Table) -> list[str]:
    """The header and rows, with words to the left and numbers to the right."""
    rows = [list(table.columns), *([_cell(value) for value in row] for row in table.rows)]
    padded = []
    for column in zip(*rows, strict=True):
        width = max(map(cell_len, column))
        wordy = any(cell[:1].isalpha() or len(cell) > 14 for cell in column[1:])
        gaps = (" " * (width - cell_len(cell)) for cell in column)
        padded.append([c + gap if wordy else gap + c for c, gap in zip(column, gaps, strict=True)])
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
