"""The library's tables. A released step is never edited: a change is a new step at the end."""

from collections.abc import Callable

from sqlite_utils import Database

from .entries import digest_of

APPLICATION_ID = 0x534D4231  # 'SMB1'


def _version_1(db: Database) -> None:
    db.execute(
        """CREATE TABLE entries (
            id INTEGER PRIMARY KEY,
            kind TEXT NOT NULL CHECK (kind IN ('scenario', 'set')),
            name TEXT NOT NULL,
            notes TEXT NOT NULL,
            tags TEXT NOT NULL,
            archived INTEGER NOT NULL DEFAULT 0,
            preset INTEGER NOT NULL DEFAULT 0,
            derived_from TEXT,
            version INTEGER NOT NULL,
            saved_at TEXT NOT NULL,
            deleted_at TEXT,
            folded_name TEXT NOT NULL,
            folded_text TEXT NOT NULL
        )"""
    )
    db.execute("CREATE UNIQUE INDEX live_names ON entries (folded_name) WHERE deleted_at IS NULL")
    db.execute(
        """CREATE TABLE versions (
            entry_id INTEGER NOT NULL REFERENCES entries (id),
            version INTEGER NOT NULL,
            saved_at TEXT NOT NULL,
            program_version TEXT NOT NULL,
            document TEXT NOT NULL,
            PRIMARY KEY (entry_id, version)
        )"""
    )
    db.execute(
        """CREATE TABLE kept (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            name TEXT NOT NULL,
            kept_at TEXT NOT NULL,
            seed INTEGER NOT NULL,
            program_version TEXT NOT NULL,
            document TEXT NOT NULL,
            mean TEXT NOT NULL,
            dropped_at TEXT
        )"""
    )
    db.create_view(
        "scenario_values",
        """SELECT entries.name, item.key, item.value
        FROM entries
        JOIN versions ON entry_id = entries.id AND versions.version = entries.version,
        json_each(document, '$.values') AS item
        WHERE deleted_at IS NULL""",
    )


def _version_2(db: Database) -> None:
    """Each entry's identity, and what is needed to keep the presets up to date."""
    db.execute("ALTER TABLE entries ADD COLUMN uid TEXT NOT NULL DEFAULT ''")
    db.execute("ALTER TABLE entries ADD COLUMN digest TEXT NOT NULL DEFAULT ''")
    db.execute("ALTER TABLE entries ADD COLUMN preset_name TEXT")
    db.execute("CREATE TABLE preset_edition (digest TEXT NOT NULL, program_version TEXT NOT NULL)")
    db.conn.create_function("digest_of", 1, digest_of)
    # The uid follows from the first save, which never changes. So every copy of a library,
    # such as a backup that is restored and upgraded later, gives an entry the same one.
    db.execute(
        """UPDATE entries SET
            uid = digest_of(id || coalesce((
                SELECT ' ' || saved_at || document FROM versions
                WHERE entry_id = entries.id AND version = 1
            ), '')),
            digest = digest_of(coalesce((
                SELECT document FROM versions
                WHERE entry_id = entries.id AND version = entries.version
            ), '')),
            preset_name = CASE WHEN preset THEN name END"""
    )
    db.execute("CREATE UNIQUE INDEX uids ON entries (uid)")


# The schema's version, kept in PRAGMA user_version, is the number of these that have run.
MIGRATIONS: list[Callable[[Database], None]] = [_version_1, _version_2]
