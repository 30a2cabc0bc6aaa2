"""Counts from the field, with their errors."""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import NamedTuple

from ...engine.analyses.fit.priors import Interval
from ..chart import Band, Line, Mark, Meaning, Points

_Z_95 = NormalDist().inv_cdf(0.975)


class Seen(NamedTuple):
    year: int
    fish: float
    log_sd: float  # 0 where the error is not known


def seen_marks(label: str, counts: Sequence[Seen]) -> list[Mark]:
    return [Points(label, [c.year for c in counts], [c.fish for c in counts], Meaning.FIELD)]


def error_bars(counts: Sequence[Seen]) -> list[Mark]:
    """One line, broken between the years."""
    years: list[float] = []
    ends: list[float | None] = []
    for year, fish, log_sd in (each for each in counts if each.log_sd):
        factor = math.exp(_Z_95 * log_sd)
        years += [year] * 3
        ends += [fish / factor, fish * factor, None]
    return [Line("counts' 95%", years, ends, Meaning.REFERENCE)] if years else []


def median_line(label: str, by_year: Mapping[int, Interval]) -> Line:
    return Line(label, list(by_year), [each.median for each in by_year.values()])


def band(label: str, by_year: Mapping[int, Interval]) -> Band:
    intervals = by_year.values()
    return Band(label, list(by_year), [i.low for i in intervals], [i.high for i in intervals])
