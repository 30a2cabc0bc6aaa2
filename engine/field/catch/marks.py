"""The fish in the whole reach: typed, or estimated from marks."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from ...errors import InputError
from ...text import plain
from ..abundance.interval import Estimate
from ..abundance.methods import NAMES, abundance
from ..abundance.passes import Passes


class Total(NamedTuple):
    fish: float  # before removal
    low: float | None = None  # of the 95% interval
    high: float | None = None
    cv: float | None = None
    method: str = ""
    cautions: Sequence[str] = ()

    @classmethod
    def of(cls, found: Estimate, method: str, cautions: Sequence[str], times: float = 1) -> Self:
        high = found.high and found.high * times
        return cls(found.estimate * times, found.low * times, high, found.cv, method, cautions)


def from_marks(marked: int, caught: int, recaptured: int) -> Total:
    """Chapman's estimate, to the nearest fish."""
    if not (marked > 0 and caught > 0 and 0 <= recaptured <= min(marked, caught)):
        raise InputError(
            f"Marked ({marked}) and caught ({caught}) must be above 0, and recaptured "
            f"({recaptured}) from 0 to the smaller of them."
        )
    found = abundance(Passes([marked, caught], [0, recaptured]))
    if not found.best:
        raise InputError(found.reason)
    total = Total.of(found.best, NAMES[found.best.method], found.cautions)
    return total._replace(fish=round(total.fish))


def total_from(given: float | None, marks: Sequence[int | None]) -> Total | None:
    """The estimate given, or Chapman's from marked, caught and recaptured."""
    known = [number for number in marks if number is not None]
    if known and (given is not None or len(known) < 3):
        raise InputError(
            "Give an abundance, or all of marked, caught and recaptured, but not both."
        )
    if given is None:
        return from_marks(*known) if known else None
    if not 0 < given <= 1e12:
        raise InputError(f"The abundance must be above 0 and at most 1e12, not {plain(given)}.")
    return Total(given)
