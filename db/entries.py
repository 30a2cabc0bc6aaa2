"""What the library says about the things in it. Light enough to import at start-up."""

from datetime import UTC, datetime
from typing import Any, NamedTuple

from ..engine.errors import InputError
from ..engine.scenario.scenario import Scenario


class LibraryError(InputError):
    """The library file itself cannot be used."""


class NameTaken(InputError):
    pass


class SavedElsewhere(InputError):
    """Someone else has saved over the version that this save started from."""


class Entry(NamedTuple):
    """A scenario or a set, without its values."""

    id: int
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

    @property
    def is_set(self) -> bool:
        return self.kind == "set"

    @property
    def tag_list(self) -> tuple[str, ...]:
        return tuple(filter(None, self.tags.split(", ")))

    @property
    def state(self) -> str:
        return "preset" if self.preset else "archived" if self.archived else ""

    def fields(self) -> dict[str, Any]:
        flags = {"archived": bool(self.archived), "preset": bool(self.preset)}
        fields = {**self._asdict(), **flags, "tags": list(self.tag_list)}
        del fields["id"]
        return fields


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
    mean: list[float]


def now(precise: bool = False) -> str:
    """The time in UTC; precise where it must put quick deletions in order."""
    return datetime.now(UTC).isoformat(timespec="microseconds" if precise else "seconds")


def local_time(stamp: str) -> str:
    try:
        return datetime.fromisoformat(stamp).astimezone().strftime("%Y-%m-%d %H:%M")
    except ValueError:
        return stamp
