"""Getting a result out: as a file, as the report, and on the clipboard."""

from pathlib import Path

from ...catalogue.charts import FIGURE_KINDS, PAGE_KINDS, scenario_of
from ...catalogue.report import figure_title, save_view, write_report
from ...engine.errors import InputError
from ...engine.progress import Progress
from ...engine.results import Projection, Result
from ...engine.scenario.scenario import Scenario
from ...engine.text import count, one_line
from ...files.disk import fetch_command
from ...files.exports import Export
from ...files.tables.writer import format_of, guard, tab_separated
from ...views.view import Context, View, sentences
from ...views.workbook import pages
from ..dialogs.form import Ask
from ..dialogs.picker import Menu, Option
from ..keyboard import Action
from ..workspace import Workspace
from .writing import ask_to_write, short_name, write_in_background

MAX_COPY = 74_000  # bytes, which encode to under the 100,000 at which some terminals stop

_FORMATS = ("xlsx", "csv", "json", *FIGURE_KINDS)
_NO_RESULT = "There is no result here yet. Press r to run, or v for another chart."


async def on_show(workspace: Workspace) -> tuple[View, Result]:
    await workspace.runs.caught_up()
    view = workspace.runs.view()
    if view is None or view.result is None:
        raise InputError(_NO_RESULT)
    return view, view.result


def _file_name(result: Result, what: str) -> str:
    if not result.scenarios:
        return f"{short_name(Path(result.file.name).stem)}_{what}" if result.file else what
    several = len(result.scenarios) > 1
    subject = count(len(result.scenarios), "plan") if several else result.scenario.name
    return f"{short_name(subject)}_{what}"


def _saved(workspace: Workspace, result: Result) -> Scenario | None:
    """What the name of the result's scenario stands for, if it is the one that is open."""
    if not result.scenarios:
        return None
    saved = workspace.session.as_saved(result.scenario)
    return saved if saved.name == result.scenario.name else None


async def export(workspace: Workspace) -> None:
    view, result = await on_show(workspace)
    runs, saved = workspace.runs, _saved(workspace, result)
    title, context = runs.shown.title, runs.context()
    over_figure = figure_title(runs.showing, result, saved)
    asks = []
    if isinstance(result, Projection):
        asks.append(Ask("rows", "Rows", "averages", ("averages", "all replicates")))
    heading = "Export the result or its chart" + (" (it is out of date)" if runs.warning() else "")
    name = _file_name(result, runs.shown.run or runs.showing)
    chosen = await ask_to_write(workspace, heading, name, _FORMATS, *asks)
    if chosen is None:
        return
    path, answers = chosen
    kind = format_of(path, _FORMATS)
    every = answers.get("rows") == "all replicates"
    data = Export(result, context.unit, every, saved, lambda: pages(title, view, context))

    def write(progress: Progress) -> None:
        if kind in FIGURE_KINDS:
            save_view(view, over_figure, path)
        else:
            data.write(path, kind, progress)

    write_in_background(workspace, "Export", path, write)


async def report(workspace: Workspace) -> None:
    runs = workspace.runs
    await on_show(workspace)
    run, chart = runs.shown.run or "p0", runs.showing  # a curve joins the projection's report
    result = runs.results.get(run)
    if result is None:
        raise InputError(_NO_RESULT)
    if runs.out_of_date(run):  # or it would list the new values beside the old answer
        raise InputError(sentences("A report needs a fresh result.", runs.warning() or "Press r."))
    context, options = runs.context(run), runs.values.get(run)
    if len(result.scenarios) > 1 or not _saved(workspace, result):
        context = Context(scenario_of(result), context.unit)
    title = "Write a report, to open in a browser or Word"
    if chosen := await ask_to_write(workspace, title, _file_name(result, "report"), PAGE_KINDS):
        path = chosen[0]
        write_in_background(
            workspace,
            "Report",
            path,
            lambda _: write_report(result, context, path, options=options, chart=chart),
        )


async def copy(workspace: Workspace) -> None:
    options = [
        Option(copy_answer, "The answer, in words", key="a"),
        Option(copy_table, "The table, to paste into Excel", key="t"),
    ]
    if workspace.last_written and fetch_command(workspace.last_written):
        options.append(Option(copy_fetch, "The command that fetches the last file", key="f"))
    else:
        await on_show(workspace)
    if chosen := await workspace.ask(Menu("Copy to your clipboard", options)):
        await chosen(workspace)


async def copy_answer(workspace: Workspace) -> None:
    view, _ = await on_show(workspace)
    _send(workspace, "the answer", guard(one_line(view.sentence)))


async def copy_table(workspace: Workspace) -> None:
    view, _ = await on_show(workspace)
    _send(workspace, "the table", tab_separated(view.table))


async def copy_fetch(workspace: Workspace) -> None:
    assert workspace.last_written
    workspace.copy(fetch_command(workspace.last_written))
    workspace.say("Sent the scp command to your clipboard, if your terminal allows that (OSC 52).")


def _send(workspace: Workspace, what: str, text: str) -> None:
    if len(text.encode()) > MAX_COPY:
        raise InputError("That is too much for a terminal's clipboard. Press e to export it.")
    workspace.copy(text)
    workspace.say(
        sentences(
            f"Sent {what} to your clipboard.",
            "It is out of date." if workspace.runs.warning() else "",
            "If nothing pastes, your terminal does not allow that (OSC 52): press e to export.",
        )
    )


ACTIONS: tuple[Action[[Workspace]], ...] = (
    Action("o", "Write a report on what is on show, as one HTML page", report),
    Action("Y", "Copy the answer or the table to your clipboard", copy),
)
