"""gauge: the weather covariates, from gauge files."""

from typing import Any

import click

from ..engine.field.gauge import Cutoffs, Switch, gauge_years
from ..files.field.gauge_files import paths_of, read_gauges
from ..files.field.gauge_reader import GaugeOptions
from ..views.field.gauge import gauge_detail, gauge_summary
from . import options
from .applying import applied, into_and_save, target_of
from .console import progress, remark
from .options import NUMBER, SHARE, choice, dialect
from .output import emit, kind_of


def _as_flags(switch: Switch) -> str:
    flags = " ".join(f"--set {key}={value}" for key, value in switch.values.items())
    return f"{switch.label}: run the saved scenario with {flags}"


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
@click.option("--flow-unit", type=choice(("cfs", "cms")), help="Where the file does not say.")
@click.option("--temperature-unit", type=choice(("C", "F")), help="Where the file does not say.")
@click.option("--flow-column", metavar="C", help="Where it is unclear.")
@click.option("--temperature-column", metavar="C", help="Where it is unclear.")
@click.option("--date-order", type=choice(("mdy", "dmy")), help="Where it is unclear.")
@options.reading
@into_and_save
@options.output
def gauge(files: tuple[str, ...], **given: Any) -> None:
    """Compute the covariates from USGS gauge files."""

    paths = paths_of(files)
    target = target_of(given, *paths)
    cutoffs = Cutoffs(given["min_coverage"], given["flow_cutoff"], given["temperature_cutoff"])
    how = {name: given[name] for name in GaugeOptions.__dataclass_fields__ if name in given}
    with progress() as show:
        gauges, notes = read_gauges(paths, GaugeOptions(**how, dialect=dialect(given)), show)
    found = gauge_years(gauges, cutoffs, notes)
    if given["into"] and found.record:
        found.notes += found.cautions(found.apply(target.scenario))
    lines = [*gauge_summary(found), "", *gauge_detail(found)]
    lines += applied(target, lambda: found.apply(target.scenario), given)
    if given["into"] and found.record and found.changes_nothing(target.scenario):
        remark(*map(_as_flags, found.switches(found.apply(target.scenario))))
    if kind_of(given) in ("csv", "xlsx"):  # which have no place for them
        remark(*found.notes)
    emit(given, found.summary(), found.table(), lines)
