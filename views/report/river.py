"""What a report says that a river is: its reaches and links, and what each reach assumes."""

from ...engine.scenario.river import River
from ...engine.scenario.scenario import Scenario
from ..listings import LINKS_NOTE, link_table, reach_table
from . import assumptions
from .tables import Grid


def assumed(scenario: Scenario, unit: str) -> list[Grid]:
    grids = _outline(scenario) if isinstance(scenario, River) else []
    by_age: list[Grid] = []
    for reach in scenario.reaches:
        grids.append(assumptions.main_values(reach, unit))
        ages = assumptions.values_by_age(reach, unit)
        if not any((ages.columns, ages.rows) == (each.columns, each.rows) for each in by_age):
            by_age.append(ages)
            caption = ages.caption + _sharing(scenario, ages, unit)
            grids.append(Grid(caption, ages.columns, ages.rows, ages.note))
        caption = f"Where {reach.name} departs from the defaults"
        grids += assumptions.differences(caption, {"default": Scenario(), "here": reach}, unit)
    return grids


def _sharing(scenario: Scenario, ages: Grid, unit: str) -> str:
    """The reaches that a table by age is true of."""
    if not isinstance(scenario, River):
        return ""
    names = [r.name for r in scenario.members if assumptions.values_by_age(r, unit) == ages]
    return ", in every reach" if len(names) == len(scenario.members) else f": {', '.join(names)}"


def _outline(river: River) -> list[Grid]:
    reaches, links = reach_table(river), link_table(river)
    grids = [Grid(f"The reaches of {river.name}", reaches.columns, list(reaches.rows))]
    if river.links:
        grids.append(Grid("Links", links.columns, list(links.rows), LINKS_NOTE))
    return grids
