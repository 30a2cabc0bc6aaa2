"""new: a scenario for the user's own reach."""

from typing import Any

import click

from ..engine.field.new_reach import set_up
from ..files.scenarios import presets
from .console import say
from .lookup import OneReachCommand, find, open_library


@click.command(cls=OneReachCommand)
@click.argument("name")
@click.option("--from", "base", metavar="SCENARIO", help="Borrow from this, not from the Yampa.")
@click.option("--length", metavar="LENGTH", help='With its unit: "18 mi", "29 km".')
@click.option("--width", metavar="WIDTH", help='The mean, with its unit: "40 m", "130 ft".')
@click.option("--area", metavar="AREA", help='In place of either or both: "417 ha", "1,030 acres".')
@click.option("--fish", required=True, metavar="N", help="In the whole reach, or as in 130/mile.")
@click.option("--min-length", metavar="MM", help='The shortest counted: 200, "8 in", adults, all.')
@click.option(
    "--before-removal/--after-removal",
    default=None,
    help="When they were counted. Default: as the base counts, which on the Yampa is after.",
)
@click.option("--goal", required=True, metavar="DENSITY", help="Of the same fish: 30/rmi, 3/ha.")
@click.option("--immigrants", metavar="N", help="Fish moving in each year, or base. Default: none.")
@click.option("--passes", metavar="N", help="Passes a year, made in spring.")
@click.option(
    "--removal", metavar="TEXT", help='What they take: 40%, "10% a pass" or none. Default: base.'
)
@click.option("--start-year", metavar="YEAR", help="The year of the count. Default: this year.")
@click.option("--by", metavar="YEAR", help="When the goal is due. Default: always ten years on.")
@click.option("--most-passes", metavar="N", help="The most that the crew could make in a year.")
def new(base: str | None, **answers: Any) -> None:
    """Set up your own reach or reservoir, and save it."""
    lender = find(base or presets.DEFAULT).scenario
    made = set_up(answers, lender)
    with open_library() as library:
        entry = library.save_new(made.scenario, lender.name)
    say(f"Saved {entry.name}.", *made.lines)
