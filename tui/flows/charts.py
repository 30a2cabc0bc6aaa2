"""Choosing a chart, and reading its table."""

from ...catalogue.charts import VIEWS, analysis_for
from ...catalogue.declaration import Stage
from ...engine.text import one_line
from ...views.text.layout import table_lines
from ...views.view import sentences
from ..dialogs.page import TextPage
from ..dialogs.picker import MenuItem, Picker
from ..workspace import Workspace
from . import analyses
from .exports import copy_table, export, on_show, report
from .kept import reload_kept
from .projections import project, run_decrement


def show(workspace: Workspace, name: str) -> None:
    workspace.runs.showing = name
    draws_kept = not VIEWS[name].run
    if draws_kept and workspace.library_path.exists():
        reload_kept(workspace)


async def choose(workspace: Workspace) -> None:
    runs = workspace.runs
    options = [
        MenuItem(
            name, listed.title, "" if runs.available(name) else "to be run", heading=stage.value
        )
        for stage in Stage
        for name, listed in VIEWS.items()
        if analysis_for(listed.run).stage is stage and runs.offered(name)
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
        flow = run_decrement if run == "decrement" else analyses.flow_of(analysis_for(run))
        await flow(workspace)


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


async def table(workspace: Workspace) -> None:
    view, result = await on_show(workspace)
    intro = sentences(workspace.runs.warning(), view.answer.verdict)
    choices = {"t": "chart", "o": "report", "e": "export", "Y": "copy"}
    lines = table_lines(view.answer.table)
    if result.file:
        lines += ["", "# How the file was read", *map(one_line, result.file.lines)]
    page = TextPage(workspace.runs.shown.title, lines, intro, choices, header=True)
    key = await workspace.ask(page)
    if key == "e":
        await export(workspace)
    elif key == "o":
        await report(workspace)
    elif key == "Y":
        await copy_table(workspace)
