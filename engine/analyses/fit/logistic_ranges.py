"""The logistic model's keys, and the ranges that it takes when it is given none."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...errors import InputError, nearest
from ...field.history import History
from ...text import plain, quoted
from .observations import INDEX_CV
from .ranges import Range

Ends = tuple[float, float]

USUAL_R = (0.05, 1.5)
K_PER_ESTIMATE = (0.5, 5.0)  # times the highest estimate
K_PER_CATCH = (2.0, 40.0)  # times the largest yearly catch, where there is only an index
MOST_ANGLED = 0.9  # the share of the fish that anglers could take in their busiest year


@dataclass(frozen=True)
class Key:
    label: str
    least: float
    most: float

    @property
    def possible(self) -> Ends:
        return self.least, self.most


KEYS = {
    "r": Key("Growth rate when scarce (r)", -1, 3),  # past 3 the model itself goes below 0
    "K": Key("Carrying capacity (K)", 0, 1e13),
    "start": Key("Fish in the first year", 0, 1e13),
    "q": Key("Anglers' catchability (q)", 0, 1e6),
    "retention": Key("Share of their catch that anglers keep", 0, 1),
    "harvest_rate": Key("Harvest rate in years with no record", 0, 1),
    INDEX_CV.key: Key(INDEX_CV.label, 0, 10),
}


def logistic_ranges(history: History, given: Mapping[str, Ends], start_at_k: bool) -> list[Range]:
    ranges = {key: _given(key, ends) for key, ends in given.items()}
    if start_at_k and "start" in ranges:
        raise InputError("The start is set to K, so it cannot also have a range.")
    efforts = [
        row.effort
        for row in history.rows
        if row.effort is not None and row.harvest is None and row.harvest_rate is None
    ]
    if not efforts and ranges.keys() & {"q", "retention"}:
        raise InputError("q and retention are for years with anglers' effort and no harvest.")

    def choose(key: str, ends: Ends) -> None:
        low, high = (float(f"{end:.2g}") for end in ends)
        known = KEYS[key]
        ranges.setdefault(key, Range(key, low, high, known.label, True, known.possible))

    choose("r", USUAL_R)
    if "K" not in ranges:
        choose("K", _usual_capacity(history))
    if not start_at_k:
        choose("start", _usual_start(history, ranges["K"]))
    if efforts:
        kept = ranges["retention"].high if "retention" in ranges else 1.0
        busiest = kept * max(efforts)
        choose("q", (0, MOST_ANGLED / busiest if busiest else 0))
    return [ranges[key] for key in KEYS if key in ranges]


def _given(key: str, ends: Ends) -> Range:
    if key not in KEYS:
        raise InputError(
            f"The logistic model has no {quoted(key)}.{nearest(key, KEYS)} "
            f"Its keys are {', '.join(KEYS)}."
        )
    known = KEYS[key]
    span = Range(key, *ends, known.label, possible=known.possible)
    if span.low < known.least or span.high > known.most:
        raise InputError(
            f"The range of {key} must lie between {plain(known.least)} and {plain(known.most)}."
        )
    if key in ("K", "start") and span.high == 0:
        raise InputError(f"{key} must be above 0.")
    return span


def _usual_capacity(history: History) -> Ends:
    if estimates := history.column("estimate").values():
        return K_PER_ESTIMATE[0] * max(estimates), K_PER_ESTIMATE[1] * max(estimates)
    catch = max((row.removed or 0) + (row.harvest or 0) for row in history.rows)
    if not catch:
        raise InputError(
            "An index alone cannot say how many fish there are. Add an estimate or the numbers "
            "removed, or give K a range."
        )
    return K_PER_CATCH[0] * catch, K_PER_CATCH[1] * catch


def _usual_start(history: History, capacity: Range) -> Ends:
    """From a tenth of the lowest estimate to three times the highest, or else up to K's limit."""
    if estimates := history.column("estimate").values():
        return min(estimates) / 10, 3 * max(estimates)
    return capacity.high / 1000, capacity.high
