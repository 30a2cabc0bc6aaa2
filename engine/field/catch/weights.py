"""The length-weight curve of a catch, and whether to trust it."""

import math
from collections.abc import Sequence
from statistics import linear_regression
from typing import NamedTuple

from ...parameters import PARAMETERS
from ...scenario.scenario import Scenario
from ...text import count, figure, plain
from .fish import Fish

FEWEST_WEIGHTS = 5
USUAL_POWERS = (2.5, 3.5)  # a fish that keeps its shape as it grows has 3
FURTHEST_STRETCH = 3  # the curve is trusted to this many times the longest fish weighed


class WeightCurve(NamedTuple):
    a: float
    b: float
    doubt: str  # why it is not applied unasked, or ''


def weight_curve(scenario: Scenario, catch: Sequence[Fish], notes: list[str]) -> WeightCurve | None:
    # The weight of a row of several fish could be their mean or their total.
    weighed = [(f.length, f.weight) for f in catch if f.length and f.weight and f.number == 1]
    lengths = [length for length, _ in weighed]
    if len(weighed) < FEWEST_WEIGHTS or len(set(lengths)) < 3:
        if any(fish.weight for fish in catch):
            notes.append(f"A length-weight curve takes {FEWEST_WEIGHTS} single fish of 3 lengths.")
        return None
    b, log_a = linear_regression(
        [math.log(length) for length in lengths], [math.log(weight) for _, weight in weighed]
    )
    power, scale = PARAMETERS["size.weight_b"], PARAMETERS["size.weight_a"]
    if not (power.low <= b <= power.high and math.log(scale.low) <= log_a <= 0):
        notes.append(f"The weights are not used: they give an unlikely power of {figure(b)}.")
        return None
    notes.append(f"The length-weight curve is fitted to {count(len(weighed), 'weight')}.")
    return WeightCurve(math.exp(log_a), b, _doubt(scenario, b, max(lengths)))


def _doubt(scenario: Scenario, power: float, longest: float) -> str:
    low, high = USUAL_POWERS
    if not low <= power <= high:
        return f"its power is {figure(power)}, where {low} to {high} is usual"
    if longest * FURTHEST_STRETCH < scenario["ages.length"][-1]:
        return f"no fish over {plain(longest, 4)} mm was weighed"
    return ""
