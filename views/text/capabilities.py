"""What the terminal can show, and text reduced to 7 bits for those that show little."""

import os
import sys
import unicodedata
from dataclasses import dataclass
from functools import cache

_PLAIN = {
    **dict.fromkeys("─━═╌┄▔▁\u2013\u2014\u2212", "-"),
    **dict.fromkeys("│┃║▏▕▊▎", "|"),
    **dict.fromkeys("\u2018\u2019", "'"),
    **dict.fromkeys("\u201c\u201d", '"'),
    **{"█": "#", "░": ".", "·": ".", "…": "~", "↑": "^", "↓": "v", "←": "<", "→": ">", "●": "O"},
}


@dataclass(frozen=True)
class Capabilities:
    ascii: bool = False
    colour: bool = True

    @classmethod
    def of_terminal(cls, ascii_only: bool = False) -> "Capabilities":
        term = os.environ.get("TERM", "")
        poor = term == "dumb" or term.startswith(("vt1", "vt2", "vt5"))
        return cls(
            ascii_only or poor or not _speaks_utf8(), not (poor or os.environ.get("NO_COLOR"))
        )


def _speaks_utf8() -> bool:
    if os.name == "nt" or os.environ.get("PYTHONIOENCODING"):
        return "utf" in (getattr(sys.stdout, "encoding", None) or "").lower()
    everything, characters, language = (
        os.environ.get(n, "") for n in ("LC_ALL", "LC_CTYPE", "LANG")
    )
    # Under the C locale Python sets LC_CTYPE itself, which says nothing about the terminal.
    if sys.flags.utf8_mode and characters in ("C.UTF-8", "C.utf8", "UTF-8"):
        characters = ""
    return "utf" in (everything or characters or language).lower()


@cache
def _plain(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if "\u2500" <= character <= "\u257f":
        return "+"
    from rich.cells import cell_len

    width = cell_len(character)
    return (
        unicodedata.normalize("NFKD", character)
        .encode("ascii", "ignore")
        .decode()[:width]
        .ljust(width, "?")
    )


def to_ascii(text: str) -> str:
    """The text in 7 bits, at the same width."""
    return text if text.isascii() else "".join(c if c < "\x80" else _plain(c) for c in text)
