"""How an answer departs from a released one. New fields and new rows are no departure."""

import pytest

# These fields must stay, but what they say may change.
FREE_TO_CHANGE = {"version", "saved_at", "notes", "help", "formula"}

# Lists that may grow are matched by one of these fields, and not by place.
MATCHED_BY = ("case", "key")


def differences(released, now, path=""):
    if isinstance(released, dict) and isinstance(now, dict):
        for field, value in released.items():
            if field not in now:
                yield f"{path}/{field}", "is gone"
            elif field not in FREE_TO_CHANGE:
                yield from differences(value, now[field], f"{path}/{field}")
    elif isinstance(released, list) and isinstance(now, list):
        yield from list_differences(released, now, path)
    elif now != (pytest.approx(released, rel=1e-7) if type(released) is float else released):
        yield path, f"was {released!r}, is {now!r}"


def list_differences(released, now, path):
    first = released[0] if released and isinstance(released[0], dict) else {}
    if name := next((name for name in MATCHED_BY if name in first), None):
        by_name = [{row[name]: row for row in rows} for rows in (released, now)]
        yield from differences(*by_name, path)
    elif len(released) != len(now):
        yield path, f"had {len(released)} items, has {len(now)}"
    else:
        yield from differences(dict(enumerate(released)), dict(enumerate(now)), path)
