"""Add this season: from its file, by way of the numbers, to the saved reach and its advice."""

from functools import partial
from pathlib import Path

from ...catalogue import update as steps
from ...catalogue.charts import views_of
from ...catalogue.field_files import file_read
from ...db.importing import save_update
from ...engine.analyses.update import Update
from ...engine.field.abundance import Counts
from ...engine.field.history import History
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.validation import read_year
from ...files.field.survey import SURVEY
from ...views.analyses import update as views
from ...views.text.layout import table_lines
from ...views.wording import year_span
from ..dialogs.form import Ask, Form
from ..dialogs.page import TextPage
from ..dialogs.picker import MenuItem, Picker
from ..widgets.text_pane import for_the_app
from ..workspace import Workspace
from .field_files import Previewed, choose_table, preview
from .fit import take_history, with_history_at

_TITLE = "Add this season"
_PATIENCE = 0.5  # seconds before a wait shows
_TABLE_WIDTH = 70


async def add_season(workspace: Workspace) -> None:
    """Ask for the season's file, refit, and save once the user has seen the numbers."""
    session = workspace.session
    reach, path = await ask_files(workspace, session.scenario)
    if reach is not session.scenario:
        take_history(workspace, reach)
    if not (path and (survey := await read_season(workspace, reach, path))):
        return
    if result := await refit(workspace, session.whole, session.place, survey):
        lines = [*views.values_moved(result), views.advice_moved(result)]
        lines.append("Your unsaved changes are saved with it." if session.unsaved else "")
        if await confirmed(workspace, result, session.unit, lines):
            return _save(workspace, result)
    workspace.say("The season was not added, and nothing was saved.")


async def ask_files(workspace: Workspace, reach: Scenario) -> tuple[Scenario, Path | None]:
    """Ask for the season's file. A table of years is taken as the history, and it asks again.

    Return `reach` with any such history, and the season's file unless the user backs out.
    """
    title = f"{_TITLE}: which file of fish or passes?"
    if len(History.of(reach).by_year) < 2:  # a new reach may have its one count
        title = "Choose your table of past years, or if you have none this season's file"
    while path := await choose_table(workspace, title):
        if not await _is_history(workspace, path):
            break
        if stored := await with_history_at(workspace, reach, path):
            reach, years = stored, year_span(History.of(stored).years)
            title = f"The history has {years}. Now choose this season's file of fish or passes"
    return reach, path


async def _is_history(workspace: Workspace, path: Path) -> bool | None:
    return await workspace.wait_for("Reading the file", lambda _: steps.is_history(path), _PATIENCE)


async def read_season(workspace: Workspace, reach: Scenario, path: Path) -> steps.SeasonFile | None:
    """Preview and estimate the season at `path`. Ask for its reach or year only if nothing says."""
    read: Previewed[Counts] | None = await preview(workspace, _TITLE, SURVEY, path)
    if not read:
        return None
    file = file_read(SURVEY, path, read.reading, read.answers)
    year: int | None = None
    while True:
        try:
            return steps.chosen_season(reach, read.found, file, survey_year=year)
        except steps.SeveralReachesError as fault:
            options = [MenuItem(name, name) for name in fault.reaches if name]
            picker = Picker(f"Which reach of the file is {reach.name}?", options)
            if not (name := await workspace.ask(picker)):
                return None
            reach = steps.with_survey_reach(reach, name)
        except steps.NoYearError:
            asks = [Ask("year", "The season's year")]
            form = Form(_TITLE, asks, lambda typed: read_year(typed["year"]), "The file has none.")
            if not (year := await workspace.ask(form)):
                return None


async def refit(
    workspace: Workspace, whole: Scenario, place: int, survey: steps.SeasonFile
) -> Update | None:
    """Add `survey` to the reach at `place` in `whole`. Return None if the user stops the fit."""
    work = partial(steps.add_season, whole, place, survey)
    return await workspace.wait_for(f"Fitting the model, with {survey.season.year}", work)


async def confirmed(workspace: Workspace, result: Update, unit: str, more: list[str]) -> bool:
    """Show the season's numbers, with `more` lines, and return whether the user would save them."""
    answer = views.answer(result, unit)
    lines = [
        answer.verdict,
        *("", *table_lines(answer.table, _TABLE_WIDTH), ""),
        *views.replaced_lines(result),
        *filter(None, more),
        *(f"Warning: {for_the_app(each)}" for each in answer.warnings),
    ]
    title = f"Add {result.season.year} to {result.reach.name}?"
    page = TextPage(title, lines, choices={"enter": "save it and advise"})
    return await workspace.ask(page) == "enter"


def _save(workspace: Workspace, result: Update) -> None:
    """Save `result` as the next version, open it, and show its advice."""
    session = workspace.session
    with workspace.library() as library:
        entry, saved = save_update(library, result.scenario, session.entry)
    result = steps.named(result, entry.name)
    session.change_whole(result.scenario)  # so that it can be undone
    session.mark_saved(result.scenario, entry)
    show_advice(workspace, result, saved)


def show_advice(workspace: Workspace, result: Update, saved: str) -> None:
    """Say that the scenario of `result`, now open, was `saved`, and show its advice."""
    workspace.changed(saved)
    if advice := result.advice:

        def done() -> None:
            workspace.say(f"{saved} o writes the sheet.")
            workspace.main_screen.lend_width()

        view, whole = views_of("advise")[0], workspace.session.whole
        workspace.runs.start(view, "Advice", lambda _: advice, done, whole)
