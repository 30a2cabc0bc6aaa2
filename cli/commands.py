"""Every command but `open`, under the headings that --help gives them."""

from collections.abc import Mapping, Sequence

import click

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
    scenario_files,
)

SECTIONS: dict[str, list[click.Command]] = {
    "Projections": [projections.p0, projections.pmg, kept.keep, kept.kept_projections],
    "Analyses": [*analyses.COMMANDS, *report.COMMANDS],
    "Library": [
        *new_reach.COMMANDS,
        *library.COMMANDS,
        scenario_files.import_scenarios,
        scenario_files.export,
    ],
    "Field data": [gauge.gauge, catch.catch],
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
