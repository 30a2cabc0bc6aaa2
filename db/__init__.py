"""All that is stored: the SQLite library, and files in and out."""
