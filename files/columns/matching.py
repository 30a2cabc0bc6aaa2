"""Which column has a role: by the user's answer, or by its heading and its values."""

import re
from collections.abc import Collection, Sequence

from ...engine.text import fold, quoted
from ..tables.reading import Row, Sheet, cells_of, words
from .cells import is_blank
from .findings import Unclear, column_names
from .roles import NO_COLUMN, Role, says

SAMPLED_ROWS = 2000
SAMPLED_VALUES = 100


def answered_column(sheet: Sheet, role: Role, answer: str) -> int | None:
    """The column with this heading, number or letter."""
    header = sheet.header.cells
    names = column_names(header)
    if fold(answer) == NO_COLUMN and not role.required:
        return None
    if answer in names:
        return names.index(answer)
    alike = [index for index, heading in enumerate(header) if same_heading(heading, answer)]
    if len(alike) > 1:
        question = f"{sheet.name} has several columns {quoted(answer)}."
        raise Unclear(question, role.column, [names[index] for index in alike])
    if alike:
        return alike[0]
    if 1 <= (number := _column_number(answer)) <= len(header):
        return number - 1
    raise Unclear(f"{sheet.name} has no column {quoted(answer)}.", role.column, names)


def same_heading(heading: str, answer: str) -> bool:
    return bool(words(answer)) and "".join(words(heading)) == "".join(words(answer))


def _column_number(answer: str) -> int:
    """'4', '#4' and 'D' give 4. Two letters are more likely a heading that is not there."""
    if found := re.fullmatch(r"#?(\d{1,5})", answer, re.ASCII):
        return int(found[1])
    return ord(answer.upper()) - ord("A") + 1 if re.fullmatch("[A-Za-z]", answer) else 0


def likely_column(sheet: Sheet, role: Role, taken: Collection[int | None]) -> int | None:
    """The one column whose heading and values both suit the role. Any doubt is a question."""
    header = sheet.header.cells
    free = [index for index in range(len(header)) if index not in taken]
    named = [index for index in free if role.is_named(header[index])]
    fitting = [index for index in named if _fits(role, sample(sheet.rows, index))]
    if len(fitting) == 1:
        return fitting[0]
    filled = [index for index in named if sample(sheet.rows, index)]
    doubtful = fitting or filled or [i for i in free if _may_be(sheet, role, i)]
    if doubtful or (role.required and not named):
        raise _which_column(sheet, role, doubtful or free, unfit=bool(filled and not fitting))
    return named[0] if role.required else None


def _which_column(sheet: Sheet, role: Role, columns: list[int], unfit: bool) -> Unclear:
    names = column_names(sheet.header.cells)
    question = f"Which column of {sheet.name} is the {role.label}?"
    if len(columns) == 1 and (values := sample(sheet.rows, columns[0])):
        held = ", ".join(map(quoted, values[:3]))
        question += f" {quoted(names[columns[0]])} holds {held}."
    if unfit and role.required:
        columns = list(range(len(names)))
    choices = [names[index] for index in columns]
    return Unclear(question, role.column, choices if role.required else [*choices, NO_COLUMN])


def sample(rows: Sequence[Row], column: int) -> list[str]:
    """Some of a column's distinct values, from all along the file."""
    for step in (len(rows) // SAMPLED_ROWS + 1, 1):  # a sparse column needs every row
        texts = dict.fromkeys(cells_of(rows[::step], column))
        if values := [text for text in texts if not is_blank(text)]:
            return values[:: len(values) // SAMPLED_VALUES + 1]
    return []


def _fits(role: Role, values: Sequence[str]) -> bool:
    return bool(values) and 2 * sum(map(role.fits, values)) >= len(values)


def _may_be(sheet: Sheet, role: Role, column: int) -> bool:
    heading = sheet.header.cells[column]
    if role.is_hinted(heading):
        return _fits(role, sample(sheet.rows, column))
    if role.betrayed_by is None or says(role.unlike, heading):
        return False
    values = sample(sheet.rows, column)
    return bool(values) and role.betrayed_by(values)
