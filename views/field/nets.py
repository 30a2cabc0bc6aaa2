"""The views of a netting: the corrected catch and the retention curves, or a density."""

from collections.abc import Sequence

import numpy as np

from ...engine.field.nets import (
    CONFIDENCE,
    FWIN,
    LEAST_RETENTION,
    SPIN,
    NetDensity,
    NetRetention,
    Nets,
    Retention,
)
from ...engine.results import Table
from ...engine.text import count, figure, percent, plain
from ..answer import Answer
from ..chart import Bars, Chart, Guide, Line, Mark, Meaning, RowBars
from ..view import Context, Row, View

ROUGH_RETENTION = 0.25
AMPLE_FISH = 200
NOTABLE_DISAGREEMENT = 0.25  # between curves that fit about equally well

_CALIBRATIONS = {
    FWIN: "Even for walleye, one crowded reservoir held twice what FWIN gave.",
    SPIN: "SPIN expects catches already adjusted for the size of the fish.",
}


def catch(result: Nets, context: Context) -> View:
    """Show an index netting's density, or a catch by mesh corrected for retention."""
    if isinstance(result, NetDensity):
        return _density(result)
    assert isinstance(result, NetRetention)
    return _corrected(result)


def curves(result: Nets, context: Context) -> View:
    """Show the retention curves fitted to a catch by mesh."""
    if isinstance(result, NetRetention):
        return _curves(result)
    verdict = "An index netting has no retention curves. They need each fish's length and mesh."
    return View(Answer(verdict), Chart([], "retention", "length, mm"), result)


def _corrected(result: NetRetention) -> View:
    retention = result.retention
    rows = retention.length_rows()
    lengths = [row["length"] for row in rows]
    marks: list[Mark] = [
        Line("corrected", lengths, [row["corrected"] for row in rows]),
        Bars("caught", lengths, [row["catch"] for row in rows], meaning=Meaning.FIELD),
    ]
    table = Table(
        ("length, mm", "caught", "retention", "corrected"), [tuple(row.values()) for row in rows]
    )
    details = {
        "Mean length": _mean_lengths(rows),
        **_too_low(rows),
        "Curve": f"The curve used is {retention.best.title}.",
        "Corrected": "These numbers compare lengths. They are not the fish in the water.",
        "Assumes": "That fish of every length meet the nets equally often.",
    }
    answer = Answer(_best_and_worst(rows), _doubts(result), table, details)
    caption = "The catch understates the lengths at which the line stands above the bars."
    return View(answer, Chart(marks, "fish", "length, mm"), result, caption=caption)


def _best_and_worst(rows: Sequence[Row]) -> str:
    best = max(rows, key=lambda row: row["retention"])
    worst = min((row for row in rows if row["catch"]), key=lambda row: row["retention"])
    if round(worst["retention"], 2) == round(best["retention"], 2):
        return "The nets catch all these lengths about equally well, so the catch needs no change."
    return (
        f"The nets catch fish of {figure(best['length'])} mm best, and fish of "
        f"{figure(worst['length'])} mm only {percent(worst['retention'])} as well. "
        "Use the corrected catch to compare lengths."
    )


def _mean_lengths(rows: Sequence[Row]) -> str:
    known = [row for row in rows if row["corrected"]]
    if not known:
        return ""
    lengths = [row["length"] for row in known]
    caught, corrected = (
        figure(float(np.average(lengths, weights=[row[column] for row in known])))
        for column in ("catch", "corrected")
    )
    left_out = any(row["catch"] and row["corrected"] is None for row in rows)
    which = "Of the fish that can be corrected, the" if left_out else "The"
    return f"{which} mean length is {caught} mm as caught, and {corrected} mm corrected."


def _too_low(rows: Sequence[Row]) -> dict[str, str]:
    unknown = [row for row in rows if row["corrected"] is None]
    rough = [row for row in rows if row["corrected"] and row["retention"] < ROUGH_RETENTION]
    details = {}
    if unknown:
        details["Not corrected"] = (
            f"At {_lengths(unknown)}, retention is under {percent(LEAST_RETENTION)}, "
            "too low to divide by."
        )
    if rough:
        details["Rough"] = f"At {_lengths(rough)}, retention is under {percent(ROUGH_RETENTION)}."
    return details


def _lengths(rows: Sequence[Row]) -> str:
    lengths = [figure(row["length"]) for row in rows]
    if len(lengths) > 6:
        return f"{len(lengths)} lengths"
    return f"{', '.join(lengths)} mm"


def _doubts(result: NetRetention) -> list[str]:
    caught = result.retention.catch
    doubts = []
    if np.count_nonzero(caught.counts.sum(axis=0)) == 2:
        doubts.append("Two meshes cannot show the retention curve's shape, so treat it as a guess.")
    if caught.fish < AMPLE_FISH:
        doubts.append(
            f"With only {caught.fish} fish, the retention curve is rough. "
            f"Pool nettings to reach {AMPLE_FISH}."
        )
    if (gap := result.retention.disagreement) > NOTABLE_DISAGREEMENT:
        doubts.append(
            f"Other retention curves fit about as well and differ by up to {percent(gap)}, "
            "so treat the correction as rough."
        )
    return [*doubts, *result.file_warnings]


