"""What a heading, a title or a code says is measured, and in which unit."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...columns.roles import says
from ...tables.reading import words
from .roles import QUANTITIES

UNKNOWN_UNIT = "unknown"

# USGS parameter codes, and statistic codes; 00000 and 00011 mark instantaneous values.
PARAMETER_CODES = {
    "00060": ("flow", "cfs"),
    "30208": ("flow", "cms"),
    "00010": ("temperature", "C"),
    "00011": ("temperature", "F"),
}
_STATISTIC_CODES = {
    "00001": "max",
    "00002": "min",
    "00003": "mean",
    "00000": "mean",
    "00011": "mean",
}
_STATISTIC_WORDS = {
    "max": "max|maximum",
    "min": "min|minimum",
    "other": "median|sd|std|stdev|range|sum",
    "mean": "mean|average|avg|instant|instantaneous",
}
_OTHER_FLOW_UNITS = "l|lps|kcfs|gpm|mgd|af|acre|ml|d|day|h|hr|hour"
# In running text a lone letter is no unit, so these are stricter than in a heading.
_WRITTEN_UNITS = {
    ("flow", "cfs"): "cfs|cusecs|ft ?3 ?(s|sec)|cubic feet per second",
    ("flow", "cms"): "cms|cumecs|m ?3 ?(s|sec)|cubic met(er|re)s per second",
    ("flow", UNKNOWN_UNIT): "l (s|sec)|lps|kcfs|gpm|mgd|ml (d|day)|m ?3 (h|hr|d|day)",
    ("temperature", "C"): "^c$|deg(rees?)? ?c|celsius|(temp|temperature)( in)? c",
    ("temperature", "F"): "^f$|deg(rees?)? ?f|fahrenheit|(temp|temperature)( in)? f",
}
_DEGREE_SIGNS = str.maketrans({"°": " deg ", "º": " deg ", "℃": " deg C", "℉": " deg F"})


class Measure(NamedTuple):
    quantity: str  # 'flow' or 'temperature'
    unit: str | None
    statistic: str = "mean"


def measure_in(heading: str) -> Measure | None:
    """The measure in a column such as '84936_00060_00003', '00010_Mean' or 'Flow (m3/s)'."""
    heading = _plain(heading)
    quantity = next((name for name, role in QUANTITIES.items() if role.is_named(heading)), None)
    if quantity is None:
        return None
    statistic = _statistic_named(heading) or "mean"
    # A series number may come before the parameter code, but it never starts with 00.
    codes = [word for word in words(heading) if re.fullmatch(r"00\d{3}|30208", word)]
    if not codes:
        return Measure(quantity, unit_in_heading(quantity, heading), statistic)
    if len(codes) > 1:
        statistic = _STATISTIC_CODES.get(codes[1], "other")
    return Measure(*PARAMETER_CODES[codes[0]], statistic) if codes[0] in PARAMETER_CODES else None


def unit_in_heading(quantity: str, heading: str) -> str | None:
    heading = _plain(heading)
    if quantity == "flow" and says(_OTHER_FLOW_UNITS, heading):
        return UNKNOWN_UNIT
    patterns = QUANTITIES[quantity].units.items()
    named = [unit for unit, pattern in patterns if says(pattern, heading)]
    return _only(named) if len(named) < 2 else unit_in_text(quantity, [heading]) or UNKNOWN_UNIT


def unit_in_text(quantity: str, texts: Iterable[str]) -> str | None:
    """The unit that titles or cells state for a quantity."""
    return _only(unit for text in texts for of, unit in units_written(text) if of == quantity)


def units_written(text: str) -> list[tuple[str, str]]:
    """Each unit in the text, with its quantity."""
    return [unit for unit, pattern in _WRITTEN_UNITS.items() if says(pattern, _plain(text))]


def bare_code(cell: str) -> str:
    """A code that was saved as a number, such as '60.0'."""
    return re.sub(r"(?<=\d)[.,]0+$", "", cell)


def statistic_in(cell: str) -> str | None:
    """What a long table's cell means. Excel drops the zeros of a code."""
    cell = bare_code(cell)
    if cell.isdigit() or not cell:
        return _STATISTIC_CODES.get(cell.zfill(5), "other")
    return _statistic_named(cell)


def _statistic_named(text: str) -> str | None:
    return next((name for name, said in _STATISTIC_WORDS.items() if says(said, text)), None)


def _only(units: Iterable[str]) -> str | None:
    distinct = set(units)
    return UNKNOWN_UNIT if len(distinct) > 1 else next(iter(distinct), None)


def _plain(heading: str) -> str:
    """Without a HOBO logger's serial numbers and label, which could pass for codes or units."""
    return re.sub(r"\(LGR S/N[^)]*\)", "", heading).translate(_DEGREE_SIGNS)
