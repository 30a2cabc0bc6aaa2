"""The search for hundreds of slots whose units differ in price, where SLSQP would be too slow.

Each step follows the slope as far as several strides allow, and keeps the best of them. The first
of the limits is the budget.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from ...model.draws import Array
from .search import NO_EFFECT, Limits, Scorer

STARTS = 3  # the best first guesses, which each get a few steps
FIRST_STEPS = 3
STEPS = 14
STRIDES = (1, 1 / 2, 1 / 4, 1 / 8, 1 / 20, 1 / 50)  # as shares of the most in a slot
EXCHANGES = 6
EXCHANGES_SCORED = 24  # of those that begin by adding a unit, and as many that begin by dropping
WORTH_A_STEP = 2e-3  # in score


def best_river_plan(guesses: Sequence[Array], score: Scorer, limits: Limits) -> Array:
    promising = [guesses[place] for place in score(guesses).argsort(kind="stable")[:STARTS]]
    begun = [_climb_down(guess, score, limits, FIRST_STEPS) for guess in promising]
    lowest = _climb_down(begun[score(begun).argmin()], score, limits, STEPS)
    candidates = [limits.whole(plan) for plan in (lowest, *begun, *guesses)]
    best = _exchange(candidates[score(candidates).argmin()], score, limits)
    return _without_waste(best, score)


def _climb_down(plan: Array, score: Scorer, limits: Limits, steps: int) -> Array:
    nudge = 1e-4
    for _ in range(steps):
        now, *nudged = score([plan, *(plan + nudge * np.eye(len(plan)))])
        slope = (np.array(nudged) - now) / nudge
        options = [_stride(plan, slope, limits, share) for share in STRIDES]
        scores = score(options)
        if scores.min() < now:
            plan = options[scores.argmin()]
        if scores.min() > now - WORTH_A_STEP:
            break
    return plan


def _stride(plan: Array, slope: Array, limits: Limits, share: float) -> Array:
    """The best allowed plan within a stride of this one, if the slope held all the way."""
    from scipy.optimize import linprog  # slow to import

    stride = share * limits.most_in_a_slot
    bounds = np.clip([plan - stride, plan + stride], 0, limits.most_in_a_slot).T
    found = linprog(slope + NO_EFFECT, limits.uses, limits.most, bounds=bounds)
    return np.maximum(found.x, 0) if found.success else plan


def _exchange(plan: Array, score: Scorer, limits: Limits) -> Array:
    """Trade whole units among the slots while that helps."""
    for _ in range(EXCHANGES):
        options = [plan, *_Market(plan, score, limits).trades()]
        scores = score(options)
        if scores.min() > scores[0] - NO_EFFECT:
            break
        plan = options[scores.argmin()]
    return plan


class _Market:
    """The slots of a plan, ranked by what a unit more or less does for its price."""

    def __init__(self, plan: Array, score: Scorer, limits: Limits) -> None:
        self.plan, self.limits = plan, limits
        self.one = np.eye(len(plan))
        used = np.flatnonzero(plan)
        scores = score([plan, *(plan + self.one), *(plan - self.one[used])])
        if_added, if_dropped = np.split(scores[1:] - scores[0], [len(plan)])
        self.to_add = [
            slot for slot in np.argsort(if_added / limits.prices) if if_added[slot] < -NO_EFFECT
        ]
        self.to_drop = used[np.argsort(if_dropped / limits.prices[used])]

    def trades(self) -> Iterator[Array]:
        yield self._filled(self.plan)
        with_room = (slot for slot in self.to_add if self.plan[slot] < self.limits.most_in_a_slot)
        for slot in islice(with_room, EXCHANGES_SCORED):
            yield self._filled(self._paid_for(slot))
        for slot in self.to_drop[:EXCHANGES_SCORED]:
            yield self._filled(self.plan - self.one[slot], but=slot)

    def _paid_for(self, added: int) -> Array:
        """With one more unit in a slot, and without the least useful that stand in its way."""
        plan: Array = self.plan + self.one[added]
        while (broken := self.limits.broken(plan)).size:
            in_the_way = self.limits.uses[broken[-1]] * plan > 0  # the budget is mended last
            others = (slot for slot in self.to_drop if slot != added and in_the_way[slot])
            plan[next(others, added)] -= 1
        return plan

    def _filled(self, plan: Array, but: int | None = None) -> Array:
        return self.limits.filled(plan, [slot for slot in self.to_add if slot != but])


def _without_waste(plan: Array, score: Scorer) -> Array:
    """The plan without the slots whose units do not better the score."""
    used = np.flatnonzero(plan)
    scores = score([plan, *(plan * (1 - np.eye(len(plan))[used]))])
    lean = plan.copy()
    lean[used[scores[1:] <= scores[0] + NO_EFFECT]] = 0
    return lean if score([lean])[0] <= scores[0] + len(used) * NO_EFFECT else plan
