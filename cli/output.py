"""A command's answer, in the form asked for, on stdout or in a file."""

import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

import click
from click.core import ParameterSource

from ..catalogue.charts import FIGURE_KINDS, PAGE_KINDS
from ..engine.errors import InputError
from ..engine.results import Table
from ..engine.scenario.census import goal_unit
from ..engine.scenario.scenario import Scenario
from ..engine.text import printable
from ..files.disk import as_path, written_message
from ..files.tables.writer import first_table, write_csv, write_file, write_json
from ..views.text.palette import Capabilities, to_ascii
from .console import ascii_asked, capabilities, say
from .options import Given

_NOT_OURS = ("xls", "ods", "toml", "png", "jpg", "svg", "pdf", "doc", "docx")


def with_chart_output(given: Given) -> Given:
    """Mark the `given` options as those of a command that can write a figure or a page."""
    return {**given, "has_chart": True}


def kind_of(given: Given) -> str:
    """Return the format asked for or implied by --output, such as 'csv', 'figure' or 'page'."""
    suffix = (given["output"] or "").rpartition(".")[2].lower()
    if given.get("has_chart") and not given["kind"] and "." in (given["output"] or ""):
        if suffix in FIGURE_KINDS:
            return "figure"
        if suffix in PAGE_KINDS:
            return "page"
    implied = suffix if suffix in ("csv", "json", "xlsx") else None
    kind: str = given["kind"] or implied or "table"
    if kind == "xlsx" and not given["output"]:
        raise InputError("A workbook cannot go to the terminal; give --output FILE.xlsx.")
    misnamed_workbook = implied and implied != kind and "xlsx" in (implied, kind)
    if suffix in _NOT_OURS or misnamed_workbook:
        chart = " For the chart, end it in .png, .svg or .pdf, with no --format."
        raise InputError(
            f"{given['output']} is no name for {kind} output. End it in .csv, .xlsx, .json or .txt."
            f"{chart if given.get('has_chart') else ''}"
        )
    return kind


def in_goal_unit(given: Given, scenario: Scenario) -> Given:
    """Make the unit that of the goal of `scenario`, unless `given` names one or asks for data."""
    source = click.get_current_context().get_parameter_source("unit")
    if source is ParameterSource.COMMANDLINE or kind_of(given) in ("csv", "json", "xlsx"):
        return given
    return {**given, "unit": goal_unit(scenario)}


def check_output(given: Given, *inputs: str | Path) -> None:
    """Refuse a bad --output before any work is done."""
    kind_of(given)
    refuse_overwriting_inputs(given["output"] or "", *inputs)


def refuse_overwriting_inputs(output: str, *inputs: str | Path) -> None:
    """Refuse an `output` file that is one of the `inputs`."""
    target = as_path(output)
    for path in map(as_path, inputs):
        if os.path.isfile(path) and os.path.isfile(target) and os.path.samefile(path, target):
            raise InputError(f"--output would replace the input {path}. Choose another name.")


def destination(given: Given) -> Capabilities:
    """Return what the output can show. A file is UTF-8, whatever the console is."""
    if given["output"]:
        return Capabilities(ascii_asked(), colour=False)
    console = capabilities()
    return Capabilities(console.ascii, console.colour and sys.stdout.isatty())


class _SevenBits(io.StringIO):
    def write(self, text: str) -> int:
        return sys.stdout.write(to_ascii(text))


def _data_stream() -> IO[str]:
    """Return stdout for data. A pipe gets UTF-8 whatever the locale, unless --ascii is given."""
    if ascii_asked() or (capabilities().ascii and sys.stdout.isatty()):
        return _SevenBits()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    return sys.stdout


def say_written(given: Given) -> None:
    say(*written_message(as_path(given["output"])).splitlines(), err=True)


def deliver(given: Given, kind: str, content: Any, accents: bool = False) -> None:
    """Write `content`, in the format `kind`, to the --output file or to stdout."""
    if kind == "table" and destination(given).ascii:
        content = to_ascii(content)
    if given["output"]:
        write_file(as_path(given["output"]), kind, content, accents=accents)
        say_written(given)
    elif kind == "json":
        write_json(_data_stream(), content)
    elif kind == "csv":
        write_csv(_data_stream(), first_table(content))
    else:
        click.echo(content, nl=False)


def emit(given: Given, data: Any, table: Table, lines: Sequence[str]) -> None:
    """Write `data` as JSON, `table` as CSV or xlsx, or `lines` as text, as the flags ask."""
    kind = kind_of(given)
    if kind == "json":
        deliver(given, kind, data)
    elif kind == "table":
        deliver(given, kind, "".join(f"{printable(line)}\n" for line in lines))
    else:
        deliver(given, kind, {"results": table}, accents=not str(table.rows).isascii())
