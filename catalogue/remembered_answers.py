"""The answers with which one file is read: those given, over those remembered for its header."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from ..db.remembered import Remembered
from ..engine.errors import InputError
from ..files.columns.findings import Stopped, Unclear
from ..files.columns.reader import Reader, read_codes, write_codes
from ..files.columns.roles import (
    ENCODING,
    NO_COLUMN,
    SHEET,
    Answers,
    Recalled,
    Role,
    answers_in_words,
)

T = TypeVar("T")


class Answering:
    """The answers for reading one file: those `given`, over those remembered for its header."""

    def __init__(self, reader: Reader[Any], path: Path, library: Path, given: Answers) -> None:
        self.reader, self.path = reader, path
        self.given = dict(given)  # '' leaves a setting to the file, whatever is remembered
        self._memory = Remembered(library)
        self._lasting = {each.name for each in reader.all_settings if each.remembered}
        self._signatures: dict[str, str] = {}  # by sheet
        self._recalled: dict[str, str] = {}
        self._unfit: dict[str, str] = {}
        self._forgotten = False

    @property
    def answers(self) -> dict[str, str]:
        return self.reader.answers_in(overridden(self.reader, self._recalled, self.given))

    @property
    def remembered(self) -> dict[str, str]:
        """The remembered answers that are in use."""
        answers = self.answers
        used = {name: text for name, text in self._recalled.items() if name in answers}
        return {
            name: text
            for name, text in used.items()
            if name not in self.given or answers[name] != self.given[name]  # codes add up
        }

    def notes(self) -> list[str]:
        notes = []
        if self.remembered:
            notes.append(self.reader.remembered_note(self.remembered))
        if self._unfit:
            words = answers_in_words(self.reader.all_settings, self._unfit)
            notes.append(f"Not used, since this file cannot be read so: the remembered {words}.")
        return notes

    def change(self, changes: Answers) -> None:
        self.given = overridden(self.reader, self.given, changes)

    def read(self, read: Callable[[Answers], T]) -> T:
        """Call `read`, and again without any remembered answers that stop it."""
        stored = {} if self._forgotten else self._memory.recall(self._key())
        self._recalled = {name: Recalled(stored[name]) for name in stored if name in self._lasting}
        self._unfit = {}
        while True:
            try:
                return read(self.answers)
            except Unclear as fault:
                if fault.option not in self.remembered or fault.codes:
                    return self._read_afresh(read, fault)
                self._unfit[fault.option] = self._recalled.pop(fault.option)
            except InputError as fault:
                return self._read_afresh(read, fault)

    def keep(self) -> None:
        """Remember the answers for this header, once the file has been read."""
        lasting = {name: text for name, text in self.answers.items() if name in self._lasting}
        if lasting or self._recalled or self._unfit:
            self._memory.keep(self._key(), lasting)

    def forget(self) -> str:
        """Forget the answers for this header, and say what came of that."""
        known = self._memory.recall(self._key())
        self._forgotten = True
        if not known:
            return "Nothing was remembered for these headings."
        if self._memory.keep(self._key(), {}):
            return "The answers remembered for these headings are forgotten."
        return f"The remembered answers are not used, but {self._memory.path} cannot be changed."

    def _read_afresh(self, read: Callable[[Answers], T], fault: InputError) -> T:
        """Retry `read` with no remembered answers if they may be to blame, or raise `fault`."""
        if not self._may_blame_memory(fault):
            raise fault
        try:
            outcome = read(self.reader.answers_in(self.given))
        except InputError as afresh:
            if isinstance(fault, Stopped) and ENCODING.name not in self.remembered:
                raise fault from None
            self._set_memory_aside()
            raise afresh from None
        self._set_memory_aside()
        return outcome

    def _set_memory_aside(self) -> None:
        self._unfit |= self.remembered
        self._recalled = {}

    def _may_blame_memory(self, fault: InputError) -> bool:
        """Say whether a remembered answer may have caused `fault`. A new code or year has not."""
        if isinstance(fault, Unclear) and (fault.codes or fault.option not in self._lasting):
            return False
        if isinstance(fault, Stopped):
            return bool(self.remembered)
        return ENCODING.name in self.remembered

    def _key(self) -> str:
        sheet = self.given.get(SHEET.name, "")
        if sheet not in self._signatures:
            self._signatures[sheet] = self._signature(sheet)
        return self._signatures[sheet]

    def _signature(self, sheet: str) -> str:
        """Return the signature of the header of `sheet` as it is found with no answers, or ''."""
        if self.path.is_file():  # a pipe can be read only once
            for encoding in ("", "latin-1"):  # any bytes are Latin-1
                with suppress(InputError):
                    answers = {SHEET.name: sheet, ENCODING.name: encoding}
                    return f"{self.reader.name} {self.reader.signature(self.path, answers)}"
        return ""


def overridden(reader: Reader[Any], earlier: Answers, later: Answers) -> dict[str, str]:
    """Merge the `later` answers with the `earlier` ones that still make sense beside them."""
    answers = dict(earlier)
    taken = {later.get(role.column.name) for role in reader.roles} - {None, "", NO_COLUMN}
    for role in reader.roles:
        was = earlier.get(role.column.name)
        now = later.get(role.column.name, "" if was in taken else was)
        if now != was:  # a unit or a code was said of the other column
            for setting in role.settings:
                answers.pop(setting.name, None)
    codes = {
        role.codes.name: _more_codes(role, answers[role.codes.name], later[role.codes.name])
        for role in reader.roles
        if answers.get(role.codes.name) and later.get(role.codes.name)
    }
    return {**answers, **later, **codes}


def _more_codes(role: Role, earlier: str, later: str) -> str:
    try:
        old, new = read_codes(earlier, role), read_codes(later, role)
    except InputError:
        return later  # the reader will say what is wrong with it, if anything is
    still = {code: meaning for code, meaning in old.items() if code not in new}
    return Recalled(f"{write_codes(still)},{later}") if still else later
