"""A passing peak is cut off where it would squeeze the plans of a small chart into one line."""

from itertools import pairwise

from ..chart import Band, Chart, Line, Meaning, Points
from .marks import Stroke
from .scale import level_guides

ROOMY = 24  # rows, in which plans stay apart under any usual peak
USUAL_SHARE = 0.8  # of a line's years
HEADROOM = 1.3
WORTH_CUTTING = 1.5  # times the ceiling


def ceiling_of(chart: Chart, strokes: list[list[Stroke]], rows: int) -> float | None:
    """Where to cut, in a chart of plans against a goal by year. Every line ends below it."""
    goals = [guide.value for guide in level_guides(chart) if guide.meaning is Meaning.GOAL]
    has_band = any(isinstance(mark, Band) for mark in chart.marks)
    if rows >= ROOMY or chart.x_label or has_band or not goals:
        return None
    lines, points = _heights(chart, strokes, Line), _heights(chart, strokes, Points)
    if len(lines) < 2:
        return None
    usual = [max(sorted(line)[int(USUAL_SHARE * len(line))], line[-1]) for line in lines]
    ceiling = max([HEADROOM * max(usual + goals), *map(max, points)])
    peak, start = max(map(max, lines)), max(line[0] for line in lines)
    return ceiling if peak > max(start, WORTH_CUTTING * ceiling) and ceiling > 0 else None


def _heights(chart: Chart, strokes: list[list[Stroke]], kind: type) -> list[list[float]]:
    marks = zip(chart.marks, strokes, strict=True)
    return [
        [y for stroke in own for _, y in stroke]
        for mark, own in marks
        if own and isinstance(mark, kind)
    ]


def below(strokes: list[Stroke], ceiling: float) -> list[Stroke]:
    """Each runs up to the ceiling and breaks off, so that a peak is not read as a plateau."""
    parts: list[Stroke] = []
    for stroke in strokes:
        parts.append([stroke[0]] if stroke[0][1] <= ceiling else [])
        for (x, y), (next_x, next_y) in pairwise(stroke):
            if (y > ceiling) != (next_y > ceiling):
                crossing = x + (next_x - x) * (ceiling - y) / (next_y - y)
                if y > ceiling:
                    parts.append([])
                parts[-1].append((crossing, ceiling))
            if next_y <= ceiling:
                parts[-1].append((next_x, next_y))
    return [part for part in parts if part]
