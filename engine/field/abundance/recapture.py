"""Estimates from the share of marked fish in later catches (as in Seber 2002 and Krebs 1989)."""

import math

import numpy as np
from scipy.special import gammaln

from ...model.draws import Array
from .interval import (
    TAIL,
    Limits,
    NoEstimateError,
    Z,
    first_where,
    likelihood_limits,
    students_t,
)
from .passes import Passes

MANY_RECAPTURES = 50  # above this, Seber's normal interval serves


def chapman(passes: Passes) -> Limits:
    """One pass marks, and the later ones count as one sample.

    Passes that remove all they catch draw without replacement, so pooling them is exact.
    """
    later = (passes.marking_pass or 0) + 1
    marked, lost = passes.marks_at_large[later], passes.losses[later]
    caught, recaptured = sum(passes.caught[later:]), sum(passes.recaptures[later:])
    fish = (marked + 1) * (caught + 1) / (recaptured + 1) - 1
    unshared = (marked - recaptured) * (caught - recaptured)
    se = math.sqrt((fish + 1) * unshared / ((recaptured + 1) * (recaptured + 2)))
    if min(recaptured, marked - recaptured, caught - recaptured) > MANY_RECAPTURES:
        low, high = fish - Z * se, fish + Z * se
    else:
        low, high = _hypergeometric_limits(marked, caught, recaptured)
    return Limits(lost + fish, lost + low, lost + high, se)


def _log_choose(among: Array | float, chosen: Array | float) -> Array:
    return np.asarray(gammaln(among + 1) - gammaln(chosen + 1) - gammaln(among - chosen + 1))


def _hypergeometric_limits(marked: int, caught: int, recaptured: int) -> tuple[float, float]:
    """Mid-P limits, which count half the chance of the very number recaptured."""
    most = min(marked, caught)
    few_below = recaptured <= most - recaptured  # only the shorter tail is added up
    counts = np.arange(recaptured + 1.0) if few_below else np.arange(recaptured, most + 1.0)
    weights = np.where(counts == recaptured, 0.5, 1)

    def chance_of_fewer(fish: int) -> float:
        ways = _log_choose(marked, counts) + _log_choose(fish - marked, caught - counts)
        tail = float(weights @ np.exp(ways - _log_choose(fish, caught)))
        return tail if few_below else 1 - tail

    seen = marked + caught - recaptured
    low = first_where(lambda fish: chance_of_fewer(fish) >= TAIL, seen)
    high = first_where(lambda fish: chance_of_fewer(fish) > 1 - TAIL, seen) - 1
    return low, high


def _samples(passes: Passes) -> tuple[Array, Array, Array, Array]:
    """Caught, recaptured, marks at large and losses, for each pass that could show a mark."""
    table = np.array([passes.caught, passes.recaptures, passes.marks_at_large, passes.losses])
    caught, recaptured, at_large, lost = table[:, (table[0] > 0) & (table[2] > 0)].astype(float)
    return caught, recaptured, at_large, lost


def _solve(weights: Array, lost: Array, total: float) -> float:
    """The number of fish at which weights / (fish - lost) add up to a total."""
    if total <= 0:
        return math.inf
    low, high = float(lost.max()), float(lost.max() + weights.sum() / total)
    for _ in range(45):
        middle = (low + high) / 2
        if (weights / (middle - lost)).sum() > total:
            low = middle
        else:
            high = middle
    return high


def schnabel(passes: Passes) -> Limits:
    """Allows for the fish removed on the way. The interval is the likelihood's."""
    caught, recaptured, at_large, lost = _samples(passes)
    fish = _solve(caught * at_large, lost, recaptured.sum())

    def log_likelihood(start: int) -> float:
        present = start - lost
        ways = _log_choose(present - at_large, caught - recaptured) - _log_choose(present, caught)
        return float(ways.sum())

    se = (fish - float(lost.mean())) / math.sqrt(recaptured.sum())
    return Limits(fish, *likelihood_limits(log_likelihood, passes.seen), se)


def schumacher(passes: Passes) -> Limits:
    """Schumacher and Eschmeyer's regression of the marked share on the marks at large."""
    caught, recaptured, at_large, lost = _samples(passes)
    if len(caught) < 2:
        raise NoEstimateError("It needs two catches after the first fish were marked.")
    weights, total = caught * at_large**2, float(recaptured @ at_large)
    fish = _solve(weights, lost, total)
    expected = caught * at_large / (fish - lost)
    variance = ((recaptured - expected) ** 2 / caught).sum() / (len(caught) - 1)
    total_se = math.sqrt(variance * weights.sum())
    # A few points can line up by luck, which does not make the counts exact.
    counting_error = math.sqrt(recaptured * (1 - recaptured / caught) @ at_large**2)
    margin = max(students_t(len(caught) - 1) * total_se, counting_error)
    low, high = (_solve(weights, lost, total + side) for side in (margin, -margin))
    return Limits(fish, low, high, (fish - float(lost.mean())) * total_se / total)
