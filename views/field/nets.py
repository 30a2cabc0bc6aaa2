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
from ..view import Context, Row, View, sentences

ROUGH_RETENTION = 0.25
AMPLE_FISH = 200
NOTABLE_DISAGREEMENT = 0.25  # between curves that fit about equally well


def catch(result: Nets, context: Context) -> View:
    if isinstance(result, NetDensity):
        return _density(result)
    assert isinstance(result, NetRetention)
    return _corrected(result)


def curves(result: Nets, context: Context) -> View:
    if isinstance(result, NetRetention):
        return _curves(result)
    sentence = "An index netting has no retention curves. They need each fish's length and mesh."
    return View(Answer(sentence, table=Table((), [])), Chart([], "retention", "length, mm"), result)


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
    sentence = sentences(
        _best_and_worst(rows),
        _mean_lengths(rows),
        _too_low(rows),
        *_doubts(retention),
        f"The curve used is {retention.best.title}.",
        "Corrected numbers compare lengths with one another; they are not the fish in the water. "
        "They take every length to meet the nets equally often.",
    )
    return View(Answer(sentence, table=table), Chart(marks, "fish", "length, mm"), result)


def _best_and_worst(rows: Sequence[Row]) -> str:
    best = max(rows, key=lambda row: row["retention"])
    worst = min((row for row in rows if row["catch"]), key=lambda row: row["retention"])
    return (
        f"The nets hold fish of {figure(best['length'])} mm best. Retention falls to "
        f"{percent(worst['retention'])} of that at {figure(worst['length'])} mm."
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


def _too_low(rows: Sequence[Row]) -> str:
    unknown = [row for row in rows if row["corrected"] is None]
    rough = [row for row in rows if row["corrected"] and row["retention"] < ROUGH_RETENTION]
    said = []
    if unknown:
        said.append(
            f"No corrected number is given at {_lengths(unknown)}: retention there is under "
            f"{percent(LEAST_RETENTION)}, too low to divide by."
        )
    if rough:
        said.append(
            f"At {_lengths(rough)} it is rough: retention is under {percent(ROUGH_RETENTION)}."
        )
    return sentences(*said)


def _lengths(rows: Sequence[Row]) -> str:
    lengths = [figure(row["length"]) for row in rows]
    if len(lengths) > 6:
        return f"{len(lengths)} lengths"
    return f"{', '.join(lengths)} mm"


def _doubts(retention: Retention) -> list[str]:
    caught = retention.catch
    doubts = []
    if caught.fish < AMPLE_FISH:
        doubts.append(f"With only {caught.fish} fish, the curve is rough.")
    if np.count_nonzero(caught.counts.sum(axis=0)) == 2:
        doubts.append("Two meshes cannot show the curve's shape, so treat it as a guess.")
    if (gap := retention.disagreement) > NOTABLE_DISAGREEMENT:
        doubts.append(
            f"Other curves fit about as well, and their retention differs by up to {percent(gap)}."
        )
    return doubts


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
    sentence = sentences(
        f"A mesh best holds fish {figure(best.peak)} times as long as its stretch measure.",
        f"Much longer fish tangle in it {percent(best.tangling)} as often."
        if best.tangling
        else "",
        f"The best of {len(rows)} curves is {best.title}, from {caught.fish:,} fish in meshes of "
        f"{figure(caught.meshes[0])} to {figure(caught.meshes[-1])} mm stretch.",
        f"Its parameters are {parameters}.",
        _rivals(retention),
        _effort(retention),
        *_doubts(retention),
    )
    table = Table(("curve", "tangle", "deviance", "QAIC +"), rows)
    return View(
        Answer(sentence, table=table), Chart(marks, "retention, 1 is best", "length, mm"), result
    )


def _each_mesh(retention: Retention, lengths: list[float]) -> Line:
    """One line with a gap between meshes, so that they share a style and a label."""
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
    sentence = sentences(
        f"About {figure(index.density)} fish/ha{fish} ({percent(CONFIDENCE)} interval "
        f"{figure(index.low)} to {figure(index.high)}).",
        _whose_catchability(result),
        _abundance(result),
        f"{count(index.netting.nets, 'net')} caught {figure(index.catch_per_net)} fish each, "
        f"weighted by area, at a catchability of {catchability} ha a net.",
        _lone_nets(rows),
    )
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
    return View(
        Answer(sentence, table=table), Chart(marks, "stratum", "fish a net", rows=names), result
    )


def _whose_catchability(result: NetDensity) -> str:
    catchability = result.index.netting.catchability
    if not catchability.calibrated_on:
        if catchability.log_sd:
            return "The interval includes the doubt in your catchability."
        return "It is too narrow: it takes your catchability as exact (--catchability-cv)."
    needs = {
        FWIN: "Even for walleye, one crowded reservoir held twice what FWIN gave.",
        SPIN: "SPIN also expects catches already adjusted for the size of the fish.",
    }
    return (
        f"For bass it may be far outside that: {catchability.name} was calibrated on "
        f"{catchability.calibrated_on}. {needs[catchability]}"
    )


def _abundance(result: NetDensity) -> str:
    if not (fish := result.abundance):
        return ""
    return (
        f"That is {figure(fish['estimate'])} fish ({figure(fish['low'])} to "
        f"{figure(fish['high'])}) in {figure(result.index.netting.area)} ha."
    )


def _lone_nets(rows: Sequence[Row]) -> str:
    lone = sum(row["nets"] == 1 for row in rows)
    if not lone:
        return ""
    which = "One stratum has" if lone == 1 else f"{lone} strata have"
    return f"{which} only one net, so the interval is rough."
