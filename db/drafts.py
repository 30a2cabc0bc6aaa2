"""Unsaved work, written as it is typed.

Drafts are files beside the library, so they are safe while the library is locked or damaged. Each
running app has its own. Any other is offered at start-up, even if its app still runs, because after
a dropped line the old process can linger for hours.
"""

import json
import os
import secrets
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from platformdirs import user_state_path

from ..engine.errors import InputError
from ..engine.scenario.scenario import Scenario
from ..files.disk import whole_file
from ..files.scenarios.documents import from_document, to_document
from .entries import Entry, now


@dataclass(frozen=True)
class Draft:
    scenario: Scenario
    saved: Scenario
    entry: Entry | None
    typing: dict[str, str]  # text not yet accepted, by the place where it was being typed
    written_at: str = ""


class Drafts:
    def __init__(self, library: Path) -> None:
        self.library = library
        self.own = f"{secrets.token_hex(6)}.json"

    def _folders(self) -> Iterator[Path]:
        """Beside the library, and in the user's own folder for when that cannot be written."""
        yield self.library.parent / f"{self.library.name}.drafts"
        digest = sha256(os.fsencode(self.library.absolute())).hexdigest()[:16]
        yield user_state_path("smallmouth", appauthor=False) / "drafts" / digest

    def write(self, draft: Draft) -> None:
        content = {
            "scenario": to_document(draft.scenario),
            "saved": to_document(draft.saved),
            "entry": draft.entry and draft.entry._asdict(),
            "typing": draft.typing,
            "written_at": now(),
        }
        for folder in self._folders():
            with suppress(OSError, InputError):
                folder.mkdir(parents=True, exist_ok=True)
                # Not synced: that would slow each key, and a killed process loses nothing by it.
                with whole_file(folder / self.own, sync=False) as file:
                    file.write(json.dumps(content).encode())
                return
        raise InputError("No draft of your changes can be written. Export them to be safe.")

    def clear(self) -> None:
        for folder in self._folders():
            self.discard(folder / self.own)

    def discard(self, path: Path) -> None:
        with suppress(OSError):
            path.unlink()

    def others(self) -> dict[Path, Draft]:
        """The drafts that other runs left, newest first. One that cannot be read is left alone."""
        found = {}
        for path in (path for folder in self._folders() for path in folder.glob("*.json")):
            with suppress(OSError, ValueError, KeyError, TypeError):
                content = json.loads(path.read_bytes())
                if path.name != self.own:
                    found[path] = Draft(
                        from_document(content["scenario"], "The draft"),
                        from_document(content["saved"], "The draft"),
                        content["entry"] and Entry(**content["entry"]),
                        dict(content["typing"]),
                        content["written_at"],
                    )
        return dict(sorted(found.items(), key=lambda item: item[1].written_at, reverse=True))
