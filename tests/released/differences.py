"""How an answer departs from a released one. New fields and new rows are no departure."""

import json
from fnmatch import fnmatchcase
from pathlib import Path

import pytest

CORRECTED = Path(__file__).parent / "corrected"

# In a pin, ANY stands for a field that must be there, and {BETWEEN: [low, high]} for a number.
ANY = "<any>"
BETWEEN = "<between>"
GONE = "is gone"

# These fields must stay, but what they say may change.
FREE_TO_CHANGE = {"version", "saved_at", "notes", "help", "formula"}

# Lists that may grow are matched by one of these fields, and not by place.
MATCHED_BY = ("case", "key")


def differences(released, now, path=""):
    if released == ANY:
        return
    if isinstance(released, dict) and BETWEEN in released:
        low, high = released[BETWEEN]
        if not (isinstance(now, int | float) and low <= now <= high):
            yield path, f"was from {low} to {high}, is {now!r}"
    elif isinstance(released, dict) and isinstance(now, dict):
        for field, value in released.items():
            if field not in now:
                yield f"{path}/{field}", GONE
            elif field not in FREE_TO_CHANGE:
                yield from differences(value, now[field], f"{path}/{field}")
    elif isinstance(released, list) and isinstance(now, list):
        yield from list_differences(released, now, path)
    elif now != (pytest.approx(released, rel=1e-7) if type(released) is float else released):
        yield path, f"was {released!r}, is {now!r}"


def list_differences(released, now, path):
    first = released[0] if released and isinstance(released[0], dict) else {}
    if name := next((name for name in MATCHED_BY if name in first), None):
        rows = {row[name]: row for row in now}
        for key, row in {row[name]: row for row in released}.items():
            if key in rows:
                yield from differences(row, rows[key], f"{path}/{key}")
            else:
                yield f"{path}/{key}", "is no longer a row"
    elif len(released) != len(now):
        yield path, f"had {len(released)} items, has {len(now)}"
    else:
        yield from differences(dict(enumerate(released)), dict(enumerate(now)), path)


def corrections(release):
    """Yield the question, path and reason of each result that was wrong in `release`."""
    for file in sorted((CORRECTED / release).glob("*.json")):
        for question, paths in json.loads(file.read_text()).items():
            for pattern, reason in paths.items():
                yield question, pattern, reason


def unlisted_differences(release, question, released, now):
    """Return how `now` departs from `released`, but for the corrections listed for `question`."""
    found = dict(differences(released, now))
    patterns = [pattern for asked, pattern, _ in corrections(release) if asked == question]
    unlisted = {
        path: how
        for path, how in found.items()
        if how == GONE or not any(fnmatchcase(path, pattern) for pattern in patterns)
    }
    for pattern in patterns:
        if not any(fnmatchcase(path, pattern) for path in found):
            unlisted[pattern] = "is listed as corrected, but is as released"
    return unlisted
