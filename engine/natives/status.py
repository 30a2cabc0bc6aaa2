"""The response of an endangered fish, by the criteria of USFWS (1999, Appendix D)."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from numbers import Integral
from statistics import fmean, pstdev
from typing import Any, NamedTuple

from ..errors import InputError
from ..field.history import report_faults
from ..progress import Progress
from ..results import Standalone, Table
from ..text import plain, quoted

POSITIVE, NEUTRAL, NEGATIVE = "positive", "neutral", "negative"
WINDOW, SHORT_WINDOW = 10, 5  # years
POSITIVE_SHARE, NEGATIVE_SHARE = 0.2, 0.1
LARGEST_VALUE = 1e9
_DIGITS = 9  # so that a value which sits on a threshold is not pushed over it by binary rounding

Exceeded = Mapping[int, bool | None]  # by year after the baseline; None where it is not known


@dataclass(frozen=True)
class Monitored:
    """One year's monitoring. Any of it may be missing."""

    year: int
    estimate: float | None = None  # wild adults
    ci: float | None = None  # half the width of its 95% interval
    yoy_cpe: float | None = None  # catch per effort of young of the year
    yoy_se: float | None = None
    lengths: Mapping[float, float] = field(default_factory=dict)  # fish, by each class's middle

    @property
    def sample_size(self) -> int | None:
        return round(sum(self.lengths.values())) if self.lengths else None

    @property
    def classes_present(self) -> int | None:
        return sum(fish > 0 for fish in self.lengths.values()) if self.lengths else None

    @property
    def mean_length(self) -> float | None:
        return fmean(self.lengths, list(self.lengths.values())) if self.sample_size else None


class AdultThresholds(NamedTuple):
    year: int  # of the estimate that sets them
    estimate: float
    positive_above: float
    negative_below: float

    def response(self, estimate: float | None) -> str | None:
        if estimate is None:
            return None
        if estimate > self.positive_above:
            return POSITIVE
        return NEGATIVE if estimate < self.negative_below else NEUTRAL


class YoungThreshold(NamedTuple):
    years: int
    mean: float
    sd: float  # with n as divisor; the document calls it an SE
    threshold: float

    def exceeded_by(self, found: Monitored) -> bool | None:
        if found.yoy_cpe is None:
            return None
        if round(found.yoy_cpe - (found.yoy_se or 0) - self.threshold, _DIGITS) <= 0:
            return False  # whatever the SE, if there is none
        return None if found.yoy_se is None else True


@dataclass(frozen=True)
class Judged:
    """One year's verdicts. Those of the baseline years are all None."""

    found: Monitored
    adults: str | None = None
    young: str | None = None
    exceeds: bool | None = None
    cumulative_share: float | None = None
    share_5_years: float | None = None
    share_10_years: float | None = None

    def fields(self) -> dict[str, Any]:
        found = self.found
        return {
            "year": found.year,
            "adults": self.adults,
            "young": self.young,
            "overall": overall(self.adults, self.young),
            "estimate": found.estimate,
            "ci": found.ci,
            "yoy_cpe": found.yoy_cpe,
            "yoy_se": found.yoy_se,
            "exceeds": self.exceeds,
            "cumulative_share": self.cumulative_share,
            "share_5_years": self.share_5_years,
            "share_10_years": self.share_10_years,
            "sample_size": found.sample_size,
            "classes_present": found.classes_present,
            "mean_length": found.mean_length,
        }


@dataclass(frozen=True)
class Status(Standalone):
    baseline: int
    adult_thresholds: AdultThresholds | None
    young_threshold: YoungThreshold | None
    years: Sequence[Judged]

    @property
    def latest_adults(self) -> Judged | None:
        return next((year for year in reversed(self.years) if year.adults), None)

    @property
    def latest_young(self) -> Judged | None:
        return next((year for year in reversed(self.years) if year.young), None)

    @property
    def overall(self) -> str | None:
        """The latest verdicts on each index combined, as adults are not estimated yearly."""
        adults, young = self.latest_adults, self.latest_young
        return overall(adults.adults if adults else None, young.young if young else None)

    @property
    def new_baseline_due(self) -> int | None:
        """The first year with adults above the positive threshold."""
        return next((year.found.year for year in self.years if year.adults == POSITIVE), None)

    @property
    def young_gaps(self) -> list[int]:
        """The years after the baseline in which it is not known whether the young exceeded."""
        known = {year.found.year for year in self.years if year.exceeds is not None}
        since = range(self.baseline + 1, self.years[-1].found.year + 1)
        return [year for year in since if year not in known] if self.young_threshold else []

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        adults, young = self.adult_thresholds, self.young_threshold
        return {
            "baseline": self.baseline,
            "overall": self.overall,
            "adult_thresholds": adults._asdict() if adults else None,
            "young_threshold": young._asdict() if young else None,
            "new_baseline_due": self.new_baseline_due,
            "young_gaps": self.young_gaps,
            "years": [year.fields() for year in self.years],
        }

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return Table.of([year.fields() for year in self.years])


