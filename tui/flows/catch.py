"""Catch data: choose, see what was read and what would change, then apply."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...engine.errors import InputError
from ...engine.field.catch import CatchAges
from ...engine.field.catch.marks import total_from
from ...engine.reading import read_number, read_whole
from ...engine.text import count
from ...files.field.catch import Catch, CatchOptions, Unclear, read_catch
from ...files.field.gauge_files import SUFFIXES
from ...views.field.catch import catch_lines
from ..dialogs.files import FileChooser
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.page import Page
from ..dialogs.picker import Menu, Option, Picker
from ..workspace import Workspace
from .reading import AUTO, DIALECT, as_options, ask_again, would_change

_CATCH = (
    *(
        Ask(f"{role}_column", f"{role.title()} column", blank=AUTO)
        for role in ("length", "count", "weight", "removed", "species", "year")
    ),
    Ask("min_length", "Least length, mm", "0"),
    *DIALECT,
)


async def _read_catch(workspace: Workspace, path: Path, answers: Answers) -> Catch | None:
    """Read it, asking about whatever is unclear."""
    given = as_options(answers)
    given["min_length"] = read_number(given["min_length"] or "0")
    options = CatchOptions(**given)
    while True:
        try:
            read = await workspace.wait_for(
                f"Reading {path.name}",
                partial(lambda how, _: read_catch(path, how), options),
            )
        except Unclear as unclear:
            question = unclear.question.replace(str(path), path.name)
            answer: Any = await workspace.ask(
                Picker(question, [Option(c, c) for c in unclear.choices])
            )
            option = unclear.option
        else:
            if read is None or len(read.years) < 2:
                return read
            years = [
                Option(0, "All years together"),
                *(Option(year, str(year)) for year in read.years),
            ]
            option, answer = "year", await workspace.ask(Picker("Which year?", years))
            if answer == 0:
                return read
        if answer is None:
            return None
        options = replace(options, **{option: answer})


async def import_catch(workspace: Workspace) -> None:
    path = await workspace.ask(
        FileChooser(
            workspace.folder, "Catch data: a row for each fish, or lengths with counts", SUFFIXES
        )
    )
    answers: Answers | None = {ask.name: ask.value for ask in _CATCH}
    while path and answers:
        fault = ""
        try:
            read = await _read_catch(workspace, path, answers)
            if read is None or await _review_catch(workspace, read):
                return
        except InputError as error:
            fault = str(error)
        answers = await ask_again(workspace, f"How to read {path.name}", _CATCH, answers, fault)


async def _ask_abundance(workspace: Workspace, read: Catch) -> tuple[CatchAges, int | None] | None:
    def accept(answers: Answers) -> tuple[CatchAges, int | None]:
        typed = {name: text.strip() for name, text in answers.items()}
        marks = [
            read_whole(typed[n]) if typed[n] else None for n in ("marked", "caught", "recaptured")
        ]
        abundance = total_from(
            read_number(typed["abundance"], ".") if typed["abundance"] else None, marks
        )
        found = read.ages(
            workspace.session.scenario, abundance and abundance.fish, typed["removed"]
        )
        found.apply()  # so that a missing abundance is refused here, in the form
        return found, read_whole(typed["year"]) if typed["year"] else None

    asks = [
        Ask("abundance", "Fish in the reach", blank="before removal; or give the next three"),
        Ask("marked", "Marked"),
        Ask("caught", "Caught"),
        Ask("recaptured", "Recaptured"),
        Ask("removed", "Fish removed", blank="a number, or all; else as the file says"),
        Ask("year", "Year", str(read.year or ""), blank="only for a field estimate"),
    ]
    reach = workspace.session.scenario.reach
    intro = (
        f"Read {sum(fish.number for fish in read.fish):,} fish in {count(len(read.fish), 'row')}. "
        "The reach is taken "
        f"as {reach.length_rkm:g} km at {reach.ha_per_rkm:g} ha/rkm, from the Density tab."
    )
    return await workspace.ask(Form("How many fish are there?", asks, accept, intro))


async def _review_catch(workspace: Workspace, read: Catch) -> bool:
    """False if the user wants to change the options and read again."""
    if (asked := await _ask_abundance(workspace, read)) is None:
        return True
    found, year = asked
    after_removal: bool | None = False
    if found.wants_after_removal:
        options = [
            Option(True, "Yes: start from the fish left after removal", key="y"),
            Option(False, "No: start from the fish before removal", key="n"),
        ]
        intro = "This scenario starts after spring removal, but the abundance is from before it."
        if (
            after_removal := await workspace.ask(Menu("Take the removed fish out?", options, intro))
        ) is None:
            return True
    after = found.apply(bool(after_removal))
    lines = [*catch_lines(found, workspace.session.unit), *would_change(workspace, after)]
    estimate = {"f": "only store as a field estimate"} if year and found.abundance else {}
    key = await workspace.ask(
        Page("Catch data", lines, choices={"enter": "apply", **estimate, "o": "options"})
    )
    if key == "enter":
        workspace.parameters.go_to("ages.start.1")
        workspace.change(after, "The catch is in. u undoes that.")
    elif key == "f":
        workspace.change(
            found.as_estimate(year, bool(after_removal)),
            f"Stored as the field estimate for {year}.",
        )
    return key != "o"
