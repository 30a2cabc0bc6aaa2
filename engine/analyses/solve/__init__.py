"""The value of a parameter that reaches the goal in time."""

from .passes import ONE_RATE
from .search import Solution, check_question, solve
from .target import with_solved

__all__ = ["ONE_RATE", "Solution", "check_question", "solve", "with_solved"]
