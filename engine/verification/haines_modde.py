"""The tables and figures of Haines and Modde (2007), and published years to the goal."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..model.draws import Array
from ..model.simulation import simulate
from ..projections import measures
from ..projections.level import project
from ..published import TABLE_A1
from ..scenario.scenario import Scenario
from .breton import THEIR_REPLICATES, TOLERANCE
from .check import REPLICATES, Check, Presets, Settings, middle_half, within

# The appendix ran on the flows of 1955-2005, of which we hold only the years from 1985.
# Random winters about as steady as those stand in for them.
STEADY = {"environment.winter_flow_cv.mean": 0.2, "environment.winter_flow_cv.sd": 0.15}
LAST_YEAR_OF_FLOWS = 2005


def winter_flows(preset: Presets) -> Iterator[Check]:
    """Check Table 5's mean winter flow CV against the record of the gauges that it cites."""
    scenario = preset(FIGURE_5_PRESET)
    record = scenario.record["winter_flow_cv"]
    gauged = [cv for year, cv in record.items() if year <= LAST_YEAR_OF_FLOWS]
    published, sd = 0.58, 0.235
    error = 2 * sd / math.sqrt(len(gauged))
    yield Check(
        f"Mean winter flow CV, gauges of {min(record)}-{LAST_YEAR_OF_FLOWS}",
        published,
        float(np.mean(gauged)),
        published - error,
        published + error,
        reason="the stated 0.58, for 1955-2005, does not match the years that we hold, nor the "
        "report's own text, which puts most winters between 0.026 and 0.336",
        preset=FIGURE_5_PRESET,
        source="Haines and Modde (2007), Table 5: winter flows",
    )


# Table A1 of Haines and Modde (2007): biomass after twenty years of removal.


TABLE_A1_REPLICATES = 10_000  # one year's biomass is noisier than a mean
_A1_REASON = "it rests on one flow series that we lack"

# Passes a year in spring and in fall, in the order of the table's columns.
TABLE_A1_PASSES = {"no removal": (0, 0), "ages 0 and 3+": (4.5, 4.5), "ages 3+ only": (9, 0)}

_table_a1_check = partial(Check, source="Haines and Modde (2007), Table A1: kg/ha in year 21")


def table_a1(preset: Presets) -> Iterator[Check]:
    checks = list(_equal_effort())
    enough = {"simulation.replicates": TABLE_A1_REPLICATES}
    scenarios = [check.scenario(preset).with_values(enough) for check in checks]
    for check, biomass in zip(checks, simulate(scenarios, measures.biomass), strict=True):
        low, high = middle_half(check.published or 0, biomass[-1])
        yield replace(check, computed=float(biomass[-1].mean()), low=low, high=high)
    for model, (name, *_, optimal) in TABLE_A1.items():
        yield _table_a1_check(
            f"Table A1, {model}, optimal", optimal, None, reason=_A1_REASON, preset=name
        )


def _equal_effort() -> Iterator[Check]:
    for model, (name, *figures, _) in TABLE_A1.items():
        for (column, passes), figure in zip(TABLE_A1_PASSES.items(), figures, strict=True):
            yield _table_a1_check(
                f"Table A1, {model}, {column}",
                figure,
                None,
                reason=_A1_REASON if column == "ages 3+ only" else "",
                preset=name,
                stated=_removal(*passes, years=21),
                changed=STEADY,
                calibrated="the winter flow CV",
            )


def _removal(spring: float, fall: float, years: int) -> Settings:
    return {
        "simulation.years": years,
        "ages.exploited.0": True,
        "ages.catchability": 0.1,
        "effort.method": "passes",
        "effort.spring": spring,
        "effort.fall": fall,
    }


# Table A2 of Haines and Modde (2007): mean biomass over years 11 to 50, after a crash.


# The preset, then kg/ha with no removal, equal effort on ages 0 and 3+, on 3+ only, and optimal.
TABLE_A2 = {
    "Ricker 85": ("HM07_Figure_5", 7.39, 5.09, 4.35, 0.19),
    "B-H 75": ("HM07_BH75", 4.84, 1.96, 1.43, 0.50),
    "B-H 150": ("HM07_BH150", 8.85, 2.56, 1.29, 0.70),
}

# Its 160 passes in 40 years, in spring and in fall, in the order of the table's columns.
TABLE_A2_PASSES = {"no removal": (0, 0), "ages 0 and 3+": (2, 2), "ages 3+ only": (4, 0)}

# It says only that the crash took biomass below 2 kg/ha. We take the yearly effort of Table A1.
CRASH_YEARS, CRASH_PASSES = 10, 9

_FORESIGHT = "its plan was fitted to one flow series, known in advance, that we lack"

_table_a2_check = partial(
    Check, computed=None, source="Haines and Modde (2007), Table A2: mean kg/ha in years 11 to 50"
)


def table_a2(preset: Presets) -> Iterator[Check]:
    for model, (name, *figures, optimal) in TABLE_A2.items():
        for (column, passes), figure in zip(TABLE_A2_PASSES.items(), figures, strict=True):
            stated = _removal(*passes, years=50)
            run = preset(name).with_values(
                {**stated, **STEADY, "simulation.replicates": REPLICATES}
            )
            (biomass,) = simulate([with_crash(run)], measures.biomass)
            means = biomass[CRASH_YEARS:].mean(axis=0)
            low, high = middle_half(figure, means)
            yield _table_a2_check(
                f"Table A2, {model}, {column}",
                figure,
                computed=float(means.mean()),
                low=low,
                high=high,
                preset=name,
                stated=stated,
                changed={**STEADY, "crash_years": CRASH_YEARS, "crash_passes_a_year": CRASH_PASSES},
                calibrated="the crash, chosen from two that we tried",
            )
        yield _table_a2_check(
            f"Table A2, {model}, optimal", optimal, reason=_FORESIGHT, preset=name
        )


