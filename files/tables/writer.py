"""Tables and JSON written out, with users' text kept as text."""

import csv
import io
import json
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any

from ...engine.errors import InputError
from ...engine.results import Table
from ...engine.text import one_line, plain, printable
from ..disk import whole_file

FORMATS = ("csv", "xlsx", "json")

_FORMULA = re.compile(r"'*[=+\-@]")
_SIGNED_NUMBER = re.compile(r"[+-][\d.,]+%?")


def guard(text: str) -> str:
    """Put an apostrophe before `text` if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(stream: IO[str], table: Table) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_csv_cell, table.columns))
    writer.writerows(map(_csv_cell, row) for row in table.rows)


def _csv_cell(value: object) -> object:
    return guard(printable(value)) if isinstance(value, str) else value


def tab_separated(table: Table) -> str:
    """Format `table` as text that a spreadsheet pastes as cells."""
    rows = [table.columns, *table.rows]
    return "".join("\t".join(map(pasted_cell, row)) + "\n" for row in rows)


def pasted_cell(value: object) -> str:
    """Format `value` as one cell that a spreadsheet will not run."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return plain(value, 6)
    if not isinstance(value, str) or _SIGNED_NUMBER.fullmatch(value):
        return str(value)
    text = guard(one_line(value).strip())
    # A spreadsheet strips a cell's outer quotes, and would run what was inside them.
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


def write_json(stream: IO[str], data: Any) -> None:
    """Write `data` as strict JSON. An iterator under 'rows' is streamed, to spare memory."""
    rows = data.get("rows") if isinstance(data, dict) else None
    if not isinstance(rows, Iterator):
        stream.write(json.dumps(data, indent=2, allow_nan=False) + "\n")
        return
    head = json.dumps({k: v for k, v in data.items() if k != "rows"}, indent=2, allow_nan=False)
    stream.write(head.removesuffix("\n}") + ',\n  "rows": [')
    for index, row in enumerate(rows):
        stream.write(f"{',' if index else ''}\n    {json.dumps(row, allow_nan=False)}")
    stream.write("\n  ]\n}\n")


def format_of(path: Path, allowed: tuple[str, ...] = FORMATS) -> str:
    suffix = path.suffix.lower().lstrip(".")
    if suffix not in allowed:
        raise InputError(f"The name {path} must end in one of .{', .'.join(allowed)}.")
    return suffix


def write_file(path: Path, kind: str, content: Any, *, accents: bool = False) -> None:
    """Write `content` to `path`, whole or not at all. See `write_content` for the arguments."""
    with whole_file(path) as file:
        write_content(file, kind, content, accents=accents)


def write_content(file: IO[bytes], kind: str, content: Any, *, accents: bool = False) -> None:
    """Write `content` as `kind`: text, JSON data, or named tables of which a CSV takes the first.

    Excel needs a byte-order mark to read accents, but some scripts trip on one, so a CSV has it
    only when `accents` says that it must.
    """
    if kind == "xlsx":
        from .workbooks import write_workbook

        write_workbook(file, content)
        return
    encoding = "utf-8-sig" if accents and kind == "csv" else "utf-8"
    stream = io.TextIOWrapper(file, encoding, newline="")
    if kind == "json":
        write_json(stream, content)
    elif kind == "csv":
        write_csv(stream, first_table(content))
    else:
        stream.write(content)
    stream.detach()


def first_table(tables: Mapping[str, Table]) -> Table:
    return next(iter(tables.values()))
