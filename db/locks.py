"""Marks a draft as in use, by a lock that the operating system drops when its process ends."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from filelock import BaseFileLock


class DraftLock:
    def __init__(self, draft: Path) -> None:
        self._path = draft.with_suffix(".lock")
        self._held: BaseFileLock | None = None

    def take(self) -> None:
        """Where the folder cannot be locked, go without: the draft itself matters more."""
        if self._held and self._path.exists():
            return
        self.release()
        try:
            self._held = self._acquire(wait=0.2)
        except (OSError, NotImplementedError):
            self.remove()

    def is_taken(self) -> bool:
        """Whether some window holds it. One that cannot be tried counts as held."""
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
