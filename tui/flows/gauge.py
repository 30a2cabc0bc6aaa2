"""Gauge files: choose, see what was read and what would change, then apply."""

from functools import partial
from pathlib import Path

from ...engine.errors import InputError
from ...engine.field.gauge import Cutoffs, GaugeYears, Switch, gauge_years
from ...engine.progress import Progress
from ...engine.reading import read_number, read_share
from ...files.field.gauge_files import SUFFIXES, SeveralSites, paths_of, read_gauges
from ...files.field.gauge_reader import GaugeOptions
from ...views.field.gauge import gauge_detail, gauge_summary
from ..dialogs.files import FileChooser
from ..dialogs.form import Answers, Ask
from ..dialogs.page import Page
from ..dialogs.picker import Menu, Option
from ..workspace import Workspace
from .reading import AUTO, DIALECT, as_options, ask_again, would_change

_GAUGE = (
    Ask("add", "Add the sites' flows", "no", ("no", "yes")),
    Ask("sites", "Sites", blank="all; or numbers, parted by commas"),
    Ask("coverage", "Least coverage", "90%"),
    Ask("high_flow", "High flow, cfs", "8000"),
    Ask("cold", "Starvation below, C", "10"),
    Ask("flow_unit", "Flow unit", AUTO, (AUTO, "cfs", "cms")),
    Ask("temperature_unit", "Temperature unit", AUTO, (AUTO, "C", "F")),
    Ask("date_order", "Date order", AUTO, (AUTO, "mdy", "dmy")),
    Ask("flow_column", "Flow column", blank=AUTO),
    Ask("temperature_column", "Temperature column", blank=AUTO),
    *DIALECT,
)


def _read_gauges(files: list[Path], answers: Answers, progress: Progress) -> GaugeYears:
    cutoffs = Cutoffs(
        read_share(answers["coverage"]),
        read_number(answers["high_flow"], "."),
        read_number(answers["cold"]),
    )
    given = {k: v for k, v in as_options(answers).items() if k in GaugeOptions.__dataclass_fields__}
    given |= {"add": answers["add"] == "yes", "sites": answers["sites"].replace(",", " ").split()}
    gauges, notes = read_gauges(paths_of(list(map(str, files))), GaugeOptions(**given), progress)
    return gauge_years(gauges, cutoffs, notes)


async def import_gauge(workspace: Workspace) -> None:
    chooser = FileChooser(workspace.folder, "Gauge files", SUFFIXES, several=True)
    await workspace.ask(chooser)
    answers: Answers | None = {ask.name: ask.value for ask in _GAUGE}
    while chooser.chosen and answers:
        fault = ""
        try:
            found = await workspace.wait_for(
                "Reading the gauge files", partial(_read_gauges, chooser.chosen, answers)
            )
            if found is None or await _review_gauge(workspace, found):
                return
        except SeveralSites as several:
            options = [Option({"add": "yes"}, "Add their flows together", key="a")]
            options += [
                Option({"sites": site}, f"Use only {site}") for site in several.sites if site
            ]
            chosen = await workspace.ask(Menu("The files hold several sites", options))
            answers = chosen and answers | chosen
            continue
        except InputError as error:
            fault = str(error)
        answers = await ask_again(workspace, "How to read the gauge files", _GAUGE, answers, fault)


async def _review_gauge(workspace: Workspace, found: GaugeYears) -> bool:
    """False if the user wants to change the options and read again."""
    lines, choices = gauge_summary(found), {"o": "options"}
    if found.record:
        after = found.apply(workspace.session.scenario)
        lines = [*found.cautions(after), *lines, *would_change(workspace, after)]
        choices = {"enter": "apply", **choices}
    else:
        lines += ["", "No year has enough days to use. Try a lower coverage under options."]
    key = await workspace.ask(
        Page("Gauge records", [*lines, "", *gauge_detail(found)], choices=choices)
    )
    if key == "enter":
        unchanged = found.changes_nothing(workspace.session.scenario)
        workspace.parameters.go_to("environment.source")
        workspace.change(
            after, " ".join(["The gauge records are in; u undoes that.", *found.cautions(after)])
        )
        if unchanged:
            await _offer_switches(workspace, found)
    return key != "o"


async def _offer_switches(workspace: Workspace, found: GaugeYears) -> None:
    title, done = "The records are in, but change no result", []
    while switches := found.switches(workspace.session.scenario):
        options: list[Option[Switch | None]] = [Option(None, "Leave it as it is", key="n")]
        options += [Option(each, each.label, key=str(n)) for n, each in enumerate(switches, 1)]
        chosen = await workspace.ask(Menu(title, options, "Each of these would use them."))
        if not chosen:
            return
        done.append(f"{chosen.label}.")
        switched = workspace.session.scenario.with_values(chosen.values)
        workspace.change(switched, " ".join(["Switched on:", *done, *found.cautions(switched)]))
        title = "That is on. Anything else?"
