"""A river's own record, by year and size class: what was counted, and what was taken out."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import astuple, dataclass, field, replace
from itertools import groupby
from statistics import NormalDist
from typing import Any, Self

from ..errors import InputError, raise_faults
from ..parameters import Parameter
from ..scenario.census import Census
from ..scenario.history import COLUMNS, MAX_LENGTH
from ..scenario.scenario import Scenario
from ..scenario.validation import read_year
from ..text import count, figure, plain

MAX_SPAN = 200  # years from the first row to the last
_MAX_STANDARD_ERRORS = 3  # standard errors above an estimate
_ESTIMATE = Parameter("estimate", "Estimate", 0.0, "Fish in the reach.", unit="fish", high=1e12)
_OF_AN_OBSERVATION = ("min_length", "timing")
_OF_A_YEAR = ("passes", "harvest_rate", "effort")  # the same for all of its classes
_OF_A_CLASS = ("estimate", "index", "removed", "harvest")
_FIGURES = {
    "estimate": "{} fish",
    "index": "index {}",
    "removed": "{} removed",
    "passes": "passes {}",
    "harvest": "{} harvested",
    "harvest_rate": "harvest rate {}",
    "effort": "angling effort {}",
}
_RELATIVE_TOLERANCE = (
    1e-5  # a history is typed back from 6 digits, which must not count as a change
)


def log_sd(cv: float) -> float:
    """Convert `cv` to the SD of the logarithm of a lognormal error."""
    return math.sqrt(math.log1p(cv**2))


def cv_of_se(estimate: float, se: float) -> float:
    if estimate <= 0 or se <= 0:
        raise InputError("An estimate and its standard error must both be above 0.")
    return se / estimate


def cv_of_limits(estimate: float, low: float, high: float, level: float = 0.95) -> float:
    """Compute the CV of a lognormal error whose interval at `level` is `low` to `high`."""
    if not (0 < low <= estimate <= high and low < high):
        raise InputError(
            f"The limits {plain(low)} and {plain(high)} must be above 0, and on either side of "
            f"the estimate, {plain(estimate)}."
        )
    sd = (math.log(high) - math.log(low)) / (2 * NormalDist().inv_cdf((1 + level) / 2))
    return math.sqrt(math.expm1(min(sd, 10) ** 2))


@dataclass(frozen=True)
class HistoryYear:
    """What is known of one size class in one year. None is not known, which differs from 0."""

    year: int
    estimate: float | None = None  # fish in the reach
    cv: float | None = None
    index: float | None = None  # catch per effort, known only up to a factor
    index_cv: float | None = None
    removed: float | None = None  # fish of this class; it goes before passes
    passes: float | None = None  # of the year: a History gives them to each of its rows
    min_length: float = 0  # mm; 0 is ages 1 and up
    timing: str = "before"  # the count is before removal, or after
    harvest: float | None = None  # by anglers; it goes before the rate, and that before effort
    harvest_rate: float | None = None
    effort: float | None = None
    line: int | None = field(default=None, compare=False)  # of the table it was read from
    max_length: float | None = None  # mm; None is no limit, and 199 is all under 200

    @property
    def is_observed(self) -> bool:
        return self.estimate is not None or self.index is not None

    @property
    def census(self) -> Census:
        return Census(self.min_length, self.timing == "before", max_length=self.max_length)

    @property
    def place(self) -> str:
        """The row's line and year, to begin a message with."""
        return f"Line {self.line} ({self.year})" if self.line else f"Year {self.year}"

    @property
    def figures(self) -> str:
        """All that is known of the year, as in '3,350 fish (CV 0.1), 900 removed, ...'."""
        errors = {"estimate": self.cv, "index": self.index_cv}
        parts = []
        for name, words in _FIGURES.items():
            if (number := getattr(self, name)) is not None:
                error = f" (CV {plain(cv, 4)})" if (cv := errors.get(name)) else ""
                parts.append(words.format(_grouped(number)) + error)
        if self.is_observed:
            parts.append(f"{self.census.fish}, {self.census.timing}")
        elif not self.census.is_all_sizes:
            parts.append(self.census.fish)
        return ", ".join(parts) or "no figures"


