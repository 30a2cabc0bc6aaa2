"""The tornado chart."""

from ...engine.analyses.sensitivity import Sensitivity
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.warnings import cautions
from ...engine.text import figure, plain
from ..answer import Answer
from ..chart import Chart, Guide, Mark, RowBars
from ..view import Context, Row, View, sentences


def sensitivity(result: Sensitivity, context: Context) -> View:
    rows = result.rows(context.unit)
    base = result.mean_density * result.scenario.reach.factor(context.unit)
    text = sentences(
        _largest_effect(rows, base, context),
        f"These are means over all years, of {Census.of(result.scenario)}.",
        _how_moved(result),
        *cautions(result.scenario, uses_ranges=result.ranges == "uncertainty"),
    )
    chart = _tornado(rows, base, f"mean {context.counted(result.scenario)}")
    return View(Answer(text, table=_table(rows)), chart, result)


def _largest_effect(rows: list[Row], base: float, context: Context) -> str:
    if not rows:
        return "No parameter changes the mean density."
    top = rows[0]
    at_low = f"{figure(top['density_low'])} {context.density} at {plain(top['low'], 4)}"
    at_high = f"{figure(top['density_high'])} at {plain(top['high'], 4)}"
    return f"{top['label']} matters most: {at_low}, {at_high}, and {figure(base)} unchanged."


def _how_moved(result: Sensitivity) -> str:
    if result.ranges == "percent":
        return f"Each parameter moved by {plain(result.percent)}%."
    if result.ranges == "uncertainty":
        return "Each parameter moved over its own range."
    caveat = "" if result.on_baseline else ", but the scenario is not its baseline"
    return f"The ranges and rounding are those of Breton's Table 3{caveat}."


def _tornado(rows: list[Row], base: float, label: str) -> Chart:
    marks: list[Mark] = []
    if rows:
        marks = [
            Guide("unchanged", base, upright=True),
            RowBars("at low value", base, [row["density_low"] for row in rows]),
            RowBars("at high value", base, [row["density_high"] for row in rows]),
        ]
    names = [_short_label(row["label"]) for row in rows]
    return Chart(marks, "largest effect first", label, rows=names)


def _short_label(label: str) -> str:
    return label.removesuffix(" adjustment").replace(" disturbed:", ":")


def _table(rows: list[Row]) -> Table:
    return Table(
        ("parameter", "low", "high", "at low", "at high", "diff"),
        [
            (
                row["label"],
                plain(row["low"], 4),
                plain(row["high"], 4),
                row["density_low"],
                row["density_high"],
                row["difference"],
            )
            for row in rows
        ],
    )
