"""Gear takes some sizes more readily than others, so a catch is not the mix in the reach."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...model.conditions import Conditions
from ...model.inputs import Inputs
from ...parameters import AGES
from ...scenario.scenario import Scenario
from ...text import percent
from ..nets.retention import LEAST_RETENTION, Retention
from .fish import Fish, listed, measured_by_age


@dataclass(frozen=True)
class Sample:
    scenario: Scenario
    catch: Sequence[Fish]
    counts: Sequence[float]  # by age
    abundance: float


@dataclass(frozen=True)
class Selectivity:
    name: str
    sentence: str
    mix: Callable[[Sample], Sequence[float]]  # the fish in the reach by age, up to a factor

    def in_reach(self, sample: Sample) -> list[float]:
        mix = self.mix(sample)
        return [sample.abundance * part / sum(mix) for part in mix]


def removal_rates(scenario: Scenario) -> list[float]:
    """The share of each age that the first year's effort takes; age 0 is taken in the fall."""
    conditions = Conditions(Inputs([scenario], range(1), {}))
    spring = conditions.spring_spared[0, 1:, 0, 0]
    return [float(1 - spared) for spared in (conditions.fall_spared[0, 0, 0], *spring)]


def capture(scenario: Scenario) -> list[float]:
    """What the gear takes of each age, whatever the plan does with it."""
    by_rates = scenario["effort.method"] in ("rates", "fish")
    return list(scenario["ages.exploitation" if by_rates else "ages.catchability"])


def _by_scenario(sample: Sample) -> list[float]:
    """Each age's catch over 1 - (1 - rate)^k, at the effort k that adds up to the abundance."""
    from scipy.optimize import brentq

    taken = np.array(capture(sample.scenario))
    counts = np.array(sample.counts)
    if missed := listed(age for age in AGES if counts[age] and not taken[age]):
        raise InputError(
            f"The scenario takes no fish of age {missed}, so it cannot say what share of them "
            "were caught. Leave them out (--min-length), or choose another --selectivity."
        )
    if sample.abundance <= counts.sum():
        return list(sample.counts)
    hazard = -np.log1p(-np.clip(taken, 1e-12, 1 - 1e-12))

    def present(log_effort: float) -> list[float]:
        return list(map(float, counts / -np.expm1(-hazard * np.exp(log_effort))))

    return present(brentq(lambda log_effort: sum(present(log_effort)) - sample.abundance, -80, 80))


def of_net(retention: Retention) -> Selectivity:
    """Each fish stands for as many as the net's retention at its length implies."""

    def mix(sample: Sample) -> list[float]:
        lengths = sorted({fish.length for fish in sample.catch if fish.length})
        held = dict(zip(lengths, np.maximum(retention.at(lengths), LEAST_RETENTION), strict=True))
        return measured_by_age(
            sample.scenario,
            sample.catch,
            lambda fish: float(fish.number / held.get(fish.length or 0, 1)),
        )

    sentence = (
        f"Corrected for selectivity by the net's retention, fitted to {retention.catch.fish:,} "
        f"fish. Sizes that it holds at under {percent(LEAST_RETENTION)} of its best run low."
    )
    return Selectivity("net", sentence, mix)


UNCORRECTED = Selectivity(
    "none",
    "Warning: not corrected for selectivity. Every age is taken to be as easy to catch, which "
    "understates the ages that the gear misses and evens out the rates (--selectivity).",
    lambda sample: sample.counts,
)
BY_SCENARIO = Selectivity(
    "scenario",
    "Corrected for selectivity by the scenario's own catch at each age, which is assumed to "
    "hold for this gear.",
    _by_scenario,
)
