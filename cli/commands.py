"""Every command but `open`, under the headings that --help gives them."""

from collections.abc import Mapping, Sequence

import click

from ..catalogue.declaration import Stage
from . import (
    analyses,
    catch,
    gauge,
    kept,
    library,
    new_reach,
    projections,
    reference,
    report,
    river,
    scenario_files,
)

_BY_HAND: dict[Stage, list[click.Command]] = {
    Stage.SURVEY: [gauge.gauge, catch.catch],
    Stage.PLAN: [projections.p0, projections.pmg, kept.keep, kept.kept_projections],
    Stage.REPORT: [*report.COMMANDS],
}
_YEAR = {stage: [*_BY_HAND.get(stage, ()), *analyses.commands_of(stage)] for stage in Stage}

SECTIONS: dict[str, list[click.Command]] = {
    "Set up": [*new_reach.COMMANDS, river.river],
    **{stage.value: commands for stage, commands in _YEAR.items() if commands},
    "Library": [
        *library.COMMANDS,
        scenario_files.import_scenarios,
        scenario_files.export,
    ],
    "Look up": [reference.params, reference.convert, reference.passes, reference.verify],
}
COMMANDS = [command for commands in SECTIONS.values() for command in commands]


def overview(sections: Mapping[str, Sequence[click.Command]]) -> str:
    """The list of commands that ends --help."""
    formatter = click.HelpFormatter(width=80)
    for title, commands in sections.items():
        with formatter.section(title):
            formatter.write_dl([(f"{c.name:11}", c.get_short_help_str(90)) for c in commands])
    return formatter.getvalue()
