"""What the library says about the things in it. Light enough to import at start-up."""

from datetime import UTC, datetime
from hashlib import sha256
from typing import Any, NamedTuple

from ..engine.errors import InputError
from ..engine.scenario.scenario import Scenario


class LibraryError(InputError):
    """The library file itself cannot be used."""


class NameTaken(InputError):
    pass


class SavedElsewhere(InputError):
    """Someone else has saved over the version that this save started from."""


class NotInLibrary(InputError):
    """The entry came from another library, or from one that a backup has since replaced."""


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
        """What `list` and `show` print as JSON."""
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
    """The time in UTC; precise where it must put quick deletions in order."""
    return datetime.now(UTC).isoformat(timespec="microseconds" if precise else "seconds")


def local_time(stamp: str) -> str:
    try:
        return datetime.fromisoformat(stamp).astimezone().strftime("%Y-%m-%d %H:%M")
    except (ValueError, OverflowError, OSError):
        return stamp