def with_crash(scenario: Scenario) -> Scenario:
    """Replace the first years' effort in `scenario` with the spring passes of the crash."""
    crashed = scenario.with_schedule("effort.spring", [CRASH_PASSES] * CRASH_YEARS, "base")
    return crashed.with_schedule("effort.fall", [0] * CRASH_YEARS, "base")


# The two densities of Haines and Modde (2007) that their presets were fitted to.


ALL_AGES = {"census.min_length": 0, "census.before_removal": False}


def densities(preset: Presets) -> Iterator[Check]:
    check = partial(Check, source="Haines and Modde (2007): fish/ha")
    unfished = check(
        "Ricker 85, settled with no removal",
        85,
        None,
        *within(85, TOLERANCE),
        preset="HM07_Figure_5",
        stated={"adjust.spring_exploitation": 0},
        calibrated="fecundity",
    )
    invasion = check(
        "Figure 3, in 2004",
        74,
        None,
        *within(74, TOLERANCE),
        preset="HM07_Figure_3",
        calibrated="the density in 1993",
    )
    run = {**ALL_AGES, "simulation.replicates": REPLICATES}
    settled, invading = project(
        [each.scenario(preset).with_values(run) for each in (unfished, invasion)]
    )
    yield replace(unfished, computed=float(settled.mean[50:].mean()))
    in_2004 = invading.scenario.calendar_years.index(2004)
    yield replace(invasion, computed=float(invading.mean[in_2004]))


# Published years to the goal: Figure 5 of Haines and Modde (2007), and Breton's examples on it.


FIGURE_5_PRESET = "HM07_Figure_5"
WHOLE_RUN = 100  # years


def _years_to_goal(checks: Sequence[Check], preset: Presets) -> list[Array]:
    """Simulate the years to the goal for `checks`, counting never as the whole run."""
    enough = {"simulation.replicates": REPLICATES, "simulation.years": WHOLE_RUN}
    scenarios = [check.scenario(preset).with_values(enough) for check in checks]
    return [np.minimum(years, WHOLE_RUN) for years in simulate(scenarios, measures.years_to_goal)]


def figure_5(preset: Presets) -> Iterator[Check]:
    def check(rate: float, words: str, figure: float, low: float, high: float) -> Check:
        return Check(
            f"Figure 5, rate {rate:.2f}: {words}",
            figure,
            None,
            low,
            high,
            preset=FIGURE_5_PRESET,
            stated={"ages.exploitation": rate},
            source="Haines and Modde (2007), Figure 5: years to the goal",
        )

    # The report gives these in words, so each has the span that its words allow.
    to_goal = [
        check(0.6, "just under 20 years", 20, 17, 20),
        check(0.8, "under 10 years", 10, 7, 10),
        check(0.85, "about 8 years", 8, 6.5, 9.5),
    ]
    further = check(0.8, "2 more to 0.4/ha", 2, 1.5, 2.5)
    further = replace(further, stated={**further.stated, "management.goal": 0.4})
    *means, to_further = (
        float(years.mean()) for years in _years_to_goal([*to_goal, further], preset)
    )
    for each, mean in zip(to_goal, means, strict=True):
        yield replace(each, computed=mean)
    yield replace(further, computed=to_further - means[1])


def examples(preset: Presets) -> Iterator[Check]:
    checks = [*_climate(), *_nests()]
    for check, years in zip(checks, _years_to_goal(checks, preset), strict=True):
        # The figure is a mean of 50 runs in whole years: allow two standard errors, and rounding.
        error = 2 * float(years.std(ddof=1)) / math.sqrt(THEIR_REPLICATES) + 0.5
        figure = check.published or 0
        yield replace(
            check,
            computed=float(years.mean()),
            low=figure - error,
            high=figure + error,
            reason=_with_shortfall(check.reason, years),
        )


def _with_shortfall(reason: str, years: Array) -> str:
    """Add to `reason` the share of `years` that never reach the goal, which a mean hides."""
    short = float((years == WHOLE_RUN).mean())
    if not (reason and short):
        return reason
    return f"{reason}; {short:.1%} of our runs need {WHOLE_RUN} years or more, counted as that"


_example = partial(
    Check,
    computed=None,
    preset=FIGURE_5_PRESET,
    source="Breton et al. (2015), examples: years to the goal",
)


def _climate() -> Iterator[Check]:
    # The report names no population, and gives the days and degrees with no spread.
    assumed = {
        "winter.age0.mode": "cohorts",
        "environment.high_flow_days.sd": 0,
        "environment.summer_temperature.sd": 0,
    }
    for label, figure, days, degrees in (
        ("cool and wet", 16, 45, 19),
        ("warm and dry", 35, 10, 23),
    ):
        stated = {
            "ages.exploitation": 0.6,
            "environment.high_flow_days.mean": days,
            "environment.summer_temperature.mean": degrees,
        }
        yield _example(
            f"climate: {label}, rate 0.60",
            figure,
            stated=stated,
            changed=assumed,
            calibrated="the choice of preset, and of fixed summers",
        )


def _nests() -> Iterator[Check]:
    for share, figure in ((0.25, 30), (0.5, 9)):
        yield _example(
            f"guide: years to goal at rate 0.35, {share:.0%} of nests",
            figure,
            stated={"ages.exploitation": 0.35, "disturbance.all": share},
            reason="the guide does not give the example's settings",
        )
