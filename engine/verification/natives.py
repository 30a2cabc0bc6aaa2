"""The endangered fish criteria of USFWS (1999), and the triploid walleye of Hansen (2020)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..natives import triploids
from ..natives.status import Judged, Monitored, Status, status
from ..natives.triploids import Draws, Stocking
from . import pikeminnow as printed
from .check import Check, Presets, within

CRITERIA = "USFWS (1999), endangered fish"
HALF_A_DIGIT = 0.5 + 1e-9
CPE_ROUNDING = 0.0005  # Table 9 prints its 15 catches to two decimals, and its mean to six
MISPRINTS = {
    5: "in our copy, the counts of 1990 to 1997 do not add up to the totals under them, and the "
    "16 fish of 400-450 mm that the text puts in 1992 stand under 1993",
    7: "2006 has 8 fish of 750-800 mm, a misprint: with 3, its total and mean are as printed",
}
SHARES = {"cumulative_share": "cumulative", "share_5_years": "5-year", "share_10_years": "10-year"}

REPLICATES, SEED = 10_000, 1
ACCEPTABLE = 0.05
RESERVOIR_HA = 272
CALIBRATED = "a yearly survival of 0.55, which the report gives only as 40-66% by age"
FLAT_SURVIVAL = "we have one survival for every age, and the report's are not published"
UNHALVED = Stocking(triploid_survival=1)
FREQUENT = Stocking(year_class_every=3)
# Each programme with the least whole percent that the report requires.
LEAST_RATES = {
    "1 in 6": (UNHALVED, 93),
    "1 in 6, 25% spawn": (replace(UNHALVED, interference=0.25), 85),
    "1 in 3": (FREQUENT, 98),
}
NEAR_OR_BELOW = {
    "1 in 3, 25% spawn": (replace(FREQUENT, interference=0.25), ""),
    "1 in 3, alternate years": (replace(FREQUENT, every=2), FLAT_SURVIVAL),
    "1 in 3, both": (replace(FREQUENT, interference=0.25, every=2), ""),
}


def adults_of(table: int) -> Status:
    record = [Monitored(year, *found) for year, found in printed.BASELINE_ESTIMATES.items()]
    for years, (estimate, _) in zip(printed.ESTIMATED_YEARS, printed.ADULTS[table], strict=True):
        record += [Monitored(year, estimate) for year in years]
    return status(record, printed.BASELINE)


def young_of(table: int) -> Status:
    catches = _numbers(f"{printed.BASELINE_CPE} {printed.YOUNG[table]['cpe']}")
    record = [
        Monitored(year, yoy_cpe=cpe, yoy_se=printed.LATER_SE if year > printed.BASELINE else None)
        for year, cpe in enumerate(catches, 1982)
    ]
    return status(record, printed.BASELINE)


def status_tables(preset: Presets) -> Iterator[Check]:
    yield from _thresholds()
    for table, estimates in printed.ADULTS.items():
        responses = [response for _, response in estimates for _ in range(3)]
        ours = [year.adults for year in _judged_years(adults_of(table))]
        yield _tally(f"Table {table}, adults' response", _same(ours, responses))
    for table in printed.LENGTHS:
        yield _lengths(table)
    for table in printed.YOUNG:
        yield from _young(table)


def _thresholds() -> Iterator[Check]:
    adults, young = adults_of(2).adult_thresholds, young_of(10).young_threshold
    assert adults and young
    for case, published, ours, rounding in (
        ("Table 1, adults positive above", 1100, adults.positive_above, 0),
        ("Table 1, adults negative below", 350, adults.negative_below, 0),
        ("Table 9, young's mean", 0.382733, young.mean, CPE_ROUNDING),
        ("Table 9, young's SD, printed as SE", 0.252791, young.sd, CPE_ROUNDING),
        ("Table 9, young's threshold", 0.635524, young.threshold, CPE_ROUNDING),
    ):
        span = published - rounding, published + rounding
        yield Check(case, published, float(ours), *span, source=f"{CRITERIA}: thresholds")


def _lengths(table: int) -> Check:
    agree = []
    for year, (counts, (fish, classes, mean)) in printed.LENGTHS[table].items():
        ours = Monitored(year, lengths=dict(zip(printed.CLASS_MIDDLES, counts, strict=True)))
        counted = (ours.sample_size, ours.classes_present) == (fish, classes)
        agree.append(counted and _rounds_to(ours.mean_length, mean))
    return _tally(f"Table {table}, fish, classes and mean", agree, MISPRINTS.get(table, ""))


def _young(table: int) -> Iterator[Check]:
    years, rows = _judged_years(young_of(table)), printed.YOUNG[table]
    exceeding = [year.found.year in _numbers(rows["exceeds"]) for year in years]
    yield _tally(f"Table {table}, young exceed", _same([y.exceeds for y in years], exceeding))
    for name, label in SHARES.items():
        ours = [100 * share for year in years if (share := getattr(year, name)) is not None]
        pairs = zip(ours, _numbers(rows[name]), strict=True)
        yield _tally(f"Table {table}, {label} share", [_rounds_to(*pair) for pair in pairs])
    responses = [year.young == rows["response"] for year in years if year.found.year >= 2006]
    yield _tally(f"Table {table}, young's response", responses)


def _tally(case: str, agree: Sequence[bool], reason: str = "") -> Check:
    years, source = len(agree), f"{CRITERIA}: years printed, and years that we match"
    return Check(case, years, float(sum(agree)), years, years, reason, source=source)


def _judged_years(result: Status) -> list[Judged]:
    return [year for year in result.years if year.found.year > result.baseline]


def _same(ours: Sequence[object], published: Sequence[object]) -> list[bool]:
    return [one == other for one, other in zip(ours, published, strict=True)]


def _rounds_to(ours: float | None, published: float) -> bool:
    return ours is not None and abs(ours - published) <= HALF_A_DIGIT


def _numbers(row: str) -> list[float]:
    return [float(cell) for cell in row.split()]


def triploid_risks(preset: Presets) -> Iterator[Check]:
    draws = {
        stocking.year_class_every: Draws.of(stocking, REPLICATES, SEED)
        for stocking in (UNHALVED, FREQUENT)
    }
    source = "Hansen (2020), triploids, with a wild year class 1 year in 6 or in 3"
    check = partial(Check, calibrated=CALIBRATED, source=source)
    for case, (stocking, published) in LEAST_RATES.items():
        least = _least_percent(stocking, draws[stocking.year_class_every])
        yield check(
            f"Least % induced, {case}", published, least, published, published, FLAT_SURVIVAL
        )
    for case, (stocking, reason) in NEAR_OR_BELOW.items():
        ours = triploids.risk_at(0.95, stocking, draws[stocking.year_class_every]).persistence
        yield check(f"Risk at 95%, {case}", ACCEPTABLE, ours, 0, ACCEPTABLE, reason)
    cohorts = triploids.simulate(0.95, UNHALVED, draws[UNHALVED.year_class_every])
    fertile, sterile = (
        max(triploids.mean_catchable(fish, UNHALVED)) / RESERVOIR_HA for fish in cohorts
    )
    yield check("Peak diploids/ha at 95%: under", 0.85, fertile, 0, 0.85)
    yield check("Peak triploids/ha at 95%: near", 14.8, sterile, *within(14.8, 0.1), FLAT_SURVIVAL)


def _least_percent(stocking: Stocking, draws: Draws) -> float:
    """As the report reads it off its curves: with no margin for sampling error."""
    for percent in range(99, 0, -1):
        if triploids.risk_at(percent / 100, stocking, draws).persistence > ACCEPTABLE:
            return percent + 1.0
    return 0.0
