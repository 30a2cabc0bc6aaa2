"""What is known of each past year, beside its field estimate."""

import math
from dataclasses import replace

from ..errors import InputError, nearest
from ..parameters import Parameter, Value
from ..parameters.declaration import SHARE
from ..text import quoted

COLUMNS = {
    column.key: column
    for column in (
        Parameter(
            "min_length",
            "Least length counted",
            0.0,
            "The shortest fish that the year's estimate covers; 0 is ages 1 and up.",
            unit="mm",
            high=3000,
        ),
        Parameter(
            "timing",
            "Time of the count",
            "before",
            "Whether the year's estimate is from before spring removal, or after it.",
            choice_words={"before": "before", "after": "after"},
        ),
        Parameter(
            "cv",
            "Error of the estimate",
            0.0,
            "The standard error of the year's estimate as a share of it; 0 is not known.",
            high=10,
        ),
        Parameter("index", "Index", 0.0, "Catch per effort, in any one unit.", high=1e12),
        Parameter(
            "index_cv",
            "Error of the index",
            0.0,
            "The standard error of the year's index as a share of it; 0 is not known.",
            high=10,
        ),
        Parameter(
            "removed",
            "Fish removed",
            0.0,
            "Fish removed from the reach, of the year's least length and over.",
            unit="fish",
            high=1e12,
        ),
        Parameter("passes", "Removal passes", 0.0, "Spring passes of removal.", high=1000),
        Parameter("harvest", "Harvest", 0.0, "Fish kept by anglers.", unit="fish", high=1e12),
        Parameter("harvest_rate", "Harvest rate", 0.0, "The share kept by anglers.", unit=SHARE),
        Parameter("effort", "Angling effort", 0.0, "In any one unit, such as hours.", high=1e12),
    )
}
MAX_LENGTH = Parameter(
    "max_length",
    "Greatest length counted",
    0.0,
    "The longest fish of a class.",
    unit="mm",
    high=3000,
)
OF_AN_ESTIMATE = ("min_length", "timing", "cv")


def upper_edge(max_length: float | None) -> float:
    """Give the length that a class stops short of: 100-199 and 100-200 both end at 200."""
    if max_length is None:
        return math.inf
    return max_length + 1 if (max_length + 1) % 5 == 0 else max_length


def read_entry(column: str, year: int, found: object) -> Value:
    if column not in COLUMNS:
        hint = nearest(column, COLUMNS) or f" It holds {', '.join(COLUMNS)}."
        raise InputError(f"A history has no column {quoted(column)}.{hint}")
    return replace(COLUMNS[column], key=f"history.{column}.{year}").check(found)
