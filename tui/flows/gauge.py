"""Gauge files: choose, see what was read and what would change, then apply."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...catalogue.analyses.gauge import ANALYSIS, years_of
from ...catalogue.remembered_answers import Answering
from ...engine.errors import InputError
from ...engine.field.gauge import Cutoffs, GaugeYears, Switch
from ...engine.progress import Progress
from ...engine.text import plain
from ...files.columns.findings import TableReading
from ...files.columns.roles import Answers
from ...files.field.gauge import (
    GAUGE,
    SUFFIXES,
    GaugeFileRead,
    GaugeRecords,
    SeveralSites,
    by_header,
    join_files,
    paths_of,
    read_alike,
    site_answers,
)
from ...files.field.gauge_columns import SITES, SUM, TIME_ZONE
from ...views.answer import Answer
from ...views.field.gauge import gauge_answer
from ...views.text.layout import answer_lines
from ..dialogs.form import Ask, Form
from ..dialogs.page import TextPage
from ..dialogs.picker import FileChooser, Menu, MenuItem
from ..workspace import Workspace
from .field_files import preview, would_change
from .projections import start

_PAGE_WIDTH = 78
_OF_THE_RIVER = (SITES.name, SUM.name, TIME_ZONE.name)  # answers that hold for every file


class _Import:
    """An import of gauge files, with a preview for each choice of columns."""

    def __init__(self, workspace: Workspace, paths: Sequence[Path]) -> None:
        self.workspace = workspace
        self.paths = paths
        self.groups = [alike.paths for alike in by_header(paths, {})]
        self.answers: dict[str, str] = {}
        self.shown: set[tuple[str, str]] = set()  # each role with its heading

    async def records(self) -> GaugeRecords | None:
        """Read and join the files. Return None if the user backs out."""
        self.shown.clear()
        while True:
            try:
                return await self._read_all()
            except SeveralSites as several:
                chosen = await self._ask_sites(several)
                if chosen is None:
                    return None
                self.answers |= chosen

    async def _read_all(self) -> GaugeRecords | None:
        files: list[GaugeFileRead] = []
        for paths in self.groups:
            read = await self._read(paths)
            if read is None:
                return None
            files += read
        return join_files(files, self.answers)

    async def _read(self, paths: list[Path]) -> list[GaugeFileRead] | None:
        try:
            quietly = await self.workspace.wait_for(
                "Reading the gauge files", partial(self._read_quietly, paths)
            )
        except SeveralSites:
            raise
        except InputError:
            return await self._preview(paths)
        if quietly is None:
            return None
        files, reading = quietly
        return files if self.shown >= reading.headings.items() else await self._preview(paths)

    def _read_quietly(
        self, paths: list[Path], progress: Progress
    ) -> tuple[list[GaugeFileRead], TableReading]:
        answering = Answering(GAUGE, paths[0], self.workspace.library_path, self.answers)
        return answering.read(lambda answers: read_alike(paths, answers, progress))

    async def _preview(self, paths: list[Path]) -> list[GaugeFileRead] | None:
        title = f"{len(paths)} gauge files like" if len(paths) > 1 else "Gauge file"
        read = partial(read_alike, paths)
        seen = await preview(self.workspace, title, GAUGE, paths[0], self.answers, read)
        if seen is None:
            return None
        self.answers = {name: seen.answers[name] for name in _OF_THE_RIVER if name in seen.answers}
        self.shown.update(seen.reading.headings.items())
        return seen.found

    async def _ask_sites(self, several: SeveralSites) -> Answers | None:
        options = [MenuItem(site_answers((), add=True), "Add their flows together", key="a")]
        options += [MenuItem({SITES.name: site}, f"Use only {site}") for site in several.choices]
        return await self.workspace.ask(
            Menu("The files hold several sites", options, several.aside)
        )


async def import_gauge(workspace: Workspace) -> None:
    chooser = FileChooser(workspace.folder, "Gauge files", SUFFIXES, several=True)
    await workspace.ask(chooser)
    if not chooser.chosen:
        return
    files = _Import(workspace, paths_of(list(map(str, chooser.chosen))))
    while True:
        try:
            records = await files.records()
            if records is None or await _review(workspace, records, files):
                return
        except InputError as fault:
            words = str(fault).replace(f"{workspace.folder.path}/", "")
            page = TextPage(
                "The files cannot be used so", [words], choices={"c": "columns and sites"}
            )
            if await workspace.ask(page) != "c":
                return


async def _review(workspace: Workspace, records: GaugeRecords, files: _Import) -> bool:
    """Show `records` and act on the choice. Return False to read `files` again."""
    cutoffs = Cutoffs()
    while True:
        found = years_of(records, cutoffs, files.paths, files.answers)
        key = await workspace.ask(_page(workspace, found))
        if key != "o":
            break
        cutoffs = await _ask_cutoffs(workspace, cutoffs) or cutoffs
    if key == "enter":
        await _apply(workspace, found)
    elif key == "v":
        start(workspace, "gauge", ANALYSIS.title, lambda _: found, follows=False)
    return key != "c"


def _page(workspace: Workspace, found: GaugeYears) -> TextPage:
    """Lay out `found`, with what it would change ahead of its long table of years."""
    answer, choices = gauge_answer(found), {"o": "options", "c": "columns"}
    warnings, changes = list(answer.warnings), []
    if found.record:
        after = found.apply(workspace.session.scenario)
        warnings += found.cautions(after)
        changes = would_change(workspace, after)
        choices = {"enter": "apply", **choices, "v": "chart"}
    opening = answer_lines(Answer(answer.verdict, warnings), _PAGE_WIDTH, details=True)
    rest = answer_lines(replace(answer, verdict="", warnings=()), _PAGE_WIDTH, details=True)
    return TextPage("Gauge records", [*opening, *changes, "", *rest], choices=choices)


async def _ask_cutoffs(workspace: Workspace, now: Cutoffs) -> Cutoffs | None:
    arguments = [each for each in ANALYSIS.arguments if each.option.in_form]
    texts = f"{100 * now.min_coverage:g}%", plain(now.high_flow), plain(now.cold)

    def accept(typed: Answers) -> Cutoffs:
        values = ANALYSIS.read_form(typed, workspace.session.unit)
        return Cutoffs(*(values.get(each.name, each.default) for each in arguments))

    pairs = zip(arguments, texts, strict=True)
    asks = [Ask(each.name, each.option.label, text) for each, text in pairs]
    return await workspace.ask(Form("What counts", asks, accept))


async def _apply(workspace: Workspace, found: GaugeYears) -> None:
    before = workspace.session.scenario
    after = found.apply(before)
    workspace.parameters.go_to("environment.source")
    workspace.change(
        after, " ".join(["The gauge records are in; u undoes that.", *found.cautions(after)])
    )
    if found.changes_nothing(before):
        await _offer_switches(workspace, found)


async def _offer_switches(workspace: Workspace, found: GaugeYears) -> None:
    title, done = "The records are in, but change no result", []
    while switches := found.switches(workspace.session.scenario):
        options: list[MenuItem[Switch | None]] = [MenuItem(None, "Leave it as it is", key="n")]
        options += [MenuItem(each, each.label, key=str(n)) for n, each in enumerate(switches, 1)]
        chosen = await workspace.ask(Menu(title, options, "Each of these would use them."))
        if not chosen:
            return
        done.append(f"{chosen.label}.")
        switched = workspace.session.scenario.with_values(chosen.values)
        workspace.change(switched, " ".join(["Switched on:", *done, *found.cautions(switched)]))
        title = "That is on. Anything else?"
