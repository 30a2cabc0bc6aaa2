"""What was read from a file, and the questions that stop a reading."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...engine.errors import InputError
from ...engine.text import fold
from ..tables.parser import join_quoted
from .roles import Role, Setting

FIRST_ROWS = 20


@dataclass
class Column:
    """The column that has a role."""

    role: Role
    index: int
    name: str  # as an answer would name it
    unit: str | None = None
    codes: dict[str, str] = field(default_factory=dict)  # each one's meaning, or '' if unknown


@dataclass
class TableReading:
    """How a file was read, or as much of that as was known when the reading stopped."""

    file: str
    header: list[str]
    first_rows: list[list[str]]
    columns: dict[str, Column] = field(default_factory=dict)  # by role name
    values: dict[str, str] = field(default_factory=dict)  # as given or inferred, by setting name
    choices: dict[str, list[str]] = field(default_factory=dict)  # in this file, by setting name
    left_out: Counter[str] = field(default_factory=Counter)  # rows, by reason
    notes: list[str] = field(default_factory=list)

    @property
    def signature(self) -> str:
        return signature_of(self.header)

    @property
    def names(self) -> list[str]:
        """Each column as an answer names it."""
        return column_names(self.header)

    @property
    def headings(self) -> dict[str, str]:
        """The columns used, by role."""
        return {role: column.name for role, column in self.columns.items()}


class Stopped(InputError):
    """A fault in a file whose header was found, so that its `reading` can be shown."""

    reading: TableReading | None = None


class Unclear(Stopped):
    """The file could be read in more than one way. `option` names the answer that settles it.

    Where `codes` are unknown, each of them needs one of the `choices`. The file's other open
    questions are in `others`, and the message lists them all.
    """

    def __init__(
        self, question: str, setting: Setting, choices: Sequence[str], codes: Sequence[str] = ()
    ) -> None:
        how = setting.flag
        if codes:
            how += " " + ",".join(f"{code[:20]}=..." for code in codes[:3])
        ask = f"Choose from {join_quoted(choices)}" if choices else "Say which"
        super().__init__(f"{question} {ask} ({how}).")
        self.question, self.setting, self.option = question, setting, setting.name
        self.choices, self.codes = list(choices), list(codes)
        self.others: list[Unclear] = []

    @property
    def questions(self) -> list["Unclear"]:
        """This question and the others."""
        return [self, *self.others]

    def add(self, questions: Iterable["Unclear"]) -> None:
        """Add those of `questions` that are about settings not yet asked for."""
        for question in questions:
            if all(question.option != asked.option for asked in self.questions):
                self.others.append(question)

    def __str__(self) -> str:
        if not self.others:
            return super().__str__()
        lines = [f"{place}. {each.args[0]}" for place, each in enumerate(self.questions, 1)]
        return "\n".join([f"There are {len(lines)} questions. Answer them together.", *lines])


def signature_of(header: Sequence[str]) -> str:
    """Hash `header`, so that files with the same headings in the same order match."""
    headings = "\n".join(map(fold, header)).rstrip("\n")
    return hashlib.sha256(headings.encode(errors="replace")).hexdigest()[:32]


def column_names(header: Sequence[str]) -> list[str]:
    """Name each column of `header`, with its number if it is blank or repeated: 'TL #4'."""
    times = Counter(map(fold, header))
    return [
        heading if heading and times[fold(heading)] == 1 else f"{heading} #{number}".lstrip()
        for number, heading in enumerate(header, 1)
    ]
