"""The tornado chart."""

from ...engine.analyses.sensitivity import Sensitivity
from ...engine.results import Table
from ...engine.text import figure, plain
from ..chart import Chart, Series
from ..view import Context, View, sentences


def sensitivity(result: Sensitivity, context: Context) -> View:
    rows = result.rows(context.unit)
    base = result.mean_density * result.scenario.reach.factor(context.unit)

    def bars(end: str, other: str) -> Series:
        x: list[float | None] = []
        for row in rows:
            own, rival = row[f"density_{end}"], row[f"density_{other}"]
            # Where both bars go the same way, the longer starts where the shorter ends.
            x += [rival if min(base, own) < rival < max(base, own) else base, own, None]
        return Series(f"at {end} value", x, [y for y in range(len(rows)) for _ in range(3)], "bars")

    how = {
        "percent": f"Each parameter moved by {plain(result.percent)}%.",
        "report": "The ranges and rounding are those of Breton's Table 3"
        + ("." if result.on_baseline else ", but the scenario is not its baseline."),
        "uncertainty": "Each parameter moved over its own range.",
    }[result.ranges]
    top = "No parameter changes the mean density."
    if rows:
        top = (
            f"{rows[0]['label']} matters most: {figure(rows[0]['density_low'])} {context.density} "
            "at "
            f"{plain(rows[0]['low'], 4)}, {figure(rows[0]['density_high'])} at "
            f"{plain(rows[0]['high'], 4)}, "
            f"and {figure(base)} unchanged."
        )
    unchanged = Series("unchanged", [base, base], [0, max(len(rows) - 1, 1)], "guide")
    series = [unchanged, bars("low", "high"), bars("high", "low")] if rows else []
    table = Table(
        ("parameter", "low", "high", "at low", "at high", "diff"),
        [
            (
                r["label"],
                plain(r["low"], 4),
                plain(r["high"], 4),
                r["density_low"],
                r["density_high"],
                r["difference"],
            )
            for r in rows
        ],
    )
    chart = Chart(
        series,
        "largest effect first",
        f"mean {context.density}",
        rows=[row["label"].removesuffix(" adjustment").replace(" disturbed:", ":") for row in rows],
    )
    return View(sentences(top, how), chart, table, result)