@dataclass(frozen=True)
class History:
    """Rows in order of year and then of length, with gaps allowed.

    The classes of one year do not overlap. A fit also needs `check_fittable` to pass.
    """

    rows: tuple[HistoryYear, ...] = ()

    def __post_init__(self) -> None:
        years: dict[int, list[HistoryYear]] = {}
        faults = []
        for row in self.rows:
            try:
                checked = _checked(row)
                for earlier in years.setdefault(checked.year, []):
                    _check_goes_with(checked, earlier)
                years[checked.year].append(checked)
            except InputError as fault:
                faults.append(f"{row.place}: {fault}")
        report_faults(faults)
        rows = (row for year in sorted(years) for row in _as_one_year(years[year]))
        object.__setattr__(self, "rows", tuple(rows))

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """Read the history that `scenario` stores."""
        return cls(tuple(_stored_rows(scenario).values()))

    def stored_in(self, scenario: Scenario) -> Scenario:
        """Return `scenario` with this history in place of its own."""
        hectares = scenario.reach.factor("reach")
        estimates = {year: fish / hectares for year, fish in self.column("estimate").items()}
        columns = {name: self.column(name) for name in COLUMNS}
        for row in self.rows:
            if not (row.is_observed or row.min_length):
                for name in _OF_AN_OBSERVATION:
                    del columns[name][row.year]
        return scenario.with_estimates(estimates).with_history(columns)

    def added_to(self, scenario: Scenario) -> Scenario:
        """Put these years into `scenario`, each in place of its own, and keep its other years."""
        new, given = self.stored_in(scenario), {row.year for row in self.rows}

        def others(by_year: Mapping[int, object]) -> dict[int, object]:
            return {year: entry for year, entry in by_year.items() if year not in given}

        estimates = {**others(scenario.estimates), **new.estimates}
        columns = {
            name: {**others(scenario.history.get(name, {})), **new.history.get(name, {})}
            for name in COLUMNS
        }
        return scenario.with_estimates(estimates).with_history(columns)

    @property
    def years(self) -> range:
        """The years from the first to the last, gaps included."""
        return range(self.rows[0].year, self.rows[-1].year + 1) if self.rows else range(0)

    @property
    def observed(self) -> tuple[HistoryYear, ...]:
        """The rows with an estimate or an index."""
        return tuple(row for row in self.rows if row.is_observed)

    @property
    def by_year(self) -> dict[int, tuple[HistoryYear, ...]]:
        """The rows of each year that has any, shortest fish first."""
        return {year: tuple(rows) for year, rows in groupby(self.rows, lambda row: row.year)}

    def column(self, name: str) -> dict[int, Any]:
        """Return the field `name` by calendar year, from the longest class that has it."""
        entries = ((row.year, getattr(row, name)) for row in self.rows)
        return {year: entry for year, entry in entries if entry is not None}

    def until(self, last_year: int) -> Self:
        return type(self)(tuple(row for row in self.rows if row.year <= last_year))

    def check_possible(self) -> None:
        """Refuse a year in which more fish were removed than could have been there."""
        report_faults(_row_faults(self.rows, _too_many_removed))

    def check_fittable(self) -> None:
        """Refuse a history that can be kept and drawn, but not fitted."""
        faults = _row_faults(self.rows, _no_usable_error, _too_many_removed)
        if len({row.year for row in self.observed}) < 2:
            found = f"only {self.observed[0].year} has one" if self.observed else "there are none"
            faults.append(f"A fit needs an estimate or an index in at least 2 years, and {found}.")
        if len(self.years) > MAX_SPAN:
            faults.append(
                f"The history runs from {self.years[0]} to {self.years[-1]}; a fit takes up to "
                f"{MAX_SPAN} years."
            )
        report_faults(faults)


@dataclass(frozen=True)
class HistoryChange:
    """What a change does to a scenario's history, year by year."""

    added: tuple[HistoryYear, ...]
    replaced: tuple[tuple[HistoryYear, HistoryYear], ...]  # the old row, and the new
    dropped: tuple[HistoryYear, ...]
    kept: tuple[HistoryYear, ...]

    @property
    def summary(self) -> str:
        """The number of years of each kind, as a sentence; empty if nothing changes."""
        if not (self.dropped or self.replaced or self.added):
            return ""
        kinds = ("dropped", "replaced", "added", "kept")
        counts = {kind: len(getattr(self, kind)) for kind in kinds}
        parts = (f"{count(years, 'year')} {kind}" for kind, years in counts.items() if years)
        return f"History: {', '.join(parts)}."

    @property
    def lines(self) -> list[str]:
        """The summary, then each changed year with its figures, losses first."""
        if not self.summary:
            return []
        return [
            self.summary,
            *(f"Drops {row.year}: {row.figures}." for row in self.dropped),
            *(
                f"Replaces {old.year}: was {old.figures}; becomes {new.figures}."
                for old, new in self.replaced
            ),
            *(f"Adds {row.year}: {row.figures}." for row in self.added),
        ]


def history_change(old: Scenario, new: Scenario) -> HistoryChange:
    """Find the years of `old`'s history that `new` drops, replaces or keeps, and those it adds."""
    before, after = _stored_rows(old), _stored_rows(new)
    in_both = [(row, after[year]) for year, row in before.items() if year in after]
    return HistoryChange(
        added=tuple(row for year, row in after.items() if year not in before),
        replaced=tuple(pair for pair in in_both if not _are_alike(*pair)),
        dropped=tuple(row for year, row in before.items() if year not in after),
        kept=tuple(pair[1] for pair in in_both if _are_alike(*pair)),
    )


