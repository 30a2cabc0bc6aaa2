"""Tables with their numbers rounded for reading."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from ...engine.results import Table
from ..text.tables import cell_text
from ..view import thinned

_MOST_ROWS = 100
_SHORT_ROWS = 11  # of a table by year, which its figure shows whole


@dataclass(frozen=True)
class Grid:
    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""

    @property
    def wordy(self) -> list[bool]:
        """For each column, whether it is set to the left."""
        return [fmean(map(_is_words, column)) > 0.25 for column in zip(*self.rows, strict=True)]


def _is_words(cell: str) -> bool:
    return cell[:1].isalpha() or len(cell) > 22


def rounded(caption: str, table: Table, short: bool = False) -> Grid:
    """`short` says that a sample of the rows will do."""
    rows = list(table.rows)
    most = _SHORT_ROWS if short else _MOST_ROWS
    shown = thinned(rows, most) if len(rows) > 2 * most else rows
    note = f"{len(shown)} of {len(rows):,} rows, evenly spaced." if len(shown) < len(rows) else ""
    return Grid(caption, table.columns, [list(map(cell_text, row)) for row in shown], note)
