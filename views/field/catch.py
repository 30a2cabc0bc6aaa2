"""A catch by age, as lines of text."""

from ...engine.field.catch import CatchAges
from ...engine.field.season import AgeClass, Season
from ...engine.results import Result, Table
from ...engine.text import count, figure, plain
from ..answer import Answer
from ..chart import Bars, Chart
from ..text.layout import table_lines
from ..view import Context, View, sentences


def catch_notes(found: CatchAges) -> list[str]:
    return [*found.cautions, *found.notes, *_left_out(found)]


def by_age(found: CatchAges, context: Context) -> View:
    """Chart the density at each age, or the fish caught if there is no abundance."""
    assert isinstance(found, Result)
    column, label = ("density", context.density) if found.estimate else ("count", "fish caught")
    rows = [row for row in found.rows(context.unit) if row[column] is not None]
    bars = Bars("", [row["age"] for row in rows], [row[column] for row in rows])
    sentence = sentences(_abundance(found), *catch_notes(found))
    return View(
        Answer(sentence, table=_by_age(found, context.unit)), Chart([bars], label, "age"), found
    )


def catch_lines(found: CatchAges, unit: str) -> list[str]:
    """The answer, what it rests on, the table, and then the lesser notes."""
    lines = [
        _abundance(found),
        *found.cautions,
        f"Gave ages to {sum(found.counts):,.0f} fish by the lengths of {found.scenario.name}.",
        *_left_out(found),
    ]
    if found.curve:
        lines.append(f"Grams = {plain(found.curve.a, 5)} x mm^{plain(found.curve.b, 5)}.")
    lines += ["", *table_lines(_by_age(found, unit))]
    if isinstance(found, Season) and len(found.classes) > 1:
        columns = ("ages", "fish seen", "estimate", "95% interval")
        lines += ["", *table_lines(Table(columns, [_class_row(each) for each in found.classes]))]
    return [*lines, "", *found.notes] if found.notes else lines


def _left_out(found: CatchAges) -> list[str]:
    return [f"Left out {count(rows, 'row')}: {why}." for why, rows in found.left_out.items()]


def _abundance(found: CatchAges) -> str:
    total = found.estimate
    if total is None:
        return "With no abundance there are no densities."
    sizes = f" of {plain(found.min_length, 4)} mm and over" if found.min_length else ""
    reach = f"{found.scenario['reach.name']} ({figure(found.scenario.reach.length_rkm)} km)"
    if total.low is None:
        return f"Abundance: {figure(total.fish, 4)} fish{sizes} in {reach}, before removal."
    return (
        f"Abundance: {total.fish:,.0f} fish{sizes} in {reach}, before removal "
        f"({total.method}; 95% interval {_interval(total.low, total.high)})."
    )


def _interval(low: float, high: float | None) -> str:
    return f"{low:,.0f} or more" if high is None else f"{low:,.0f} to {high:,.0f}"


def _by_age(found: CatchAges, unit: str) -> Table:
    headings = {"age": "age", "count": "fish", "density": f"fish/{unit}"}
    if found.removed:
        headings |= {"exploitation": "rate", "density_after_removal": "after removal"}
    if found.removed and isinstance(found, Season):
        headings["catchability"] = "catch a pass"
    rows = [row | {"count": round(row["count"])} for row in found.rows(unit)]
    return Table(list(headings.values()), [[row[key] for key in headings] for row in rows])


def _class_row(each: AgeClass) -> tuple[str, int, int, str]:
    first, last, found = each.ages[0], each.ages[-1], each.estimate
    ages = str(first) if first == last else f"{first}-{last}"
    return ages, each.seen, round(found.estimate), _interval(found.low, found.high)
