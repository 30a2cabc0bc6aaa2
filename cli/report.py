"""report: one page for a reader."""

from typing import Any

import click

from ..catalogue.report import check_page_name, result_of, write_report
from ..files.scenarios.formats import members_of
from . import options
from .console import progress
from .editing import edited
from .lookup import find
from .output import refuse_overwriting_inputs, say_written
from .results import context_of


@click.command()
@options.scenarios
@options.editing
@options.unit
@click.option("--output", metavar="FILE.html", required=True, help="The page to write.")
def report(names: tuple[str, ...], **given: Any) -> None:
    """Write an HTML page on a scenario, or on several compared."""
    check_page_name(given["output"])
    refuse_overwriting_inputs(given["output"], *names)
    saved = members_of([find(name).subject for name in names])
    plans = [edited(plan, given) for plan in saved]
    with progress() as show:
        result = result_of(plans, show)
    write_report(result, context_of(result, plans[0], given["unit"], saved[0]), given["output"])
    say_written(given)
