"""--into and --save: putting what a field file gives into a scenario."""

from collections.abc import Callable
from pathlib import Path

import click

from ..db.sources import Found
from ..engine.errors import InputError
from ..engine.scenario.posterior import draws_replaced
from ..engine.scenario.scenario import Scenario
from ..files.scenarios.presets import without_preset_notes
from ..views.field.preview import effect_lines
from . import options
from .console import remark
from .finding import find
from .options import Given
from .output import check_output
from .storing import store

into_and_save = options.together(
    click.option(
        "--into",
        metavar="SCENARIO",
        help="The scenario to put it in. Alone, shows what would change.",
    ),
    click.option("--save", metavar="NAME", help="Save the outcome under this name."),
)


def target_of(given: Given, *files: str | Path) -> Found:
    check_output(given, *files, given["into"] or "")
    if given["save"] is not None and given["into"] is None:
        raise InputError("--save needs --into SCENARIO, to say what to start from.")
    return find(given["into"] or "LYC_2010_Baseline")


def applied(target: Found, apply: Callable[[], Scenario], given: Given) -> list[str]:
    """Lines that say what changes; it is saved too if that was asked for."""

    if given["into"] is None:
        return []
    try:
        changed, before = apply(), target.scenario
    except InputError as fault:
        if given["save"] is not None:
            raise
        return ["", f"Nothing would change. {fault}"]
    if replaced := draws_replaced(before.draws, changed.draws):
        remark(replaced)
    if given["save"] is not None:
        store(without_preset_notes(changed).described(given["save"]), before.name, target.entry)
    heading = "What changed" if given["save"] else "What would change (add --save NAME to keep it)"
    return ["", f"{heading}:", *effect_lines(before, changed, given.get("unit", "ha"))]
