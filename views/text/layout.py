"""Fit text, tables and answers to a width."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate, groupby, pairwise, takewhile

from rich.cells import cell_len, chop_cells, set_cell_size

from ...engine.results import Table
from ...engine.text import figure, one_line
from ..answer import SHOWN_WARNINGS, Answer

# Text cut to fit a width.


_WORD = re.compile(r"[^\s_]+[\s_]*|[\s_]+")  # with the gap that follows it


def shorten(text: str, width: int) -> str:
    """The text with its middle cut out, since names often differ only at the end."""
    if cell_len(text) <= width:
        return text
    room = width - 1  # beside the ellipsis
    # Only in ASCII is each character sure to be one cell wide.
    tail = text[len(text) - room // 2 :] if text.isascii() else ""
    head = set_cell_size(text, max(room - len(tail), 0))
    return f"{head}…{tail}"


def own_parts(names: Sequence[str]) -> list[str]:
    """Each name without the opening that all share, up to a comma. One that is no more stays."""
    parted = [name.split(", ") for name in names]
    shared = len(list(takewhile(lambda parts: len(set(parts)) == 1, zip(*parted, strict=False))))
    return [", ".join(parts[shared:] or parts) for parts in parted]


def tell_apart(names: Sequence[str], width: int) -> list[str]:
    """The names cut to a width, each keeping the words in which it differs from the others."""
    if all(cell_len(name) <= width for name in names):
        return list(names)
    distinct = sorted(set(names))
    partings = _partings(distinct)
    cut = {name: _cut(name, partings[name], width) for name in distinct}
    for place, name in enumerate(_confused(cut), 1):
        number = f"#{place}"  # as a last resort
        cut[name] = shorten(name, max(width - len(number), 1)) + number
    return [cut[name] for name in names]


def _partings(in_order: Sequence[str]) -> dict[str, set[int]]:
    """The places at which each name first differs from each of the others."""
    partings: dict[str, set[int]] = {name: set() for name in in_order}
    for names in (in_order, in_order[::-1]):
        places: set[int] = set()
        for neighbour, name in pairwise(names):
            # Sorted names share no more with a distant name than with their neighbour.
            shared = _shared_start(neighbour, name)
            places = {place for place in places if place < shared} | {shared}
            partings[name] |= places
    return partings


def _shared_start(first: str, second: str) -> int:
    pairs = zip(first, second, strict=False)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))


def _confused(cut: dict[str, str]) -> list[str]:
    uses = Counter(cut.values())
    return [name for name, short in cut.items() if uses[short] > 1 and short != name]


def _cut(name: str, partings: Collection[int], width: int) -> str:
    if cell_len(name) <= width or not partings:
        return shorten(name, width)
    words = _WORD.findall(name)
    ends = list(accumulate(map(len, words)))
    kept = {min(bisect_right(ends, place), len(words) - 1) for place in partings}
    if cell_len(_elided(words, kept)) > width:
        return shorten("".join(words[index] for index in sorted(kept)).rstrip(" _"), width)
    last = max(kept)
    for nearest_first in (range(last + 1, len(words)), reversed(range(last))):
        for index in nearest_first:
            if cell_len(_elided(words, kept | {index})) > width:
                break
            kept.add(index)
    return _elided(words, kept)


def _elided(words: Sequence[str], kept: Collection[int]) -> str:
    """The kept words, with an ellipsis for each run of the others."""
    parts = []
    for is_kept, run in groupby(range(len(words)), key=lambda index: index in kept):
        text = "".join(words[index] for index in run).rstrip(" _,;")
        parts.append(text if is_kept else "…")
    return "".join(parts)


# Tables laid out as text.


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


# Answers laid out as text.


LONGEST_LABEL = 18  # the text of a longer one starts after it, out of line with the rest


def answer_lines(answer: Answer, width: int, details: bool = False) -> list[str]:
    """Lay out `answer` within `width`: verdict, warnings, table and, if asked for, `details`."""
    opening = [*wrap(answer.verdict, width), *warning_lines(answer.warnings, width, details)]
    table = folded_lines(answer.table, width) if answer.table.rows else []
    closing = detail_lines(answer.details, width) if details else []
    return [line for part in (opening, table, closing) if part for line in ("", *part)][1:]


def warning_lines(warnings: Sequence[str], width: int, every: bool = False) -> list[str]:
    """Lay out the gravest `warnings` and count the rest, or lay out `every` one."""
    shown = warnings if every else warnings[:SHOWN_WARNINGS]
    lines = [line for warning in shown for line in wrap(f"Warning: {warning}", width, indent=2)]
    if rest := len(warnings) - len(shown):
        lines += wrap(f"And {rest} more {'warning' if rest == 1 else 'warnings'}.", width)
    return lines


def detail_lines(details: Mapping[str, str], width: int) -> list[str]:
    """Lay out `details` within `width`, each text hanging beside its label."""
    labels = [f"{one_line(label)}:" for label in details]
    sizes = [size for size in map(cell_len, labels) if size <= min(LONGEST_LABEL, width // 3)]
    indent = max(sizes, default=1) + 1
    lines = []
    for label, text in zip(labels, details.values(), strict=True):
        gap = " " * max(indent - cell_len(label), 1)
        lines += wrap(one_line(text), width, indent, opening=label + gap)
    return lines


def wrap(text: str, width: int, indent: int = 0, opening: str = "") -> list[str]:
    """Wrap `text` to `width` after `opening`, and set later lines in by `indent`."""
    lines = chop_cells(opening, width) or [""]
    for word in one_line(text).split():
        for piece in chop_cells(word, max(width - indent, 2)):
            if cell_len(lines[-1] + piece) > width:
                lines.append(" " * indent)
            lines[-1] += f"{piece} "
    return [line.rstrip() for line in lines if line.strip()]
