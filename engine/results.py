"""What every result can do: name what went in, and come out as JSON fields, a table or a frame."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from .progress import Progress
from .scenario.scenario import Scenario
from .text import Caution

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


class Sampling(NamedTuple):
    """The random draws behind a result's numbers. A part that does not apply is None."""

    replicates: int | None = None
    years: range | None = None
    seed: int | None = None
    note: str = ""  # a sentence on any other runs that went into the result

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """Return the draws of a plain projection of `scenario`."""
        replicates, seed = scenario["simulation.replicates"], scenario["simulation.seed"]
        return cls(replicates, scenario.calendar_years, seed)


@dataclass(frozen=True)
class Provenance:
    """The record of the run that made a result."""

    analysis: str = ""  # the name of its command
    arguments: Mapping[str, Any] = field(default_factory=dict)  # the rest took their defaults
    scenario: Scenario | None = None  # as it was given, before the analysis set values of its own
    sampling: Sampling | None = None  # where it is not that of the result's scenario


class Result(ABC):
    """The outcome of a projection or an analysis, with a record of what went into it."""

    scenario: Scenario  # only if there are any `scenarios`
    file: FileRead | None = None
    provenance = Provenance()

    @abstractmethod
    def summary(self, unit: str = "ha") -> dict[str, Any]:
        """Return the result's JSON fields, with densities per `unit`."""

    @abstractmethod
    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        """Return the result averaged across replicates, with densities per `unit`."""

    def more_tables(self, unit: str) -> dict[str, Table]:
        """Return any tables of another shape, which a workbook gives sheets of their own."""
        return {}

    def frame(self, unit: str = "ha") -> "pd.DataFrame":
        """Return `table` as a tidy frame."""
        return self.table(unit).frame()

    @property
    def scenarios(self) -> Sequence[Scenario]:
        """Every scenario that went in."""
        return [self.scenario]

    @property
    def sampling(self) -> Sampling:
        """The replicates, years and seed that were really used."""
        if self.provenance.sampling:
            return self.provenance.sampling
        return Sampling.of(self.scenario) if self.scenarios else Sampling()

    @property
    def file_warnings(self) -> list[str]:
        """What was uncertain in reading the file behind it, if there is one."""
        return [line for line in self.file.lines if isinstance(line, Caution)] if self.file else []

    def with_file(self, file: FileRead) -> Self:
        """Return a copy that names the `file` that its data came from."""
        return self._with("file", file)

    def with_provenance(self, **parts: Any) -> Self:
        """Return a copy with these `parts` of its `Provenance` filled in."""
        return self._with("provenance", replace(self.provenance, **parts))

    def _with(self, name: str, value: object) -> Self:
        changed = copy(self)
        object.__setattr__(changed, name, value)  # results are frozen
        return changed


class Standalone(Result):
    """A result that no scenario went into, such as an estimate from a field file."""

    @property
    def scenarios(self) -> Sequence[Scenario]:
        return []


@dataclass(frozen=True)
class CurvePoints(Result):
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
        """Return every replicate as a tidy frame, with densities per `unit`."""
        return self.replicate_table(unit).frame()
