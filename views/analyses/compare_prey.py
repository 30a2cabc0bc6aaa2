"""What Compare says of the fish that bass eat."""

from collections.abc import Sequence

from ...engine.scenario.scenario import Scenario
from ...engine.text import figure, percent
from ..prey import NOT_ALL_NATIVE, diets_differ, fish_against, later_passes
from ..view import Context, Row, sentences
from .compare_reaches import prey_by_reach


def least_prey(rows: list[Row], plans: Sequence[Scenario], context: Context) -> str:
    least = min(rows, key=lambda row: row["mean_prey_fish_kg"])
    ratios = {"with no removal": least["prey_ratio_to_no_removal"]}
    if least is not rows[0]:
        ratios[f"under {rows[0]['name']}"] = least["prey_ratio_to_first"]
    against = [fish_against(ratio, other) for other, ratio in ratios.items() if ratio is not None]
    amount = f"{figure(least['mean_prey_fish_kg'])} kg/{context.unit} a year"
    eat = f"{', and '.join(against)}: {amount}" if against else f"{amount} of fish"
    is_alone = sum(row["mean_prey_fish_kg"] == least["mean_prey_fish_kg"] for row in rows) == 1
    standing = ", the least of these plans" if is_alone and len(rows) > 1 else ""
    bass = "the whole river's bass" if len(least["reaches"]) > 1 else "bass"
    return sentences(
        f"Under {least['name']}, {bass} eat {eat}{standing}.",
        prey_by_reach(rows),
        NOT_ALL_NATIVE,
        diets_differ(plans),
        later_passes(plans),
    )


def prey_headings(context: Context) -> tuple[str, ...]:
    return "prey vs none", "prey vs first", f"prey kg/{context.unit}/yr"


def prey_cells(row: Row) -> tuple[str | float | None, ...]:
    ratios = row["prey_ratio_to_no_removal"], row["prey_ratio_to_first"]
    shares = [None if ratio is None else percent(ratio) for ratio in ratios]
    return *shares, row["mean_prey_fish_kg"]
