"""A reader of field files, declared by its roles and settings."""

import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from ...engine.errors import InputError
from ...engine.progress import Progress, quiet
from ..tables.reading import (
    Dialect,
    NoHeaderError,
    SeveralSheetsError,
    Sheet,
    is_all_words,
    read_table,
)
from .findings import Reading, Stopped, Unclear, signature_of
from .matching import same_heading
from .roles import DECIMAL, DIALECT, ENCODING, SHEET, Answers, Role, Setting
from .table import FieldTable

Found = TypeVar("Found")


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """A large table is a million lists and no cycles, and searching them doubles the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@dataclass(frozen=True)
class Reader(Generic[Found]):
    name: str
    roles: tuple[Role, ...]
    settings: tuple[Setting, ...]  # besides those of its roles and of the dialect
    interpret: Callable[[FieldTable], Found]
    is_header: Callable[[Sequence[str]], bool] | None = None  # else a required role's name shows it

    @property
    def all_settings(self) -> list[Setting]:
        """Everything that can be answered, and so every flag."""
        of_roles = [setting for role in self.roles for setting in role.settings]
        return [*self.settings, *of_roles, *DIALECT]

    def answers_in(self, given: Mapping[str, object]) -> dict[str, str]:
        """This reader's answers, out of a command's or a form's values."""
        values = {setting.name: given.get(setting.name) for setting in self.all_settings}
        return {name: str(value) for name, value in values.items() if value not in (None, "")}

    def signature(self, path: Path, answers: Answers) -> str:
        """That of the file's header, found without reading its rows."""
        return signature_of(self._sheet(path, answers, most_rows=0).header.cells)

    @_no_garbage_collection()
    def read(
        self, path: Path, answers: Answers, progress: Progress = quiet
    ) -> tuple[Found, Reading]:
        """Once the header is found, any fault is a `Stopped` that carries the reading so far."""
        answers = self.answers_in(answers)
        table = FieldTable(self._sheet(path, answers, progress=progress), self.roles, answers)
        try:
            if not table.rows:
                raise InputError(f"{table.name} has no rows under its header.")
            return self.interpret(table), table.reading
        except InputError as fault:
            stopped = fault if isinstance(fault, Stopped) else Stopped(str(fault))
            stopped.reading = table.reading
            raise stopped from None

    def _sheet(
        self,
        path: Path,
        answers: Answers,
        most_rows: int | None = None,
        progress: Progress = quiet,
    ) -> Sheet:
        dialect, wanted = _dialect(answers), "the names of its columns"
        if needed := next((role for role in self.roles if role.required), None):
            wanted += f". If it has, give the heading of the {needed.label} ({needed.column.flag})"
        try:
            try:
                is_header = self._header_test(answers)
                return read_table(path, is_header, wanted, dialect, most_rows, progress)
            except NoHeaderError:  # no heading is familiar, so the columns will be asked about
                return read_table(path, is_all_words, wanted, dialect, most_rows, progress)
        except SeveralSheetsError as fault:
            raise Unclear(f"{path} has tables on several sheets.", SHEET, fault.titles) from None

    def _header_test(self, answers: Answers) -> Callable[[Sequence[str]], bool]:
        telling = [role for role in self.roles if role.required] or self.roles
        given = [answers.get(role.column.name, "") for role in telling]
        named = [name for name in given if len(name) > 1 and not name.lstrip("#").isdigit()]

        def is_header(cells: Sequence[str]) -> bool:
            if any(same_heading(cell, name) for cell in cells for name in named):
                return True
            if self.is_header:
                return self.is_header(cells)
            return any(role.is_named(cell) for cell in cells for role in telling)

        return is_header


def _dialect(answers: Answers) -> Dialect:
    encoding, sheet = answers.get(ENCODING.name) or None, answers.get(SHEET.name) or None
    match answers.get(DECIMAL.name) or None:
        case "." | "," | None as mark:
            return Dialect(encoding, mark, sheet)
    raise Unclear("Which is the decimal mark?", DECIMAL, DECIMAL.choices)
