"""What there is to spend, and the slots that it can be spent in."""

from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...model.draws import Array
from ...scenario.effort import check_capture
from ...text import plain, quoted
from .objectives import BY_NAME, OBJECTIVES, Objective
from .search import Limits

MAX_YEARS = 60
MAX_IN_A_YEAR = 1000

# A plan is one array: the passes of each year in the first season, then in the next.
SEASONS = ("spring", "fall")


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

    def __post_init__(self) -> None:
        for name, value, least, most in (
            ("passes", self.passes, 1, 60_000),
            ("most passes in a year", self.max_per_year, 1, MAX_IN_A_YEAR),
            ("years", self.years, 1, MAX_YEARS),
            ("years of the crash", self.crash_years, 0, MAX_YEARS),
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

    @property
    def limits(self) -> Limits:
        in_each_year = np.tile(np.eye(self.years), len(SEASONS))
        in_all = in_each_year.sum(axis=0)
        most = np.array([self.passes] + [self.max_per_year] * self.years, float)
        return Limits(np.vstack([in_all, in_each_year]), most, self.max_per_year)

    @property
    def equal_plan(self) -> Array:
        each_spring = min(self.passes / self.years, self.max_per_year)
        return _spring_only(np.full(self.years, each_spring))

    @property
    def first_guesses(self) -> list[Array]:
        """Equal effort, and the yearly cap spent as early and as late as it can be."""
        left = self.passes - self.max_per_year * np.arange(self.years, dtype=float)
        early = np.clip(left, 0, self.max_per_year)
        return [self.equal_plan, _spring_only(early), _spring_only(early[::-1])]


def by_season(plan: Array) -> dict[str, Array]:
    return dict(zip(SEASONS, plan.reshape(len(SEASONS), -1), strict=True))


def _spring_only(passes: Array) -> Array:
    return np.pad(passes, (0, len(passes) * (len(SEASONS) - 1)))
