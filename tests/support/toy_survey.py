"""A reader and three analyses, declared as real ones are: of a file, of nothing, and of both."""

from dataclasses import dataclass
from typing import Annotated

from smallmouth.catalogue.analyses import ANALYSES
from smallmouth.catalogue.declaration import Analysis, Applied, NamedView, Stage, Takes
from smallmouth.catalogue.field_files import read_file
from smallmouth.catalogue.options import Option
from smallmouth.cli import main
from smallmouth.engine.parsing import read_whole
from smallmouth.engine.progress import quiet
from smallmouth.engine.results import Result, Table
from smallmouth.files.columns.reader import Reader
from smallmouth.files.columns.roles import Role, Setting, is_number
from smallmouth.views.answer import Answer
from smallmouth.views.chart import Chart, Line
from smallmouth.views.view import View

LENGTH = Role(
    "length", "length", "Total length.", "tl", is_number, True, units={"mm": "mm", "cm": "cm"}
)
FATE = Role("fate", "fate", "What became of it.", "fate", meanings=("removed", "released"))
SPECIES = Role("species", "species", "The kind of fish.", "species")
YEAR = Role("year", "year", "When it was caught.", "year")
ONLY_SPECIES = Setting("species", "Species", "Use only this species.")
ONLY_YEAR = Setting("year", "Year", "Use only this year.", remembered=False)


def _keep_only(table, role, setting):
    if column := table.column(role):
        chosen = table.choose(setting, list(table.texts(column)), f"Which {role.label}?")
        table.keep(lambda row: row.at(column.index) == chosen, f"another {role.label}")


def _removed_lengths(table):
    table.find(LENGTH, FATE, SPECIES, YEAR)
    _keep_only(table, SPECIES, ONLY_SPECIES)
    _keep_only(table, YEAR, ONLY_YEAR)
    if fate := table.column(FATE):
        codes = table.codes(fate, lambda code: None)
        table.keep(lambda row: codes[row.at(fate.index)] == "removed", "released")
    column = table.column(LENGTH)
    unit, length = table.unit(column) or table.use_unit(column, "mm"), table.numbers(column)
    return [length(row) * {"mm": 1, "cm": 10}[unit] for row in table.rows]


READER = Reader("toy", (LENGTH, FATE, SPECIES, YEAR), (ONLY_SPECIES, ONLY_YEAR), _removed_lengths)


@dataclass(frozen=True)
class Lengths(Result):
    lengths: list
    scenario: object = None

    @property
    def scenarios(self):
        return [self.scenario] if self.scenario else []

    def summary(self, unit="ha"):
        return {"lengths": self.lengths}

    def table(self, unit="ha", progress=None):
        return Table(["removed"], [[length] for length in self.lengths])


def _view(result, context):
    line = Line("length", list(range(len(result.lengths))), result.lengths)
    chart = Chart([line], y_label="mm", x_label="fish")
    answer = Answer(f"They add up to {sum(result.lengths):g} mm.", table=result.table())
    return View(answer, chart, result)


def _apply(result, scenario):
    doubled = scenario.with_values({"adjust.start": len(result.lengths)})
    return Applied(doubled, "adjust.start", "Scaled the start.")


Most = Annotated[int, Option("Most fish", "Use no more than this.", read_whole)]
Sample = Annotated[str | None, Option("Sample", "A file.", blank="one fish", is_file=True)]


def of_file(path, *, most: Most = 9, progress=quiet, **answers) -> Lengths:
    lengths, file = read_file(READER, path, answers, progress)
    return Lengths(lengths[:most]).with_file(file)


def of_nothing(*, most: Most = 9, progress=quiet) -> Lengths:
    return Lengths([most])


def of_both(scenario=None, *, sample: Sample = None, progress=quiet, **answers) -> Lengths:
    if sample is None:
        return Lengths([1], scenario)
    lengths, file = read_file(READER, sample, answers, progress)
    return Lengths(lengths, scenario).with_file(file)


_DECLARED = {
    of_file: {"takes": Takes.FILE, "reader": READER, "apply": _apply, "stage": Stage.SURVEY},
    of_nothing: {"takes": Takes.NOTHING},
    of_both: {"takes": Takes.SCENARIO_OR_NONE, "reader": READER, "apply": _apply},
}


def declare(monkeypatch, function):
    """Add one of the analyses to the catalogue and the commands, for one test."""
    views = (NamedView("toy", "Toy", _view),)
    analysis = Analysis(function, "Toy", "how long?", "y", 999, views, **_DECLARED[function])
    monkeypatch.setitem(ANALYSES, analysis.name, analysis)
    monkeypatch.setattr(main.cli, "commands", dict(main.cli.commands))
    return analysis
