"""One value a day, from one site's series of one kind."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from statistics import fmean, median

from ....engine.errors import InputError
from ....engine.text import count, plain
from ...columns.findings import Unclear
from ...columns.table import FieldTable
from ...tables.reading import listing
from .clock import HOUR
from .moments import Moment, are_few, in_river_time
from .roles import SENSOR, SENSORS, SITE, TIME
from .series import Series

Readings = list[tuple[Moment, float]]
_SHARE_OF_HOURS = 0.75


def daily_values(table: FieldTable, rivals: Sequence[tuple[Series, Readings]]) -> dict[int, float]:
    """Several sensors are joined if they never disagree, as when one replaced another."""
    chosen = {table.reading.values.get(setting.name) for setting in SENSORS.values()}
    rivals = [(series, readings) for series, readings in rivals if series.name in chosen] or rivals
    joined: dict[Moment, float] = {}
    names = list(dict.fromkeys(series.name for series, readings in rivals if readings))
    for series, readings in rivals:
        for moment, value in _without_clashes(table, series, readings).items():
            if joined.setdefault(moment, value) != value:
                question = _two_values(table, series, moment, joined[moment], value)
                raise Unclear(f"{question} Which is the river's?", series.setting, names)
    if len(names) > 1:
        table.note(f"Joined {listing(names)}, which never disagree.")
    return _daily_means(table, in_river_time(table, joined))


def _without_clashes(table: FieldTable, series: Series, readings: Readings) -> dict[Moment, float]:
    found: dict[Moment, float] = {}
    clashes = {
        moment: value for moment, value in readings if found.setdefault(moment, value) != value
    }
    if not clashes:
        return found
    moment, value = next(iter(clashes.items()))
    fault = _two_values(table, series, moment, found[moment], value)
    if not are_few(len(clashes), len(found)):
        flags = ", ".join(role.column.flag for role in (SITE, TIME, SENSOR))
        raise InputError(f"{fault} Remove one, or name the column that tells them apart ({flags}).")
    table.note(f"{fault} Left out {count(len(clashes), 'such pair')}.")
    return {moment: value for moment, value in found.items() if moment not in clashes}


def _two_values(table: FieldTable, series: Series, moment: Moment, one: float, other: float) -> str:
    return (
        f"In {table.name}, {date.fromordinal(moment.day)} has two {series.role.label}s, "
        f"{plain(one)} and {plain(other)}."
    )


def _daily_means(table: FieldTable, readings: dict[Moment, float]) -> dict[int, float]:
    daily = {moment.day: value for moment, value in readings.items()}
    if len(daily) == len(readings):
        return daily
    values, hours = defaultdict(list), defaultdict(set)
    for moment, value in readings.items():
        values[moment.day].append(value)
        hours[moment.day].add(moment.seconds // HOUR)
    enough = _SHARE_OF_HOURS * median(map(len, hours.values()))
    means = {day: fmean(values[day]) for day in values if len(hours[day]) >= enough}
    table.note(
        f"{Path(table.name).name} has instantaneous readings, not daily values. They were averaged "
        f"to {count(len(means), 'day')}, leaving out {count(len(values) - len(means), 'part day')}."
    )
    return means
