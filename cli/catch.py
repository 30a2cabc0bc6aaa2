"""catch: starting densities and rates, from a catch."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

import click

from ..catalogue.catch import SELECTIVITIES, Known, by_age, retention_of
from ..engine.errors import InputError
from ..engine.field.catch import CatchAges
from ..engine.field.catch.marks import total_from
from ..engine.field.catch.season import Season
from ..engine.scenario.scenario import Scenario
from ..engine.text import plain
from ..files.field.nets.reader import READER as NETS
from ..files.field.season import season_reader
from ..views.field.catch import catch_lines, catch_notes
from ..views.field.reading import reading_lines
from . import options
from .applying import applied, into_and_save, target_of
from .console import remark
from .options import NUMBER, Given, choice
from .output import emit, kind_of
from .reading import read_with_flags, reader_flags


@click.command()
@click.argument("file")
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
@click.option(
    "--selectivity",
    type=choice(SELECTIVITIES),
    help="Correct for the sizes that the gear misses: by the file's length classes (the default "
    "where its passes allow), the scenario's own catch at each age, or a net's retention.",
)
@click.option("--net", metavar="FILE", help="A net's catch by length and mesh, for its retention.")
@click.option("--use-weights", is_flag=True, help="Apply even a doubtful length-weight curve.")
@reader_flags(season_reader(), but=("year", "min_length"))
@into_and_save
@options.unit
@options.output
def catch(file: str, after_removal: bool, as_estimate: bool, **given: Any) -> None:
    """Turn a catch into starting densities by age.

    A season's file, with each fish's pass, needs no abundance. It also gives catchability and the
    year's field estimate.
    """
    if (after_removal or as_estimate) and given["into"] is None:
        raise InputError("--after-removal and --as-estimate need --into SCENARIO.")
    target, unit = target_of(given, file, given["net"] or ""), given["unit"]
    found, columns = _read(file, target.scenario, as_estimate, given)
    lines = [*columns, *catch_lines(found, unit)]
    if found.wants_after_removal and not (
        after_removal or as_estimate or isinstance(found, Season)
    ):
        lines.append(
            "This scenario starts after spring removal; --after-removal uses those densities."
        )
    change = partial(found.as_estimate, found.year) if as_estimate else found.apply
    lines += applied(target, partial(change, after_removal), given)
    if kind_of(given) in ("csv", "xlsx"):
        remark(*columns, *catch_notes(found))
    emit(given, found.summary(unit), found.table(unit), lines)


def _read(
    file: str, scenario: Scenario, as_estimate: bool, given: Given
) -> tuple[CatchAges, list[str]]:
    """The catch by age, and the lines that say which columns it came from."""
    marks = [given[name] for name in ("marked", "caught", "recaptured")]
    total = total_from(given["abundance"], marks)
    needs_passes = given["selectivity"] == "classes" or bool(given["into"] and not total)
    reader = season_reader(as_estimate, needs_passes)
    least = plain(given["min_length"]) if given["min_length"] else None
    sampled, reading = read_with_flags(reader, file, {**given, "min_length": least})
    net = None
    if given["net"]:
        net = retention_of(read_with_flags(NETS, given["net"], {"forget": False})[0])
    found = by_age(sampled, scenario, Known(total, given["removed"], given["selectivity"], net))
    found.columns, found.trusts_weights = reading.headings, given["use_weights"]
    return found, reading_lines(reader, replace(reading, left_out=Counter(), notes=[]))
