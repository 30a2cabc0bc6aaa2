"""Key numbers, laid out to the width of the pane."""

from collections.abc import Sequence

from rich.text import Text

from ...views.view import KeyNumber

_GAP = 2
_ALWAYS = 2  # where the fish end, and the chance of the goal


def headline(number: KeyNumber) -> Text:
    """The first number, which also shows that brackets hold what was saved."""
    saved = f" (saved {number.saved}) {number.change}".rstrip() if number.saved else ""
    return Text.assemble((f"{number.brief} {number.now} {number.unit}", "bold"), saved)


def number_lines(numbers: Sequence[KeyNumber], width: int) -> list[Text]:
    """Two to a row if there is room, in full or else in brief.

    Otherwise each takes a row from the chart, so the later ones wait until an edit moves them.
    """
    in_full = [_cell(number.label, number) for number in numbers]
    in_brief = [_cell(number.brief, number) for number in numbers]
    for cells in (in_full, in_brief):
        left, right = cells[::2], cells[1::2]
        indent = max(cell.cell_len for cell in left) + _GAP
        if indent + max(cell.cell_len for cell in right) <= width:
            for cell in left:
                cell.pad_right(indent - cell.cell_len)
            return [first + second for first, second in zip(left, right, strict=True)]
    is_edited = any(number.saved for number in numbers)
    moved = [number for number in numbers[_ALWAYS:] if is_edited and number.saved != number.now]
    return [_cell(number.brief, number) for number in (*numbers[:_ALWAYS], *moved)]


def _cell(label: str, number: KeyNumber) -> Text:
    now = f"{number.now} {number.unit}".strip()
    saved = f" ({number.saved})" if number.saved else ""
    return Text.assemble(f"{label}: ", (now, "bold"), saved)
