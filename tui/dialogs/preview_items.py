"""The rows of a file's preview: each role, unit, code and setting, and the columns not used."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...engine.text import one_line
from ...files.columns.findings import Column, Reading
from ...files.columns.reader import Reader
from ...files.columns.roles import DIALECT, NO_COLUMN, Role, Setting

AUTO = "as the file says"
UNUSED = "Not used"


@dataclass(frozen=True)
class Item:
    """Two items are equal if they are about the same thing, whatever was read."""

    label: str = field(compare=False)
    value: str = field(compare=False)  # '' if nothing is known
    setting: Setting | None = None  # None for a column that is not used
    role: Role | None = None
    key: str | None = None  # the code, or the name of the column that is not used
    cells: Sequence[str] = field(default=(), compare=False)  # the first rows of its column

    @property
    def name(self) -> str:
        return self.setting.name if self.setting else ""


def items_of(reader: Reader[Any], reading: Reading | None, values: dict[str, str]) -> list[Item]:
    """What was used comes first, so that it is in sight however wide the file is."""
    if reading is None:
        return [_setting(each, values) for each in (*DIALECT, *reader.settings)]
    used = [item for column in reading.columns.values() for item in _used(column, reading)]
    settings = [_setting(each, values) for each in (*reader.settings, *DIALECT)]
    absent = [
        Item(role.column.label, values.get(role.column.name, ""), role.column, role)
        for role in reader.roles
        if role.name not in reading.columns
    ]
    taken = {column.index for column in reading.columns.values()}
    unused = [
        Item(UNUSED, name, key=name, cells=first_cells(reading, index))
        for index, name in enumerate(reading.names)
        if index not in taken
    ]
    settled = [item for item in (*settings, *absent) if item.value not in ("", NO_COLUMN)]
    open_ended = [item for item in (*absent, *settings) if item not in settled]
    return [*used, *settled, *open_ended, *unused]


def first_cells(reading: Reading, index: int) -> list[str]:
    return [one_line(row[index][:100]) if index < len(row) else "" for row in reading.first_rows]


def _setting(setting: Setting, values: dict[str, str]) -> Item:
    return Item(setting.label, values.get(setting.name, ""), setting)


def _used(column: Column, reading: Reading) -> Iterator[Item]:
    role, cells = column.role, first_cells(reading, column.index)
    yield Item(role.column.label, column.name, role.column, role, cells=cells)
    if role.units:
        yield Item("  unit", column.unit or "", role.unit, role)
    for code, meaning in column.codes.items():
        if code:
            yield Item(f"  code {code}", meaning, role.codes, role, code)
