"""A run's result, as its sentence, chart and table, or as data."""

import io
import shutil
import sys
from collections.abc import Callable, Sequence
from typing import Any

import click
from rich.console import Console
from rich.text import Text

from ..catalogue.charts import VIEWS, views_of
from ..db import kept
from ..db.entries import Kept
from ..engine.analyses.what_if import comparable, saved_run
from ..engine.errors import InputError
from ..engine.results import Result, Table
from ..engine.scenario.scenario import Scenario
from ..engine.text import printable
from ..files.results import Export
from ..views.text.capabilities import Capabilities
from ..views.text.charts import draw
from ..views.text.tables import table_lines
from ..views.view import Context, View, thinned
from .console import progress
from .finding import library_path
from .options import Given, choice
from .output import deliver, destination, kind_of
from .storing import open_library

SHORT_TABLE = 11


def chart_option(*runs: str) -> Callable[[Any], Any]:
    names = [name for name in views_of(*runs) if name != "kept"]
    return click.option(
        "--chart", type=choice(names), metavar="NAME", help=f"One of {', '.join(names)}."
    )


def emit_result(
    given: Given, result: Result, charts: Sequence[str], saved: Scenario | None = None
) -> None:
    """`charts` are those to print unless --chart names one."""
    kind, chosen = kind_of(given), given.get("chart")
    if kind != "table":
        _emit_data(given, result, saved)
    elif given.get("all_replicates"):
        raise InputError("--all-replicates needs --format csv, json or xlsx.")
    else:
        names = [chosen] if chosen else charts
        emit_views(given, [_view(name, result, given["unit"], saved) for name in names])


def _emit_data(given: Given, result: Result, saved: Scenario | None) -> None:
    kind, unit, chosen = kind_of(given), given["unit"], given.get("chart")
    if chosen and not VIEWS[chosen].run:  # the data of a curve are its points
        result = VIEWS[chosen].build(None, Context(result.scenario, unit)).result or result
    export = Export(result, unit, given.get("all_replicates", False), saved)
    with progress() as show:
        deliver(given, kind, export.content(kind, show), export.has_accents)


def _view(name: str, result: Result, unit: str, saved: Scenario | None) -> View:
    listed, scenario = VIEWS[name], result.scenario
    if not listed.run:
        return listed.build(None, Context(scenario, unit, saved, kept=_kept()))
    if listed.run == "p0" and saved and (beside := comparable(saved, scenario)):
        with progress() as show:
            return listed.build(result, Context(scenario, unit, saved, saved_run(beside, show)))
    return listed.build(result, Context(scenario, unit))


def _kept() -> Sequence[Kept]:
    if not library_path().exists():
        return ()
    with open_library() as library:
        return kept.kept(library)


def emit_views(given: Given, views: Sequence[View]) -> None:
    shows = destination(given)
    on_terminal = sys.stdout.isatty() and not given["output"]
    page = io.StringIO()
    console = Console(
        file=page,
        width=min(shutil.get_terminal_size().columns, 110) if on_terminal else 80,
        force_terminal=shows.colour,
        color_system="standard" if shows.colour else None,
    )
    for index, view in enumerate(views):
        if index:
            console.print()
        _print_view(console, view, shows)
    deliver(given, "table", page.getvalue())


def _print_view(console: Console, view: View, shows: Capabilities) -> None:
    rows = list(view.table.rows)
    table = Table(view.table.columns, thinned(rows, SHORT_TABLE) if view.short else rows)
    height = min(len(view.chart.rows), 20) + 5 if view.chart.rows else 18
    chart = draw(view.chart, console.width, max(height, 8), shows)
    console.print(Text(printable(view.sentence) + "\n"))
    for line in (*chart, Text(), *map(Text, table_lines(table))):
        line.rstrip()
        console.print(line, soft_wrap=True)
