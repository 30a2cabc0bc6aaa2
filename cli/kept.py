"""keep and kept: the original's Store and Purge."""

from typing import Any

import click

from ..catalogue.charts import VIEWS
from ..db import kept
from ..engine.errors import InputError
from ..engine.projections.p0 import single_p0
from ..engine.results import Table
from ..engine.scenario.changes import name_after_changes
from ..engine.scenario.scenario import Scenario
from ..engine.text import count
from ..views.view import Context
from . import options
from .console import progress, say
from .editing import asked
from .lookup import open_library
from .output import emit, kind_of, with_chart_output
from .results import emit_figure, emit_result, emit_views


@click.command()
@click.argument("source", metavar="SCENARIO")
@click.option("--name", metavar="NAME", help="Default: what was changed.")
@options.editing
def keep(source: str, name: str | None, **given: Any) -> None:
    """Run P0 and keep the projection."""

    found = asked(source, given)
    name = name or name_after_changes(found.saved, found.scenario)
    with progress() as shown:
        level = single_p0(found.scenario, shown).levels[0]
    with open_library() as library:
        kept.keep(library, name, found.scenario, level.mean.tolist())
    say(f"Kept {name}.")


@click.command("kept")
@click.option("--drop", type=int, metavar="NUMBER", help="Drop this one.")
@click.option("--purge", is_flag=True, help="Drop them all.")
@click.option("--undo", is_flag=True, help="Undo the last drop or purge.")
@options.unit
@options.output
@options.details
def kept_projections(drop: int | None, purge: bool, undo: bool, **flags: Any) -> None:
    """Chart, export, drop or purge the kept projections."""

    given = with_chart_output(flags)
    if (drop is not None) + purge + undo > 1:
        raise InputError("Give only one of --drop, --purge and --undo.")
    with open_library() as library:
        if undo:
            return say(f"Brought back {count(kept.bring_back(library), 'projection')}.")
        if purge or drop is not None:
            return say(
                f"Dropped {count(kept.drop(library, drop), 'projection')}; --undo undoes it."
            )
        view = VIEWS["kept"].build(
            None, Context(Scenario(), given["unit"], kept=kept.kept(library))
        )
    if kind_of(given) == "page":
        raise InputError("Kept projections have no report. Save their chart as .png, .svg or .pdf.")
    if kind_of(given) == "figure":
        emit_figure(given, view, VIEWS["kept"].title)
    elif view.result is None:
        fields = {"points": [], "answer": view.answer.summary()}
        emit(given, fields, Table((), []), [view.answer.verdict])
    elif kind_of(given) == "table":
        emit_views(given, [view])
    else:
        emit_result(given, view.result, ["kept"])
