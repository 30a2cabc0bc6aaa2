"""gauge and catch."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..db.sources import Found
from ..engine.errors import InputError
from ..engine.field.catch import abundance_from
from ..engine.field.gauge import Cutoffs, Switch, gauge_years
from ..engine.scenario.changes import changes
from ..engine.scenario.scenario import Scenario
from ..files.disk import as_path
from ..files.field.catch import CatchOptions, read_catch
from ..files.field.gauge_files import paths_of, read_gauges
from ..files.field.gauge_reader import GaugeOptions
from ..files.scenarios.presets import without_preset_notes
from ..views.listings import (
    catch_lines,
    catch_notes,
    change_lines,
    gauge_detail,
    gauge_summary,
)
from . import options
from .console import progress, remark
from .finding import find
from .options import NUMBER, SHARE, Given, choice, dialect
from .output import check_output, emit, kind_of
from .storing import store

_applying = options.together(
    click.option(
        "--into",
        metavar="SCENARIO",
        help="The scenario to put it in. Alone, shows what would change.",
    ),
    click.option("--save", metavar="NAME", help="Save the outcome under this name."),
)


def _target(given: Given, *files: str | Path) -> Found:
    check_output(given, *files, given["into"] or "")
    if given["save"] is not None and given["into"] is None:
        raise InputError("--save needs --into SCENARIO, to say what to start from.")
    return find(given["into"] or "LYC_2010_Baseline")


def _applied(target: Found, apply: Callable[[], Scenario], given: Given) -> list[str]:
    """TextPane that say what changes; it is saved too if that was asked for."""

    if given["into"] is None:
        return []
    try:
        changed, before = apply(), target.scenario
    except InputError as fault:
        if given["save"] is not None:
            raise
        return ["", f"Nothing would change. {fault}"]
    if given["save"] is not None:
        store(without_preset_notes(changed).described(given["save"]), before.name, target.entry)
    heading = "What changed" if given["save"] else "What would change (add --save NAME to keep it)"
    return ["", f"{heading}:", *change_lines(changes(before, changed, given.get("unit", "ha")))]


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
@_applying
@options.output
def gauge(files: tuple[str, ...], **given: Any) -> None:
    """Compute the covariates from USGS gauge files."""

    paths = paths_of(files)
    target = _target(given, *paths)
    cutoffs = Cutoffs(given["min_coverage"], given["flow_cutoff"], given["temperature_cutoff"])
    how = {name: given[name] for name in GaugeOptions.__dataclass_fields__ if name in given}
    with progress() as show:
        gauges, notes = read_gauges(paths, GaugeOptions(**how, dialect=dialect(given)), show)
    found = gauge_years(gauges, cutoffs, notes)
    if given["into"] and found.record:
        found.notes += found.cautions(found.apply(target.scenario))
    lines = [*gauge_summary(found), "", *gauge_detail(found)]
    lines += _applied(target, lambda: found.apply(target.scenario), given)
    if given["into"] and found.record and found.changes_nothing(target.scenario):
        remark(*map(_as_flags, found.switches(found.apply(target.scenario))))
    if kind_of(given) in ("csv", "xlsx"):  # which have no place for them
        remark(*found.notes)
    emit(given, found.summary(), found.table(), lines)


@click.command()
@click.argument("file")
@click.option("--species", metavar="NAME", help="Use only this species.")
@click.option("--year", type=int, help="Use only this year.")
@click.option(
    "--min-length",
    type=NUMBER,
    default=0,
    metavar="MM",
    help="The least length that the abundance covers.",
)
@click.option(
    "--abundance", type=options.FISH, metavar="N", help="Fish in the whole reach, before removal."
)
@click.option("--marked", type=int, metavar="N", help="For Chapman's estimate of abundance.")
@click.option("--caught", type=int, metavar="N", help="For Chapman's estimate.")
@click.option("--recaptured", type=int, metavar="N", help="For Chapman's estimate.")
@click.option("--removed", metavar="N|all", help="Fish removed, if no column says which.")
@click.option("--after-removal", is_flag=True, help="Use the densities left after removal.")
@click.option(
    "--as-estimate", is_flag=True, help="Store a field estimate, and change nothing else."
)
@click.option("--length-unit", type=choice(("mm", "cm", "in")), help="Where the file does not say.")
@click.option(
    "--weight-unit", type=choice(("g", "kg", "lb", "oz")), help="Where the file does not say."
)
@options.together(
    *(
        click.option(f"--{role}-column", metavar="C", help="Where it is unclear.")
        for role in ("length", "count", "weight", "removed", "species", "year")
    )
)
@options.reading
@_applying
@options.unit
@options.output
def catch(file: str, after_removal: bool, as_estimate: bool, **given: Any) -> None:
    """Turn a catch into starting densities by age."""

    if (after_removal or as_estimate) and given["into"] is None:
        raise InputError("--after-removal and --as-estimate need --into SCENARIO.")
    target, unit = _target(given, file), given["unit"]
    abundance = abundance_from(
        given["abundance"], [given[n] for n in ("marked", "caught", "recaptured")]
    )
    how = {name: given[name] for name in CatchOptions.__dataclass_fields__ if name in given}
    read = read_catch(as_path(file), CatchOptions(**how, dialect=dialect(given)))
    found = read.ages(target.scenario, abundance, given["removed"])
    lines = catch_lines(found, unit)
    if found.wants_after_removal and not after_removal:
        lines.append(
            "This scenario starts after spring removal; --after-removal uses those densities."
        )
    lines += _applied(
        target,
        lambda: (
            found.as_estimate(read.year, after_removal)
            if as_estimate
            else found.apply(after_removal)
        ),
        given,
    )
    if kind_of(given) in ("csv", "xlsx"):
        remark(*catch_notes(found))
    emit(given, found.summary(unit), found.table(unit), lines)
