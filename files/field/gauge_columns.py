"""What the columns of a gauge file hold, from USGS's codes or from plain words."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..tables.reading import words

WANTED = "a date column and a flow or water temperature column"

# USGS parameter codes, and statistic codes; 00000 and 00011 mark instantaneous values.
PARAMETER_CODES = {
    "00060": ("flow", "cfs"),
    "30208": ("flow", "cms"),
    "00010": ("temperature", "C"),
    "00011": ("temperature", "F"),
}
STATISTIC_CODES = {
    "00001": "max",
    "00002": "min",
    "00003": "mean",
    "00000": "mean",
    "00011": "mean",
}

_UNITS_OF_MEASURE = {
    **dict.fromkeys(("ft3s", "cfs"), ("flow", "cfs")),
    **dict.fromkeys(("m3s", "m3sec", "cms"), ("flow", "cms")),
    "degc": ("temperature", "C"),
    "degf": ("temperature", "F"),
}
_UNIT_WORDS = {
    ("flow", "cfs"): {"cfs", "ft3", "ft", "feet", "cusecs"},
    ("flow", "cms"): {"cms", "m3", "m3s", "m", "cumecs", "meters", "metres"},
    ("flow", "other"): {
        "l",
        "lps",
        "kcfs",
        "gpm",
        "mgd",
        "af",
        "acre",
        "ml",
        "d",
        "day",
        "h",
        "hr",
        "hour",
    },
    ("temperature", "C"): {"c", "degc", "celsius", "tempc"},
    ("temperature", "F"): {"f", "degf", "fahrenheit", "tempf"},
}
_QUANTITY_WORDS = {
    "flow": {"flow", "flows", "discharge", "streamflow", "q", "cfs", "cms"},
    "temperature": {"temp", "temperature", "wtemp", "watertemp", "tempc", "tempf"},
}
_STATISTIC_WORDS = {
    "max": "max",
    "maximum": "max",
    "min": "min",
    "minimum": "min",
    "median": "other",
}
_NOT_VALUES = {
    "cd",
    "code",
    "codes",
    "flag",
    "qualifier",
    "quality",
    "status",
    "air",
    "unit",
    "units",
}
_ROLES = {
    "date": ("datetime", "date", "sampledate", "dates", "timestamp", "time", "day"),
    "site": (
        "siteno",
        "monitoringlocationid",
        "site",
        "siteid",
        "sitenumber",
        "station",
        "stationid",
        "gauge",
        "gage",
    ),
    "time": ("time",),
    "zone": ("tzcd",),
    "year": ("year",),
    "month": ("month",),
    "day": ("day",),
    "value": ("value",),
    "parameter": ("parametercode", "parametercd", "parmcd"),
    "statistic": ("statisticid", "statcd"),
    "unit": ("unitofmeasure", "unit", "units"),
}


class Measure(NamedTuple):
    quantity: str  # 'flow' or 'temperature'
    unit: str | None
    statistic: str = "mean"


def roles(headings: Sequence[str]) -> dict[str, int]:
    """The column of the date, the site and so on."""
    spelled = [words(heading) for heading in headings]
    joined = ["".join(heading) for heading in spelled]
    found = {}
    for role, names in _ROLES.items():
        if name := next((name for name in names if name in joined), None):
            found[role] = joined.index(name)
    dated = [column for column, heading in enumerate(spelled) if "date" in heading]
    if len(dated) == 1 and found.get("date") in (None, found.get("day"), found.get("time")):
        found["date"] = dated[0]
    if found.get("time") == found.get("date"):
        found.pop("time", None)
    return found


def measure_coded(parameter: str, statistic: str, unit: str) -> Measure | None:
    """The measure in a row of a long table, whose codes may have lost their zeros in Excel."""
    by_unit = _UNITS_OF_MEASURE.get("".join(words(unit)))
    by_code = PARAMETER_CODES.get(parameter.zfill(5))
    known = (by_code and (by_unit or by_code)) if parameter else by_unit
    return Measure(*known, STATISTIC_CODES.get(statistic.zfill(5), "other")) if known else None


def is_unit(text: str) -> bool:
    return "".join(words(text)) in (*_UNITS_OF_MEASURE, "c", "f")


def stated_units(cells: set[str]) -> dict[str, str]:
    """The unit of each quantity in a column of units; 'other' if that is mixed or unknown."""
    units: dict[str, str] = {}
    for cell in filter(None, cells):
        quantity, unit = _UNITS_OF_MEASURE.get("".join(words(cell)), ("flow", "other"))
        units[quantity] = unit if units.get(quantity, unit) == unit else "other"
    return units


def measure_in(heading: str) -> Measure | None:
    """The measure in a column such as '84936_00060_00003', '00010_Mean' or 'Flow (m3/s)'."""
    spelled = words(heading)
    if _NOT_VALUES.intersection(spelled):
        return None
    statistic = next(
        (_STATISTIC_WORDS[word] for word in spelled if word in _STATISTIC_WORDS), "mean"
    )
    # A series number may come before the parameter code, but it never starts with 00.
    codes = [word for word in spelled if re.fullmatch(r"00\d{3}|30208", word)]
    if codes:
        statistic = STATISTIC_CODES.get(codes[1], "other") if len(codes) > 1 else statistic
        return (
            Measure(*PARAMETER_CODES[codes[0]], statistic) if codes[0] in PARAMETER_CODES else None
        )
    for quantity, names in _QUANTITY_WORDS.items():
        if names.intersection(spelled):
            return Measure(quantity, unit_of(quantity, heading), statistic)
    return None


def unit_of(quantity: str, heading: str) -> str | None:
    spelled = words(heading)
    units = [
        u for (q, u), names in _UNIT_WORDS.items() if q == quantity and names.intersection(spelled)
    ]
    # Q alone is m3/s in some USGS packages and cfs elsewhere, so it counts as an unknown unit.
    return units[-1] if units else "other" if spelled == ["q"] else None


def is_long(found: dict[str, int]) -> bool:
    """Whether each row holds one value, as in the Water Data API's CSV."""
    return "value" in found and ("parameter" in found or "unit" in found)


def is_header(cells: Sequence[str]) -> bool:
    found = roles(cells)
    return "date" in found and (is_long(found) or any(map(measure_in, cells)))
