"""What each plan costs, and what the money buys, where prices are set."""

from ...engine.text import figure
from ..view import Context, Row, sentences

MOST_NAMED = 3


def cost_headings(rows: list[Row], context: Context) -> tuple[str, ...]:
    return ("cost/yr", f"extra per {context.density}") if "cost" in rows[0] else ()


def cost_cells(row: Row) -> tuple[float | None, ...]:
    return (row["yearly_cost"], _price_of_a_fall(row)) if "cost" in row else ()


def _price_of_a_fall(row: Row) -> float | None:
    """The extra yearly cost of each unit by which the mean is lower than the first plan's."""
    return 1 / row["fall_per_cost"] if row["fall_per_cost"] and _is_lower(row) else None


def _is_lower(row: Row) -> bool:
    """By more than chance in the weather explains."""
    return bool(row["difference"] < 0 and (row["difference_high"] or 0) <= 0)


def best_buys(rows: list[Row], context: Context) -> str:
    first, *others = rows
    if "cost" not in first:
        return ""
    priced = [row for row in others if row["extra_yearly_cost"] is not None]
    free = [row["name"] for row in priced if _is_lower(row) and row["extra_yearly_cost"] <= 0]
    buys = sorted(filter(_price_of_a_fall, priced), key=lambda row: -row["fall_per_cost"])
    prices = [f"{figure(1 / row['fall_per_cost'])} with {row['name']}" for row in buys[:MOST_NAMED]]
    idle = [row["name"] for row in priced if row["extra_yearly_cost"] > 0 and not _is_lower(row)]
    return sentences(
        _listed(f"Lower than {first['name']} at no more cost:", free),
        _listed(f"Extra cost a year for each {context.density} less:", prices),
        _listed("Dearer, and not clearly lower:", idle),
    )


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
