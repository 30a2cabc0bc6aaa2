"""Catch data: choose, see what was read and what would change, then apply."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...catalogue.analyses.catch import (
    ANALYSIS,
    SELECTIVITIES,
    CatchResult,
    Known,
    by_age,
    retention_of,
)
from ...engine.errors import InputError
from ...engine.field.catch import CatchAges, capture, total_from
from ...engine.field.nets import MeshCatch, Netting, Retention
from ...engine.field.season import Season
from ...engine.results import FileRead
from ...engine.scenario.validation import read_year
from ...files.field.catch import Sampled, season_reader
from ...files.field.nets import READER as NETS
from ...views.field.catch import catch_answer
from ...views.field.preview import reading_lines
from ...views.text.layout import answer_lines, detail_lines
from ..dialogs.form import Ask, Form, FormText
from ..dialogs.page import TextPage
from ..dialogs.picker import Menu, MenuItem
from ..widgets.text_pane import for_the_app
from ..workspace import Workspace
from .field_files import Previewed, choose_table, preview, would_change
from .projections import start

_PAGE_WIDTH = 78


async def import_catch(workspace: Workspace) -> None:
    path = await choose_table(workspace, "Catch data: a row for each fish, or lengths with counts")
    reader, answers = season_reader(needs_passes=True), None
    read: Previewed[Sampled] | None
    while path and (read := await preview(workspace, "Catch data", reader, path, answers)):
        reading = read.reading
        file = FileRead(path.name, reading.headings, reading_lines(reader, reading), read.answers)
        if not await _Review(workspace, read.found, file).wants_to_read_again():
            return
        answers = read.answers


@dataclass
class _Review:
    workspace: Workspace
    sampled: Sampled
    file: FileRead
    typed: FormText | None = None  # the form as it was last accepted
    net_file: Path | None = None

    def _by_age(self, known: Known) -> CatchResult:
        return by_age(self.sampled, self.workspace.session.scenario, known).with_file(self.file)

    async def wants_to_read_again(self) -> bool:
        try:
            alone = self._by_age(Known())
        except InputError as fault:
            await self.workspace.ask(TextPage("Catch data", [for_the_app(str(fault))]))
            return True
        found = alone if alone.estimate else await self._ask(alone)
        while found and (after_removal := await self._ask_timing(found)) is not None:
            key = await self._show(found, after_removal)
            if key != "a":
                return key == "o"
            found = await self._ask(alone) or found
        return False

    async def _ask(self, alone: CatchAges) -> CatchResult | None:
        """Ask for the abundance and selectivity. `alone` is what the file gives by itself."""
        form = Form("How many fish are there?", self._asks(alone), self._accept, _intro(alone))
        if (known := await self.workspace.ask(form)) is None:
            return None
        if known.selectivity == "net":
            self.net_file = await choose_table(
                self.workspace, "The net's catch, by length and mesh"
            )
            if not (self.net_file and (net := await _read_net(self.workspace, self.net_file))):
                return None
            known = replace(known, net=net)
        return self._by_age(known)

    def _asks(self, alone: CatchAges) -> list[Ask]:
        has_classes = isinstance(alone, Season) and len(alone.classes) > 1
        at_hand = {"classes": has_classes, "scenario": any(capture(alone.scenario))}
        choices = [words for name, words in SELECTIVITIES.items() if at_hand.get(name, True)]
        best = choices[0] if any(at_hand.values()) else SELECTIVITIES["none"]
        abundance, *others, selectivity = (
            Ask(each.name, each.option.label, blank=each.option.blank)
            for each in ANALYSIS.arguments
            if each.option.in_form
        )
        if not alone.estimate:
            abundance = replace(abundance, blank="before removal; or give the next three")
        year = Ask("year", "Year", str(alone.year or ""), blank="only for a field estimate")
        asks = [abundance, *others, year, Ask(selectivity.name, selectivity.label, best, choices)]
        return [replace(ask, value=(self.typed or {}).get(ask.name, ask.value)) for ask in asks]

    def _accept(self, answers: FormText) -> Known:
        typed = {name: text.strip() for name, text in answers.items()}
        values = ANALYSIS.read_form(typed, self.workspace.session.unit)
        marks = [values.get(name) for name in ("marked", "caught", "recaptured")]
        total, selectivity = total_from(values.get("abundance"), marks), values["selectivity"]
        year = read_year(typed["year"]) if typed["year"] else None
        known = Known(total, values.get("removed"), selectivity, year=year)
        # A missing abundance is refused here, in the form, before any net is chosen.
        trial = replace(known, selectivity="none") if selectivity == "net" else known
        found = self._by_age(trial)
        found.trusts_weights = True
        found.apply()
        self.typed = typed
        return known

    async def _ask_timing(self, found: CatchAges) -> bool | None:
        """Ask whether to start from the fish left after removal, unless `found` settles that."""
        if isinstance(found, Season) or not found.wants_after_removal:
            return False
        options = [
            MenuItem(True, "Yes: start from the fish left after removal", key="y"),
            MenuItem(False, "No: start from the fish before removal", key="n"),
        ]
        intro = "This scenario starts after spring removal, but the abundance is from before it."
        return await self.workspace.ask(Menu("Take the removed fish out?", options, intro))

    async def _show(self, found: CatchResult, after_removal: bool) -> str | None:
        """Show `found`, act on the key that closes the page, and return that key."""
        workspace = self.workspace
        while (key := await workspace.ask(_page(workspace, found, after_removal))) == "w":
            found.trusts_weights = not found.trusts_weights
        if key == "enter":
            workspace.parameters.go_to("ages.start.1")
            workspace.change(found.apply(after_removal), "The catch is in. u undoes that.")
        elif key == "f":
            stored = found.as_estimate(found.year, after_removal)
            workspace.change(stored, f"Stored as the field estimate for {found.year}.")
        elif key == "v":
            found.after_removal = after_removal
            values = {
                **ANALYSIS.read_form(self.typed or {}, workspace.session.unit),
                "use_weights": found.trusts_weights,
            }
            if values.get("selectivity") == "net":
                values["net"] = self.net_file
            shown = found.with_provenance(arguments=values)
            start(workspace, "catch", ANALYSIS.title, lambda _: shown, one_reach=True)
        return key


def _intro(alone: CatchAges) -> str:
    reach = alone.scenario.reach
    return (
        f"Read {sum(alone.counts):,.0f} fish. The reach is taken as {reach.length_rkm:g} km at "
        f"{reach.ha_per_rkm:g} hectares a km, from the Density tab. {alone.no_estimate}"
    ).strip()


def _page(workspace: Workspace, found: CatchAges, after_removal: bool) -> TextPage:
    answer = catch_answer(found, workspace.session.unit)
    lines, choices = answer_lines(replace(answer, details={}), _PAGE_WIDTH, details=True), {}
    if found.estimate or found.weight_values():
        lines += would_change(workspace, found.apply(after_removal))
        choices["enter"] = "apply"
    lines += ["", "# Details", *detail_lines(answer.details, _PAGE_WIDTH)]
    if found.year and found.estimate:
        choices["f"] = "estimate only"
    if found.curve and found.curve.warning:
        choices["w"] = "weights"
    return TextPage(
        "Catch data", lines, choices=choices | {"a": "abundance", "o": "file", "v": "chart"}
    )


async def _read_net(workspace: Workspace, path: Path) -> Retention | None:
    read: Previewed[MeshCatch | Netting] | None
    if not (read := await preview(workspace, "Net", NETS, path)):
        return None
    netted = read.found
    return await workspace.wait_for("Fitting the net's retention", lambda _: retention_of(netted))
