"""Unsaved work, written as it is typed and locked while in use.

Drafts are files beside the library, so they are safe while the library is locked or damaged. Each
window has its own, and locks it. A draft whose window has gone can be restored or discarded. One
whose window still runs, as it can for hours after a dropped line, can only be copied.
"""

import json
import os
import secrets
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_type_hints

from platformdirs import user_state_path

from ..engine.errors import InputError
from ..engine.scenario.scenario import Scenario
from ..files.disk import whole_file
from ..files.scenarios.documents import from_document, to_document
from .entries import Entry, now

if TYPE_CHECKING:
    from filelock import BaseFileLock


class DraftLock:
    """The mark of a draft in use: a lock that the system drops when its process ends."""

    def __init__(self, draft: Path) -> None:
        self._path = draft.with_suffix(".lock")
        self._held: BaseFileLock | None = None

    def take(self) -> None:
        """Take the lock. If the folder cannot be locked, go without: the draft matters more."""
        if self._held and self._path.exists():
            return
        self.release()
        try:
            self._held = self._acquire(wait=0.2)
        except (OSError, NotImplementedError):
            self.remove()

    def is_taken(self) -> bool:
        """Tell whether a window holds the lock. One that cannot be tried counts as held."""
        try:
            if self._path.exists():
                self._acquire(wait=0).release()
        except (OSError, NotImplementedError):
            return True
        return False

    def release(self) -> None:
        if self._held:
            with suppress(OSError):
                self._held.release()
            self._held = None

    def remove(self) -> None:
        self.release()
        with suppress(OSError):
            self._path.unlink()

    def _acquire(self, wait: float) -> "BaseFileLock":
        from filelock import FileLock  # too slow to import before the first frame

        # A soft lock is only a file, which would outlive a killed process.
        lock = FileLock(self._path, timeout=wait, thread_local=False, fallback_to_soft=False)
        lock.acquire()
        return lock


MAX_DRAFT_BYTES = 30_000_000  # a river of 50 fitted reaches, twice


@dataclass(frozen=True)
class Draft:
    scenario: Scenario
    saved: Scenario
    entry: Entry | None
    typing: dict[str, str]  # text not yet accepted, by the place where it was being typed
    written_at: str = ""


class Drafts:
    def __init__(self, library: Path) -> None:
        self.library = library
        self.own = f"{secrets.token_hex(6)}.json"

    @cached_property
    def _folders(self) -> list[Path]:
        """The folder beside the library, then the user's own for when that cannot be written."""
        digest = sha256(os.fsencode(self.library.absolute())).hexdigest()[:16]
        return [
            self.library.parent / f"{self.library.name}.drafts",
            user_state_path("smallmouth", appauthor=False) / "drafts" / digest,
        ]

    @cached_property
    def _locks(self) -> dict[Path, DraftLock]:
        """The places for this window's own draft, each with its lock."""
        return {folder / self.own: DraftLock(folder / self.own) for folder in self._folders}

    def write(self, draft: Draft) -> None:
        content = _encode(draft)
        for path, lock in self._locks.items():
            with suppress(OSError, InputError):
                path.parent.mkdir(parents=True, exist_ok=True)
                lock.take()
                # Not synced: that would slow each key, and a killed process loses nothing by it.
                with whole_file(path, sync=False) as file:
                    file.write(content)
                return
        raise InputError("No draft of your changes can be written. Export them to be safe.")

    def clear(self) -> None:
        """Remove this window's own draft."""
        for path, lock in self._locks.items():
            with suppress(OSError):
                path.unlink()
            lock.remove()

    def close(self) -> None:
        """Leave this window's draft for the next start, as the end of its process does."""
        for lock in self._locks.values():
            lock.remove()

    def discard(self, path: Path) -> None:
        """Remove an abandoned draft. One that a window still uses stays."""
        lock = DraftLock(path)
        if lock.is_taken():
            return
        with suppress(OSError):
            path.unlink()
        lock.remove()

    def others(self) -> dict[Path, Draft]:
        """Find the drafts of windows that have gone, newest first."""
        return self._find(live=False)

    def in_other_windows(self) -> dict[Path, Draft]:
        """Find the drafts of other windows that still run, newest first."""
        return self._find(live=True)

    def _find(self, live: bool) -> dict[Path, Draft]:
        found = {}
        for folder in self._folders:
            for path in _files_in(folder):
                wanted = path.name != self.own and DraftLock(path).is_taken() == live
                if wanted and (draft := _read(path)):
                    found[path] = draft
        newest_first = sorted(found, key=lambda path: found[path].written_at, reverse=True)
        return {path: found[path] for path in newest_first}


def _files_in(folder: Path) -> list[Path]:
    try:
        return [path for path in folder.glob("*.json") if path.is_file()]
    except OSError:
        return []


def _encode(draft: Draft) -> bytes:
    content = {
        "scenario": to_document(draft.scenario),
        "saved": to_document(draft.saved),
        "entry": draft.entry._asdict() if draft.entry else None,
        "typing": draft.typing,
        "written_at": now(),
    }
    return json.dumps(content).encode()


def _read(path: Path) -> Draft | None:
    """Read the draft at `path`. Return None for a damaged one, which is left where it is."""
    try:
        if path.stat().st_size > MAX_DRAFT_BYTES:
            return None
        content = json.loads(path.read_bytes())
        return Draft(
            from_document(content["scenario"], "The draft"),
            from_document(content["saved"], "The draft"),
            _read_entry(content["entry"]),
            {place: _valid_unicode(typed) for place, typed in content["typing"].items()},
            _valid_unicode(content["written_at"]),
        )
    except Exception:  # whatever the damage, the app must still start
        return None


def _read_entry(fields: Any) -> Entry | None:
    """Parse a draft's entry, or return None so that its edits are saved under a new name."""
    try:
        entry = Entry(**fields)
    except TypeError:
        return None
    for name, kind in get_type_hints(Entry).items():
        value = getattr(entry, name)
        if not (isinstance(value, kind) and _fits_sqlite(value)):
            return None
    return entry


def _fits_sqlite(value: object) -> bool:
    if isinstance(value, int):
        return abs(value) < 2**63
    return not isinstance(value, str) or value == _valid_unicode(value)


def _valid_unicode(value: str) -> str:
    """Replace lone surrogates in `value`, which JSON allows but cannot be shown or stored."""
    return value.encode(errors="replace").decode()
