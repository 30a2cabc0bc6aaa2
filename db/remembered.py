"""How files with a given header were last read, in a small file beside the library.

It is apart from the library so that a locked or read-only one cannot stop a read. Like a
preference, a memory that cannot be read or written is simply forgotten.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..engine.errors import InputError
from ..files.disk import whole_file

MOST_HEADERS = 200  # the oldest go first
_MOST_BYTES = 2_000_000

Answers = dict[str, str]


class Remembered:
    """Stored answers, by a key for the reader and the header ('' if there is no header)."""

    def __init__(self, library: Path) -> None:
        self.path = library.parent / f"{library.name}.columns.json"

    def recall(self, key: str) -> Answers:
        return self._read().get(key, {})

    def keep(self, key: str, answers: Mapping[str, str]) -> bool:
        """Replace what is known of this header; no answers forget it. False if that failed."""
        if not key:
            return False
        stored = self._read()
        if stored.pop(key, {}) == answers:
            return True
        if answers:
            stored[key] = dict(answers)
        content = json.dumps(dict(list(stored.items())[-MOST_HEADERS:]), indent=1).encode()
        with suppress(OSError, InputError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with whole_file(self.path, sync=False) as file:
                file.write(content)
            return True
        return False

    def _read(self) -> dict[str, Answers]:
        with suppress(OSError, ValueError, RecursionError):
            if self.path.is_file() and self.path.stat().st_size <= _MOST_BYTES:
                stored = json.loads(self.path.read_bytes())
                if isinstance(stored, dict):
                    return {key: each for key, each in stored.items() if _are_answers(each)}
        return {}


def _are_answers(stored: object) -> bool:
    return isinstance(stored, dict) and all(isinstance(each, str) for each in stored.values())
