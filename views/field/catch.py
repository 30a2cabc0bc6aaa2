"""A catch by age, as lines of text."""

from ...engine.field.catch import CatchAges
from ...engine.results import Table
from ...engine.text import count, figure, plain
from ..text.tables import table_lines


def catch_notes(found: CatchAges) -> list[str]:
    left_out = (f"Left out {count(rows, 'row')}: {why}." for why, rows in found.left_out.items())
    return [*found.notes, *left_out]


def catch_lines(found: CatchAges, unit: str) -> list[str]:
    text = f"Gave ages to {sum(found.counts):,.0f} fish by the lengths of {found.scenario.name}."
    lines = [text, *catch_notes(found)]
    if found.abundance:
        lines.append(
            f"Abundance: {figure(found.abundance, 4)} fish in {found.scenario['reach.name']}."
        )
    else:
        lines.append("With no abundance there are no densities.")
    if found.weight_curve:
        coefficient, exponent = found.weight_curve
        lines.append(f"Grams = {plain(coefficient, 5)} x mm^{plain(exponent, 5)}.")
    columns = ["age", "fish", f"fish/{unit}"]
    if found.removed:
        columns += ["rate", "after removal"]
    rows = [row[: len(columns)] for row in found.table(unit).rows]
    return [*lines, "", *table_lines(Table(columns, rows))]
