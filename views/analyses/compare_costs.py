"""What each plan costs, and what the money buys, where prices are set."""

from ...engine.text import MOST_NAMED, figure
from ..view import Context, Row, sentences
from .compare_reaches import cuts_both_ways, is_higher, is_lower


def cost_headings(rows: list[Row], context: Context) -> tuple[str, ...]:
    return ("cost/yr", f"extra per {context.density}") if "cost" in rows[0] else ()


def cost_cells(row: Row) -> tuple[float | None, ...]:
    return (row["yearly_cost"], _price_of_a_fall(row)) if "cost" in row else ()


def _price_of_a_fall(row: Row) -> float | None:
    """The extra yearly cost of each unit by which the mean is lower than the first plan's."""
    return 1 / row["fall_per_cost"] if row["fall_per_cost"] and is_lower(row) else None


def best_buys(rows: list[Row], context: Context) -> str:
    first, *others = rows
    if "cost" not in first:
        return ""
    priced = [row for row in others if row["extra_yearly_cost"] is not None]
    free = [row["name"] for row in priced if is_lower(row) and row["extra_yearly_cost"] <= 0]
    buys = sorted(filter(_price_of_a_fall, priced), key=lambda row: -row["fall_per_cost"])
    prices = [f"{figure(1 / row['fall_per_cost'])} with {row['name']}" for row in buys[:MOST_NAMED]]
    return sentences(
        _listed(f"Lower than {first['name']} at no more cost:", free),
        _listed(f"Extra cost a year for each {context.density} less:", prices),
        *_poor_buys(priced, first),
    )


def _poor_buys(priced: list[Row], first: Row) -> list[str]:
    """A plan that helps some reaches is not written off for the river's mean."""
    names: dict[str, list[str]] = {}
    for row in priced:
        if not is_lower(row) and not cuts_both_ways(row):
            names.setdefault(_fault(row, first), []).append(row["name"])
    return [_listed(fault, whose) for fault, whose in names.items() if fault]


def _fault(row: Row, first: Row) -> str:
    extra = row["extra_yearly_cost"]
    if not is_higher(row):
        return "Dearer, and not clearly lower:" if extra > 0 else ""
    if extra == 0:
        return f"More bass than {first['name']} at the same cost:"
    return f"{'Dearer' if extra > 0 else 'Cheaper'}, with more bass than {first['name']}:"


def cost_details(rows: list[Row]) -> str:
    first = rows[0]
    if "cost" not in first:
        return ""
    costs = [f"{row['name']} {figure(row['yearly_cost'])}" for row in rows]
    partial = [row["name"] for row in rows if not row["cost_is_complete"]]
    unjudged = [row["name"] for row in rows if row["extra_yearly_cost"] is None]
    return sentences(
        _listed("Cost a year:", costs),
        "Only passes, angler hours and flow releases can have a price.",
        _listed("Some removal or nest disturbance has none in", partial),
        _listed("So what the money buys is unknown for", unjudged),
    )


def _listed(opening: str, items: list[str]) -> str:
    return f"{opening} {'; '.join(items)}." if items else ""