def _are_alike(one: HistoryYear, other: HistoryYear) -> bool:
    return all(
        math.isclose(a, b, rel_tol=_RELATIVE_TOLERANCE) if {type(a), type(b)} == {float} else a == b
        for a, b in zip(astuple(one), astuple(other), strict=True)
    )


def _grouped(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else plain(number, 4)


def _checked(row: HistoryYear) -> HistoryYear:
    entries: dict[str, Any] = {
        name: declared.check(getattr(row, name))
        for name, declared in {"estimate": _ESTIMATE, "max_length": MAX_LENGTH, **COLUMNS}.items()
        if getattr(row, name) is not None
    }
    for error in ("cv", "index_cv"):
        entries[error] = entries.get(error) or None  # a scenario keeps 0 for not known
    checked = replace(row, year=read_year(row.year), **entries)
    if checked.max_length is not None and checked.max_length <= checked.min_length:
        raise InputError(
            f"The greatest length, {plain(checked.max_length)} mm, must be above the least, "
            f"{plain(checked.min_length)} mm. Leave it blank for no limit."
        )
    return checked


def _has_fish(row: HistoryYear) -> bool:
    return any(getattr(row, name) is not None for name in _OF_A_CLASS)


def _check_goes_with(row: HistoryYear, earlier: HistoryYear) -> None:
    """Refuse a `row` that repeats, overlaps or contradicts an `earlier` one of its year."""
    own, other = row.census, earlier.census
    where = f" on line {earlier.line}" if earlier.line else ""
    if (own.min_length, own.under) == (other.min_length, other.under):
        raise InputError(
            f"{row.year} is given twice{where and f', first{where}'}. A history has one row a "
            "year, or one for each size class, with its min_length and max_length."
        )
    overlap = own.min_length < other.under and other.min_length < own.under
    if overlap and _has_fish(row) and _has_fish(earlier):
        raise InputError(
            f"{row.year} is given twice for some fish: {own.fish} overlaps {other.fish}{where}. "
            "Give each class its max_length, and leave out any total."
        )
    for name in _OF_A_YEAR:
        one, another = getattr(row, name), getattr(earlier, name)
        if None not in (one, another) and one != another:
            raise InputError(
                f"{COLUMNS[name].label}: {plain(one)} here and {plain(another)}{where}. A year "
                "has one figure for all its size classes."
            )


def _as_one_year(rows: list[HistoryYear]) -> list[HistoryYear]:
    """Sort one year's `rows` by length, and give each what belongs to the whole year."""
    entries = ((name, getattr(row, name)) for row in rows for name in _OF_A_YEAR)
    shared = {name: entry for name, entry in entries if entry is not None}
    classes = list(filter(_has_fish, rows)) or [replace(rows[-1], max_length=None)]
    return [replace(row, **shared) for row in sorted(classes, key=lambda row: row.min_length)]


def _stored_rows(scenario: Scenario) -> dict[int, HistoryYear]:
    years = set(scenario.estimates).union(*scenario.history.values())
    return {year: _stored_row(scenario, year) for year in sorted(years)}


def _stored_row(scenario: Scenario, year: int) -> HistoryYear:
    entries: dict[str, Any] = {
        name: years[year] for name, years in scenario.history.items() if year in years
    }
    for error in ("cv", "index_cv"):
        entries[error] = entries.get(error) or None  # a scenario keeps 0 for not known
    if year in scenario.estimates:
        fish = scenario.estimates[year] * scenario.reach.factor("reach")
        entries["estimate"] = float(f"{fish:.14g}")
        before = Census.of_estimate(scenario, year).before_removal
        entries["timing"] = "before" if before else "after"
    return HistoryYear(year, **entries)


def _no_usable_error(row: HistoryYear) -> str:
    if row.estimate == 0 or row.index == 0:
        return "A count of 0 cannot be fitted, since errors are shares of it. Leave it blank."
    if row.estimate is not None and row.cv is None:
        return "The estimate has no error. Give its se, its cv, or its low and high 95% limits."
    return ""


def _too_many_removed(row: HistoryYear) -> str:
    if row.estimate is None or row.removed is None or row.timing != "before":
        return ""
    most = row.estimate * math.exp(_MAX_STANDARD_ERRORS * log_sd(row.cv or 0))
    if row.removed <= most:
        return ""
    allowing = f" (at most {figure(most)}, allowing for its error)" if row.cv else ""
    return (
        f"{figure(row.removed)} fish were removed, more than could be there: the estimate before "
        f"removal is {figure(row.estimate)}{allowing}. Check that both cover the same lengths, "
        "and the timing."
    )


def _row_faults(rows: Iterable[HistoryYear], *checks: Callable[[HistoryYear], str]) -> list[str]:
    return [f"{row.place}: {fault}" for row in rows for check in checks if (fault := check(row))]


def report_faults(faults: list[str], most: int = 10) -> None:
    """Raise an error that lists the first `most` of `faults`, if there are any."""
    more = [f"... and {count(len(faults) - most, 'more fault')}."] if faults[most:] else []
    raise_faults(faults[:most] + more)
