"""Opening the library file safely, and the transactions that every read and write go through."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path

from sqlite_utils import Database

from ..engine.errors import InputError
from ..files.disk import whole_file
from .entries import NOTICES, LibraryError
from .schema import APPLICATION_ID, MIGRATIONS

_CAUSES = {
    sqlite3.SQLITE_BUSY: "is locked by another program. Close that, or try again shortly",
    sqlite3.SQLITE_LOCKED: "is locked by another program. Close that, or try again shortly",
    sqlite3.SQLITE_READONLY: "is read-only, or its folder is",
    sqlite3.SQLITE_FULL: "cannot grow, because the disk is full",
    sqlite3.SQLITE_IOERR: "could not be read or written; the disk may be full or failing",
    sqlite3.SQLITE_CORRUPT: "is damaged (corrupt). Restore it from a backup",
    sqlite3.SQLITE_NOTADB: "is damaged (corrupt), or is not a library",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check the path and its permissions",
}


class Connection:
    """The open library file. It upgrades the file, and turns SQLite's errors into ours."""

    def __init__(self, path: Path, wait: float) -> None:
        self.path = path
        self._wait = wait
        with self._explained():
            path.parent.mkdir(parents=True, exist_ok=True)
        self._open()

    def close(self) -> None:
        self.db.close()

    def problem(self, cause: str) -> LibraryError:
        """Build the error for a library that cannot be used, from its `cause`."""
        return LibraryError(
            f"The library {self.path} {cause}. It was left as it was. "
            "The presets still run, and a scenario can still be exported to a file."
        )

    @contextmanager
    def reading(self) -> Iterator[Database]:
        self._follow_swap()
        with self._explained(), self.db.atomic():
            yield self.db

    @contextmanager
    def writing(self) -> Iterator[Database]:
        """Open a write transaction, or join the one already open."""
        self._follow_swap()
        if self._cannot_write:
            raise LibraryError(self._cannot_write)
        if self.db.conn.in_transaction:
            yield self.db
            return
        with self._explained():
            # atomic() asks for the write lock late, and then fails rather than wait its turn.
            self.db.conn.execute("BEGIN IMMEDIATE")
            try:
                self._version()  # a newer program may have migrated the file since we opened it
                yield self.db
                if self._file_at_path() != self._opened_file:  # SQLite looks only at the start
                    raise self._swapped_in_mid_save()
                self.db.conn.execute("COMMIT")
            finally:
                self.db.rollback()

    def _open(self) -> None:
        self._cannot_write: str | None = None
        with self._explained():
            was_empty = self.path.is_file() and self._size() == 0
            connection = sqlite3.connect(self.path.absolute(), timeout=self._wait)
            self.db = Database(connection, execute_plugins=False)
        self._opened_file = self._file_at_path()
        try:
            with self._explained():
                self.db.execute("PRAGMA foreign_keys = ON")
            with self.reading():
                current = self._version() == len(MIGRATIONS)
                self._check_whole()
            if not current:
                self._upgrade(was_empty)
        except BaseException:
            self.close()
            raise

    def _size(self) -> int:
        size = self.path.stat().st_size
        return 0 if size == 1 else size  # as SQLite counts it, for some memory sticks

    def _check_whole(self) -> None:
        """Refuse a file that ends within a page. SQLite notices only missing pages."""
        if self._size() % self.db.execute("PRAGMA page_size").fetchone()[0]:
            raise self.problem("is damaged (cut off). Restore it from a backup")

    def _file_at_path(self) -> int | None:
        with self._explained(), suppress(FileNotFoundError):
            return self.path.stat().st_ino
        return None

    def _follow_swap(self) -> None:
        """Between transactions, move to the copy that a sync program has put in the file's place.

        That is safe because each write checks the identity and the content of its entry.
        """
        if self.db.conn.in_transaction:
            return
        present = self._file_at_path()
        if present == self._opened_file:
            return
        if present is None:
            raise LibraryError(
                f"The library {self.path} was moved or deleted while it was open. Put it back, "
                "or export your scenario to a file."
            )
        try:
            fresh = Connection(self.path, self._wait)
        except LibraryError as fault:
            raise LibraryError(f"Another program has replaced the library. {fault}") from None
        self.close()
        self.db = fresh.db
        self._opened_file = fresh._opened_file
        self._cannot_write = fresh._cannot_write

    def _swapped_in_mid_save(self) -> LibraryError:
        return LibraryError(
            f"The library {self.path} was replaced or moved during this save, perhaps by OneDrive "
            "or another sync program. Nothing was saved. Try again."
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as fault:
            code = getattr(fault, "sqlite_errorcode", 0)
            if code == sqlite3.SQLITE_READONLY_DBMOVED:
                raise self._swapped_in_mid_save() from None
            primary_code = code & 0xFF
            raise self.problem(_CAUSES.get(primary_code, f"may be damaged ({fault})")) from None
        except OSError as fault:
            raise self.problem(f"cannot be opened ({fault.strerror})") from None

    def _version(self) -> int:
        version = int(self.db.execute("PRAGMA user_version").fetchone()[0])
        owner = int(self.db.execute("PRAGMA application_id").fetchone()[0])
        if owner != APPLICATION_ID and (owner or version or self.db.table_names()):
            raise self.problem("is some other program's database")
        if version > len(MIGRATIONS):
            raise self.problem(
                f"is from a newer smallmouth (its version is {version}, and this one reads up to "
                f"{len(MIGRATIONS)}). Update the program"
            )
        return version

    def _upgrade(self, was_empty: bool) -> None:
        """Bring the file up to date and say so. `was_empty` is for one found with nothing in it."""
        backup = None
        try:
            with self.writing() as db:
                version = self._version()  # another copy may have got here first
                # This comes first so that a read-only library fails before it is backed up.
                db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
                if 0 < version < len(MIGRATIONS):
                    backup = self._back_up(version)
                _migrate(db, version)
        except LibraryError as fault:
            with self.reading():
                if not self._version():
                    raise
            self._read_from_memory()
            self._cannot_write = str(fault)
            if backup:  # the library is as it was, and each new try would leave another copy
                with suppress(OSError):
                    backup.unlink()
            return
        if backup:
            NOTICES.add(
                self.path,
                "The library was upgraded, so older releases can no longer open it. "
                f"A backup from before the upgrade is at {backup}",
            )
        elif was_empty and not version:
            NOTICES.add(
                self.path,
                f"The library {self.path} was an empty file, so a new library was started in it. "
                "If it should hold your scenarios, restore a backup that is not empty.",
            )

    def _read_from_memory(self) -> None:
        """Switch to an upgraded copy in memory, for an older library that cannot be written."""
        memory = sqlite3.connect(":memory:")
        with self._explained():
            self.db.conn.backup(memory)
        self.close()
        self.db = Database(memory, execute_plugins=False)
        with self.writing() as db:
            _migrate(db, self._version())

    def _back_up(self, version: int) -> Path:
        """Copy the library, at `version`, to a file beside it that is whole or absent."""
        name = f"{self.path.name}.v{version}-{datetime.now():%Y%m%d-%H%M%S}"
        path = self.path.absolute().with_name(f"{name}.backup")
        while path.exists():  # from earlier in this second
            path = path.with_stem(f"{path.stem}+")
        try:
            # A second connection reads it, since one with a write open cannot be backed up.
            with (
                whole_file(path) as partial,
                closing(sqlite3.connect(self.path.absolute())) as source,
                closing(sqlite3.connect(partial.name)) as backup,
            ):
                backup.execute("PRAGMA journal_mode = OFF")  # a failed copy is thrown away
                source.backup(backup)
        except (InputError, sqlite3.Error) as fault:
            cause = str(fault).rstrip(".")
            raise self.problem(
                f"needs an upgrade, but could not be backed up first ({cause}). "
                "Check that its disk has room"
            ) from None
        return path


def _migrate(db: Database, version: int) -> None:
    """Run on `db` the steps that follow `version`."""
    for step in MIGRATIONS[version:]:
        step(db)
    db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
