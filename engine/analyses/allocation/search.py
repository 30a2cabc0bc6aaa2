"""Deals whole units among slots, within limits, to make a score least. It knows nothing of fish."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice, permutations

import numpy as np
from numpy.typing import NDArray

from ...model.draws import Array

ITERATIONS = 40
MOVES = 25
MOVES_SCORED = 16  # of all the ways to move one unit
WORTH_A_MOVE = 1e-3  # in score, as is the next
NO_EFFECT = 1e-9
ROUNDING = 1e-9  # prices that add up to a limit may miss it by this much

# A plan is an array of the units in each slot.
Scorer = Callable[[Sequence[Array]], Array]


@dataclass(frozen=True)
class Limits:
    uses: Array  # how much of each limit a unit in each slot takes, shaped (limit, slot)
    most: Array  # by limit
    most_in_a_slot: float

    @property
    def prices(self) -> Array:
        """What a unit in each slot takes of the first limit, which is the budget."""
        prices: Array = self.uses[0]
        return prices

    def broken(self, plan: Array) -> NDArray[np.intp]:
        return np.flatnonzero(self.uses @ plan > self.most + ROUNDING)

    def allow(self, plan: Array) -> bool:
        return bool(plan.min() >= 0 and not self.broken(plan).size)

    def filled(self, plan: Array, slots: Iterable[int]) -> Array:
        """With one more unit in each of these slots in turn, wherever the limits allow."""
        plan = plan.copy()
        room = self.most + ROUNDING - self.uses @ plan
        for slot in slots:
            if self.prices[slot] <= room[0] and (self.uses[:, slot] <= room).all():
                plan[slot] += 1
                room -= self.uses[:, slot]
        return plan

    def whole(self, plan: Array) -> Array:
        """Whole units, dealt in turn to wherever the plan is furthest ahead, at no more cost."""
        whole = np.floor(plan + 1e-6)
        if not self.allow(whole):
            whole = np.zeros_like(plan)
        spent = min(round(float(self.prices @ plan)), self.most[0])
        no_dearer = replace(self, most=np.array([spent, *self.most[1:]]))
        return no_dearer.filled(whole, np.argsort(whole - plan, kind="stable"))


def best_plan(guesses: Sequence[Array], score: Scorer, limits: Limits) -> Array:
    descended = [_descend(guess, score, limits) for guess in guesses]
    candidates = [limits.whole(plan) for plan in (*guesses, *descended)]
    best = candidates[score(candidates).argmin()]
    return _polish(_without_waste(best, score), score, limits)


def _descend(first: Array, score: Scorer, limits: Limits) -> Array:
    from scipy.optimize import Bounds, LinearConstraint, minimize  # slow to import

    def with_slope(plan: Array) -> tuple[float, Array]:
        step = 1e-4
        scores = score([plan, *(plan + step * np.eye(len(plan)))])
        return scores[0], (scores[1:] - scores[0]) / step

    found = minimize(
        with_slope,
        first,
        jac=True,
        method="SLSQP",
        constraints=LinearConstraint(limits.uses, ub=limits.most),
        bounds=Bounds(0, limits.most_in_a_slot),
        options={"maxiter": ITERATIONS, "ftol": WORTH_A_MOVE},
    )
    plan: Array = np.clip(np.nan_to_num(found.x), 0, limits.most_in_a_slot)
    return plan


def _without_waste(plan: Array, score: Scorer) -> Array:
    """The plan with every slot emptied whose units do not better the score."""
    for slot in np.flatnonzero(plan):
        emptied = plan.copy()
        emptied[slot] = 0
        with_them, without_them = score([plan, emptied])
        if without_them <= with_them + NO_EFFECT:
            plan = emptied
    return plan


def _neighbours(plan: Array, score: Scorer, limits: Limits) -> list[Array]:
    """The allowed plans with one unit added or dropped, and the most promising with one moved."""
    one = np.eye(len(plan))
    changed = [*(plan + one), *(plan - one)]
    scores = score([plan, *changed])
    if_added, if_dropped = np.split(scores[1:] - scores[0], 2)
    moves = sorted(
        (if_added[to] + if_dropped[out], to, out) for to, out in permutations(range(len(plan)), 2)
    )
    moved = (plan + one[to] - one[out] for _, to, out in moves)
    promising = islice(filter(limits.allow, moved), MOVES_SCORED)
    return [*filter(limits.allow, changed), *promising]


def _polish(plan: Array, score: Scorer, limits: Limits) -> Array:
    """Add, drop or move one unit at a time while that helps."""
    for _ in range(MOVES):
        options = [plan, *_neighbours(plan, score, limits)]
        scores = score(options)
        if scores.min() > scores[0] - WORTH_A_MOVE:
            break
        plan = options[scores.argmin()]
    return plan
