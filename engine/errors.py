"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something the user can put right. The message names the cause."""


def nearest(word: str, known: Iterable[str]) -> str:
    """Suggest the name in `known` closest to `word`, as ' Did you mean ...?', or return ''."""
    spellings = {name.casefold(): name for name in known}
    wanted = word.casefold()[:200]
    matches = get_close_matches(wanted, spellings, n=1, cutoff=0.6)
    matches = matches or [name for name in spellings if wanted and wanted in name]
    return f" Did you mean {spellings[matches[0]]}?" if matches else ""


def raise_faults(faults: list[str], heading: str = "") -> None:
    """Report every fault at once, so that a file takes one round of corrections."""
    if faults:
        raise InputError("\n".join([heading, *faults] if heading else faults))
