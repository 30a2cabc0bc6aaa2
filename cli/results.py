"""A run's result, as its answer and chart, or as data.

Figures, pages and data files import their writers late, since most runs are only printed.
"""

import io
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rich.console import Console
from rich.text import Text

from ..catalogue.charts import VIEWS, run_of, scenario_of
from ..db.entries import Kept
from ..engine.analyses.against_saved import comparable, saved_run
from ..engine.errors import InputError
from ..engine.results import Result, Table
from ..engine.scenario.scenario import Scenario
from ..engine.text import printable
from ..views.answer import SHOWN_WARNINGS, Answer
from ..views.text.charts import draw
from ..views.text.layout import detail_lines, folded_lines, table_lines, warning_lines, wrap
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
    is_bare: bool = False,
) -> None:
    """Print or write `result` as the flags ask.

    `charts` are those to print unless --chart names one. A figure is of the first.
    `saved` is set beside the result. `unedited` is the first scenario before the flags changed it.
    `lines` follow the charts, or go to stderr where the result is not printed.
    With `is_bare`, a data file does not say where the result came from.
    """
    kind, unit, chosen = kind_of(given), given["unit"], given.get("chart")
    names = [chosen] if chosen else charts
    if given.get("all_replicates") and kind in ("table", "figure", "page"):
        raise InputError("--all-replicates needs --format csv, json or xlsx.")
    beside = None if kind in ("csv", "page") else saved  # these need only the view's warnings
    view = _view(names[0], result, unit, beside)
    if kind == "table":
        others = [_view(name, result, unit, saved) for name in names[1:]]
        emit_views(given, [view, *others], lines)
        return
    if kind != "json" or given["output"] or given.get("save") is not None:
        _warn(view.answer.warnings)
    reading = result.file.lines if result.file and given.get("details") else ()
    say(*filter(None, [*reading, *lines]), err=True)
    if kind == "page":
        _emit_page(given, result, unedited or saved)
    elif kind == "figure":
        from ..catalogue.report import figure_title

        emit_figure(given, view, figure_title(names[0], result, unedited or saved))
    else:
        _emit_data(given, result, saved, names[0], view, is_bare)


def _warn(warnings: Sequence[str]) -> None:
    say(*(f"Warning: {warning}" for warning in warnings), err=True)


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
    unit = scenario.reach.shown_unit(unit)
    if run_of(result) == "p0" and saved and (beside := comparable(saved, scenario)):
        with progress() as show:
            return Context(scenario, unit, saved, saved_run(beside, show))
    return Context(scenario, unit, saved)


def _emit_data(
    given: Given, result: Result, saved: Scenario | None, name: str, view: View, is_bare: bool
) -> None:
    """Write `result` as CSV, JSON or a workbook, with the answer of `view`, the chart `name`."""
    from ..files.exports import Export

    kind, unit = kind_of(given), given["unit"]
    context = Context(scenario_of(result), scenario_of(result).reach.shown_unit(unit), saved)

    def summary() -> Mapping[str, Table]:
        from ..views.workbook import pages

        return pages(VIEWS[name].title, view, context)

    if given.get("chart") and not VIEWS[name].run:  # the data of a curve are its points
        result = VIEWS[name].build(None, Context(result.scenario, unit)).result or result
    every = given.get("all_replicates", False)
    export = Export(result, unit, every, saved, summary, view.answer.summary(), is_bare)
    with progress() as show:
        deliver(given, kind, export.content(kind, show), export.has_accents)


def _view(name: str, result: Result, unit: str, saved: Scenario | None) -> View:
    listed, scenario = VIEWS[name], scenario_of(result)
    unit = scenario.reach.shown_unit(unit)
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
    """Print `views`, then `lines`."""
    shows = destination(given)
    on_terminal = sys.stdout.isatty() and not given["output"]
    page = io.StringIO()
    console = Console(
        file=page,
        width=min(shutil.get_terminal_size().columns, 110) if on_terminal else 80,
        force_terminal=shows.colour,
        color_system="256" if shows.colour else None,
    )
    in_full, answers = given.get("details", False), _without_repeats(views)
    blocks: list[list[Text]] = []
    for view, answer in zip(views, answers, strict=True):
        shown = replace(view, answer=answer)
        blocks += _blocks(shown, console.width, shows, on_terminal, in_full)
    if not in_full and any(each.details or each.warnings[SHOWN_WARNINGS:] for each in answers):
        blocks.append([Text("Add --details for more.")])
    printed = [line for block in blocks if block for line in (Text(), *block)][1:]
    for line in (*printed, *(Text(printable(line)) for line in lines)):
        line.rstrip()
        console.print(line, soft_wrap=True)
    if given["output"]:
        _warn([warning for answer in answers for warning in answer.warnings])
    deliver(given, "table", page.getvalue())


def _without_repeats(views: Sequence[View]) -> list[Answer]:
    """List the answers of `views`, less the warnings and details that an earlier one gave."""
    said: set[object] = set()
    answers = []
    for view in views:
        warnings = [each for each in view.answer.warnings if each not in said]
        details = dict(each for each in view.answer.details.items() if each not in said)
        said.update(warnings, details.items())
        answers.append(replace(view.answer, warnings=warnings, details=details))
    return answers


def _blocks(
    view: View, width: int, shows: Capabilities, on_terminal: bool, in_full: bool
) -> list[list[Text]]:
    """Lay out `view` as its verdict and warnings, chart, table and, if `in_full`, details."""
    answer, rows = view.answer, list(view.answer.table.rows)
    table = Table(answer.table.columns, thinned(rows, SHORT_TABLE) if view.short else rows)
    height = min(len(view.chart.rows), 20) + 5 if view.chart.rows else 18
    lay_out = folded_lines if on_terminal else table_lines  # a file's rows are kept whole
    words = [*wrap(answer.verdict, width), *warning_lines(answer.warnings, width, in_full)]
    return [
        [Text(line) for line in words],
        list(draw(view.chart, width, max(height, 8), shows)),
        [Text(line) for line in lay_out(table, width)] if rows else [],
        [Text(line) for line in detail_lines(answer.details, width)] if in_full else [],
    ]
