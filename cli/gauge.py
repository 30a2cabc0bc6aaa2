"""gauge: the weather covariates, from gauge files."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..catalogue.gauge import years_of
from ..engine.field.gauge import Cutoffs, Switch
from ..files.columns.roles import Answers
from ..files.field.gauge.reader import GAUGE, site_answers
from ..files.field.gauge.records import FileRead, Records, join_files, read_alike
from ..files.field.gauge.roles import SITES, SUM
from ..files.field.gauge_files import by_header, paths_of
from ..views.field.gauge import gauge_detail, gauge_summary
from . import options
from .applying import applied, into_and_save, target_of
from .console import progress, remark
from .options import NUMBER, SHARE, Given
from .output import emit, kind_of
from .reading import reader_flags, remembering


def _as_flags(switch: Switch) -> str:
    flags = " ".join(f"--set {key}={value}" for key, value in switch.values.items())
    return f"{switch.label}: run the saved scenario with {flags}"


def _read(paths: Sequence[Path], given: Given) -> Records:
    answers = GAUGE.answers_in(given) | site_answers(given["sites"], given["add"])
    files: list[FileRead] = []
    for alike in by_header(paths, answers):
        flags = {**alike.answers, "forget": given["forget"]}
        files += remembering(GAUGE, alike.paths[0], flags, partial(_read_alike, alike.paths))
    return join_files(files, answers)


def _read_alike(paths: Sequence[Path], answers: Answers) -> list[FileRead]:
    with progress() as show:
        return read_alike(paths, answers, show)[0]


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--sum", "add", is_flag=True, help="Add the flows of several gauges.")
@click.option(
    "--site", "sites", multiple=True, metavar="N", help="Use this site; repeatable with --sum."
)
@click.option(
    "--min-coverage",
    type=SHARE,
    default=0.9,
    show_default=True,
    help="Least share of a window's days.",
)
@click.option(
    "--flow-cutoff", type=NUMBER, default=8000, show_default=True, help="cfs of a high-flow day."
)
@click.option(
    "--temperature-cutoff",
    type=NUMBER,
    default=10,
    show_default=True,
    help="C of a starvation day.",
)
@reader_flags(GAUGE, but=(SITES.name, SUM.name))
@into_and_save
@options.output
def gauge(files: tuple[str, ...], **given: Any) -> None:
    """Compute the covariates from gauge and logger files."""

    paths = paths_of(files)
    target = target_of(given, *paths)
    cutoffs = Cutoffs(given["min_coverage"], given["flow_cutoff"], given["temperature_cutoff"])
    records = _read(paths, given)
    found = years_of(records, cutoffs)
    if given["into"] and found.record:
        found.notes += found.cautions(found.apply(target.scenario))
    lines = [*gauge_summary(found, records.readings), "", *gauge_detail(found)]
    lines += applied(target, lambda: found.apply(target.scenario), given)
    if given["into"] and found.record and found.changes_nothing(target.scenario):
        remark(*map(_as_flags, found.switches(found.apply(target.scenario))))
    if kind_of(given) in ("csv", "xlsx"):  # which have no place for them
        remark(*found.notes)
    emit(given, found.summary(), found.table(), lines)
