"""The densities and eradications of Breton et al. (2015), in Little Yampa Canyon."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from .. import published
from ..parameters import AGES
from ..projections.level import Level, project
from ..scenario.scenario import Scenario
from .check import REPLICATES, Check, Presets, Settings, within

BASELINE = "LYC_2010_Baseline"
THEIR_REPLICATES = 50
TOLERANCE = 0.04
AS_EXPORTED = {"simulation.replicates": REPLICATES, "simulation.round_density": True}
EXTINCTION = "the report's extinction rule is unpublished; ours is under one fish in the reach"


def densities(preset: Presets) -> Iterator[Check]:
    baseline = preset(BASELINE)
    checks = [*_tables(baseline), *_text(), *_elkhead(baseline)]
    levels = project([check.scenario(preset).with_values(AS_EXPORTED) for check in checks])
    for check, level in zip(checks, levels, strict=True):
        yield replace(check, computed=level.mean_density)


def _density(case: str, figure: float, stated: Settings, preset: str = BASELINE) -> Check:
    """Make the check of a published density `figure`, yet to be computed."""
    source = "Breton et al. (2015): mean fish/ha"
    span = within(figure, TOLERANCE)
    return Check(case, figure, None, *span, preset=preset, stated=stated, source=source)


def _tables(baseline: Scenario) -> Iterator[Check]:
    fitted = partial(replace, calibrated="the two cohort switches")
    yield fitted(_density("baseline", published.BASELINE_DENSITY, {}))
    for row in published.TABLE_3:
        for value, figure in ((row.low, row.at_low), (row.high, row.at_high)):
            if value == baseline[row.key]:
                continue  # the report's own reruns of the baseline
            check = _density(f"{row.key}={value}", figure, {**row.settings, row.key: value})
            yield fitted(check, reason=EXTINCTION if row.key == "adjust.immigrants" else "")
    for name, figure in published.SURGES.items():
        yield fitted(_density(name, figure, {}, name))


def _text() -> Iterator[Check]:
    for share, figure in published.BY_IMMIGRATION.items():
        yield _density(f"adjust.immigrants={share}", figure, {"adjust.immigrants": share})
    yield _density(
        "adjust.spring_exploitation=0.9",
        published.AT_NINE_TENTHS_OF_SPRING_REMOVAL,
        {"adjust.spring_exploitation": 0.9},
    )
    yield _density(
        "winter.age1.mean=0.67",
        published.AT_AGE_1_SURVIVAL_OF_67_PERCENT,
        {"winter.age1.mode": "constant", "winter.age1.mean": 0.67},
    )


def _elkhead(baseline: Scenario) -> Iterator[Check]:
    """Make the Elkhead checks, spreading escaped adults evenly as the report gives no ages."""
    adults = [f"ages.immigrants.{age}" for age in AGES[3:]]
    escapes = published.ELKHEAD_ESCAPES_PER_MILE / baseline.reach.factor("rmi")
    for times, figure in enumerate(published.ELKHEAD, 1):
        fewer = times * escapes / len(adults)
        immigrants = {key: round(baseline[key] - fewer, 4) for key in adults}
        yield replace(_density(f"Elkhead x{times}", figure, {}), changed=immigrants)


def eradication(preset: Presets) -> Iterator[Check]:
    name = "LYC_No_Immigration"
    (level,) = project([preset(name).with_values(AS_EXPORTED)])
    source = "Breton et al. (2015): with no immigration"
    check = partial(Check, preset=name, source=source)

    # Two standard errors of a count out of 50.
    error = 2 * math.sqrt(20 * (1 - 20 / THEIR_REPLICATES))
    before_the_last_year = float(level.extinct_by_year[-2]) * THEIR_REPLICATES
    span = 20 - error, 20 + error
    yield check("eradications in 50 runs", 20, before_the_last_year, *span, reason=EXTINCTION)
    yield check(
        "guide: extinct in about 21 years",
        21,
        _year_the_mean_reaches_zero(level),
        *within(21, 0.1),
        changed={"simulation.replicates": THEIR_REPLICATES},  # the guide does not say how many
    )


def _year_the_mean_reaches_zero(level: Level) -> float:
    """Average, over sets of 50 replicates of `level`, the year in which a set's last dies out."""
    years = np.minimum(level.extinction_year, len(level.census))
    return float(years.reshape(-1, THEIR_REPLICATES).max(axis=1).mean())
