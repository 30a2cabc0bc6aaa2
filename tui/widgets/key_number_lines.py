"""Key numbers in as few rows as will hold them."""

from collections.abc import Sequence

from rich.text import Text

from ...views.view import KeyNumber

_GAP = 2


def headline(number: KeyNumber) -> Text:
    """The first number, which also shows that brackets hold what was saved."""
    saved = f" (saved {number.saved}) {number.change}".rstrip() if number.saved else ""
    return Text.assemble((f"{number.brief} {number.now} {number.unit}", "bold"), saved)


def number_lines(numbers: Sequence[KeyNumber], width: int) -> list[Text]:
    """Two to a row, in full if there is room."""
    for wording in (_in_full, _in_brief):
        cells = [wording(number) for number in numbers]
        left, right = cells[::2], cells[1::2]
        indent = max(cell.cell_len for cell in left) + _GAP
        if indent + max(cell.cell_len for cell in right) <= width:
            for cell in left:
                cell.pad_right(indent - cell.cell_len)
            return [first + second for first, second in zip(left, right, strict=True)]
    return _flowed(cells, width)


def _in_full(number: KeyNumber) -> Text:
    now = f"{number.now} {number.unit}".strip()
    return Text.assemble(f"{number.label}: ", (now, "bold"), _saved(number))


def _in_brief(number: KeyNumber) -> Text:
    return Text.assemble(f"{number.brief} ", (number.now, "bold"), _saved(number))


def _saved(number: KeyNumber) -> str:
    return f" ({number.saved})" if number.saved else ""


def _flowed(cells: Sequence[Text], width: int) -> list[Text]:
    lines = [cells[0]]
    for cell in cells[1:]:
        joined = Text(" " * _GAP).join([lines[-1], cell])
        if joined.cell_len <= width:
            lines[-1] = joined
        else:
            lines.append(cell)
    return lines
