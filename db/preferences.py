"""What the user last chose, such as the unit on show, in a small file beside the library.

A preference is never worth a message: one that cannot be read or written is simply forgotten.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from ..engine.errors import InputError
from ..files.disk import whole_file

_MOST_BYTES = 10_000

T = TypeVar("T", str, bool)


class Preferences:
    def __init__(self, library: Path) -> None:
        self._path = library.parent / f"{library.name}.preferences.json"

    def get(self, name: str, default: T) -> T:
        """Return the preference `name`, or `default` if it is missing or of another type."""
        value = self._read().get(name)
        return value if isinstance(value, type(default)) else default

    def remember(self, name: str, value: str | bool) -> None:
        content = json.dumps(self._read() | {name: value}).encode()
        with suppress(OSError, InputError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with whole_file(self._path, sync=False) as file:
                file.write(content)

    def _read(self) -> dict[str, Any]:
        with suppress(OSError, ValueError, RecursionError):
            if self._path.is_file() and self._path.stat().st_size <= _MOST_BYTES:
                stored = json.loads(self._path.read_bytes())
                return stored if isinstance(stored, dict) else {}
        return {}
