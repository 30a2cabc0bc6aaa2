"""The share of a reach's fish that moves to another each spring."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from ..errors import InputError, nearest
from ..parameters import AGES, PARAMETERS
from ..parsing import DecimalMark, read_share, split_list
from ..text import fold, plain, quoted
from .schedule import Schedule, split_ending

_LONGEST_RUN = int(PARAMETERS["simulation.years"].high)


class LinkError(InputError):
    """A fault in one link, which a file reader can trace to its line."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True)
class Link:
    source: str  # the names of reaches
    target: str
    share: float
    from_age: int = 1
    schedule: Schedule | None = None  # of the share
    stopped: Schedule | None = None  # the share of the movers that a screen holds back

    def __post_init__(self) -> None:
        for share in (self.share, *(self.schedule.values if self.schedule else ())):
            if not 0 <= share <= 1:
                raise InputError(f"The share of {self} must be from 0 to 1, not {plain(share)}.")
        for share in self.stopped.values if self.stopped else ():
            if not 0 <= share <= 1:
                raise InputError(
                    f"The share stopped on {self} must be from 0 to 1, not {plain(share)}."
                )
        if self.from_age not in AGES:
            raise InputError(f"from_age of {self} must be 0 to 10, not {quoted(self.from_age)}.")

    def __str__(self) -> str:
        return f"the link from {quoted(self.source)} to {quoted(self.target)}"

    @property
    def address(self) -> str:
        return f"{self.source}>{self.target}"

    @property
    def ends(self) -> tuple[str, str]:
        """The folded names of its source and target, which identify it in a river."""
        return fold(self.source), fold(self.target)

    def with_share(self, found: object, mark: DecimalMark | None = None) -> Self:
        """Return a copy with the share `found`, as it is typed: 0.05 or '5%'."""
        return replace(self, share=self._read(found, mark))

    def with_age(self, found: object) -> Self:
        if str(found).strip().removesuffix(".0") not in map(str, AGES):
            raise InputError(f"from_age of {self} must be 0 to 10, not {quoted(found)}.")
        return replace(self, from_age=int(float(str(found))))

    def with_schedule(self, values: str | Iterable[object] | None, then: str | None = None) -> Self:
        return replace(self, schedule=None if values is None else self._by_year(values, then))

    def with_stopped(self, values: str | float | Iterable[object], then: str | None = None) -> Self:
        """Return a copy on which a screen stops `values`: one share, or one for each year."""
        stopped = self._by_year([values] if isinstance(values, int | float) else values, then)
        return replace(self, stopped=stopped if any(stopped.values) else None)

    def _by_year(self, values: str | Iterable[object], then: str | None) -> Schedule:
        if isinstance(values, str):
            text, ending = split_ending(values)
            values, then = split_list(text), ending or then
        shares = tuple(map(self._read, values))
        return Schedule(shares, (then or "hold").lower())

    def _read(self, found: object, mark: DecimalMark | None = None) -> float:
        text = str(found).strip()
        try:
            if text.startswith("+"):  # elsewhere '+20%' means a fifth more
                raise InputError(f"give the share itself, not {quoted(text)}.")
            return read_share(text, mark)
        except InputError as fault:
            raise InputError(f"The share of {self}: {fault}") from None

    def unscreened_shares(self, years: int) -> Sequence[float]:
        """List the share that would move in each of `years` with no screen."""
        return self.schedule.by_year(years, self.share) if self.schedule else (self.share,) * years

    def shares_stopped(self, years: int) -> Sequence[float]:
        """List the share of the movers that is stopped in each of `years`."""
        return self.stopped.by_year(years, 0) if self.stopped else (0,) * years

    def shares(self, years: int) -> Sequence[float]:
        """List the share that moves in each of `years`. Fish that are stopped stay at home."""
        pairs = zip(self.unscreened_shares(years), self.shares_stopped(years), strict=True)
        return tuple(share * (1 - stopped) for share, stopped in pairs)

    @property
    def steady_stopped(self) -> float | None:
        """The share stopped, or None if it differs from year to year."""
        first, *others = set(self.shares_stopped(_LONGEST_RUN))
        return None if others else first


def check_links(links: Sequence[Link], names: Sequence[str]) -> None:
    known = set(map(fold, names))
    years = _LONGEST_RUN if any(link.schedule for link in links) else 1
    leaving = {name: [0.0] * years for name in known}
    seen = set()
    for index, link in enumerate(links):
        source, target = link.ends
        for name in (link.source, link.target):
            if fold(name) not in known:
                raise LinkError(index, f"There is no reach {quoted(name)}.{nearest(name, names)}")
        if source == target:
            raise LinkError(index, f"{quoted(link.source)} cannot be linked to itself.")
        if (source, target) in seen:
            raise LinkError(index, f"There is already {link}.")
        seen.add((source, target))
        shares = link.unscreened_shares(years)
        leaving[source] = list(map(sum, zip(leaving[source], shares, strict=True)))
        if (most := max(leaving[source])) > 1 + 1e-9:
            raise LinkError(
                index,
                f"The shares out of {quoted(link.source)} sum to {plain(most)}, which is over 1.",
            )
