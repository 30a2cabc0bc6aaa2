"""What there is to spend, and on what terms."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ...errors import InputError
from ...scenario.effort import SEASONS, check_capture
from ...text import fold, plain, quoted
from .objectives import BY_NAME, OBJECTIVES, Objective

MAX_YEARS = 60
MAX_IN_A_YEAR = 1000
MAX_BUDGETS = 8

USUAL_SEASONS = ("spring", "fall")


@dataclass(frozen=True)
class Budget:
    passes: int = 180
    max_per_year: int = 10
    capture: float | None = None  # of every age; None for the scenario's own catchability
    years: int = 20
    objective: str = "final_biomass"
    current_passes: float | None = None  # that the scenario's spring rates took
    current_fall_passes: float = 1
    crash_years: int = 10  # for keep_down: years at the yearly cap, before and beside the budget
    seasons: tuple[str, ...] = USUAL_SEASONS  # those that may be fished, in the order of the year
    budgets: int = 1  # how many to compare, evenly spaced up to `passes`

    def __post_init__(self) -> None:
        for name, value, least, most in (
            ("passes", self.passes, 1, 60_000),
            ("most passes in a year", self.max_per_year, 1, MAX_IN_A_YEAR),
            ("years", self.years, 1, MAX_YEARS),
            ("years of the crash", self.crash_years, 0, MAX_YEARS),
            ("budgets to compare", self.budgets, 1, MAX_BUDGETS),
        ):
            if not least <= value <= most:
                raise InputError(f"The {name} must be from {least} to {most:,}, not {value:,}.")
        if self.objective not in OBJECTIVES:
            raise InputError(
                f"The objective is one of {', '.join(OBJECTIVES)}, not {quoted(self.objective)}."
            )
        self._check_gear()

    def _check_gear(self) -> None:
        if self.capture is not None:
            check_capture(self.capture)
        if self.current_passes is None:
            return
        if self.capture is not None:
            raise InputError(
                "Give the capture per pass or the passes that today's rates took, not both: "
                "each sets the catchability."
            )
        for passes in (self.current_passes, self.current_fall_passes):
            if not 0 < passes <= MAX_IN_A_YEAR:
                raise InputError(
                    "The passes that today's rates took must be above 0 and at most "
                    f"{MAX_IN_A_YEAR:,}, not {plain(passes)}."
                )

    @property
    def aim(self) -> Objective:
        return BY_NAME[self.objective]

    @property
    def years_crashing(self) -> int:
        return self.crash_years if self.aim.after_crash else 0


def read_seasons(given: str | Iterable[str]) -> tuple[str, ...]:
    """'spring, surge' or 'all', in the order of the year."""
    names = re.findall(r"[^\s,;+]+", given) if isinstance(given, str) else given
    named = {fold(name) for name in names} - {"and"}
    if named == {"all"}:
        return SEASONS
    if not named or not named <= set(SEASONS):
        raise InputError(
            f"The seasons are all, or any of {', '.join(SEASONS)}, not {quoted(given)}."
        )
    return tuple(season for season in SEASONS if season in named)
