"""What commands print: text for people on stdout, remarks and progress on stderr, or a file."""

import io
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import click

from ..engine.errors import InputError
from ..engine.text import printable
from ..views.catalogue import VIEWS
from ..views.text.capabilities import Capabilities, to_ascii

if TYPE_CHECKING:
    from ..db.entries import Kept
    from ..engine.results import Result, Table
    from ..engine.scenario.scenario import Scenario
    from ..views.view import View

SHORT_TABLE = 11

_NOT_OURS = ("xls", "ods", "toml", "png", "jpg", "svg", "pdf", "doc", "docx")


def capabilities() -> Capabilities:
    context = click.get_current_context(silent=True)
    return Capabilities.of_terminal(
        bool(context.meta.get("ascii")) if context else "--ascii" in sys.argv
    )


def _fit(text: str) -> str:
    return to_ascii(text) if capabilities().ascii else text


def say(*lines: str, err: bool = False) -> None:
    for line in lines:
        click.echo(_fit(printable(line)), err=err)


def remark(*notes: str) -> None:
    say(*(f"Note: {note}" for note in notes), err=True)


@contextmanager
def progress() -> Iterator[Callable[[float], None]]:
    """Shows on a terminal, and only once the work has taken a second."""
    started = shown = time.monotonic()

    def show(done: float) -> None:
        nonlocal shown
        now = time.monotonic()
        if done and now - started > 1 and now - shown > 0.25 and sys.stderr.isatty():
            shown, left = now, (now - started) * (1 - done) / done
            click.echo(f"\r{done:4.0%} done, about {left:.0f} s left   ", err=True, nl=False)

    try:
        yield show
    finally:
        if shown != started:
            click.echo("\r" + " " * 40 + "\r", err=True, nl=False)


def kind_of(options: dict[str, Any]) -> str:
    """The format asked for, or implied by the output file's name."""
    suffix = (options["output"] or "").rpartition(".")[2].lower()
    implied = suffix if suffix in ("csv", "json", "xlsx") else None
    kind: str = options["kind"] or implied or "table"
    if kind == "xlsx" and not options["output"]:
        raise InputError("A workbook cannot go to the terminal; give --output FILE.xlsx.")
    if suffix in _NOT_OURS or (implied and "xlsx" in (implied, kind) and implied != kind):
        raise InputError(
            f"{options['output']} is no name for {kind} output. End it in .csv, .xlsx, .json or "
            ".txt."
        )
    return kind


def check_output(options: dict[str, Any], *inputs: str | Path) -> None:
    """Refuse a bad --output before any work is done, above all one that would replace an input."""
    kind_of(options)
    output = os.path.expanduser(options["output"] or "")
    for path in (os.path.expanduser(str(each)) for each in inputs):
        if os.path.isfile(path) and os.path.isfile(output) and os.path.samefile(path, output):
            raise InputError(f"--output would replace the input {path}. Choose another name.")


class _SevenBits(io.StringIO):
    def write(self, text: str) -> int:
        return sys.stdout.write(to_ascii(text))


def _data_stream() -> IO[str]:
    """Stdout for data. A pipe gets UTF-8 whatever the locale, unless --ascii is given."""
    if click.get_current_context().meta.get("ascii") or (
        capabilities().ascii and sys.stdout.isatty()
    ):
        return _SevenBits()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    return sys.stdout


def _deliver(options: dict[str, Any], kind: str, content: Any, accents: bool = False) -> None:
    from ..files.disk import as_path
    from ..files.tables.writing import first_table, write_csv, write_file, write_json

    if options["output"]:
        write_file(as_path(options["output"]), kind, content, accents=accents)
        say(f"Wrote {options['output']}.", err=True)
    elif kind == "json":
        write_json(_data_stream(), content)
    elif kind == "csv":
        write_csv(_data_stream(), first_table(content))
    else:
        click.echo(content, nl=False)


def emit(options: dict[str, Any], data: Any, table: "Table", lines: Sequence[str]) -> None:
    """One answer in whichever form was asked for."""
    kind = kind_of(options)
    text = "".join(f"{_fit(printable(line))}\n" for line in lines)
    content = {"json": data, "table": text}.get(kind, {"results": table})
    _deliver(options, kind, content, accents=kind == "csv" and not str(table.rows).isascii())


def emit_result(
    options: dict[str, Any],
    result: "Result",
    charts: Sequence[str],
    saved: "Scenario | None" = None,
) -> None:
    """A result as its sentence, chart and table, or as data."""
    from ..files.results import Export
    from ..views.view import Context

    kind, unit, views = kind_of(options), options["unit"], []
    if options.get("chart") and not VIEWS[options["chart"]].run and kind != "table":
        result = (
            VIEWS[options["chart"]].build(None, Context(result.scenario, unit)).result or result
        )
    if kind != "table":
        export = Export(result, unit, options.get("all_replicates", False), saved)
        with progress() as show:
            _deliver(options, kind, export.content(kind, show), export.has_accents)
        return
    if options.get("all_replicates"):
        raise InputError("--all-replicates needs --format csv, json or xlsx.")
    for name in [options["chart"]] if options.get("chart") else charts:
        listed = VIEWS[name]
        context = Context(result.scenario, unit, kept=() if listed.run else _kept())
        views.append(listed.build(result if listed.run else None, context))
    emit_views(options, views)


def _kept() -> Sequence["Kept"]:
    from ..db import kept
    from .options import library_path, open_library

    if not library_path().exists():
        return ()
    with open_library() as library:
        return kept.kept(library)


def emit_views(options: dict[str, Any], views: Sequence["View"]) -> None:
    import plotext
    from rich.console import Console
    from rich.text import Text

    from ..engine.results import Table
    from ..views.text.charts import draw
    from ..views.text.tables import table_lines
    from ..views.view import thinned

    on_terminal = sys.stdout.isatty() and not options["output"]
    style = Capabilities(capabilities().ascii, capabilities().colour and on_terminal)
    width = min(shutil.get_terminal_size().columns, 110) if on_terminal else 80
    page = io.StringIO()
    console = Console(
        file=page,
        width=width,
        force_terminal=style.colour,
        color_system="standard" if style.colour else None,
    )
    for index, view in enumerate(views):
        rows = list(view.table.rows)
        table = Table(view.table.columns, thinned(rows, SHORT_TABLE) if view.short else rows)
        console.print(Text("\n" * bool(index) + printable(view.sentence) + "\n"))
        plotext.clear_figure()
        plotext.limit_size(False, False)
        height = min(len(view.chart.rows), 20) + 5 if view.chart.rows else 18
        for line in (
            *draw(view.chart, width, max(height, 8), style, plotext),
            Text(),
            *map(Text, table_lines(table)),
        ):
            line.rstrip()
            console.print(line, soft_wrap=True)
    _deliver(options, "table", _fit(page.getvalue()))
