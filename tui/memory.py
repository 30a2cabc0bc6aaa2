"""What outlasts a dialog: the text that was half typed in it, and the folder that it was in."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Folder:
    path: Path


class HalfTyped:
    """Text typed but not accepted, by the place where it was typed. It goes into the draft."""

    def __init__(self, write_draft: Callable[[bool], None]) -> None:
        self.texts: dict[str, str] = {}
        self._write_draft = write_draft

    def keep(self, place: str, text: str) -> None:
        if self.texts.get(place) != text:
            self.texts[place] = text
            self._write_draft(True)

    def set_aside(self) -> None:
        """Keep the text after the user backs out, but not as a reason to keep a draft."""
        self._write_draft(False)

    def forget(self, place: str) -> None:
        self.texts.pop(place, None)
        self._write_draft(False)
