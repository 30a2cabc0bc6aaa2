"""Table A1 of Haines and Modde (2007): biomass after twenty years of removal."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..model.simulation import simulate
from ..projections import measures
from ..published import TABLE_A1
from .check import Check, Presets, Settings, middle_half
from .winters import CONFLICT, STEADY

REPLICATES = 10_000  # one year's biomass is noisier than a mean
ONE_SERIES = "it rests on one flow series that we lack"

# Passes a year in spring and in fall, in the order of the table's columns.
PASSES = {"no removal": (0, 0), "ages 0 and 3+": (4.5, 4.5), "ages 3+ only": (9, 0)}

_check = partial(Check, source="Haines and Modde (2007), Table A1: kg/ha in year 21")


def table_a1(preset: Presets) -> Iterator[Check]:
    checks = [*_steady_winters(), *_shipped_winters()]
    enough = {"simulation.replicates": REPLICATES}
    scenarios = [check.scenario(preset).with_values(enough) for check in checks]
    for check, biomass in zip(checks, simulate(scenarios, measures.biomass), strict=True):
        low, high = middle_half(check.published or 0, biomass[-1])
        yield replace(check, computed=float(biomass[-1].mean()), low=low, high=high)
    for model, (name, *_, optimal) in TABLE_A1.items():
        yield _check(f"Table A1, {model}, optimal", optimal, None, reason=ONE_SERIES, preset=name)


def _steady_winters() -> Iterator[Check]:
    for check in _equal_effort("Table A1"):
        reason = ONE_SERIES if check.case.endswith("ages 3+ only") else ""
        yield replace(check, changed=STEADY, calibrated="the winter flow CV", reason=reason)


def _shipped_winters() -> Iterator[Check]:
    for check in _equal_effort("A1 as shipped"):
        is_met = check.case.endswith("Ricker 85, no removal")
        yield replace(check, reason="" if is_met else CONFLICT)


def _equal_effort(label: str) -> Iterator[Check]:
    for model, (name, *figures, _) in TABLE_A1.items():
        for (column, passes), figure in zip(PASSES.items(), figures, strict=True):
            case = f"{label}, {model}, {column}"
            yield _check(case, figure, None, preset=name, stated=_removal(*passes))


def _removal(spring: float, fall: float) -> Settings:
    return {
        "simulation.years": 21,
        "ages.exploited.0": True,
        "ages.catchability": 0.1,
        "effort.method": "passes",
        "effort.spring": spring,
        "effort.fall": fall,
    }
