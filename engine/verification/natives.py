"""The endangered fish criteria of USFWS (1999), and the triploid walleye of Hansen (2020)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..natives import triploids
from ..natives.status import Judged, Monitored, Status, status
from ..natives.triploids import Stocking, StockingDraws
from .check import Check, Presets, within

# Tables 1 to 12 of USFWS (1999, Appendix D), on the Colorado pikeminnow of the upper river.


BASELINE = 1996

# Table 1, and Tables 2 to 4 from 1998: the estimates, and the response that each is printed as.
BASELINE_ESTIMATES = {1993: (600, 250), 1994: (600, 250), 1995: (600, 250)}  # each with its CI
ESTIMATED_YEARS = ((1998, 1999, 2000), (2003, 2004, 2005), (2008, 2009, 2010))
ADULTS = {
    2: ((850, "neutral"), (1300, "positive"), (1400, "positive")),
    3: ((400, "neutral"), (220, "negative"), (150, "negative")),
    4: ((850, "neutral"), (620, "neutral"), (600, "neutral")),
}

# Tables 5 to 8: the fish in classes of 50 mm from 100, then the printed sample size, classes
# present and mean length.
CLASS_MIDDLES = range(125, 1000, 50)
LENGTHS = {
    5: {
        1986: ((0, 0, 0, 0, 0, 2, 0, 3, 4, 1, 1, 0, 0, 0, 0, 0, 0, 0), (11, 5, 498)),
        1987: ((0, 1, 0, 0, 0, 0, 1, 1, 6, 0, 1, 0, 1, 1, 0, 0, 0, 0), (12, 7, 529)),
        1988: ((1, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0), (4, 4, 500)),
        1989: ((0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0), (5, 5, 515)),
        1990: ((0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0), (4, 4, 513)),
        1991: ((0, 0, 0, 0, 1, 1, 1, 0, 3, 0, 0, 1, 0, 0, 0, 1, 1, 1), (16, 9, 550)),
        1992: ((0, 0, 0, 0, 1, 2, 3, 3, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0), (31, 7, 451)),
        1993: ((0, 0, 0, 0, 6, 3, 16, 5, 4, 2, 1, 3, 0, 0, 0, 0, 0, 0), (36, 8, 467)),
        1994: ((0, 0, 0, 0, 0, 3, 5, 12, 13, 2, 1, 2, 0, 0, 0, 0, 0, 0), (33, 5, 520)),
        1995: ((0, 0, 0, 0, 0, 0, 1, 12, 18, 5, 0, 1, 1, 0, 0, 0, 0, 0), (41, 8, 540)),
        1996: ((0, 3, 3, 2, 0, 1, 4, 1, 11, 13, 2, 0, 0, 0, 0, 0, 0, 0), (51, 9, 491)),
        1997: ((0, 0, 1, 3, 1, 3, 2, 5, 6, 12, 10, 7, 2, 0, 0, 0, 0, 0), (49, 11, 542)),
    },
    6: {
        1998: ((1, 0, 1, 2, 5, 2, 3, 3, 4, 8, 9, 8, 4, 2, 0, 0, 0, 0), (52, 13, 541)),
        1999: ((0, 0, 5, 3, 1, 2, 3, 3, 4, 5, 8, 7, 7, 2, 1, 1, 0, 0), (52, 14, 553)),
        2000: ((0, 1, 2, 6, 5, 4, 1, 2, 5, 8, 10, 10, 11, 5, 2, 2, 0, 0), (74, 15, 571)),
        2001: ((0, 0, 1, 4, 7, 3, 3, 2, 2, 6, 8, 12, 9, 4, 1, 1, 1, 2), (66, 16, 587)),
        2002: ((0, 0, 1, 2, 4, 8, 4, 3, 2, 4, 7, 10, 12, 7, 2, 2, 0, 1), (69, 15, 597)),
        2003: ((0, 2, 1, 1, 3, 5, 11, 8, 3, 2, 4, 6, 8, 11, 10, 2, 2, 3), (82, 17, 616)),
        2004: ((0, 0, 5, 3, 1, 2, 8, 12, 6, 3, 2, 3, 8, 9, 12, 4, 1, 0), (79, 15, 600)),
        2005: ((0, 0, 3, 7, 2, 2, 8, 13, 11, 5, 3, 1, 3, 6, 10, 10, 2, 2), (88, 16, 595)),
        2006: ((0, 0, 2, 6, 6, 3, 7, 15, 18, 9, 3, 2, 2, 2, 6, 10, 6, 3), (100, 16, 583)),
        2007: ((3, 2, 1, 4, 5, 2, 3, 3, 18, 15, 9, 4, 2, 2, 3, 8, 8, 2), (94, 18, 589)),
        2008: ((0, 0, 10, 3, 1, 2, 6, 3, 4, 15, 8, 7, 7, 2, 1, 1, 10, 2), (82, 16, 587)),
        2009: ((0, 1, 10, 15, 5, 2, 1, 6, 4, 3, 10, 10, 5, 3, 1, 1, 12, 3), (92, 17, 551)),
        2010: ((0, 0, 4, 12, 14, 3, 3, 2, 3, 3, 8, 12, 9, 4, 1, 1, 1, 1), (81, 16, 515)),
    },
    7: {
        1998: ((0, 0, 0, 0, 1, 2, 3, 2, 4, 5, 6, 3, 2, 0, 1, 0, 0, 0), (29, 10, 563)),
        1999: ((0, 0, 0, 0, 2, 1, 3, 2, 3, 4, 5, 4, 3, 1, 1, 0, 0, 0), (29, 11, 577)),
        2000: ((0, 0, 0, 0, 0, 1, 2, 2, 2, 3, 3, 4, 5, 2, 0, 1, 1, 0), (26, 11, 635)),
        2001: ((0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 3, 4, 3, 1, 1, 1, 1), (22, 12, 684)),
        2002: ((0, 0, 0, 0, 0, 0, 0, 1, 3, 2, 2, 2, 3, 4, 5, 2, 0, 1), (25, 10, 717)),
        2003: ((0, 0, 0, 0, 0, 0, 0, 0, 2, 3, 3, 2, 1, 3, 4, 3, 1, 1), (23, 10, 734)),
        2004: ((0, 0, 0, 0, 0, 0, 0, 0, 0, 3, 3, 2, 2, 2, 3, 2, 0, 2), (19, 8, 743)),
        2005: ((0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3, 2, 3, 3, 3, 3, 1, 1), (19, 8, 775)),
        2006: ((0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 3, 8, 2, 2, 4, 2), (18, 7, 828)),
        2007: ((0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 2, 3, 3, 2), (13, 6, 867)),
        2008: ((0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 2, 3, 4), (15, 6, 872)),
        2009: ((0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 2, 2, 2, 3), (12, 6, 871)),
        2010: ((0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 1, 2), (9, 5, 869)),
    },
    8: {
        1998: ((0, 0, 0, 0, 0, 2, 0, 3, 4, 7, 9, 9, 2, 2, 0, 0, 0, 0), (38, 8, 605)),
        1999: ((0, 0, 0, 2, 2, 3, 1, 1, 4, 5, 2, 4, 5, 1, 0, 1, 0, 0), (31, 12, 562)),
        2000: ((1, 0, 0, 1, 0, 3, 3, 3, 3, 3, 3, 3, 2, 3, 1, 1, 0, 0), (30, 13, 563)),
        2001: ((0, 0, 1, 3, 1, 2, 4, 3, 6, 10, 10, 7, 2, 0, 0, 0, 0, 0), (49, 11, 542)),
        2002: ((0, 0, 0, 0, 0, 2, 0, 3, 4, 7, 9, 9, 2, 2, 0, 0, 0, 0), (38, 8, 605)),
        2003: ((0, 0, 0, 2, 2, 3, 1, 1, 4, 5, 2, 4, 5, 1, 0, 1, 1, 1), (33, 14, 586)),
        2004: ((0, 0, 0, 1, 0, 3, 3, 3, 3, 3, 3, 3, 2, 3, 1, 1, 0, 0), (29, 12, 578)),
        2005: ((0, 0, 1, 3, 1, 2, 4, 3, 6, 10, 10, 7, 2, 0, 0, 0, 0, 0), (49, 11, 542)),
        2006: ((0, 0, 0, 0, 0, 2, 0, 3, 4, 7, 9, 9, 2, 2, 0, 0, 0, 0), (38, 8, 605)),
        2007: ((0, 0, 0, 2, 2, 3, 1, 1, 4, 5, 2, 4, 5, 1, 0, 1, 0, 0), (31, 12, 562)),
        2008: ((0, 0, 0, 1, 0, 3, 3, 3, 3, 3, 3, 3, 2, 3, 1, 1, 0, 1), (30, 13, 592)),
        2009: ((0, 0, 0, 0, 0, 2, 0, 3, 4, 7, 9, 9, 2, 2, 0, 1, 0, 0), (39, 9, 612)),
        2010: ((0, 0, 0, 2, 2, 3, 1, 1, 4, 5, 2, 4, 5, 1, 1, 1, 0, 0), (32, 13, 570)),
    },
}

# Table 9, from 1982, and Tables 10 to 12, from 1997. Shares are percentages, and end in 2010.
BASELINE_CPE = "0.24 0.24 0.05 0.75 0.85 0.32 0.37 0.21 0.44 0.37 0.23 0.41 0.18 0.15 0.93"
LATER_SE = 0.08
YOUNG = {
    10: {
        "cpe": "0.50 0.68 1.08 0.65 0.55 0.77 0.60 1.15 0.70 0.45 0.88 0.63 1.10 0.71",
        "cumulative_share": "0 0 33 25 20 33 29 38 33 30 36 33 38 36",
        "share_5_years": "20 40 40 40 40 40 40 40 40 40",
        "share_10_years": "30 40 40 40 40",
        "exceeds": "1999 2002 2004 2007 2009",
        "response": "positive",
    },
    11: {
        "cpe": "0.24 0.18 0.22 0.25 0.20 0.35 0.38 0.45 0.32 0.11 0.12 0.16 0.22 0.19",
        "cumulative_share": "0 0 0 0 0 0 0 0 0 0 0 0 0 0",
        "share_5_years": "0 0 0 0 0 0 0 0 0 0",
        "share_10_years": "0 0 0 0 0",
        "exceeds": "",
        "response": "negative",
    },
    12: {
        "cpe": "0.64 0.18 0.22 0.35 0.20 0.87 0.38 0.65 0.32 0.45 0.35 0.65 0.22 0.19",
        "cumulative_share": "0 0 0 0 0 17 14 13 11 10 9 8 8 7",
        "share_5_years": "0 20 20 20 20 20 0 0 0 0",
        "share_10_years": "10 10 10 10 10",
        "exceeds": "2002",
        "response": "neutral",
    },
}


CRITERIA = "USFWS (1999), endangered fish"
HALF_A_DIGIT = 0.5 + 1e-9
CPE_ROUNDING = 0.0005  # Table 9 prints its 15 catches to two decimals, and its mean to six
MISPRINTS = {
    5: "in our copy, the counts of 1990 to 1997 do not add up to the totals under them, and the "
    "16 fish of 400-450 mm that the text puts in 1992 stand under 1993",
    7: "2006 has 8 fish of 750-800 mm, a misprint: with 3, its total and mean are as printed",
}
SHARES = {"cumulative_share": "cumulative", "share_5_years": "5-year", "share_10_years": "10-year"}

# The triploid walleye of Hansen (2020).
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
    record = [Monitored(year, *found) for year, found in BASELINE_ESTIMATES.items()]
    for years, (estimate, _) in zip(ESTIMATED_YEARS, ADULTS[table], strict=True):
        record += [Monitored(year, estimate) for year in years]
    return status(record, BASELINE)


def young_of(table: int) -> Status:
    catches = _numbers(f"{BASELINE_CPE} {YOUNG[table]['cpe']}")
    record = [
        Monitored(year, yoy_cpe=cpe, yoy_se=LATER_SE if year > BASELINE else None)
        for year, cpe in enumerate(catches, 1982)
    ]
    return status(record, BASELINE)


def status_tables(preset: Presets) -> Iterator[Check]:
    yield from _thresholds()
    for table, estimates in ADULTS.items():
        responses = [response for _, response in estimates for _ in range(3)]
        ours = [year.adults for year in _judged_years(adults_of(table))]
        yield _tally(f"Table {table}, adults' response", _same(ours, responses))
    for table in LENGTHS:
        yield _lengths(table)
    for table in YOUNG:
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
    for year, (counts, (fish, classes, mean)) in LENGTHS[table].items():
        ours = Monitored(year, lengths=dict(zip(CLASS_MIDDLES, counts, strict=True)))
        counted = (ours.sample_size, ours.classes_present) == (fish, classes)
        agree.append(counted and _rounds_to(ours.mean_length, mean))
    return _tally(f"Table {table}, fish, classes and mean", agree, MISPRINTS.get(table, ""))


def _young(table: int) -> Iterator[Check]:
    years, rows = _judged_years(young_of(table)), YOUNG[table]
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
        stocking.year_class_every: StockingDraws.of(stocking, REPLICATES, SEED)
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


def _least_percent(stocking: Stocking, draws: StockingDraws) -> float:
    """Find the least safe induction as the report does, with no margin for sampling error."""
    for percent in range(99, 0, -1):
        if triploids.risk_at(percent / 100, stocking, draws).persistence > ACCEPTABLE:
            return percent + 1.0
    return 0.0
