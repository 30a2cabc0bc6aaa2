"""Choosing a chart, reading its table and exporting it."""

from typing import TYPE_CHECKING

from ...engine.errors import InputError
from ...views.catalogue import VIEWS
from ..actions import Action
from ..dialogs.picker import Option, Picker
from .keeping import reload_kept
from .running import project

if TYPE_CHECKING:
    from ...views.view import View
    from ..app import Workbench

_FLOWS = {"pmg": "running.run_pmg", "decrement": "running.run_decrement"}


def show(bench: "Workbench", name: str) -> None:
    bench.runs.showing = name
    if not VIEWS[name].run and bench.library_path.exists():  # these charts draw the kept ones too
        reload_kept(bench)


async def choose(bench: "Workbench") -> None:
    runs = bench.runs
    options = [
        Option(n, listed.title, "" if runs.available(n) else "to be run")
        for n, listed in VIEWS.items()
    ]
    name = await bench.ask(Picker("Charts", options, start=runs.showing))
    if name is None:
        return
    run = VIEWS[name].run
    if runs.available(name):
        show(bench, name)
    elif run == "p0":
        project(bench, name)
    else:
        runs.wanted = name
        await Action("", "", _FLOWS.get(run, f"analysing.{run}")).load()(bench)


async def _turn(bench: "Workbench", step: int) -> None:
    await bench.runs.caught_up()
    names = [name for name in VIEWS if bench.runs.available(name) or name == bench.runs.showing]
    show(bench, names[(names.index(bench.runs.showing) + step) % len(names)])


async def next_view(bench: "Workbench") -> None:
    await _turn(bench, 1)


async def previous_view(bench: "Workbench") -> None:
    await _turn(bench, -1)


async def full_screen(bench: "Workbench") -> None:
    bench.main_screen.toggle_class("full")


async def _current(bench: "Workbench") -> "View":
    await bench.runs.caught_up()
    view = bench.runs.view()
    if view is None or view.result is None:
        raise InputError("There is no result here yet. Press r to run, or v for another chart.")
    return view


async def table(bench: "Workbench") -> None:
    from ...views.text.tables import table_lines
    from ...views.view import sentences
    from ..dialogs.page import Page

    view, title = await _current(bench), VIEWS[bench.runs.showing].title
    intro = sentences(bench.runs.warning(), view.sentence)
    page = Page(title, table_lines(view.table), intro, {"t": "chart", "e": "export"}, header=True)
    if await bench.ask(page) == "e":
        await export(bench)


async def export(bench: "Workbench") -> None:
    from ...engine.results import Projection
    from ...files.results import Export
    from ...files.tables.writing import format_of
    from ..dialogs.files import ask_to_write
    from ..dialogs.form import Ask

    result, session = (await _current(bench)).result, bench.session
    assert result is not None
    rows = [Ask("rows", "Rows", "averages", ("averages", "all replicates"))]
    name = f"{result.scenario.name[:40]}_{VIEWS[bench.runs.showing].run or bench.runs.showing}"
    title = "Export the result" + (" (it is out of date)" if bench.runs.warning() else "")
    chosen = await ask_to_write(
        bench, title, name, ("xlsx", "csv", "json"), *rows * isinstance(result, Projection)
    )
    if chosen is None:
        return
    if "export" in bench.jobs.running:
        raise InputError("An export is still being written. Wait for it, or stop it with z.")
    path, answers = chosen
    saved = session.saved if session.saved.name == result.scenario.name else None
    job = Export(result, session.unit, answers.get("rows") == "all replicates", saved)
    bench.jobs.start(
        "export",
        "Export",
        lambda progress: job.write(path, format_of(path), progress),
        lambda _: bench.main_screen.say(f"Wrote {path}"),
        bench.main_screen.complain,
    )
