"""What the terminal can show, and its styles by meaning."""

import os
import sys
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

# What the terminal can show, and text reduced to 7 bits for those that show little.


# What Python puts in LC_CTYPE when it finds itself in the C locale (PEP 538).
_COERCED_LOCALES = ("C.UTF-8", "C.utf8", "UTF-8")
_STARTING_ENVIRONMENT = Path("/proc/self/environ")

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
            ascii=ascii_only or poor or not _speaks_utf8(),
            colour=not (poor or os.environ.get("NO_COLOR")),
        )


def _speaks_utf8() -> bool:
    if os.name == "nt" or os.environ.get("PYTHONIOENCODING"):
        encoding = getattr(sys.stdout, "encoding", None) or ""
        return "utf" in encoding.lower()
    locale = os.environ.get("LC_ALL") or _users_ctype() or os.environ.get("LANG", "")
    return "utf" in locale.lower()


def _users_ctype() -> str:
    """LC_CTYPE, unless Python set it, which says nothing about the terminal."""
    ctype = os.environ.get("LC_CTYPE", "")
    # The C locale also turns UTF-8 mode on, so without that mode the value is the user's.
    if ctype not in _COERCED_LOCALES or not sys.flags.utf8_mode:
        return ctype
    try:
        at_start = _STARTING_ENVIRONMENT.read_bytes().split(b"\0")
    except OSError:
        # Only Linux keeps that record. Elsewhere, trust someone who asked for UTF-8 mode.
        asked = os.environ.get("PYTHONUTF8") == "1"
        return ctype if asked else ""
    return ctype if f"LC_CTYPE={ctype}".encode() in at_start else ""


@cache
def _plain(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if "\u2500" <= character <= "\u257f":  # box drawing
        return "+"
    from rich.cells import cell_len  # rich is slow to load, and most commands do without it

    width = cell_len(character)
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return unaccented[:width].ljust(width, "?")


def to_ascii(text: str) -> str:
    """The text in 7 bits, at the same width."""
    if text.isascii():
        return text
    return "".join(character if character.isascii() else _plain(character) for character in text)


# The terminal's styles, named by what they mean.
#
# Red is the goal's alone and magenta marks unsaved changes. The other colours are mid tones,
# which have a contrast of at least 3:1 against both white and black.


BLUE = "color(33)"
OCHRE = "color(136)"
GREEN = "color(29)"
GREY = "color(243)"

HEADING = f"bold {BLUE}"
DONE = GREEN
ALARM = "bold reverse"
CHANGED = "magenta"
GOAL = "red"

SERIES = ("default", BLUE, OCHRE, GREEN)  # more series than these are told apart by markers
BACKDROP = GREY  # bands, and guides other than the goal
