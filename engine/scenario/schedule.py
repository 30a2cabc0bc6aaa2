"""A parameter's values year by year."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..parameters import PARAMETERS
from ..text import plain, quoted

ENDINGS = ("hold", "repeat", "base")
MAX_LENGTH = int(PARAMETERS["simulation.years"].high)

_ENDING = re.compile(rf"(?:then\s+)?({'|'.join(ENDINGS)})\s*$", re.I)


@dataclass(frozen=True)
class Schedule:
    """Values from year 1 on; then hold the last, repeat them all, or return to the base value."""

    values: tuple[float, ...]
    then: str = "hold"

    def __post_init__(self) -> None:
        if self.then not in ENDINGS:
            raise InputError(f"A schedule ends in {', '.join(ENDINGS)}, not {quoted(self.then)}.")
        if not 1 <= len(self.values) <= MAX_LENGTH:
            raise InputError(f"A schedule takes 1 to {MAX_LENGTH} values, not {len(self.values)}.")

    def by_year(self, years: int, base: float) -> Sequence[float]:
        if self.then == "repeat":
            return (self.values * (years // len(self.values) + 1))[:years]
        return (self.values + (base if self.then == "base" else self.values[-1],) * years)[:years]

    def shifted(self, years: int, base: float) -> "Schedule | None":
        """Keep to the calendar in a run that starts `years` later. Return None if it has run out.

        Years before it began take its first value, or `base`.
        """
        values, then = self.values, self.then
        if then == "repeat":
            turn = years % len(values)
            return Schedule(values[turn:] + values[:turn], then)
        if years < 0:
            earlier = base if then == "base" else values[0]
            return Schedule(((earlier,) * -years + values)[:MAX_LENGTH], then)
        if then == "base" and years >= len(values):
            return None
        return Schedule(values[years:] or values[-1:], then)

    def __str__(self) -> str:
        return f"{', '.join(map(plain, self.values))}, {self.then}"


def split_ending(text: str) -> tuple[str, str | None]:
    """Split `text`, such as '1.3,1,1,repeat', into ('1.3,1,1', 'repeat')."""
    found = _ENDING.search(text)
    return (text[: found.start()].rstrip(" ,;:\t\r\n"), found[1].lower()) if found else (text, None)
