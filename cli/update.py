"""The update command: add a season's file to a reach, refit, save, and advise."""

from contextlib import suppress
from typing import Any

import click

from ..catalogue import update as steps
from ..catalogue.charts import views_of
from ..catalogue.field_files import read_file
from ..db import sources
from ..db.importing import save_update
from ..engine.analyses.update import Update
from ..engine.errors import InputError
from ..engine.field.history import history_change
from ..engine.parsing import read_number, read_whole
from ..files.exports import Export
from ..files.field.history import READER
from ..files.field.survey import SURVEY
from ..views.analyses import update as views
from ..views.text.layout import detail_lines, table_lines, warning_lines, wrap
from . import options
from .console import progress, remark, say
from .field_files import reader_flags, remembering
from .lookup import find, library_path, open_library
from .options import Given
from .output import check_output, deliver, in_goal_unit, kind_of, with_chart_output
from .results import emit_result

_WIDTH = 80


@click.command()
@options.scenario
@click.argument("file")
@click.option("--history", metavar="FILE", help="A table of earlier years, to add first.")
@click.option(
    "--min-length",
    type=options.ParsedType("min_length", read_number),
    metavar="MM",
    help="The shortest fish to count. Default: those that the goal counts.",
)
@click.option(
    "--survey-year",
    type=options.ParsedType("survey_year", read_whole),
    metavar="YEAR",
    help="The season's year, if the file has none.",
)
@reader_flags(SURVEY)
@options.together(options.unit, options.output, options.details)
def update(name: str, file: str, **given: Any) -> None:
    """Add this season's file to a reach, refit, save and advise."""
    check_output(with_chart_output(given), name, file, given["history"] or "")
    found, reach = _with_its_river(name)
    whole, place = found.scenario, steps.place_in(found.scenario, reach)
    if past := given["history"]:
        read = remembering(READER, past, {"forget": False}, lambda a: read_file(READER, past, a))
        whole = steps.with_history_file(whole, place, *read)
        remark(history_change(found.scenario.reaches[place], whole.reaches[place]).summary)
    steps.refuse_history(file)
    counts, how = remembering(SURVEY, file, given, lambda answers: read_file(SURVEY, file, answers))
    survey = steps.chosen_season(
        whole.reaches[place], counts, how, given["min_length"], given["survey_year"]
    )
    with progress() as show:
        result = steps.add_season(whole, place, survey, show)
    with open_library() as library:
        entry, saved = save_update(library, result.scenario, found.entry)
    shown = in_goal_unit(with_chart_output(given), result.scenario)
    _emit(shown, steps.named(result, entry.name), saved)


def _with_its_river(name: str) -> tuple[sources.Found, str | None]:
    """Find the scenario called `name`. For RIVER:REACH, give the river and the reach's name."""
    found = find(name)
    if not found.entry:
        for colon in (place for place, sign in enumerate(name) if sign == ":"):
            with suppress(InputError):
                river = sources.find(name[:colon], library_path())
                if found.scenario in river.scenario.members:
                    return river, found.scenario.name
    return found, None


def _emit(given: Given, result: Update, saved: str) -> None:
    """Print the season and then the advice. A page or a figure is of the advice."""
    kind, answer = kind_of(given), views.answer(result, given["unit"])
    changes = [*views.replaced_lines(result), *views.values_moved(result)]
    after = filter(None, [*changes, saved, views.advice_moved(result)])
    lines = [
        *wrap(answer.verdict, _WIDTH),
        *warning_lines(answer.warnings, _WIDTH, True),
        *("", *table_lines(answer.table, _WIDTH), ""),
        *(detail_lines(answer.details, _WIDTH) if given["details"] else ()),
        *(line for each in after for line in wrap(each, _WIDTH)),
        "",
    ]
    say(*lines, err=kind != "table")
    if kind in ("csv", "json", "xlsx"):
        export = Export(result, given["unit"], answer=answer.summary())
        deliver(given, kind, export.content(kind), export.has_accents)
    elif result.advice:
        emit_result(given, result.advice, views_of("advise")[:1])
