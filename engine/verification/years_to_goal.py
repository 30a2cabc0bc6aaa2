"""Published years to the goal: Figure 5 of Haines and Modde (2007), and Breton's examples on it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..model.draws import Array
from ..model.simulation import simulate
from ..projections import measures
from .breton import THEIR_REPLICATES
from .check import REPLICATES, Check, Presets, Settings
from .winters import CONFLICT, STEADY

PRESET = "HM07_Figure_5"
WHOLE_RUN = 100  # years


def _years(checks: Sequence[Check], preset: Presets) -> list[Array]:
    """Each check's years to the goal. A replicate that never gets there counts as the whole run."""
    enough = {"simulation.replicates": REPLICATES, "simulation.years": WHOLE_RUN}
    scenarios = [check.scenario(preset).with_values(enough) for check in checks]
    return [np.minimum(years, WHOLE_RUN) for years in simulate(scenarios, measures.years_to_goal)]


def figure_5(preset: Presets) -> Iterator[Check]:
    yield from _figure_5(preset, "Figure 5", {})
    for check in _figure_5(preset, "Fig. 5, CV 0.2", STEADY):
        is_known = check.stated["ages.exploitation"] == 0.6
        yield replace(check, reason=CONFLICT if is_known else "")


def _figure_5(preset: Presets, label: str, winter: Settings) -> Iterator[Check]:
    def check(rate: float, words: str, figure: float, low: float, high: float) -> Check:
        return Check(
            f"{label}, rate {rate:.2f}: {words}",
            figure,
            None,
            low,
            high,
            preset=PRESET,
            stated={"ages.exploitation": rate},
            changed=winter,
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
    *means, to_further = (float(years.mean()) for years in _years([*to_goal, further], preset))
    for each, mean in zip(to_goal, means, strict=True):
        yield replace(each, computed=mean)
    yield replace(further, computed=to_further - means[1])


def examples(preset: Presets) -> Iterator[Check]:
    checks = [*_climate(), *_nests()]
    for check, years in zip(checks, _years(checks, preset), strict=True):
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
    """A mean misleads without the share of replicates that never get there."""
    short = float((years == WHOLE_RUN).mean())
    if not (reason and short):
        return reason
    return f"{reason}; {short:.1%} of our runs need {WHOLE_RUN} years or more, counted as that"


_example = partial(
    Check, computed=None, preset=PRESET, source="Breton et al. (2015), examples: years to the goal"
)


def _climate() -> Iterator[Check]:
    unknown = "the report does not say which population its climate example uses"
    for label, figure, days, degrees, reason in (
        ("cool and wet", 16, 45, 19, ""),
        ("warm and dry", 35, 10, 23, unknown),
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
            changed={"winter.age0.mode": "cohorts"},
            calibrated="the choice of preset",
            reason=reason,
        )


def _nests() -> Iterator[Check]:
    for share, figure in ((0.25, 30), (0.5, 9)):
        yield _example(
            f"guide: years to goal at rate 0.35, {share:.0%} of nests",
            figure,
            stated={"ages.exploitation": 0.35, "disturbance.all": share},
            reason="the guide does not give the example's settings",
        )
