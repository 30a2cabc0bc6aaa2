"""What Compare says of each reach, since a river's mean can hide one's gain in another's rise."""

from ...engine.text import MOST_LISTED, figure, join_and, percent
from ..view import Row, sentences

SLIGHT = 0.01  # paired runs can tell apart changes too small to matter


def is_lower(row: Row) -> bool:
    """Than the first plan, by more than chance in the weather explains."""
    return bool(row["difference"] < 0 and (row["difference_high"] or 0) <= 0)


def is_higher(row: Row) -> bool:
    return bool(row["difference"] > 0 and (row["difference_low"] or 0) >= 0)


def _before(reach: Row) -> float:
    return float(reach["mean_density"] - reach["difference"])


def _size(reach: Row) -> float:
    """Of its change, as a share of the higher mean."""
    if not reach["difference"]:
        return 0
    return float(abs(reach["difference"]) / max(reach["mean_density"], _before(reach)))


def _moved(row: Row) -> tuple[list[Row], list[Row]]:
    """The reaches that a plan lowers and those that it raises, the most changed first."""
    changed = [reach for reach in row["reaches"] if _size(reach) >= SLIGHT]
    changed.sort(key=_size, reverse=True)
    return list(filter(is_lower, changed)), list(filter(is_higher, changed))


def cuts_both_ways(row: Row) -> bool:
    return all(_moved(row))


def reaches_disagree(rows: list[Row], best: Row) -> bool:
    """Whether some reach does better under another plan than the one lowest over the river."""
    means = {reach["reach"]: reach["mean_density"] for reach in best["reaches"]}
    return any(
        reach["mean_density"] < (1 - SLIGHT) * means.get(reach["reach"], 0)
        for row in rows
        for reach in row["reaches"]
    )


def by_reach(rows: list[Row]) -> str:
    first, *others = rows
    changes = [f"{row['name']} {words}" for row in others if (words := _changes(row))]
    return f"Against {first['name']}, {'; '.join(changes)}." if changes else ""


def _changes(row: Row) -> str:
    lowered, raised = _moved(row)
    moves = {"lowers": lowered, "raises": raised}
    return ", but ".join(f"{verb} {_from_to(each)}" for verb, each in moves.items() if each)


def _from_to(reaches: list[Row]) -> str:
    return join_and(
        [
            f"{reach['reach']} ({figure(_before(reach))} to {figure(reach['mean_density'])})"
            for reach in reaches
        ],
        MOST_LISTED,
    )


def prey_by_reach(rows: list[Row]) -> str:
    """For the plans under which bass eat less in one reach and more in another."""
    notes = []
    for row in rows[1:]:
        ratios = {reach["reach"]: reach["prey_ratio_to_first"] for reach in row["reaches"]}
        known = [(ratio, name) for name, ratio in ratios.items() if ratio is not None]
        less = [_in(name, ratio) for ratio, name in sorted(known) if ratio < 1 - SLIGHT]
        more = [_in(name, ratio) for ratio, name in sorted(known)[::-1] if ratio > 1 + SLIGHT]
        if less and more:
            notes.append(
                f"Under {row['name']} they eat less than under {rows[0]['name']} in "
                f"{join_and(less, MOST_LISTED)}, but more in {join_and(more, MOST_LISTED)}."
            )
    return sentences(*notes)


def _in(reach: str, ratio: float) -> str:
    return f"{reach} (by {percent(abs(ratio - 1))})"