def status(record: Sequence[Monitored], baseline: int) -> Status:
    """Judge each year of `record` after `baseline`, by thresholds from the years up to it."""
    _check(record, baseline)
    record = sorted(record, key=lambda found: found.year)
    before = [found for found in record if found.year <= baseline]
    after = [found for found in record if found.year > baseline]
    adults, young = _adult_thresholds(before), _young_threshold(before)
    if not (adults or young or any(found.lengths for found in record)):
        raise InputError(
            f"Nothing up to {baseline} can set a threshold. That takes an adult estimate with its "
            "CI, or the young's catch per effort in two years or more."
        )
    exceeded = {found.year: young.exceeded_by(found) for found in after} if young else {}
    years = [Judged(found) for found in before]
    years += [_judged(found, baseline, adults, exceeded) for found in after]
    return Status(int(baseline), adults, young, years)


def overall(adults: str | None, young: str | None) -> str | None:
    """Combine the verdicts on `adults` and `young`. One negative decides; others need both."""
    if NEGATIVE in (adults, young):
        return NEGATIVE
    if adults is None or young is None:
        return None
    return POSITIVE if adults == young == POSITIVE else NEUTRAL


def _adult_thresholds(baseline_years: Sequence[Monitored]) -> AdultThresholds | None:
    last = next((found for found in reversed(baseline_years) if found.estimate is not None), None)
    if last is None or last.estimate is None:
        return None
    if not last.ci:
        raise InputError(
            f"The estimate of {last.year} is the baseline's last, so it needs a CI above 0: half "
            "the width of its 95% interval, as 250 in 600 ± 250."
        )
    above, below = last.estimate + 2 * last.ci, last.estimate - last.ci
    return AdultThresholds(last.year, last.estimate, round(above, _DIGITS), round(below, _DIGITS))


def _young_threshold(baseline_years: Sequence[Monitored]) -> YoungThreshold | None:
    catches = [found.yoy_cpe for found in baseline_years if found.yoy_cpe is not None]
    if len(catches) < 2:
        return None
    mean, sd = fmean(catches), pstdev(catches)
    return YoungThreshold(len(catches), mean, sd, mean + sd)


def _judged(
    found: Monitored, baseline: int, adults: AdultThresholds | None, exceeded: Exceeded
) -> Judged:
    since = [exceeded.get(year) for year in range(baseline + 1, found.year + 1)]
    known = [exceeds for exceeds in since if exceeds is not None]
    return Judged(
        found,
        adults=adults.response(found.estimate) if adults else None,
        young=_young_response(since),
        exceeds=since[-1],
        cumulative_share=fmean(known) if known else None,
        share_5_years=_rolling_share(since, SHORT_WINDOW),
        share_10_years=_rolling_share(since, WINDOW),
    )


def _rolling_share(since: Sequence[bool | None], years: int) -> float | None:
    window = since[-years:]
    return None if len(window) < years or None in window else window.count(True) / years


def _young_response(since: Sequence[bool | None]) -> str | None:
    """Judge the last ten years of `since`, unless its gaps could change the verdict."""
    window = since[-WINDOW:]
    if len(window) < WINDOW:
        return None
    at_worst = _response_to_share(window.count(True) / WINDOW)
    at_best = _response_to_share((WINDOW - window.count(False)) / WINDOW)
    return at_worst if at_worst == at_best else None


def _response_to_share(share: float) -> str:
    if share >= POSITIVE_SHARE:
        return POSITIVE
    return NEGATIVE if share < NEGATIVE_SHARE else NEUTRAL


def _check(record: Sequence[Monitored], baseline: int) -> None:
    if not isinstance(baseline, Integral):
        raise InputError(f"The baseline is a year, such as 1996, not {quoted(baseline)}.")
    rows = Counter(found.year for found in record)
    faults = [f"{year} has {times} rows. Give it one." for year, times in rows.items() if times > 1]
    report_faults(faults + [fault for found in record for fault in _faults(found)])
    if not rows:
        raise InputError("The table has no years.")
    if not min(rows) <= baseline <= max(rows):
        raise InputError(
            f"The baseline must end within the table's years, {min(rows)} to {max(rows)}, "
            f"not in {baseline}."
        )


def _faults(found: Monitored) -> list[str]:
    values = asdict(found)
    faults = [
        f"{found.year}: {name} must be from 0 to {LARGEST_VALUE:,.0f}, not {plain(values[name])}."
        for name in ("estimate", "ci", "yoy_cpe", "yoy_se")
        if not 0 <= (values[name] or 0) <= LARGEST_VALUE
    ]
    return faults + [
        f"{found.year}: a length class holds a whole number of fish, not {plain(fish)}."
        for fish in found.lengths.values()
        if not 0 <= fish <= LARGEST_VALUE or fish != math.floor(fish)
    ]
