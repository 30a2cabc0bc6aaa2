"""The rows of entries and their versions. Writes here trust the caller to have checked them."""

import json
import secrets
from collections.abc import Sequence
from typing import Any

from ..engine.errors import InputError
from ..engine.text import fold, quoted
from ..engine.version import VERSION
from .connection import Connection
from .entries import Entry, NotInLibrary, digest_of, now

Document = dict[str, Any]  # one version of a scenario or a set, as it is stored

LAST_DELETED_FIRST = "ORDER BY deleted_at DESC, id DESC"

_SELECT = f"SELECT {', '.join(Entry._fields)} FROM entries"

# A draft from release 0.1.0 has no uid, so its row must hold the very save that it came from.
_SAME_SAVE = """id = ? AND EXISTS (
    SELECT 1 FROM versions
    WHERE entry_id = entries.id AND versions.version = ? AND versions.saved_at = ?
    AND ? IN (entries.name, json_extract(document, '$.name'))
)"""


class Records:
    def __init__(self, file: Connection) -> None:
        self.file = file

    def select(self, where: str, *arguments: object) -> list[Entry]:
        with self.file.reading() as db:
            rows = db.execute(f"{_SELECT} WHERE {where}", arguments)
            return [Entry(*row) for row in rows]

    def first(self, where: str, *arguments: object) -> Entry | None:
        found = self.select(f"{where} LIMIT 1", *arguments)
        return found[0] if found else None

    def by_id(self, entry_id: int) -> Entry:
        if found := self.first("id = ?", entry_id):
            return found
        raise self.file.problem("has lost an entry that is still in use")

    def find_again(self, entry: Entry) -> Entry | None:
        if entry.uid:
            return self.first("uid = ?", entry.uid)
        return self.first(_SAME_SAVE, entry.id, entry.version, entry.saved_at, entry.name)

    def present(self, entry: Entry) -> Entry:
        """That very entry as it now stands."""
        if found := self.find_again(entry):
            return found
        raise NotInLibrary(
            f"{quoted(entry.name)} is not in this library, which may have been restored from a "
            "backup or replaced since. Save your work under a new name."
        )

    def document(self, entry: Entry, version: int | None = None) -> Document:
        version = entry.version if version is None else version
        with self.file.reading() as db:
            present = self.present(entry)
            if not 1 <= version <= present.version:
                raise InputError(
                    f"{quoted(entry.name)} has versions 1 to {present.version}, not {version}."
                )
            query = "SELECT document FROM versions WHERE entry_id = ? AND version = ?"
            row = db.execute(query, [present.id, version]).fetchone()
        try:
            return dict(json.loads(row[0]))
        except (ValueError, TypeError, RecursionError):
            raise self.file.problem(f"has a damaged copy of {quoted(entry.name)}") from None

    def saves(self, entry: Entry) -> list[tuple[int, str, str]]:
        """The number, time and program version of each save, oldest first."""
        query = """SELECT version, saved_at, program_version FROM versions
            WHERE entry_id = ? ORDER BY version"""
        with self.file.reading() as db:
            return list(db.execute(query, [self.present(entry).id]))

    def insert(self, kind: str, document: Document, derived_from: str | None = None) -> Entry:
        row = {
            "uid": secrets.token_hex(16),
            "kind": kind,
            "derived_from": derived_from,
            "version": 0,
            "saved_at": now(),
            **_naming(document["name"], "", ()),
        }
        with self.file.writing() as db:
            entry_id = db.table("entries").insert(row).last_rowid
            return self.add_version(self.by_id(entry_id or 0), document)

    def add_version(self, entry: Entry, document: Document) -> Entry:
        text = json.dumps(document | {"name": entry.name}, ensure_ascii=False, allow_nan=False)
        stamp = {"version": entry.version + 1, "saved_at": now()}
        row = {"entry_id": entry.id, "program_version": VERSION, "document": text, **stamp}
        naming = _naming(entry.name, document["notes"], document["tags"])
        with self.file.writing() as db:
            db.table("versions").insert(row)
            return self.update(entry, digest=digest_of(text), **stamp, **naming)

    def rename(self, entry: Entry, name: str) -> Entry:
        return self.update(entry, **_naming(name, entry.notes, entry.tag_list))

    def update(self, entry: Entry, **columns: object) -> Entry:
        with self.file.writing() as db:
            db.table("entries").update(entry.id, columns)
            return self.by_id(entry.id)


def set_document(name: str, members: Sequence[Entry], notes: str, tags: Sequence[str]) -> Document:
    """A member with no version is followed as it changes."""
    return {
        "name": name,
        "notes": notes,
        "tags": list(tags),
        "members": [{"id": member.id, "version": None} for member in members],
    }


def _naming(name: str, notes: str, tags: Sequence[str]) -> dict[str, Any]:
    return {
        "name": name,
        "notes": notes,
        "tags": ", ".join(tags),
        "folded_name": fold(name),
        "folded_text": fold(" ".join([name, notes, *tags])),
    }
