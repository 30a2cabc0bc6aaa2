"""The scenario library: scenarios and sets, with their versions, the archive and the bin."""

from collections.abc import Sequence
from pathlib import Path
from typing import Self

from ..engine.errors import InputError
from ..engine.scenario.scenario import Scenario
from ..engine.scenario.validation import check_name, check_notes, check_tags
from ..engine.text import fold, quoted
from ..files.scenarios.documents import to_document
from .connection import Connection
from .entries import Entry, NameTaken, SavedElsewhere, now
from .reader import LibraryReader
from .records import Document, set_document
from .shipped import update_presets


class Library(LibraryReader):
    """Each method is one transaction. Scenarios and sets share one set of names."""

    def __init__(self, path: Path, wait: float = 10) -> None:
        super().__init__(Connection(path, wait))
        try:
            update_presets(self)
        except BaseException:
            self.file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.file.close()

    def save_new(self, scenario: Scenario, derived_from: str | None = None) -> Entry:
        return self._insert("scenario", to_document(scenario), derived_from)

    def save_over(self, entry: Entry, scenario: Scenario, derived_from: str = "") -> Entry:
        """A new version, provided that nobody has saved one since `entry` was read."""
        with self.file.writing():
            saved = self._add_version(entry, "scenario", to_document(scenario))
            if fold(derived_from) in ("", fold(saved.name)):
                return saved
            return self.records.update(saved, derived_from=derived_from)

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
            entries = list(dict.fromkeys(self.entry(member) for member in members))
            if not entries or any(entry.is_set for entry in entries):
                raise InputError("A set takes one or more scenarios, and no other sets.")
            document = set_document(check_name(name), entries, check_notes(notes), check_tags(tags))
            if over:
                return self._add_version(over, "set", document)
            return self._insert("set", document)

    def duplicate(self, entry: Entry, name: str) -> Entry:
        with self.file.writing():
            document = self._following_members(entry) | {"name": check_name(name)}
            return self._insert(entry.kind, document, entry.name)

    def rename(self, entry: Entry, name: str) -> Entry:
        name = check_name(name)
        with self.file.writing():
            entry = self.unlocked(entry, "renamed")
            self._check_free(name, entry)
            return self.records.rename(entry, name)

    def describe(self, entry: Entry, notes: str | None, tags: Sequence[str] | None) -> Entry:
        """New notes or tags, as a new version, so that the old ones are not lost."""
        with self.file.writing():
            document = self.records.document(entry)
            document["notes"] = entry.notes if notes is None else check_notes(notes)
            document["tags"] = list(entry.tag_list if tags is None else check_tags(tags))
            return self._add_version(entry, entry.kind, document)

    def archive(self, entry: Entry, archived: bool = True) -> Entry:
        with self.file.writing():
            entry = self.records.present(entry)
            if bool(entry.archived) == archived:
                return entry
            if entry.preset:
                raise InputError(f"{entry.name} is a preset, and stays archived. Duplicate it.")
            entry = self.records.update(entry, archived=False)
            if entry.is_set:
                members = self._holding_members if archived else self._following_members
                entry = self._add_version(entry, "set", members(entry))
            return self.records.update(entry, archived=archived)

    def delete(self, entry: Entry) -> Entry:
        """Move to the bin, which is never emptied."""
        with self.file.writing():
            entry = self.unlocked(entry, "deleted")
            if group := self._set_with(entry):
                raise InputError(
                    f"{quoted(entry.name)} is in the set {quoted(group.name)}. "
                    "Take it out of the set, or delete the set, first."
                )
            return self.records.update(entry, deleted_at=now(precise=True))

    def undelete(self, entry: Entry, name: str | None = None) -> Entry:
        name = check_name(name or entry.name)
        with self.file.writing():
            entry = self.records.present(entry)
            self._check_free(name, entry)
            self._undelete_members(self.records.document(entry))
            entry = self.records.rename(entry, name)
            return self.records.update(entry, deleted_at=None)

    def restore_version(self, entry: Entry, version: int) -> Entry:
        """Save an earlier version again, as the latest."""
        with self.file.writing():
            return self._add_version(entry, entry.kind, self._following_members(entry, version))

    def unlocked(self, entry: Entry, verb: str) -> Entry:
        """The entry as it now stands, provided that it is neither archived nor in the bin."""
        entry = self.records.present(entry)
        if entry.deleted_at:
            raise SavedElsewhere(f"{quoted(entry.name)} has been moved to the bin.")
        if entry.archived:
            way = "Save a copy under another name" if entry.preset else "Unarchive it first"
            raise InputError(f"{quoted(entry.name)} is archived, so it cannot be {verb}. {way}.")
        return entry

    def _following_members(self, entry: Entry, version: int | None = None) -> Document:
        """An entry's document, with any members followed as they change."""
        document = self.records.document(entry, version)
        self._undelete_members(document)
        for member in document.get("members", ()):
            member["version"] = None
        return document

    def _holding_members(self, group: Entry) -> Document:
        """A set's document, with its members held at their present versions."""
        document = self._following_members(group)
        for member in document["members"]:
            member["version"] = self.by_id(member["id"]).version
        return document

    def _undelete_members(self, document: Document) -> None:
        for member in document.get("members", ()):
            entry = self.by_id(member["id"])
            if entry.deleted_at:
                self.undelete(entry)

    def _set_with(self, entry: Entry) -> Entry | None:
        for group in self.records.select("kind = 'set' AND deleted_at IS NULL"):
            members = self.records.document(group)["members"]
            if any(member["id"] == entry.id for member in members):
                return group
        return None

    def _check_free(self, name: str, own: Entry | None = None) -> None:
        holder = self.lookup(name)
        if holder and (own is None or holder.id != own.id):
            state = f" ({holder.state})" if holder.state else ""
            raise NameTaken(
                f"The library already has a {holder.kind} called {quoted(holder.name)}{state}. "
                "Choose another name."
            )

    def _insert(self, kind: str, document: Document, derived_from: str | None = None) -> Entry:
        with self.file.writing():
            self._check_free(document["name"])
            return self.records.insert(kind, document, derived_from)

    def _add_version(self, entry: Entry, kind: str, document: Document) -> Entry:
        latest = self.unlocked(entry, "overwritten")
        if latest.kind != kind:
            raise NameTaken(f"{quoted(latest.name)} is a {latest.kind}. Choose another name.")
        _check_unchanged(entry, latest)
        return self.records.add_version(latest, document)


def _check_unchanged(opened: Entry, latest: Entry) -> None:
    if latest.version > opened.version:
        raise SavedElsewhere(
            f"{quoted(latest.name)} was saved elsewhere after you opened it: you have "
            f"version {opened.version}, and the library has version {latest.version}."
        )
    other_content = opened.digest and opened.digest != latest.digest
    if latest.version < opened.version or other_content:
        raise SavedElsewhere(
            f"The library's version {latest.version} of {quoted(latest.name)} is not the "
            "one that you opened. The library may have been restored or replaced since."
        )
