"""The SQLite library, and the drafts beside it."""
