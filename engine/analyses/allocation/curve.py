"""The best result for each of several budgets, and where more stops helping."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

from ...model.draws import Array
from .budget import Budget

MOST_OF_THE_GAIN = 0.95


class Step(NamedTuple):
    passes: int  # the budget
    plan: Array
    score: float  # per hectare, on fresh draws
    densities: Array  # fish/ha by year, on the same draws


@dataclass(frozen=True, eq=False)
class Curve:
    steps: tuple[Step, ...]  # from no passes up

    @classmethod
    def of(cls, found: Iterable[Step]) -> Self:
        """A budget can always buy a smaller one's plan, so it takes that where it is better."""
        steps: list[Step] = []
        for step in found:
            is_worse = steps and step.score > steps[-1].score
            steps.append(steps[-1]._replace(passes=step.passes) if is_worse else step)
        return cls(tuple(steps))

    def share_of_gain(self, step: Step) -> float:
        """Of all that the largest budget takes off the score."""
        none, best = self.steps[0].score, self.steps[-1].score
        return (none - step.score) / (none - best) if best < none else 1

    @property
    def enough(self) -> Step | None:
        """The least budget that gives most of the gain. None if only the largest does."""
        smaller = self.steps[:-1]
        return next(
            (step for step in smaller if self.share_of_gain(step) >= MOST_OF_THE_GAIN), None
        )


def budgets_to_compare(budget: Budget) -> list[int]:
    """Evenly spaced, up to the whole budget or all that the yearly cap lets be spent."""
    most = min(budget.passes, budget.years * budget.max_per_year)
    spaced = {round(most * (step + 1) / budget.budgets) for step in range(budget.budgets)}
    return sorted(spaced - {0})
