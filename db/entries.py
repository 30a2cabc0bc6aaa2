"""Where the library is, and what it says of its entries. Light enough to import at start-up."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from platformdirs import user_data_path

from ..engine.errors import InputError
from ..engine.scenario.scenario import Scenario
from ..files.disk import as_path

VARIABLE = "SMALLMOUTH_LIBRARY"


def library_path(given: str | os.PathLike[str] | None = None) -> Path:
    """Return the library's path: that `given`, else the environment's, else the default."""
    if chosen := given or os.environ.get(VARIABLE):
        return as_path(chosen)
    return user_data_path("smallmouth", appauthor=False) / "library.sqlite"


class LibraryError(InputError):
    """The library file itself cannot be used."""


class NameTaken(InputError):
    pass


class SavedElsewhere(InputError):
    """Someone else has saved over the version that this save started from."""


class NotInLibrary(InputError):
    """The entry came from another library, or from one that a backup has since replaced."""


class Notices:
    """News of what opening a library did to its file, such as an upgrade.

    Any look-up of a name may be the first to open it, so the news cannot be a return value.
    """

    def __init__(self) -> None:
        self._tell: Callable[[str], None] = _log
        self._unread: dict[Path, list[str]] = defaultdict(list)

    def add(self, library: Path, text: str) -> None:
        """Tell `text` at once, and keep it for the app, whose screen hides what is printed."""
        self._unread[library].append(text)
        self._tell(text)

    def take(self, library: Path) -> list[str]:
        """Return the notices about `library` that have not been taken before."""
        return self._unread.pop(library, [])

    @contextmanager
    def told_by(self, tell: Callable[[str], None]) -> Iterator[None]:
        """Give new notices to `tell`, in place of Python's log."""
        before, self._tell = self._tell, tell
        try:
            yield
        finally:
            self._tell = before


def _log(text: str) -> None:
    import logging  # seldom needed, so no start waits for it

    logging.getLogger("smallmouth").warning(text)


NOTICES = Notices()


class Entry(NamedTuple):
    """A scenario or a set, without its values."""

    id: int  # its row, which another entry can take once a backup is restored
    kind: str  # 'scenario' or 'set'
    name: str
    notes: str
    tags: str  # parted by commas
    archived: int
    preset: int
    derived_from: str | None
    version: int
    saved_at: str
    deleted_at: str | None
    # Both are empty in a draft from release 0.1.0.
    uid: str = ""  # its identity, for life
    digest: str = ""  # of this version's content, since a restored backup reuses version numbers

    @property
    def is_set(self) -> bool:
        return self.kind == "set"

    @property
    def tag_list(self) -> tuple[str, ...]:
        return tuple(filter(None, self.tags.split(", ")))

    @property
    def state(self) -> str:
        if self.preset:
            return "preset"
        return "archived" if self.archived else ""

    def fields(self) -> dict[str, Any]:
        """Return the fields that `list` and `show` print as JSON."""
        return {
            "kind": self.kind,
            "name": self.name,
            "notes": self.notes,
            "tags": list(self.tag_list),
            "archived": bool(self.archived),
            "preset": bool(self.preset),
            "derived_from": self.derived_from,
            "version": self.version,
            "saved_at": self.saved_at,
            "deleted_at": self.deleted_at,
        }


class Version(NamedTuple):
    version: int
    saved_at: str
    program_version: str
    changes: str


class Kept(NamedTuple):
    """A projection as it was when kept; the mean is in fish/ha, by year."""

    id: int
    name: str
    kept_at: str
    program_version: str
    scenario: Scenario
    mean: list[float | None]  # None for a year with no count

    @property
    def by_year(self) -> dict[int, float]:
        pairs = zip(self.scenario.calendar_years, self.mean, strict=True)
        return {year: mean for year, mean in pairs if mean is not None}


def digest_of(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:32]


def now(precise: bool = False) -> str:
    """Return the time in UTC, to the microsecond if `precise`, which orders quick deletions."""
    return datetime.now(UTC).isoformat(timespec="microseconds" if precise else "seconds")


def local_time(stamp: str) -> str:
    try:
        return datetime.fromisoformat(stamp).astimezone().strftime("%Y-%m-%d %H:%M")
    except (ValueError, OverflowError, OSError):
        return stamp
