"""The two densities of Haines and Modde (2007) that their presets were fitted to."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..projections.level import project
from .breton import TOLERANCE
from .check import REPLICATES, Check, Presets, within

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