def _curves(result: NetRetention) -> View:
    retention = result.retention
    caught, best = retention.catch, retention.best
    lengths = np.linspace(caught.lengths[0], caught.lengths[-1], 120).tolist()
    marks = [Line("all meshes", lengths, retention.at(lengths).tolist())]
    marks.append(_each_mesh(retention, lengths))
    parameters = ", ".join(f"{name} {figure(value)}" for name, value in best.parameters.items())
    rows = [
        (
            model.curve.title,
            "yes" if model.tangle else "no",
            model.deviance,
            round(retention.behind(model), 1),
        )
        for model in retention.models
    ]
    verdict = f"A mesh best holds fish {figure(best.peak)} times as long as its stretch measure."
    if best.tangling:
        verdict += f" Much longer fish tangle in it {percent(best.tangling)} as often."
    meshes = f"{figure(caught.meshes[0])} to {figure(caught.meshes[-1])} mm stretch"
    details = {
        "Catch": f"{caught.fish:,} fish, in meshes of {meshes}.",
        "Curve": f"The best of {len(rows)} is {best.title}.",
        "Parameters": f"{parameters}.",
        "Other curves": _rivals(retention),
        "Effort": _effort(retention),
        "Behind the best": "The difference in QAIC. Lower is better, as it is for deviance.",
    }
    table = Table(("curve", "tangling", "deviance", "behind the best"), rows)
    chart = Chart(marks, "retention, 1 is best", "length, mm")
    return View(Answer(verdict, _doubts(result), table, details), chart, result, caption=verdict)


def _each_mesh(retention: Retention, lengths: list[float]) -> Line:
    """Draw one line with a gap between meshes, so that they share a style and a label."""
    x: list[float] = []
    y: list[float | None] = []
    for part in retention.by_mesh(lengths).T:
        x += [*lengths, lengths[-1]]
        y += [*part.tolist(), None]
    return Line("each mesh", x, y, Meaning.REFERENCE)


def _rivals(retention: Retention) -> str:
    rivals = retention.rivals
    if not rivals:
        return "No other comes close."
    if len(rivals) == 1:
        return f"The catch does not rule out {rivals[0].title}."
    return f"The catch does not rule out {len(rivals)} others."


def _effort(retention: Retention) -> str:
    if retention.catch.effort_is_equal:
        return "Every mesh is taken to have been fished equally."
    return f"Effort by mesh: {', '.join(map(plain, retention.catch.effort.tolist()))}."


def _density(result: NetDensity) -> View:
    index, rows = result.index, result.stratum_rows()
    catchability = figure(index.netting.catchability.hectares, 4)
    shortest = index.netting.min_length
    fish = f" of {figure(shortest)} mm and over" if shortest else ""
    verdict = (
        f"The nets suggest about {figure(index.density)} fish{fish} a hectare "
        f"({percent(CONFIDENCE)} interval {figure(index.low)} to {figure(index.high)})."
    )
    warnings = [_catchability_warning(result), _lone_nets(rows), *result.file_warnings]
    details = {
        "Whole water": _abundance(result),
        "Catch": f"{count(index.netting.nets, 'net')} caught {figure(index.catch_per_net)} fish "
        "each, weighted by area.",
        "Catchability": f"{catchability} ha a net.",
        "Calibration": _calibration(result),
    }
    marks: list[Mark] = [
        RowBars("catch per net", 0, [row["catch_per_net"] for row in rows]),
        Guide("weighted mean", index.catch_per_net, upright=True),
    ]
    table = Table(
        ("stratum", "area", "nets", "fish a net"),
        [
            (row["stratum"], percent(row["share_of_area"]), row["nets"], row["catch_per_net"])
            for row in rows
        ],
    )
    names = [row["stratum"] for row in rows]
    chart = Chart(marks, "stratum", "fish a net", rows=names)
    caption = f"Weighted by area, a net caught {figure(index.catch_per_net)} fish."
    return View(Answer(verdict, warnings, table, details), chart, result, caption=caption)


def _catchability_warning(result: NetDensity) -> str:
    catchability = result.index.netting.catchability
    if catchability.calibrated_on:
        return (
            f"The netting's density may be far out for bass: {catchability.name} was calibrated "
            f"on {catchability.calibrated_on}. Check it against mark-recapture."
        )
    if catchability.log_sd:
        return ""
    return (
        "The netting's interval is too narrow, as it takes the catchability as exact. "
        "Give the catchability's CV."
    )


def _calibration(result: NetDensity) -> str:
    catchability = result.index.netting.catchability
    if catchability.calibrated_on:
        return _CALIBRATIONS[catchability]
    return "The interval includes the doubt in your catchability." if catchability.log_sd else ""


def _abundance(result: NetDensity) -> str:
    if not (fish := result.abundance):
        return ""
    return (
        f"{figure(fish['estimate'])} fish ({figure(fish['low'])} to "
        f"{figure(fish['high'])}) in {figure(result.index.netting.area)} ha."
    )


def _lone_nets(rows: Sequence[Row]) -> str:
    lone = sum(row["nets"] == 1 for row in rows)
    if not lone:
        return ""
    which = "One stratum has" if lone == 1 else f"{lone} strata have"
    return f"{which} only one net, so the netting's interval is rough. Set two or more."
