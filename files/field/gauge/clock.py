"""Times of day and time zones, as gauges and loggers write them."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

HOUR = 3600
DAY = 24 * HOUR

_STANDARD_HOURS = {"N": -3.5, "A": -4, "E": -5, "C": -6, "M": -7, "P": -8, "AK": -9, "H": -10}
_REGIONS = {
    "eastern": "America/New_York",
    "central": "America/Chicago",
    "mountain": "America/Denver",
    "arizona": "America/Phoenix",
    "pacific": "America/Los_Angeles",
}
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])(\d\d?)(?::?([0-5]\d))?", re.ASCII)
_TIME = re.compile(
    r"(\d\d?)(?:[:.]?([0-5]\d)(?:[:.](\d\d)(?:[.,]\d+)?)?)? ?(?:([AP])\.?M\.?)? ?(.*)", re.ASCII
)
_ZONE_IN_HEADING = re.compile(
    r"(?<![A-Z])(?:(?:UTC|GMT)(?: ?[+-]\d\d?(?::?\d\d)?)?|(?:AK|[ECMP])[SD]T)(?![A-Z])"
)


class Time(NamedTuple):
    seconds: int  # since midnight
    zone: tzinfo | None


def read_time(text: str) -> Time | None:
    """'18:00', '1800', '06:00:00 PM' or '18:00:00-06:00'."""
    found = _TIME.fullmatch(text.upper())
    if not found:
        return None
    hour, minute, second = (int(part or 0) for part in found.group(1, 2, 3))
    if found[4]:
        hour = hour % 12 + (12 if found[4] == "P" else 0)
    seconds, zone = hour * HOUR + minute * 60 + second, read_zone(found[5])
    is_sound = seconds <= DAY and (zone or not found[5] or found[5].isalpha())
    return Time(seconds, zone) if is_sound else None


def read_zone(text: str) -> tzinfo | None:
    """'MDT' and 'GMT-06:00' are fixed; 'America/Denver' and 'Mountain' follow daylight saving."""
    name = text.strip().upper()
    if name in ("UTC", "GMT", "Z"):
        return UTC
    if offset := _OFFSET.fullmatch(name):
        hours = int(offset[2]) + int(offset[3] or 0) / 60
        return _fixed(-hours if offset[1] == "-" else hours) if hours <= 14 else None
    if name[:-2] in _STANDARD_HOURS and name[-2:] in ("ST", "DT"):
        return _fixed(_STANDARD_HOURS[name[:-2]] + (1 if name.endswith("DT") else 0))
    if "/" in name and name in _places():
        return ZoneInfo(_places()[name])
    return ZoneInfo(_REGIONS[name.lower()]) if name.lower() in _REGIONS else None


def zone_in(heading: str) -> tzinfo | None:
    """The zone in 'Date Time, GMT-06:00' or 'time (MST)', if it names just one."""
    named = _ZONE_IN_HEADING.findall(heading.upper())
    return read_zone(named[0]) if len(named) == 1 else None


def moved(day: int, seconds: int, source: tzinfo, target: tzinfo) -> tuple[int, int, tzinfo]:
    """The day, the time and the fixed offset that the target's clocks show at that moment."""
    written = datetime.fromordinal(day) + timedelta(seconds=seconds)
    local = written.replace(tzinfo=source).astimezone(target)
    since_midnight = local.hour * HOUR + local.minute * 60 + local.second
    return local.toordinal(), since_midnight, timezone(local.utcoffset() or timedelta())


def _fixed(hours: float) -> tzinfo:
    return timezone(timedelta(hours=hours))


@cache
def _places() -> dict[str, str]:
    return {name.upper(): name for name in available_timezones()}
