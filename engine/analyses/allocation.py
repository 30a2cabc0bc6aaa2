"""Integer searches that share a budget among slots to minimise a score."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, permutations

import numpy as np
from numpy.typing import NDArray

from ..model.draws import Array

SLSQP_ITERATIONS = 40
MOVES = 25
MOVES_SCORED = 16  # of all the ways to move one unit
MOVE_TOLERANCE = 1e-3  # in score, as is the next
NO_EFFECT = 1e-9
ROUNDING = 1e-9  # prices that add up to a limit may miss it by this much

# A plan is an array of the units in each slot.
Scorer = Callable[[Sequence[Array]], Array]


@dataclass(frozen=True)
class Constraints:
    """The linear constraints on a plan, `uses @ plan <= most`. The first is the budget."""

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
        """Add a unit to `plan` in each of `slots` in turn, wherever the limits allow."""
        plan = plan.copy()
        room = self.most + ROUNDING - self.uses @ plan
        for slot in slots:
            if self.prices[slot] <= room[0] and (self.uses[:, slot] <= room).all():
                plan[slot] += 1
                room -= self.uses[:, slot]
        return plan

    def whole(self, plan: Array) -> Array:
        """Round `plan` to whole units by largest remainder, at no greater cost."""
        whole = np.floor(plan + 1e-6)
        if not self.allow(whole):
            whole = np.zeros_like(plan)
        spent = min(round(float(self.prices @ plan)), self.most[0])
        no_dearer = replace(self, most=np.array([spent, *self.most[1:]]))
        return no_dearer.filled(whole, np.argsort(whole - plan, kind="stable"))


def best_plan(guesses: Sequence[Array], score: Scorer, limits: Constraints) -> Array:
    """Minimise `score` within `limits`: SLSQP from each of `guesses`, then integer search."""
    descended = [_minimize_slsqp(guess, score, limits) for guess in guesses]
    candidates = [limits.whole(plan) for plan in (*guesses, *descended)]
    best = candidates[score(candidates).argmin()]
    return _local_search(_without_waste(best, score), score, limits)


def _minimize_slsqp(first: Array, score: Scorer, limits: Constraints) -> Array:
    from scipy.optimize import Bounds, LinearConstraint, minimize  # slow to import

    def with_gradient(plan: Array) -> tuple[float, Array]:
        step = 1e-4
        scores = score([plan, *(plan + step * np.eye(len(plan)))])
        return scores[0], (scores[1:] - scores[0]) / step

    found = minimize(
        with_gradient,
        first,
        jac=True,
        method="SLSQP",
        constraints=LinearConstraint(limits.uses, ub=limits.most),
        bounds=Bounds(0, limits.most_in_a_slot),
        options={"maxiter": SLSQP_ITERATIONS, "ftol": MOVE_TOLERANCE},
    )
    plan: Array = np.clip(np.nan_to_num(found.x), 0, limits.most_in_a_slot)
    return plan


def _without_waste(plan: Array, score: Scorer) -> Array:
    """Empty, one at a time, each slot of `plan` whose units do not lower `score`."""
    for slot in np.flatnonzero(plan):
        emptied = plan.copy()
        emptied[slot] = 0
        with_them, without_them = score([plan, emptied])
        if without_them <= with_them + NO_EFFECT:
            plan = emptied
    return plan


def _neighbours(plan: Array, score: Scorer, limits: Constraints) -> list[Array]:
    """List allowed plans with a unit added or dropped, and the best few with one moved."""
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


def _local_search(plan: Array, score: Scorer, limits: Constraints) -> Array:
    """Add, drop or move one unit at a time while that helps."""
    for _ in range(MOVES):
        options = [plan, *_neighbours(plan, score, limits)]
        scores = score(options)
        if scores.min() > scores[0] - MOVE_TOLERANCE:
            break
        plan = options[scores.argmin()]
    return plan


# Many slots whose units differ in price


STARTS = 3  # the best first guesses, which each get a few steps
FIRST_STEPS = 3
DESCENT_STEPS = 14
STRIDES = (1, 1 / 2, 1 / 4, 1 / 8, 1 / 20, 1 / 50)  # as shares of the most in a slot
EXCHANGES = 6
EXCHANGES_SCORED = 24  # of those that begin by adding a unit, and as many that begin by dropping
STEP_TOLERANCE = 2e-3  # in score


def best_river_plan(guesses: Sequence[Array], score: Scorer, limits: Constraints) -> Array:
    """Minimise `score` within `limits` over hundreds of slots, where SLSQP is too slow.

    Successive linear programming runs from the best `guesses`. Its result is rounded, then improved
    by exchanging whole units.
    """
    promising = [guesses[place] for place in score(guesses).argsort(kind="stable")[:STARTS]]
    begun = [_minimize_slp(guess, score, limits, FIRST_STEPS) for guess in promising]
    lowest = _minimize_slp(begun[score(begun).argmin()], score, limits, DESCENT_STEPS)
    candidates = [limits.whole(plan) for plan in (lowest, *begun, *guesses)]
    best = _exchange(candidates[score(candidates).argmin()], score, limits)
    return _drop_idle_slots(best, score)


def _minimize_slp(plan: Array, score: Scorer, limits: Constraints, steps: int) -> Array:
    """Improve `plan` by up to `steps` linear programs, each at the best of STRIDES."""
    nudge = 1e-4
    for _ in range(steps):
        now, *nudged = score([plan, *(plan + nudge * np.eye(len(plan)))])
        slope = (np.array(nudged) - now) / nudge
        options = [_stride(plan, slope, limits, share) for share in STRIDES]
        scores = score(options)
        if scores.min() < now:
            plan = options[scores.argmin()]
        if scores.min() > now - STEP_TOLERANCE:
            break
    return plan


def _stride(plan: Array, slope: Array, limits: Constraints, share: float) -> Array:
    """Minimise the linear `slope` within `limits`, moving each slot by at most `share`."""
    from scipy.optimize import linprog  # slow to import

    stride = share * limits.most_in_a_slot
    bounds = np.clip([plan - stride, plan + stride], 0, limits.most_in_a_slot).T
    found = linprog(slope + NO_EFFECT, limits.uses, limits.most, bounds=bounds)
    return np.maximum(found.x, 0) if found.success else plan


def _exchange(plan: Array, score: Scorer, limits: Constraints) -> Array:
    """Trade whole units among the slots while that helps."""
    for _ in range(EXCHANGES):
        options = [plan, *_Exchanges(plan, score, limits).trades()]
        scores = score(options)
        if scores.min() > scores[0] - NO_EFFECT:
            break
        plan = options[scores.argmin()]
    return plan


class _Exchanges:
    """The slots of a plan, ranked by what a unit more or less does for its price."""

    def __init__(self, plan: Array, score: Scorer, limits: Constraints) -> None:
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
        """Add a unit to slot `added`, and drop the least useful until the limits are met."""
        plan: Array = self.plan + self.one[added]
        while (broken := self.limits.broken(plan)).size:
            in_the_way = self.limits.uses[broken[-1]] * plan > 0  # the budget is mended last
            others = (slot for slot in self.to_drop if slot != added and in_the_way[slot])
            plan[next(others, added)] -= 1
        return plan

    def _filled(self, plan: Array, but: int | None = None) -> Array:
        return self.limits.filled(plan, [slot for slot in self.to_add if slot != but])


def _drop_idle_slots(plan: Array, score: Scorer) -> Array:
    """Empty together all the slots of `plan` whose units do not lower `score`."""
    used = np.flatnonzero(plan)
    scores = score([plan, *(plan * (1 - np.eye(len(plan))[used]))])
    lean = plan.copy()
    lean[used[scores[1:] <= scores[0] + NO_EFFECT]] = 0
    return lean if score([lean])[0] <= scores[0] + len(used) * NO_EFFECT else plan
