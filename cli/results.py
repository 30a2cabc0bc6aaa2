"""A run's result, as its sentence, chart and table, or as data.

Figures, pages and data files import their writers late, since most runs are only printed.
"""

import io
import shutil
import sys
from collections.abc import Mapping, Sequence

from rich.console import Console
from rich.text import Text

from ..catalogue.charts import VIEWS, run_of, scenario_of
from ..db.entries import Kept
from ..engine.analyses.against_saved import comparable, saved_run
from ..engine.errors import InputError
from ..engine.results import Result, Table
from ..engine.scenario.scenario import Scenario
from ..engine.text import printable
from ..views.text.charts import draw
from ..views.text.layout import folded_lines, table_lines
from ..views.text.palette import Capabilities
from ..views.view import Context, View, thinned
from .console import progress, say
from .lookup import library_path, open_library
from .options import Given
from .output import deliver, destination, kind_of, say_written

SHORT_TABLE = 11


def emit_result(
    given: Given,
    result: Result,
    charts: Sequence[str],
    saved: Scenario | None = None,
    unedited: Scenario | None = None,
    lines: Sequence[str] = (),
) -> None:
    """Print or write `result` as the flags ask.

    `charts` are those to print unless --chart names one. A figure is of the first.
    `saved` is set beside the result. `unedited` is the first scenario before the flags changed it.
    `lines` follow the charts, or go to stderr where the result is not printed.
    """
    kind, unit, chosen = kind_of(given), given["unit"], given.get("chart")
    names = [chosen] if chosen else charts
    if kind != "table":
        say(*filter(None, lines), err=True)
    if kind not in ("table", "figure", "page"):
        _emit_data(given, result, saved, names)
    elif given.get("all_replicates"):
        raise InputError("--all-replicates needs --format csv, json or xlsx.")
    elif kind == "page":
        _emit_page(given, result, unedited or saved)
    elif kind == "figure":
        from ..catalogue.report import figure_title

        title = figure_title(names[0], result, unedited or saved)
        emit_figure(given, _view(names[0], result, unit, saved), title)
    else:
        emit_views(given, [_view(name, result, unit, saved) for name in names], lines)


def emit_figure(given: Given, view: View, title: str) -> None:
    from ..catalogue.report import save_view

    save_view(view, title, given["output"])
    say_written(given)


def _emit_page(given: Given, result: Result, saved: Scenario | None) -> None:
    from ..catalogue.report import write_report

    scenario = result.provenance.scenario or scenario_of(result)
    context = context_of(result, scenario, given["unit"], saved)
    write_report(result, context, given["output"], chart=given.get("chart"))
    say_written(given)


def context_of(result: Result, scenario: Scenario, unit: str, saved: Scenario | None) -> Context:
    """Build the context for the views of `result`, running `saved` if it goes beside a P0."""
    if run_of(result) == "p0" and saved and (beside := comparable(saved, scenario)):
        with progress() as show:
            return Context(scenario, unit, saved, saved_run(beside, show))
    return Context(scenario, unit, saved)


def _emit_data(given: Given, result: Result, saved: Scenario | None, charts: Sequence[str]) -> None:
    from ..files.exports import Export

    kind, unit, chosen = kind_of(given), given["unit"], given.get("chart")

    def summary() -> Mapping[str, Table]:
        from ..views.workbook import pages

        name = charts[0] if charts else "kept"
        view = _view(name, result, unit, saved)
        return pages(VIEWS[name].title, view, Context(scenario_of(result), unit, saved))

    if chosen and not VIEWS[chosen].run:  # the data of a curve are its points
        result = VIEWS[chosen].build(None, Context(result.scenario, unit)).result or result
    export = Export(result, unit, given.get("all_replicates", False), saved, summary)
    with progress() as show:
        deliver(given, kind, export.content(kind, show), export.has_accents)


def _view(name: str, result: Result, unit: str, saved: Scenario | None) -> View:
    listed, scenario = VIEWS[name], scenario_of(result)
    if not listed.run:
        return listed.build(None, Context(scenario, unit, saved, kept=_kept()))
    if listed.run == "p0":
        return listed.build(result, context_of(result, scenario, unit, saved))
    return listed.build(result, Context(scenario, unit))


def _kept() -> Sequence[Kept]:
    if not library_path().exists():
        return ()
    from ..db import kept

    with open_library() as library:
        return kept.kept(library)


def emit_views(given: Given, views: Sequence[View], lines: Sequence[str] = ()) -> None:
    shows = destination(given)
    on_terminal = sys.stdout.isatty() and not given["output"]
    page = io.StringIO()
    console = Console(
        file=page,
        width=min(shutil.get_terminal_size().columns, 110) if on_terminal else 80,
        force_terminal=shows.colour,
        color_system="256" if shows.colour else None,
    )
    for index, view in enumerate(views):
        if index:
            console.print()
        _print_view(console, view, shows, on_terminal)
    for line in lines:
        console.print(Text(printable(line)), soft_wrap=True)
    deliver(given, "table", page.getvalue())


def _print_view(console: Console, view: View, shows: Capabilities, on_terminal: bool) -> None:
    rows = list(view.answer.table.rows)
    table = Table(view.answer.table.columns, thinned(rows, SHORT_TABLE) if view.short else rows)
    height = min(len(view.chart.rows), 20) + 5 if view.chart.rows else 18
    chart = draw(view.chart, console.width, max(height, 8), shows)
    console.print(Text(printable(view.answer.verdict) + "\n"))
    lay_out = folded_lines if on_terminal else table_lines  # a file's rows are kept whole
    for line in (*chart, Text(), *map(Text, lay_out(table, console.width))):
        line.rstrip()
        console.print(line, soft_wrap=True)
