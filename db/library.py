"""The scenario library: scenarios and sets, with their versions, the archive and the bin."""

import json
import secrets
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

from ..engine.errors import InputError, nearest
from ..engine.scenario.changes import name_after_changes
from ..engine.scenario.scenario import Scenario, ScenarioSet, check_name, check_notes, check_tags
from ..engine.text import fold, quoted
from ..engine.version import VERSION
from ..files.scenarios import presets
from ..files.scenarios.documents import from_document, to_document
from .connection import Connection
from .entries import (
    Entry,
    LibraryError,
    NameTaken,
    NotInLibrary,
    SavedElsewhere,
    Version,
    digest_of,
    now,
)

_SELECT = f"SELECT {', '.join(Entry._fields)} FROM entries"


class Library:
    """Each method is one transaction. Scenarios and sets share one set of names."""

    def __init__(self, path: Path, wait: float = 10) -> None:
        self.file = Connection(path, wait)
        try:
            self._add_presets()
        except BaseException:
            self.file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.file.close()

    def entries(self, search: str = "", *, in_bin: bool = False) -> list[Entry]:
        """Those with every word of the search in their name, notes or tags."""
        terms = fold(search).split()[:50]
        where = f"deleted_at IS {'NOT ' * in_bin}NULL" + " AND instr(folded_text, ?)" * len(terms)
        order = "deleted_at DESC, id DESC" if in_bin else "preset, folded_name"
        return self._select(f"{where} ORDER BY {order}", terms)

    def lookup(self, name: str) -> Entry | None:
        return next(
            iter(self._select("folded_name = ? AND deleted_at IS NULL", [fold(name)])), None
        )

    def entry(self, name: str) -> Entry:
        if found := self.lookup(name):
            return found
        hint = nearest(name, (entry.name for entry in self.entries()))
        if self.in_bin(name):
            hint = " It is in the bin, and can be restored."
        raise InputError(f"The library has nothing called {quoted(name)}.{hint}")

    def in_bin(self, name: str) -> Entry | None:
        """The one of this name that was deleted last."""
        where = "folded_name = ? AND deleted_at IS NOT NULL ORDER BY deleted_at DESC, id DESC"
        return next(iter(self._select(where, [fold(name)])), None)

    def by_id(self, entry_id: int) -> Entry:
        for entry in self._select("id = ?", [entry_id]):
            return entry
        raise self.file.problem("has lost an entry that is still in use")

    def find_again(self, entry: Entry) -> Entry | None:
        """That very entry as it now stands, in the bin or not; None if it is not held here."""
        if entry.uid:
            return next(iter(self._select("uid = ?", [entry.uid])), None)
        # A draft from release 0.1.0 has no uid: its row must hold the save that it came from.
        where = """id = ?1 AND EXISTS (
            SELECT 1 FROM versions WHERE entry_id = ?1 AND version = ?2 AND saved_at = ?3
            AND ?4 IN (entries.name, json_extract(document, '$.name'))
        )"""
        marks = [entry.id, entry.version, entry.saved_at, entry.name]
        return next(iter(self._select(where, marks)), None)

    def _present(self, entry: Entry) -> Entry:
        if found := self.find_again(entry):
            return found
        raise NotInLibrary(
            f"{quoted(entry.name)} is not in this library, which may have been restored from a "
            "backup or replaced since. Save your work under a new name."
        )

    def load(self, entry: Entry, version: int | None = None) -> Scenario | ScenarioSet:
        """The entry under its present name; an earlier version has the notes it had then."""
        with self.file.reading():
            document = self._document(entry, version or entry.version)
            if not entry.is_set:
                return from_document(document, f"The library's {entry.name}").described(entry.name)
            members = tuple(
                self.scenario(self.by_id(member["id"]), member["version"])
                for member in document["members"]
            )
        return ScenarioSet(entry.name, members, document["notes"], tuple(document["tags"]))

    def scenario(self, entry: Entry, version: int | None = None) -> Scenario:
        loaded = self.load(entry, version)
        if isinstance(loaded, ScenarioSet):
            raise InputError(f"{quoted(entry.name)} is a set, not a scenario.")
        return loaded

    def history(self, entry: Entry) -> list[Version]:
        with self.file.reading() as db:
            query = "SELECT version, saved_at, program_version FROM versions WHERE entry_id = ?"
            rows = db.execute(f"{query} ORDER BY version", [entry.id]).fetchall()
            loaded = [self.load(entry, row[0]) for row in rows]
        return [
            Version(*row, _what_changed(before, after))  # type: ignore[call-arg]
            for row, before, after in zip(rows, [None, *loaded], loaded, strict=False)
        ]

    def save_new(self, scenario: Scenario, derived_from: str | None = None) -> Entry:
        return self._insert("scenario", to_document(scenario), derived_from)

    def save_over(self, entry: Entry, scenario: Scenario, derived_from: str = "") -> Entry:
        """A new version, provided that nobody has saved one since `entry` was read."""
        with self.file.writing():
            saved = self._add_version(entry, "scenario", to_document(scenario))
            if fold(derived_from) in ("", fold(saved.name)):
                return saved
            return self._update(saved, derived_from=derived_from)

    def save_set(
        self,
        name: str,
        members: Sequence[str],
        notes: str = "",
        tags: Sequence[str] = (),
        *,
        over: Entry | None = None,
    ) -> Entry:
        """A set follows its members' latest versions until it is archived."""
        with self.file.writing():
            entries = list(dict.fromkeys(map(self.entry, members)))
            if not entries or any(entry.is_set for entry in entries):
                raise InputError("A set takes one or more scenarios, and no other sets.")
            document = {
                "name": check_name(name),
                "notes": check_notes(notes),
                "tags": list(check_tags(tags)),
                "members": [{"id": entry.id, "version": None} for entry in entries],
            }
            return (
                self._add_version(over, "set", document) if over else self._insert("set", document)
            )

    def duplicate(self, entry: Entry, name: str) -> Entry:
        with self.file.writing():
            document = self._pinned(entry, False) | {"name": check_name(name)}
            return self._insert(entry.kind, document, entry.name)

    def rename(self, entry: Entry, name: str) -> Entry:
        name = check_name(name)
        with self.file.writing():
            entry = self.unlocked(entry, "renamed")
            self._check_free(name, entry)
            return self._update(entry, **_naming(name, entry.notes, entry.tag_list))

    def describe(self, entry: Entry, notes: str | None, tags: Sequence[str] | None) -> Entry:
        """New notes or tags, as a new version, so that the old ones are not lost."""
        with self.file.writing():
            document = self._document(entry, entry.version)
            document["notes"] = entry.notes if notes is None else check_notes(notes)
            document["tags"] = list(entry.tag_list if tags is None else check_tags(tags))
            return self._add_version(entry, entry.kind, document)

    def archive(self, entry: Entry, archived: bool = True) -> Entry:
        with self.file.writing():
            entry = self._present(entry)
            if bool(entry.archived) == archived:
                return entry
            if entry.preset:
                raise InputError(f"{entry.name} is a preset, and stays archived. Duplicate it.")
            entry = self._update(entry, archived=False)
            if entry.is_set:
                entry = self._add_version(entry, "set", self._pinned(entry, archived))
            return self._update(entry, archived=archived)

    def delete(self, entry: Entry) -> Entry:
        """Move to the bin, which is never emptied."""
        with self.file.writing():
            entry = self.unlocked(entry, "deleted")
            for group in self._select("kind = 'set' AND deleted_at IS NULL", []):
                if any(
                    m["id"] == entry.id for m in self._document(group, group.version)["members"]
                ):
                    raise InputError(
                        f"{quoted(entry.name)} is in the set {quoted(group.name)}. "
                        "Take it out of the set, or delete the set, first."
                    )
            return self._update(entry, deleted_at=now(precise=True))

    def undelete(self, entry: Entry, name: str | None = None) -> Entry:
        name = check_name(name or entry.name)
        with self.file.writing():
            entry = self._present(entry)
            self._check_free(name, entry)
            self._undelete_members(self._document(entry, entry.version))
            return self._update(
                entry, deleted_at=None, **_naming(name, entry.notes, entry.tag_list)
            )

    def restore_version(self, entry: Entry, version: int) -> Entry:
        """Save an earlier version again, as the latest."""
        with self.file.writing():
            return self._add_version(entry, entry.kind, self._pinned(entry, False, version))

    def _select(self, where: str, arguments: Sequence[object]) -> list[Entry]:
        with self.file.reading() as db:
            return list(map(Entry._make, db.execute(f"{_SELECT} WHERE {where}", arguments)))

    def _document(self, entry: Entry, version: int) -> dict[str, Any]:
        self._present(entry)
        if not 1 <= version <= entry.version:
            raise InputError(
                f"{quoted(entry.name)} has versions 1 to {entry.version}, not {version}."
            )
        with self.file.reading() as db:
            query = "SELECT document FROM versions WHERE entry_id = ? AND version = ?"
            row = db.execute(query, [entry.id, version]).fetchone()
        try:
            return dict(json.loads(row[0]))
        except (ValueError, TypeError):
            raise self.file.problem(f"has a damaged copy of {quoted(entry.name)}") from None

    def _pinned(self, entry: Entry, pinned: bool, version: int | None = None) -> dict[str, Any]:
        """An entry's document, with any members held at their present versions or set free."""
        document = self._document(entry, entry.version if version is None else version)
        self._undelete_members(document)
        for member in document.get("members", ()):
            member["version"] = self.by_id(member["id"]).version if pinned else None
        return document

    def _undelete_members(self, document: dict[str, Any]) -> None:
        for member in document.get("members", ()):
            if (entry := self.by_id(member["id"])).deleted_at:
                self.undelete(entry)

    def _check_free(self, name: str, own: Entry | None = None) -> None:
        holder = self.lookup(name)
        if holder and (own is None or holder.id != own.id):
            state = f" ({holder.state})" if holder.state else ""
            raise NameTaken(
                f"The library already has a {holder.kind} called {quoted(holder.name)}{state}. "
                "Choose another name."
            )

    def unlocked(self, entry: Entry, verb: str) -> Entry:
        """The entry as it now stands, provided that it is neither archived nor in the bin."""
        entry = self._present(entry)
        if entry.deleted_at:
            raise SavedElsewhere(f"{quoted(entry.name)} has been moved to the bin.")
        if entry.archived:
            way = "Save a copy under another name" if entry.preset else "Unarchive it first"
            raise InputError(f"{quoted(entry.name)} is archived, so it cannot be {verb}. {way}.")
        return entry

    def _update(self, entry: Entry, **columns: object) -> Entry:
        self.file.db.table("entries").update(entry.id, columns)
        return self.by_id(entry.id)

    def _insert(
        self, kind: str, document: dict[str, Any], derived_from: str | None = None
    ) -> Entry:
        with self.file.writing() as db:
            self._check_free(document["name"])
            row = {"kind": kind, "derived_from": derived_from, "version": 0, "saved_at": now()}
            row["uid"] = secrets.token_hex(16)
            table = db.table("entries").insert(row | _naming(document["name"], "", ()))
            return self._add_version(self.by_id(table.last_rowid or 0), kind, document)

    def _add_version(self, entry: Entry, kind: str, document: dict[str, Any]) -> Entry:
        with self.file.writing() as db:
            latest = self.unlocked(entry, "overwritten")
            if latest.kind != kind:
                raise NameTaken(f"{quoted(latest.name)} is a {latest.kind}. Choose another name.")
            if latest.version != entry.version:
                raise SavedElsewhere(
                    f"{quoted(latest.name)} was saved elsewhere after you opened it: you have "
                    f"version {entry.version}, and the library has version {latest.version}."
                )
            if entry.digest and entry.digest != latest.digest:
                raise SavedElsewhere(
                    f"The library's version {latest.version} of {quoted(latest.name)} is not the "
                    "one that you opened. The library may have been restored or replaced since."
                )
            stamp = {"version": latest.version + 1, "saved_at": now()}
            text = json.dumps(document | {"name": latest.name}, ensure_ascii=False, allow_nan=False)
            row = {"entry_id": entry.id, "program_version": VERSION, "document": text}
            db.table("versions").insert(row | stamp)
            return self._update(
                entry,
                digest=digest_of(text),
                **stamp,
                **_naming(latest.name, document["notes"], document["tags"]),
            )

    def _add_presets(self) -> None:
        if all(map(self.lookup, presets.all_names())):
            return
        try:
            with self.file.writing():
                for name in presets.all_names():
                    subject = None if self.lookup(name) else presets.find(name)
                    if isinstance(subject, ScenarioSet):
                        members = [member.name for member in subject.members]
                        entry = self.save_set(name, members, subject.notes)
                    elif subject:
                        entry = self.save_new(subject)
                    else:
                        continue
                    self._update(entry, archived=True, preset=True)
        except LibraryError:
            if not self.entries():  # an older, read-only library is still worth reading
                raise


def _naming(name: str, notes: str, tags: Sequence[str]) -> dict[str, Any]:
    return {
        "name": name,
        "notes": notes,
        "tags": ", ".join(tags),
        "folded_name": fold(name),
        "folded_text": fold(" ".join([name, notes, *tags])),
    }


def _what_changed(before: Scenario | ScenarioSet | None, after: Scenario | ScenarioSet) -> str:
    if isinstance(after, ScenarioSet):
        return ", ".join(member.name for member in after.members)
    if not isinstance(before, Scenario):
        return "First saved"
    if before.same_model(after):
        return "No change" if before == after else "Notes or tags"
    return name_after_changes(before, after)
