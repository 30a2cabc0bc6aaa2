"""What is known of each past year, beside its field estimate."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ..errors import InputError, nearest
from ..parameters import Parameter, Value
from ..parameters.declaration import SHARE
from ..text import plain, quoted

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
        Parameter(
            "immigrants_stopped",
            "Immigrants stopped",
            0.0,
            "The share of the year's immigrants that a screen or barrier kept out.",
            unit=SHARE,
        ),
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


# Size classes. The columns above cover all fish from a least length up, so a class has its own.


_DENSITY = Parameter("estimate", "Estimate", 0.0, "The density.", unit="fish/ha", high=1e12)
OF_A_CLASS = {
    "estimate": _DENSITY,
    **{name: COLUMNS[name] for name in ("timing", "cv", "index", "index_cv", "removed", "harvest")},
}
_LENGTH = r"(\d{1,4}(?:p\d{1,6})?)"  # 101p6 is 101.6, since a dot would split the key
_CLASS_COLUMN = re.compile(rf"({'|'.join(OF_A_CLASS)})_{_LENGTH}_(?:up|to_{_LENGTH})", re.ASCII)


class ClassColumn(NamedTuple):
    """A stored column of one size class, such as estimate_100_to_199 or removed_200_up."""

    field: str
    min_length: float
    max_length: float | None

    @classmethod
    def named(cls, name: str) -> "ClassColumn | None":
        """Parse `name`, or return None if it is no column of a class."""
        if not (found := _CLASS_COLUMN.fullmatch(name)):
            return None
        least, most = (each and float(each.replace("p", ".")) for each in found.groups()[1:])
        column = cls(found[1], float(least), None if most is None else float(most))
        is_a_range = column.min_length < min(upper_edge(column.max_length), MAX_LENGTH.high + 1)
        return column if is_a_range and column.name == name else None

    @property
    def name(self) -> str:
        end = "up" if self.max_length is None else f"to_{plain(self.max_length, 6)}"
        return f"{self.field}_{plain(self.min_length, 6)}_{end}".replace(".", "p")


def declared_column(name: str) -> Parameter:
    """Find the declaration of the stored column `name`."""
    if name in COLUMNS:
        return COLUMNS[name]
    if column := ClassColumn.named(name):
        declared = OF_A_CLASS[column.field]
        end = "+" if column.max_length is None else f"-{plain(column.max_length)}"
        return replace(declared, label=f"{declared.label}, {plain(column.min_length)}{end} mm")
    hint = nearest(name, COLUMNS) or f" It holds {', '.join(COLUMNS)}."
    raise InputError(f"A history has no column {quoted(name)}.{hint}")


def columns_in_order(names: Iterable[str]) -> list[str]:
    """Sort the column `names` as they are stored, with those of size classes last."""
    given = set(names)
    return [name for name in COLUMNS if name in given] + sorted(given - COLUMNS.keys())


def read_entry(column: str, year: int, found: object) -> Value:
    return replace(declared_column(column), key=f"history.{column}.{year}").check(found)
