"""Carle and Strub's (1978) estimate, from catches that fall as equal passes remove fish."""

import math
from collections.abc import Sequence

from scipy.special import chdtrc

from .interval import Limits, NoEstimateError, first_where, likelihood_limits
from .passes import before_each

NOT_FALLING = (
    "The catches do not fall from pass to pass, so they cannot show how many fish were left."
)
MISFIT = 0.01  # the chance below which catches are too uneven for one capture probability


def carle_strub(catches: Sequence[int]) -> Limits:
    """The interval is the profile likelihood's: two SEs fall short on the high side."""
    passes, total, gone = len(catches), sum(catches), sum(before_each(catches))
    if 2 * gone <= (passes - 1) * total:
        raise NoEstimateError(NOT_FALLING)

    def chances(fish: int) -> int:
        """The times that a fish was there to be caught."""
        return passes * fish - gone

    def one_more_is_less_likely(fish: int) -> bool:
        # With a uniform prior on the capture probability, in whole numbers so that ties are exact.
        more = math.prod(chances(fish) - total + step for step in range(1, passes + 1))
        fewer = math.prod(chances(fish) + 1 + step for step in range(1, passes + 1))
        return (fish + 1) * more <= (fish - total + 1) * fewer

    def log_likelihood(fish: int) -> float:
        probability, misses = total / chances(fish), chances(fish) - total
        missing = misses * math.log1p(-probability) if misses else 0
        orders = math.lgamma(fish + 1) - math.lgamma(fish - total + 1)
        return orders + total * math.log(probability) + missing

    fish = first_where(one_more_is_less_likely, total)
    if math.isinf(fish):
        raise NoEstimateError(NOT_FALLING)
    se = _zippin_se(fish, total / chances(int(fish)), passes)
    return Limits(fish, *likelihood_limits(log_likelihood, total), se)


def _zippin_se(fish: float, probability: float, passes: int) -> float:
    missed = (1 - probability) ** passes
    information = (1 - missed) ** 2 - (probability * passes) ** 2 * (1 - probability) ** (
        passes - 1
    )
    return math.sqrt(fish * missed * (1 - missed) / information) if information > 0 else math.inf


def is_uneven(catches: Sequence[int], fish: float) -> bool:
    """Whether the catches stray from a steady fall by more than chance (a chi-squared test)."""
    present = [fish - gone for gone in before_each(catches)]
    probability = sum(catches) / sum(present)
    if len(catches) < 3 or probability >= 1:
        return False
    misfit = sum(
        (catch - probability * left) ** 2 / (probability * (1 - probability) * left)
        for catch, left in zip(catches, present, strict=True)
        if left
    )
    return bool(chdtrc(len(catches) - 2, misfit) < MISFIT)
