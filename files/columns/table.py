"""A table in the course of being read: its columns by role, and the rows still kept."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from ...engine.errors import InputError, nearest
from ...engine.parsing import check_magnitude
from ...engine.text import count, fold, quoted
from ..tables.reading import Row, Sheet, cells_of, listing
from .cells import is_blank, split_unit
from .findings import FIRST_ROWS, Column, Reading, Unclear
from .matching import answered_column, likely_column
from .roles import DECIMAL, NO_COLUMN, Answers, Role, Setting

Value = TypeVar("Value")
ODD_CELLS_SHOWN = 3


class FieldTable:
    """Whatever is found out through it is recorded in its `reading`."""

    def __init__(self, sheet: Sheet, roles: Sequence[Role], answers: Answers) -> None:
        self.sheet, self.name, self.rows = sheet, sheet.name, sheet.rows
        self.roles, self.answers = roles, answers
        first_rows = [row.cells for row in sheet.rows[:FIRST_ROWS]]
        self.reading = Reading(sheet.name, sheet.header.cells, first_rows, notes=sheet.notes)
        self.reading.values.update(answers)
        self.note = self.reading.notes.append
        self._absent: set[str] = set()
        self._counted: tuple[list[Row], dict[int, Counter[str]]] = (self.rows, {})

    def column(self, role: Role) -> Column | None:
        """The role's column. Raises Unclear if that is in doubt."""
        if role.name in self.reading.columns or role.name in self._absent:
            return self.reading.columns.get(role.name)
        if answer := self.answer(role.column):
            return self.use(role, answered_column(self.sheet, role, answer))
        return self.use(role, likely_column(self.sheet, role, self._taken()))

    def find(self, *roles: Role) -> None:
        """Finds all the columns that it can before it asks, so that a preview shows them."""
        doubtful = []
        for role in roles:
            try:
                self.column(role)
            except Unclear:
                doubtful.append(role)
        for role in doubtful:
            self.column(role)

    def use(self, role: Role, index: int | None) -> Column | None:
        """Gives a role its column, or none."""
        if index is None:
            self._absent.add(role.name)
            self.reading.columns.pop(role.name, None)
            self.settle(role.column, NO_COLUMN)
            return None
        column = self.reading.columns[role.name] = Column(role, index, self.reading.names[index])
        self.settle(role.column, column.name)
        return column

    def _taken(self) -> set[int | None]:
        given = [(role, self.answer(role.column)) for role in self.roles]
        named = {answered_column(self.sheet, role, answer) for role, answer in given if answer}
        return named | {column.index for column in self.reading.columns.values()}

    def answer(self, setting: Setting) -> str | None:
        given = self.answers.get(setting.name)
        if given and setting.choices:
            spellings = {fold(choice): choice for choice in setting.choices}
            if fold(given) not in spellings:
                question = f"{setting.label} cannot be {quoted(given)}."
                raise Unclear(question, setting, setting.choices)
            return spellings[fold(given)]
        return given

    def settle(self, setting: Setting, value: str, choices: Sequence[str] = ()) -> None:
        """Records what a setting was taken to be, and what else this file allows."""
        self.reading.values[setting.name] = value
        if choices:
            self.reading.choices[setting.name] = list(choices)

    def choose(self, setting: Setting, choices: Sequence[str], question: str) -> str:
        """The answer, which must be among the file's choices, or else the only choice."""
        self.reading.choices[setting.name] = list(choices)
        spellings = {fold(choice): choice for choice in choices}
        given = self.answer(setting)
        if given and fold(given) not in spellings:
            missing = f"{self.name} has no {quoted(given)}.{nearest(given, choices)}"
            raise Unclear(missing, setting, choices)
        if not given and len(spellings) != 1:
            raise Unclear(question, setting, choices)
        chosen = spellings[fold(given or choices[0])]
        self.settle(setting, chosen)
        return chosen

    def keep(self, wanted: Callable[[Row], object], otherwise: str) -> None:
        """Leaves out the other rows, and counts them under the reason `otherwise`."""
        kept = list(filter(wanted, self.rows))
        if len(kept) < len(self.rows):
            self.reading.left_out[otherwise] += len(self.rows) - len(kept)
            self.rows = kept

    def leave_out(self, column: Column, texts: Collection[str], reason: str) -> None:
        """Leaves out the rows that have any of these texts in the column."""
        if texts:
            self.keep(lambda row: row.at(column.index) not in texts, reason)

    def texts(self, column: Column) -> Counter[str]:
        """How often each text stands in the rows kept."""
        if self._counted[0] is not self.rows:
            self._counted = (self.rows, {})
        counted = self._counted[1]
        if column.index not in counted:
            counted[column.index] = Counter(cells_of(self.rows, column.index))
        return counted[column.index]

    def values(
        self, column: Column | None, parse: Callable[[str], Value | None], kind: str
    ) -> Callable[[Row], Value | None]:
        """Gives each row's value, or None for a blank or odd cell.

        `parse` sees each distinct text once, and gives None for one that is not `kind`.
        """
        if column is None:
            return lambda row: None
        texts = self.texts(column)
        parsed = {text: parse(text) for text in texts if not is_blank(text)}
        odd = {text for text, value in parsed.items() if value is None}
        if odd:
            self._note_odd(column, odd, sum(texts[text] for text in parsed), kind)
        index = column.index
        return lambda row: parsed.get(row.cells[index]) if index < len(row.cells) else None

    def number_reader(
        self, texts: Iterable[str], *, any_size: bool = False
    ) -> Callable[[str], float | None]:
        """Make a reader of the numbers among `texts`, which gives None for any other text.

        It asks for the decimal mark if that is in doubt. Without `any_size`, it refuses a number
        that is too large to compute with.
        """
        read = self.sheet.number_reader(texts)

        def number(text: str) -> float | None:
            try:
                found = read(text)
            except InputError:
                question = f"Which is the decimal mark in {quoted(text)}, in {self.name}?"
                raise Unclear(question, DECIMAL, DECIMAL.choices) from None
            if found is None or any_size:
                return found
            return check_magnitude(found, f"{quoted(text)} in {self.name}")

        return number

    def numbers(
        self,
        column: Column | None,
        allowed: Callable[[float], bool] = lambda number: True,
        kind: str = "a number",
    ) -> Callable[[Row], float | None]:
        """As `values`, with the file's decimal mark. A cell may repeat the column's unit."""
        if column is None:
            return lambda row: None
        read = self.number_reader(self.texts(column))
        role = column.role
        unit = role.unit_in(self.reading.header[column.index]) or self.answer(role.unit)

        def parse(text: str) -> float | None:
            amount, suffix = split_unit(text)
            number = read(amount if suffix and unit and role.unit_in(suffix) == unit else text)
            return number if number is not None and allowed(number) else None

        return self.values(column, parse, kind)

    def _note_odd(self, column: Column, odd: set[str], filled: int, kind: str) -> None:
        rows = [row for row in self.rows if row.at(column.index) in odd]
        shown = rows[:ODD_CELLS_SHOWN]
        cells = ", ".join(f"{quoted(row.at(column.index))} on line {row.line}" for row in shown)
        if len(rows) > len(shown):
            cells += f" and {len(rows) - len(shown):,} more"
        role = column.role
        if 2 * len(rows) > filled:
            question = (
                f"Most of {quoted(column.name)} in {self.name} is not {kind}: {cells}. "
                f"Which column is the {role.label}?"
            )
            none = [] if role.required else [NO_COLUMN]
            others = [name for name in self.reading.names if name != column.name]
            raise Unclear(question, role.column, none + others)
        self.note(f"Not {kind} in {quoted(column.name)}, so read as blank: {cells}.")

    def unit(self, column: Column) -> str | None:
        """The unit that the heading or the user states. They must agree."""
        role = column.role
        stated, given = role.unit_in(self.reading.header[column.index]), self.answer(role.unit)
        if stated and given and stated != given:
            question = f"The column {quoted(column.name)} says {stated}, not {given}."
            raise Unclear(question, role.unit, [stated])
        if unit := stated or given:
            self.use_unit(column, unit)
        return unit

    def use_unit(self, column: Column, unit: str) -> str:
        column.unit = unit
        self.settle(column.role.unit, unit)
        return unit

    def codes(self, column: Column, usual: Callable[[str], str | None]) -> dict[str, str]:
        """What each text in the column means: as the user says, or else as `usual` does."""
        role = column.role
        given = read_codes(self.answer(role.codes) or "", role)
        for text in self.texts(column):
            meaning = given.get(fold(text)) or usual(text)
            if meaning or not is_blank(text):
                column.codes[text] = meaning or ""
        if unknown := [text for text, meaning in column.codes.items() if not meaning]:
            question = (
                f"{quoted(column.name)} has {count(len(unknown), 'unknown code')}: "
                f"{listing(unknown)}. What does each mean?"
            )
            raise Unclear(question, role.codes, role.meanings, unknown)
        return column.codes


def read_codes(answer: str, role: Role) -> dict[str, str]:
    """'DE=removed,RA=released' as meanings by folded code. A code may hold a comma."""
    pairs = re.findall(r"(.+?)=([^,]*)(?:,|$)", answer) if "=" in answer else []
    codes = {fold(code.strip()): fold(meaning.strip()) for code, meaning in pairs}
    if answer and not (codes and set(codes.values()) <= set(role.meanings)):
        raise InputError(
            f"Write {role.codes.flag} as CODE=MEANING, with commas between. "
            f"The meanings are {listing(role.meanings)}."
        )
    return codes


def write_codes(codes: Mapping[str, str]) -> str:
    return ",".join(f"{code}={meaning}" for code, meaning in codes.items() if code and meaning)
