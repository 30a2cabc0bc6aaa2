"""What every result can do: name what went in, and come out as JSON fields, a table or a frame."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from .progress import Progress
from .scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Table:
    """Rows of plain values, with None for one that does not exist."""

    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]

    @classmethod
    def of(cls, records: Sequence[Mapping[str, Any]]) -> "Table":
        columns = list(records[0]) if records else []
        return cls(columns, [[record[column] for column in columns] for record in records])

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self.rows), columns=list(self.columns))


@dataclass(frozen=True)
class FileRead:
    """The field file behind a result, and how it was read."""

    name: str
    columns: Mapping[str, str]  # each role's heading
    lines: Sequence[str]  # the columns, units and codes in words, and any notes
    answers: Mapping[str, str]  # those that read it so again


class Result(ABC):
    scenario: Scenario  # only if there are any `scenarios`
    file: FileRead | None = None

    @abstractmethod
    def summary(self, unit: str = "ha") -> dict[str, Any]:
        """The result's JSON fields."""

    @abstractmethod
    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        """The result averaged across replicates."""

    def more_tables(self, unit: str) -> dict[str, Table]:
        """Tables of another shape, which a workbook gives sheets of their own."""
        return {}

    def frame(self, unit: str = "ha") -> "pd.DataFrame":
        """The result averaged across replicates, as a tidy frame."""
        return self.table(unit).frame()

    @property
    def scenarios(self) -> Sequence[Scenario]:
        """Every scenario that went in."""
        return [self.scenario]

    def with_file(self, file: FileRead) -> Self:
        """The same result, naming the file that its data came from."""
        named = copy(self)
        object.__setattr__(named, "file", file)  # results are frozen
        return named


class Standalone(Result):
    """A result that no scenario went into, such as an estimate from a field file."""

    @property
    def scenarios(self) -> Sequence[Scenario]:
        return []


@dataclass(frozen=True)
class Points(Result):
    """The numbers behind a chart that needed no run."""

    scenario: Scenario
    points: Table
    sources: Sequence[Scenario] = ()  # where there are several

    @property
    def scenarios(self) -> Sequence[Scenario]:
        return self.sources or [self.scenario]

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        columns = self.points.columns
        return {"points": [dict(zip(columns, row, strict=True)) for row in self.points.rows]}

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return self.points


class Projection(Result):
    """A result that can also give each replicate."""

    key: str | None  # the parameter decremented

    @abstractmethod
    def replicate_table(self, unit: str = "ha", progress: Progress | None = None) -> Table: ...

    @property
    @abstractmethod
    def replicate_rows(self) -> int: ...

    def replicate_frame(self, unit: str = "ha") -> "pd.DataFrame":
        """Every replicate, as a tidy frame."""
        return self.replicate_table(unit).frame()
