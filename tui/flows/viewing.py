"""Choosing a chart, reading its table and exporting it."""

from ...catalogue.analyses import ANALYSES
from ...catalogue.charts import VIEWS
from ...engine.errors import InputError
from ...engine.results import Projection
from ...files.results import Export
from ...files.tables.writing import format_of
from ...views.text.tables import table_lines
from ...views.view import View, sentences
from ..dialogs.form import Ask
from ..dialogs.page import Page
from ..dialogs.picker import Option, Picker
from ..workspace import Workspace
from . import analysing, running
from .keeping import reload_kept
from .running import project
from .writing import ask_to_write


def show(workspace: Workspace, name: str) -> None:
    workspace.runs.showing = name
    if (
        not VIEWS[name].run and workspace.library_path.exists()
    ):  # these charts draw the kept ones too
        reload_kept(workspace)


async def choose(workspace: Workspace) -> None:
    runs = workspace.runs
    options = [
        Option(n, listed.title, "" if runs.available(n) else "to be run")
        for n, listed in VIEWS.items()
    ]
    name = await workspace.ask(Picker("Charts", options, start=runs.showing))
    if name is None:
        return
    run = VIEWS[name].run
    if runs.available(name):
        show(workspace, name)
    elif run == "p0":
        project(workspace, name)
    else:
        runs.wanted = name
        await _start(workspace, run)


async def _start(workspace: Workspace, run: str) -> None:
    if run == "pmg":
        await running.run_pmg(workspace)
    elif run == "decrement":
        await running.run_decrement(workspace)
    else:
        await analysing.analyse(ANALYSES[run], workspace)


async def _turn(workspace: Workspace, step: int) -> None:
    await workspace.runs.caught_up()
    names = [
        name for name in VIEWS if workspace.runs.available(name) or name == workspace.runs.showing
    ]
    show(workspace, names[(names.index(workspace.runs.showing) + step) % len(names)])


async def next_view(workspace: Workspace) -> None:
    await _turn(workspace, 1)


async def previous_view(workspace: Workspace) -> None:
    await _turn(workspace, -1)


async def full_screen(workspace: Workspace) -> None:
    workspace.main_screen.full = not workspace.main_screen.full


async def _current(workspace: Workspace) -> View:
    await workspace.runs.caught_up()
    view = workspace.runs.view()
    if view is None or view.result is None:
        raise InputError("There is no result here yet. Press r to run, or v for another chart.")
    return view


async def table(workspace: Workspace) -> None:

    view, title = await _current(workspace), workspace.runs.shown.title
    intro = sentences(workspace.runs.warning(), view.sentence)
    page = Page(title, table_lines(view.table), intro, {"t": "chart", "e": "export"}, header=True)
    if await workspace.ask(page) == "e":
        await export(workspace)


async def export(workspace: Workspace) -> None:

    result, session = (await _current(workspace)).result, workspace.session
    assert result is not None
    asks = []
    if isinstance(result, Projection):
        asks.append(Ask("rows", "Rows", "averages", ("averages", "all replicates")))
    name = f"{result.scenario.name[:40]}_{workspace.runs.shown.run or workspace.runs.showing}"
    title = "Export the result" + (" (it is out of date)" if workspace.runs.warning() else "")
    chosen = await ask_to_write(workspace, title, name, ("xlsx", "csv", "json"), *asks)
    if chosen is None:
        return
    if "export" in workspace.jobs.running:
        raise InputError("An export is still being written. Wait for it, or stop it with z.")
    path, answers = chosen
    saved = session.saved if session.saved.name == result.scenario.name else None
    job = Export(result, session.unit, answers.get("rows") == "all replicates", saved)
    workspace.jobs.start(
        "export",
        "Export",
        lambda progress: job.write(path, format_of(path), progress),
        lambda _: workspace.say(f"Wrote {path}"),
        workspace.complain,
    )
