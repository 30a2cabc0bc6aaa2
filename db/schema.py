"""The library's tables. A released step is never edited: a change is a new step at the end."""

from collections.abc import Callable

from sqlite_utils import Database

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


# The schema's version, kept in PRAGMA user_version, is the number of these that have run.
MIGRATIONS: list[Callable[[Database], None]] = [_version_1]
