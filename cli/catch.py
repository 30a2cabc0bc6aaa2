"""catch: starting densities and rates, from a catch."""

from typing import Any

import click

from ..engine.errors import InputError
from ..engine.field.catch.marks import total_from
from ..files.disk import as_path
from ..files.field.catch import CatchOptions, read_catch
from ..views.field.catch import catch_lines, catch_notes
from . import options
from .applying import applied, into_and_save, target_of
from .console import remark
from .options import NUMBER, choice, dialect
from .output import emit, kind_of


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
@into_and_save
@options.unit
@options.output
def catch(file: str, after_removal: bool, as_estimate: bool, **given: Any) -> None:
    """Turn a catch into starting densities by age."""

    if (after_removal or as_estimate) and given["into"] is None:
        raise InputError("--after-removal and --as-estimate need --into SCENARIO.")
    target, unit = target_of(given, file), given["unit"]
    abundance = total_from(
        given["abundance"], [given[n] for n in ("marked", "caught", "recaptured")]
    )
    how = {name: given[name] for name in CatchOptions.__dataclass_fields__ if name in given}
    read = read_catch(as_path(file), CatchOptions(**how, dialect=dialect(given)))
    found = read.ages(target.scenario, abundance and abundance.fish, given["removed"])
    lines = catch_lines(found, unit)
    if found.wants_after_removal and not after_removal:
        lines.append(
            "This scenario starts after spring removal; --after-removal uses those densities."
        )
    lines += applied(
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
