"""Growth on a river: which reaches are sources, and which feed which."""

from collections.abc import Sequence

from ...engine.analyses.source_sink import ReachGrowth
from ...engine.results import Table
from ...engine.text import MOST_LISTED, join_and, percent
from ..chart import Chart, RowBars

NOTABLE = 0.1  # of a reach's fish, born in one other place


def sources(reaches: Sequence[ReachGrowth]) -> str:
    fastest = sorted(reaches, key=lambda reach: -reach.growth_rate)
    names = [reach.name for reach in fastest if reach.source]
    sinks = [reach.name for reach in reaches if not reach.source]
    if not names:
        return "No reach is a source."
    if not sinks:
        return "Every reach is a source."
    if len(sinks) < len(names):
        return f"Every reach is a source but {join_and(sinks, MOST_LISTED)}."
    are = "is a source" if len(names) == 1 else "are sources"
    rest = f"{sinks[0]} is a sink" if len(sinks) == 1 else "the rest are sinks"
    return f"{join_and(names, MOST_LISTED)} {are}; {rest}."


def _notable_origins(reach: ReachGrowth) -> list[str]:
    places = {f"in {name}": share for name, share in reach.born_elsewhere.items()}
    places["outside the river"] = reach.born_outside or 0
    notable = [place for place, share in places.items() if share >= NOTABLE]
    notable.sort(key=lambda place: -places[place])
    first = [f"{percent(places[place])} were born {place}" for place in notable[:1]]
    return first + [f"{percent(places[place])} {place}" for place in notable[1:]]


def feeding(reaches: Sequence[ReachGrowth]) -> list[str]:
    """A sentence for each reach that others feed, sinks and the most dependent first."""
    living = [reach for reach in reaches if reach.born_in]
    if not living:
        return ["No fish last in the long run."]
    living.sort(key=lambda reach: (reach.source, reach.born_in[reach.name]))
    fed = [
        f"Of the fish in {reach.name}, {join_and(origins, MOST_LISTED)}."
        for reach in living
        if (origins := _notable_origins(reach))
    ]
    return fed[:MOST_LISTED] or [
        f"No reach gets {percent(NOTABLE)} of its fish from any one other place."
    ]


def drained(reaches: Sequence[ReachGrowth]) -> str:
    names = [reach.name for reach in reaches if reach.source and reach.after_leavers <= 1]
    if not names:
        return ""
    return f"Links take more fish from {join_and(names, MOST_LISTED)} than can be replaced there."


def lambda_chart(reaches: Sequence[ReachGrowth]) -> Chart:
    marks = [RowBars("on its own", 1, [reach.growth_rate for reach in reaches])]
    rows = [f"{reach.growth_rate:.2f} {reach.name}" for reach in reaches]
    return Chart(marks, "lambda of each reach on its own", from_zero=False, rows=rows)


def _row(reach: ReachGrowth) -> tuple[object, ...]:
    shares: list[str | None] = [None] * 3
    if reach.born_outside is not None:
        elsewhere = sum(reach.born_elsewhere.values())
        shares = list(map(percent, (reach.born_in[reach.name], elsewhere, reach.born_outside)))
    kind = "source" if reach.source else "sink"
    return reach.name, kind, round(reach.growth_rate, 3), round(reach.after_leavers, 3), *shares


def reach_table(reaches: Sequence[ReachGrowth]) -> Table:
    columns = ("reach", "is a", "lambda", "less leavers", "born here", "other reach", "outside")
    return Table(columns, list(map(_row, reaches)))
